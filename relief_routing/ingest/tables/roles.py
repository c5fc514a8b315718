"""Find which of a table's columns holds what: the latitude, the demand, and so on.

A role is the name of a column that `relief_routing.columns` declares. A column gets a role because
an option names it, or because its header and its cells suit the role.
"""

import math
import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from itertools import pairwise
from statistics import median

from relief_routing.columns import (
    COLUMNS,
    MEASURES,
    NUMBERS,
    POSITIONS,
    TIMES,
    Cells,
    Column,
    Kind,
    columns_of,
)
from relief_routing.errors import InputError
from relief_routing.ingest.tables.blocks import side_by_side
from relief_routing.ingest.tables.coordinates import (
    is_wkt,
    looks_like_degrees,
    looks_like_position,
    parse_angle,
)
from relief_routing.ingest.tables.headers import (
    Fit,
    established_fits,
    header_fits,
    names_a_vehicle,
    sample_of,
)
from relief_routing.ingest.tables.labels import best_label
from relief_routing.ingest.tables.measures import yes_or_no
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message, lines, located
from relief_routing.support.text import fold

Roles = dict[str, str]
"""By role, the header of its column."""

POSITION_ROLES = tuple(role for role, column in COLUMNS.items() if column.cells in POSITIONS)
_COORDINATE_DIGITS = re.compile(r"[.,]\d{3}|\d{5}|°")


def assign_roles(table: Table, options: TableOptions) -> Roles:
    """Find each role's column, or raise one error that lists all that is unclear."""
    chooser = _ColumnChooser(table, options)
    chooser.take_named()
    if options.kind != "fleet":
        chooser.take_position()
    for column in _in_order_of_choice(options.kind):
        chooser.take(column.role)
    second_table = side_by_side(table)
    if chooser.errors:
        raise InputError(lines([*table.findings.faults, *second_table, *chooser.errors]))
    table.findings.warnings += second_table
    roles = chooser.taken()
    if not table.has_header and roles:
        turned = {"lat": "lon", "lon": "lat"} if options.swap else {}
        meant = {turned.get(role, role): column for role, column in roles.items()}
        table.findings.warn(_read_without_header(table, meant))
    return roles


def is_tolerant(table: Table, roles: Roles, role: str, options: TableOptions) -> bool:
    """Whether a role's column must not stop the table from being read: see `Column.tolerant`.

    That goes too for a column that the first releases did not find, if they could read the table.
    """
    if role in options.columns:
        return False
    if COLUMNS[role].tolerant:
        return True
    newer = {each for each in roles if _is_newer(table, roles[each], each, options)}
    could_be_read = newer.isdisjoint(["lat", "lon"]) and (table.shapes or roles.keys() - newer)
    return role in newer and bool(could_be_read)


def _is_newer(table: Table, column: str, role: str, options: TableOptions) -> bool:
    """Whether a column has its role only by a newer header, or by its cells."""
    if role == "position" or role in options.columns or role in options.columns_if_present:
        return False
    if role == "name" and options.kind == "fleet" and names_a_vehicle(column):
        return False
    return role not in established_fits(column, table.hashtags.get(column, ""))


def _read_without_header(table: Table, roles: Roles) -> Message:
    meanings = [
        Message("read_as", "{column} as the {role}", column=column, role=COLUMNS[role].called)
        for column in table.columns
        for role in roles
        if roles[role] == column
    ]
    return Message(
        "table_without_header",
        "there is no header, so these columns were read: {meanings:list}. Row {row} has "
        "{cells:quotes}. If that is wrong, or other columns matter, add a header row.",
        meanings=meanings,
        row=table.rows[0],
        cells=[cells[0] for column, cells in table.columns.items() if column in roles.values()],
    )


def suitability(table: Table, options: TableOptions) -> float:
    """How well a sheet suits as the sites, the depots or the fleet.

    2 if it has positions, addresses or a fleet's numbers, 1 if it has only names, and else 0. It is
    a half less if that rests on newer headers. Sites with no header get a half.
    """
    chooser = _ColumnChooser(table, options)

    def score(role: str, points: float) -> float:
        columns = chooser.candidates(role)
        return max((points - _is_newer(table, c, role, options) / 2 for c in columns), default=0)

    if options.kind == "fleet":
        numbers = (column for column in columns_of("fleet") if column.cells in NUMBERS)
        return max(score(column.role, 2) for column in numbers if not column.tolerant)
    named = [options.columns[role] for role in POSITION_ROLES if role in options.columns]
    if table.shapes is not None or any(_column_called(table, name) for name in named):
        return 2
    if not table.has_header:
        return 0.5 if options.kind == "sites" else 0
    axes = min(score("lat", 2), score("lon", 2))
    return max(axes, score("position", 2), score("address", 2), score("name", 1))


