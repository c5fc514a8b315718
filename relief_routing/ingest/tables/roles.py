"""Which column holds what."""

import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from itertools import islice, pairwise

from relief_routing.errors import InputError
from relief_routing.ingest.tables.coordinates import looks_like_position, parse_angle
from relief_routing.ingest.tables.headers import Fit, header_fits, is_blank, names_a_vehicle
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.phrases import listed, quoted
from relief_routing.support.text import fold

Roles = dict[str, str]
"""By role, the name of its column."""

ROLE_NAMES = {
    "lat": "latitude",
    "lon": "longitude",
    "house": "house number",
    "service": "service time",
    "depot": "home depot",
    "available": "time from which it is free",
}
_ROLES = {
    "sites": ("demand", "service", "deadline", "id", "name", "address", "house", "town"),
    "depots": ("id", "name", "address", "house", "town"),
    "fleet": ("capacity", "depot", "available", "count", "name"),
}
_POSITION_ROLES = ("lat", "lon", "position")
# A wrong choice among these shows at once and moves no vehicle, so the best name wins unasked.
_LABELS = {"id", "name", "address", "house", "town"}
_SAMPLE_CELLS = 200


def assign_roles(table: Table, options: TableOptions) -> Roles:
    """Find each role's column, or raise an error that names every doubt."""
    chooser = _Chooser(table, options)
    chooser.take_named()
    if options.kind != "fleet":
        chooser.take_position()
    for role in _ROLES[options.kind]:
        chooser.take(role)
    if chooser.doubts:
        raise InputError("\n".join(chooser.doubts))
    return {role: column for role, column in chooser.roles.items() if column is not None}


def promise(table: Table, options: TableOptions) -> int:
    """2 for a table with positions or a fleet's numbers, 1 for one with just names, else 0."""
    chooser = _Chooser(table, options)
    if options.kind == "fleet":
        return 2 if chooser.candidates("capacity") or chooser.candidates("count") else 0
    named = [options.columns[role] for role in _POSITION_ROLES if role in options.columns]
    if (
        table.shapes is not None
        or any(_column_called(table, name) for name in named)
        or (chooser.candidates("lat") and chooser.candidates("lon"))
        or chooser.candidates("position")
        or chooser.candidates("address")
    ):
        return 2
    return 1 if chooser.candidates("name") else 0


def column_list(table: Table) -> str:
    return f"Its columns are {listed(map(quoted, table.columns), most=30)}."