def column_list(table: Table) -> Message:
    """A sentence that lists a table's headers."""
    return Message("column_list", "Its columns are {headers:quotes 30}.", headers=table.columns)


def set_aside(column: Column, cause: Message, options: TableOptions) -> Message:
    """The warning that a tolerant column is not used. `cause` says where, and why."""
    return Message(
        "column_set_aside",
        "{cause} Until then, the {role} is not used.{risk:optional} "
        "To do without it, give {ignore}.",
        risk=column.risk,
        cause=cause,
        role=column.called,
        ignore=options.column_option(column.role, "none"),
    )


def guessed(column: Column, header: str, options: TableOptions) -> Message:
    """The warning that a header was taken to mean a column, and how to undo that."""
    return Message(
        "column_guessed",
        "column {header:quoted} was read as the {role}. If it is not, give {choose} or {ignore}.",
        header=header,
        role=column.called,
        choose=options.column_option(column.role),
        ignore=options.column_option(column.role, "none"),
    )


def _in_order_of_choice(kind: Kind) -> list[Column]:
    """A table's roles, other than its position, in the order in which they choose their columns.

    A column has one role at most, so the roles whose headers are least specific choose last: first
    counts ("Number", "Quantity"), and then labels, with the id last. Tolerant columns get only
    what all these leave.
    """
    columns = [column for column in columns_of(kind) if column.cells not in POSITIONS]
    return sorted(
        columns,
        key=lambda each: (
            each.tolerant,
            each.cells is Cells.LABEL,
            each.cells is Cells.COUNT or each.role == "id",
        ),
    )


class _ColumnChooser:
    """Gives roles to columns one at a time, and gathers the errors."""

    def __init__(self, table: Table, options: TableOptions) -> None:
        self.table, self.options = table, options
        self.roles: dict[str, str | None] = {}
        self.errors: list[Message] = []

    def taken(self) -> Roles:
        return {role: column for role, column in self.roles.items() if column is not None}

    def take_named(self) -> None:
        """Take the columns that options name. The name ``none`` leaves a role without one."""
        for role, name in self.options.columns_if_present.items():
            if column := _column_called(self.table, name):
                self.roles[role] = column
        for role, name in self.options.columns.items():
            self.roles[role] = _column_called(self.table, name)
            if self.roles[role] is None and name.lower() != "none":
                self.errors.append(self._column_not_found(role, name))

    def _column_not_found(self, role: str, name: str) -> Message:
        guess = None
        if close := get_close_matches(name, self.table.columns, n=1):
            guess = Message("similar_header", "Is it {header:quoted}?", header=close[0])
        return Message(
            "column_not_found",
            "{file} has no column {header:quoted}, which {given} names.{guess:optional} {columns}",
            file=self.table.source,
            header=name,
            given=self.options.column_option(role, name),
            guess=guess,
            columns=column_list(self.table),
        )

    def take_position(self) -> None:
        """Choose where the positions come from.

        Columns that an option names come first. Then come a layer's shapes, then a latitude and a
        longitude column, and last a column with both in each cell.
        """
        named = any(self.roles.get(role) for role in POSITION_ROLES)
        if self.roles.get("position") or (not named and any(self.table.shapes or [])):
            return
        if not self.table.has_header and not named:
            self._take_axes_by_cells()
            if not self.taken().keys() & {"lat", "lon"}:
                self.take("position")
            return
        if not named and not self._has_axes():
            self.take("position")
            if self.roles.get("position") or self.errors:
                return
        self.take("lat")
        self.take("lon")
        axes = [axis for axis in ("lat", "lon") if self.roles.get(axis)]
        if len(axes) == 1 and not self.errors:
            self._handle_single_axis(axes[0], named=named)
        elif axes and self.roles.get("lat") == self.roles.get("lon"):
            message = Message(
                "same_column_for_both_axes",
                "latitude and longitude can't be the same column. For pairs in one cell, give "
                "{choose}.",
                choose=self.options.column_option("position"),
            )
            self.errors.append(located(message, self.table.source))

    def _has_axes(self) -> bool:
        """Whether columns of latitude and longitude come before a column of pairs.

        Newer headers come before links and pairs if they are sure, but never before shapes.
        """
        lats = {c: fit for c, fit in self.candidates("lat").items() if any(self.table.columns[c])}
        if not all(self._is_newer(column, "lat") for column in lats):
            return True
        pairs = (self.table.columns[column] for column in self.candidates("position"))
        has_shapes = any(any(map(is_wkt, cells)) for cells in pairs)
        return max(lats.values(), default=0) > Fit.VAGUE and not has_shapes

    def _take_axes_by_cells(self) -> None:
        """With no header: if just two columns hold degrees, take the latitude to be the first.

        It is the second if compass letters say so, or if the first goes beyond 90.
        """
        is_lon = {}
        for column, cells in self.table.columns.items():
            sample = sample_of(cells)
            angles = [parse_angle(cell) for cell in sample if looks_like_degrees(cell)]
            if angles and len(angles) >= len(sample) / 2:
                is_wide = median(abs(angle.degrees) for angle in angles) > 90
                is_lon[column] = angles[0].axis == "lon" or (is_wide and not self.options.swap)
        if len(is_lon) == 2 and self.roles.keys().isdisjoint(["lat", "lon"]):
            self.roles["lat"], self.roles["lon"] = sorted(is_lon, key=is_lon.__getitem__)

    def _handle_single_axis(self, axis: str, *, named: bool) -> None:
        """With only a latitude or only a longitude: look for pairs, or ask for the other."""
        column = self.roles.pop(axis) or ""
        if not named:
            self.take("position")
        is_sure = self._fit(column, axis) != Fit.VAGUE and not self._is_newer(column, axis)
        if not self.roles.get("position") and (named or is_sure):
            missing = "lon" if axis == "lat" else "lat"
            self.errors.append(
                Message(
                    "axis_column_missing",
                    "{file} has a {found} column, {header:quoted}, but no {missing} column. "
                    "Name it with {choose}. {columns}",
                    file=self.table.source,
                    found=COLUMNS[axis].called,
                    header=column,
                    missing=COLUMNS[missing].called,
                    choose=self.options.column_option(missing),
                    columns=column_list(self.table),
                )
            )

    def take(self, role: str) -> None:
        """Give a role to the free column that suits it best. If several could be meant, ask."""
        if role in self.roles:
            return
        declared, fits = COLUMNS[role], self.candidates(role)
        if declared.cells is Cells.LABEL:
            # A wrong label is seen at once, so the best is taken without asking.
            if label := best_label(self.table, role, fits, self.taken(), self.options.kind):
                self.roles[role] = label
            return
        established = {c: fit for c, fit in fits.items() if not self._is_newer(c, role)}
        if not (fits := established or fits):
            return
        best = max(fits, key=fits.__getitem__)
        tolerant = is_tolerant(self.table, self.taken() | {role: best}, role, self.options)
        if len(tied := self._tied_candidates(fits)) > 1:
            message = Message(
                "ambiguous_column",
                "columns {headers:quotes} could each be the {role}. Choose one with {choose}.",
                headers=tied,
                role=declared.called,
                choose=self.options.column_option(role),
            )
            if tolerant:
                self.table.findings.warnings.append(
                    set_aside(declared, located(message, self.table.source), self.options)
                )
            else:
                self.errors.append(located(message, self.table.source))
            return
        self.roles[role] = best
        is_guess = declared.cells in (*NUMBERS, *MEASURES) and fits[best] < Fit.EXACT
        # A newer header is reported later, once its cells have been found readable.
        if is_guess and (declared.tolerant or not tolerant):
            self._report_guess(role, best)

    def _report_guess(self, role: str, column: str) -> None:
        """Warn that a vague header was believed. Ask instead if a count runs 1, 2, 3."""
        choose, ignore = (self.options.column_option(role, name) for name in ("NAME", "none"))
        if role == "count" and _is_a_numbering(self.table.columns[column]):
            message = Message(
                "count_or_numbering",
                "column {header:quoted} could count the vehicles or just number them. "
                "Give {choose} with its name if it counts them, or else {ignore}.",
                header=column,
                choose=choose,
                ignore=ignore,
            )
            self.errors.append(located(message, self.table.source))
        elif role == "weight_t":
            self.table.findings.warn(
                Message(
                    "weight_guessed",
                    "column {header:quoted} was read as the weight of the loaded vehicle. If it is "
                    "the payload or the empty weight, a vehicle may be sent on roads that it is "
                    "too heavy for: add a weight_t column. If it is right, give {choose}.",
                    header=column,
                    choose=self.options.column_option(role, column),
                )
            )
        else:
            self.table.findings.warn(guessed(COLUMNS[role], column, self.options))

    def candidates(self, role: str) -> dict[str, Fit]:
        """The free columns whose header and cells suit a role. Empty ones are a last resort."""
        fits = {
            column: fit
            for column in self.table.columns
            if column not in self.roles.values()
            and (fit := self._fit(column, role))
            and _cells_suit(self.table.columns[column], COLUMNS[role], fit)
            and not self._is_a_size(column, role, fit)
        }
        filled = {column: fit for column, fit in fits.items() if any(self.table.columns[column])}
        return filled or fits

    def _is_a_size(self, column: str, role: str, fit: Fit) -> bool:
        """Whether a header such as ``Breite`` stands over widths, and not over coordinates."""
        if role not in ("lat", "lon") or fit > Fit.VAGUE or not self._is_newer(column, role):
            return False
        return not any(map(_COORDINATE_DIGITS.search, sample_of(self.table.columns[column])))

    def _is_newer(self, column: str, role: str) -> bool:
        return _is_newer(self.table, column, role, self.options)

    def _fit(self, column: str, role: str) -> Fit | None:
        fit = header_fits(column, self.table.hashtags.get(column, "")).get(role)
        if role == "name" and self.options.kind == "fleet" and names_a_vehicle(column):
            return fit or Fit.VAGUE
        # Pairs of coordinates are recognised by their cells, under any header.
        return fit or (Fit.VAGUE if role == "position" else None)

    def _tied_candidates(self, fits: dict[str, Fit]) -> list[str]:
        """The candidates that differ in their cells, and that no better header rules out."""
        best = max(fits.values())
        floor = Fit.PART if best == Fit.EXACT else best
        distinct: dict[tuple[str, ...], str] = {}
        for column, fit in fits.items():
            if fit >= floor:
                distinct.setdefault(tuple(self.table.columns[column]), column)
        return list(distinct.values())