class _Chooser:
    def __init__(self, table: Table, options: TableOptions) -> None:
        self.table, self.options = table, options
        self.roles: dict[str, str | None] = {}
        self.doubts: list[str] = []

    def take_named(self) -> None:
        """Take the columns that options name. The name ``none`` leaves a role without one."""
        for role, name in self.options.columns_if_present.items():
            if column := _column_called(self.table, name):
                self.roles[role] = column
        for role, name in self.options.columns.items():
            self.roles[role] = _column_called(self.table, name)
            if self.roles[role] is None and name.lower() != "none":
                close = get_close_matches(name, self.table.columns, n=1)
                self.doubts.append(
                    f"{self.table.source} has no column {quoted(name)}, which "
                    f"{self.options.column_option(role, name)} names. "
                    + (f"Is it {quoted(close[0])}? " if close else "")
                    + column_list(self.table)
                )

    def take_position(self) -> None:
        """Unless told otherwise: a layer's shapes, else two columns, else pairs in one."""
        told = any(self.roles.get(role) for role in _POSITION_ROLES)
        if self.roles.get("position") or (not told and any(self.table.shapes or [])):
            return
        if not told and not any(any(self.table.columns[c]) for c in self.candidates("lat")):
            self.take("position")
            if self.roles.get("position") or self.doubts:
                return
        self.take("lat")
        self.take("lon")
        axes = [axis for axis in ("lat", "lon") if self.roles.get(axis)]
        if len(axes) == 1 and not self.doubts:
            self._settle_lone_axis(axes[0], told=told)
        elif axes and self.roles.get("lat") == self.roles.get("lon"):
            self.doubts.append(
                f"{self.table.source}: latitude and longitude can't be the same column. For pairs "
                f"in one cell, give {self.options.column_option('position')}."
            )

    def _settle_lone_axis(self, axis: str, *, told: bool) -> None:
        column = self.roles.pop(axis) or ""
        if not told:
            self.take("position")
        if not self.roles.get("position") and (told or self._fit(column, axis) != Fit.WEAK):
            missing = "lon" if axis == "lat" else "lat"
            self.doubts.append(
                f"{self.table.source} has a {ROLE_NAMES[axis]} column, {quoted(column)}, but "
                f"no {ROLE_NAMES[missing]} column. Name it with "
                f"{self.options.column_option(missing)}. {column_list(self.table)}"
            )

    def take(self, role: str) -> None:
        if role in self.roles or not (fits := self.candidates(role)):
            return
        best = max(fits, key=fits.__getitem__)
        rivals = [best] if role in _LABELS else self._rivals(fits)
        if len(rivals) > 1:
            self.doubts.append(
                f"{self.table.source}: columns {listed(map(quoted, rivals))} could each be the "
                f"{ROLE_NAMES.get(role, role)}. Choose one with {self.options.column_option(role)}."
            )
            return
        self.roles[role] = best
        if role in ("demand", "count", "capacity") and fits[best] < Fit.EXACT:
            self._own_up_to_a_guess(role, best)

    def _own_up_to_a_guess(self, role: str, column: str) -> None:
        yes, no = (self.options.column_option(role, name) for name in ("NAME", "none"))
        if role == "count" and _is_a_numbering(self.table.columns[column]):
            self.doubts.append(
                f"{self.table.source}: column {quoted(column)} could count the vehicles or just "
                f"number them. Give {yes} with its name if it counts them, or else {no}."
            )
        else:
            self.table.findings.warn(
                f"column {quoted(column)} was read as the {role}. If it is not, give {yes} or {no}."
            )

    def candidates(self, role: str) -> dict[str, Fit]:
        """The free columns whose header and cells both suit a role."""
        fits = {
            column: fit
            for column in self.table.columns
            if column not in self.roles.values()
            and (fit := self._fit(column, role))
            and _cells_suit(self.table.columns[column], role, fit)
        }
        filled = {column: fit for column, fit in fits.items() if any(self.table.columns[column])}
        return filled or fits

    def _fit(self, column: str, role: str) -> Fit | None:
        fit = header_fits(column, self.table.hashtags.get(column, "")).get(role)
        if role == "name" and self.options.kind == "fleet" and names_a_vehicle(column):
            return fit or Fit.WEAK
        return fit or (Fit.WEAK if role == "position" else None)

    def _rivals(self, fits: dict[str, Fit]) -> list[str]:
        """The candidates that differ in their cells, and that no better header rules out."""
        best = max(fits.values())
        floor = Fit.PART if best == Fit.EXACT else best
        distinct: dict[tuple[str, ...], str] = {}
        for column, fit in fits.items():
            if fit >= floor:
                distinct.setdefault(tuple(self.table.columns[column]), column)
        return list(distinct.values())


def _column_called(table: Table, name: str) -> str | None:
    spellings: tuple[Callable[[str], str], ...] = (str.strip, str.casefold, fold)
    for spelling in spellings:
        same = [column for column in table.columns if spelling(column) == spelling(name)]
        if len(same) == 1:
            return same[0]
    return None


def _cells_suit(cells: Iterable[str], role: str, fit: Fit) -> bool:
    """A plain header is believed. A looser one must be borne out by most of the cells."""
    sample = list(islice((cell for cell in cells if cell and not is_blank(cell)), _SAMPLE_CELLS))
    if role == "id" and fit == Fit.WEAK:
        return len(set(sample)) == len(sample) > 0
    if role != "position" and (fit >= Fit.EXACT or role not in _CELL_TESTS):
        return True
    if not sample:
        return role in ("lat", "lon", "capacity")
    needed = len(sample) / (4 if role == "position" and fit > Fit.WEAK else 2)
    return sum(map(_CELL_TESTS[role], sample)) >= needed


def _is_a_numbering(cells: list[str]) -> bool:
    numbers = [number for cell in cells if (number := readings(cell).get(".")) is not None]
    return len(numbers) > 1 and all(later == earlier + 1 for earlier, later in pairwise(numbers))


def _is_coordinate(cell: str) -> bool:
    try:
        parse_angle(cell)
    except InputError:
        return bool(readings(cell))
    return True


def _has_digit(cell: str) -> bool:
    return re.match(r"\W*\d", cell) is not None


_CELL_TESTS: dict[str, Callable[[str], bool]] = {
    "lat": _is_coordinate,
    "lon": _is_coordinate,
    "position": looks_like_position,
    **dict.fromkeys(["demand", "service", "deadline", "count", "capacity"], _has_digit),
}