def _column_called(table: Table, name: str) -> str | None:
    """The one column with this header. Letter case and accents count only if they must.

    With no header, a column also goes by its number and by its first cell.
    """
    spellings: tuple[Callable[[str], str], ...] = (str.strip, str.casefold, fold)
    for spelling in spellings:
        same = [column for column in table.columns if spelling(column) == spelling(name)]
        if len(same) == 1:
            return same[0]
    if table.has_header:
        return None
    by_first_cell = {cells[0]: column for column, cells in table.columns.items() if cells}
    return f"column {name}" if f"column {name}" in table.columns else by_first_cell.get(name)


def _cells_suit(cells: Iterable[str], column: Column, fit: Fit) -> bool:
    """Whether the cells confirm the header.

    An exact header needs no confirmation, except for positions: "Location" may hold addresses.
    """
    sample = sample_of(cells)
    if column.role == "id" and fit == Fit.VAGUE:
        return len(set(sample)) == len(sample) > 0
    is_position = column.cells is Cells.POSITION
    if not is_position and (fit >= Fit.EXACT or column.cells not in _CELL_TESTS):
        return True
    if not sample:
        # Where no default can stand in, an empty column is taken, so that its gaps are reported.
        lacks_default = column.cells in NUMBERS and math.isnan(column.default)
        return column.cells is Cells.COORDINATE or lacks_default
    needed = len(sample) / (4 if is_position and fit > Fit.VAGUE else 2)
    return sum(map(_CELL_TESTS[column.cells], sample)) >= needed


def _is_a_numbering(cells: list[str]) -> bool:
    numbers = [number for cell in cells if (number := readings(cell).get(".")) is not None]
    return len(numbers) > 1 and all(later == earlier + 1 for earlier, later in pairwise(numbers))


def _is_coordinate(cell: str) -> bool:
    try:
        parse_angle(cell)
    except InputError:
        return bool(readings(cell))
    return True


def _starts_with_digit(cell: str) -> bool:
    return re.match(r"\W*\d", cell) is not None


_CELL_TESTS: dict[Cells, Callable[[str], bool]] = {
    Cells.COORDINATE: _is_coordinate,
    Cells.POSITION: looks_like_position,
    Cells.YES_NO: lambda cell: not math.isnan(yes_or_no(cell)),
    **dict.fromkeys([*NUMBERS, *MEASURES, *TIMES], _starts_with_digit),
}
