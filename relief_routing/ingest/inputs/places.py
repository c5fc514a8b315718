"""Read the sites or the depots, from the file to `Places`.

`inspect_places` has the steps from top to bottom: open the table, find its columns, read the
positions and the other declared columns, and look up the rows that have no position.
"""

import math
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from relief_routing.columns import COLUMNS, POSITIONS, Cells, Column, Kind, columns_of
from relief_routing.errors import InputError
from relief_routing.ingest.earth import Position
from relief_routing.ingest.geocoding.locate import locate_missing
from relief_routing.ingest.geocoding.matching import Match
from relief_routing.ingest.inputs.by_tag import table_by_tag, tag_query
from relief_routing.ingest.inputs.repeats import flag_repeats
from relief_routing.ingest.tables.options import TableOptions, options_for
from relief_routing.ingest.tables.positions import RowPosition, read_positions
from relief_routing.ingest.tables.roles import Roles, assign_roles, column_list, is_tolerant
from relief_routing.ingest.tables.sources import Source, empty_table, open_table
from relief_routing.ingest.tables.table import StoredNumber, Table, row_label
from relief_routing.ingest.tables.totals import drop_totals
from relief_routing.ingest.tables.values import read_column, readable_roles
from relief_routing.messages import Message, sentences
from relief_routing.options.declared import PlaceOptions

MATCH_COLUMN = "geocode_match"

# A user's own cell is a number only if it reads back as typed: not 007, 1.200 or a phone number.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_FRACTION = re.compile(r"-?(0|[1-9][0-9]{0,8})\.[0-9]{0,5}[1-9]")


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """The sites or the depots, with one row for each row of the input, usable or not.

    Attributes
    ----------
    source
        The file's name, for messages.
    table
        ``row``, ``lon``, ``lat`` and ``reason``, and each other declared column under its
        `Column.field`: ``id`` and ``name``, and for sites ``demand``, ``service_s`` and so on.
        A number or a time that is neither given nor has a default is NaN.
        ``reason`` is None, or a `Message` that says why the row can't be used. Such a row may
        still have a position.
    demand_column
        The header of the demands. If it is None, each demand is 1.
    tolerant_columns
        By role, the header of each `tolerant` column that was read.
    extra
        The user's own columns, and those that are passed through, on the same index.
    """

    source: str
    table: pd.DataFrame
    demand_column: str | None
    tolerant_columns: Roles
    extra: pd.DataFrame
    warnings: tuple[Message, ...]

    @property
    def has_demand(self) -> bool:
        return self.demand_column is not None

    def label(self, index: int) -> Message:
        """Name a row as in ``sites.csv row 7 (School)``."""
        row, name = self.table["row"].iloc[index], self.table["name"].iloc[index]
        return row_label(self.source, row, name)

    def positions(self) -> list[Position]:
        """The longitude and latitude of each row that has them."""
        placed = self.table.dropna(subset=["lon", "lat"])
        return list(zip(placed["lon"].tolist(), placed["lat"].tolist(), strict=True))


@dataclass(frozen=True)
class PlacesReading:
    """Places with how they were read. The faults in the table's findings are not yet raised."""

    places: Places
    table: Table
    roles: Roles
    matches: dict[int, Match]
    """By the row's index, each look-up of a name or an address."""


def read_sites(
    source: Source,
    options: PlaceOptions,
    *,
    extract: Path | None,
    start: datetime | None,
    near: Places | None = None,
) -> Places:
    """Read the sites, or raise an error that lists the table's faults.

    A row without a position is looked up in the road file `extract`, and then online if the options
    ask for that. The places `near`, such as the depots, help to say in which area to look. Clock
    times count from `start`.
    """
    return _without_faults(
        inspect_places(source, "sites", options, extract=extract, start=start, near=near)
    )


def read_depots(source: Source, options: PlaceOptions, *, extract: Path | None) -> Places:
    """Read the depots, as `read_sites` reads the sites."""
    return _without_faults(inspect_places(source, "depots", options, extract=extract))


def known_positions(
    files: dict[Kind, Path | None], options: PlaceOptions, extract: Path | None
) -> tuple[list[Position], list[Message]]:
    """The rows that have a position, and their labels. Faults in other columns don't matter."""
    positions, labels = [], []
    for kind, file in files.items():
        if file is not None:
            reading = inspect_places(file, kind, options, extract=extract)
            places = reading.places
            if not places.positions():
                reading.table.findings.refuse_faults()
            positions += places.positions()
            placed = places.table["lon"].notna()
            labels += [places.label(index) for index in range(len(placed)) if placed.iloc[index]]
    return positions, labels


def inspect_places(
    source: Source,
    kind: Kind,
    options: PlaceOptions,
    *,
    extract: Path | None,
    start: datetime | None = None,
    near: Places | None = None,
) -> PlacesReading:
    """Read as far as can be, gathering faults in place of stopping at the first."""
    own = options_for(kind, options)
    if query := tag_query(source):
        table, own = table_by_tag(query, extract), TableOptions(kind=kind)
    else:
        table = open_table(source, own)
    roles = readable_roles(table, _roles(table, own), own, start)
    located = read_positions(table, roles, own)
    values, reasons = _read_values(table, roles, own, start)
    matches = {}
    if not table.findings.faults:
        known = near.positions() if near else []
        matches = locate_missing(table, roles, located, options, extract, known)
        if not _has_coordinates(table, roles) and not any(m.candidates for m in matches.values()):
            table.findings.faults.append(_nothing_placed(table, own, looked_up=bool(matches)))
    frame = _frame(table, roles, located, values, reasons)
    flag_repeats(frame, table.findings)
    places = Places(
        source=table.source,
        table=frame,
        demand_column=roles.get("demand"),
        tolerant_columns={role: header for role, header in roles.items() if COLUMNS[role].tolerant},
        extra=_extra_columns(table, roles, own, matches),
        warnings=tuple(table.findings.warnings),
    )
    return PlacesReading(places, table, roles, matches)


def _without_faults(reading: PlacesReading) -> Places:
    reading.table.findings.refuse_faults()
    return reading.places


def _roles(table: Table, options: TableOptions) -> Roles:
    """Find the columns and drop the totals. Refuse a table that then has no rows."""
    roles = assign_roles(table, options) if table.rows else {}
    drop_totals(table, roles, options.kind)
    if not table.rows:
        table.findings.refuse_faults()
    if not table.rows and not table.columns:
        raise InputError(empty_table(table.source, options.kind))
    if not table.rows:
        raise InputError(
            Message(
                "table_without_rows",
                "{file} has no {kind}: it has a header and no rows.",
                file=table.source,
                kind=options.kind,
            )
        )
    return roles


def _has_coordinates(table: Table, roles: Roles) -> bool:
    return any(table.shapes or []) or "lat" in roles or "position" in roles


def _nothing_placed(table: Table, options: TableOptions, *, looked_up: bool) -> Message:
    if looked_up:
        by_name = Message(
            "no_name_on_map", "None of its names and addresses was found on the map either."
        )
    else:
        by_name = Message(
            "how_to_look_up",
            "To look rows up by a name or an address column, give {@roads} or {@geocoder}.",
        )
    return Message(
        "no_position_columns",
        "{file} has no latitude and longitude columns. {columns} Name them with {lat} and {lon}, "
        "or add a header row if there is none. {by_name}",
        file=table.source,
        columns=column_list(table),
        lat=options.column_option("lat"),
        lon=options.column_option("lon"),
        by_name=by_name,
    )


def _read_values(
    table: Table, roles: Roles, options: TableOptions, start: datetime | None
) -> tuple[dict[str, list[Any]], list[list[Message]]]:
    """By field, the values of each column but the position. And for each row, what is wrong."""
    values = {}
    reasons: list[list[Message]] = [[] for _ in table.rows]
    for column in columns_of(options.kind):
        if column.cells in POSITIONS:
            continue
        values[column.field], rejected = read_column(table, roles, column, options, start)
        for index, cell in rejected.items():
            reasons[index].append(_rejected_cell(cell, column))
        if len(rejected) == len(table.rows):
            table.findings.fault(_rejected_column(roles[column.role], column, options))
    return values, reasons


def _rejected_cell(cell: str, column: Column) -> Message:
    role, advice = column.called, column.check.advice
    if not cell:
        return Message("number_missing", "The {role} is empty. {advice}", role=role, advice=advice)
    return Message(
        "number_rejected",
        "The {role} {cell:quoted} is not a {wanted}. {advice}",
        role=role,
        cell=cell,
        wanted=_wanted(column),
        advice=advice,
    )


def _rejected_column(header: str, column: Column, options: TableOptions) -> Message:
    return Message(
        "column_without_numbers",
        "the {role} column, {header:quoted}, holds no {wanted}. Fill it in with numbers alone, "
        "name another with {choose}, or {without_it} with {ignore}.",
        role=column.called,
        header=header,
        wanted=_wanted(column),
        choose=options.column_option(column.role),
        without_it=column.without_it,
        ignore=options.column_option(column.role, "none"),
    )


def _wanted(column: Column) -> Message:
    if column.check.wanted:
        return column.check.wanted
    if column.cells is Cells.COUNT:
        return Message("count_from_zero", "whole number of zero or more")
    return Message("amount_from_zero", "number of zero or more")


def _frame(
    table: Table,
    roles: Roles,
    located: list[RowPosition],
    values: dict[str, list[Any]],
    reasons: list[list[Message]],
) -> pd.DataFrame:
    """Make `Places.table`. Where the input gives no id, the row's number stands in."""
    ids = values["id"] if "id" in roles else list(map(str, table.rows))
    positions = [item.position or (math.nan, math.nan) for item in located]
    joined = [sentences([item.reason, *more]) for item, more in zip(located, reasons, strict=True)]
    return pd.DataFrame(
        {
            "row": table.rows,
            **values,
            "id": [cell or f"row {row}" for cell, row in zip(ids, table.rows, strict=True)],
            "lon": [float(lon) for lon, _ in positions],
            "lat": [float(lat) for _, lat in positions],
            "reason": pd.Series(joined, dtype=object),
        }
    )


def _extra_columns(
    table: Table, roles: Roles, options: TableOptions, matches: dict[int, Match]
) -> pd.DataFrame:
    """Make `Places.extra`. If any row was geocoded, a column says what each one matched."""
    kept = {role for role, column in COLUMNS.items() if column.passed_through or column.tolerant}
    kept |= {role for role in roles if is_tolerant(table, roles, role, options)}
    used = {header for role, header in roles.items() if role not in kept}
    columns = {header: cells for header, cells in table.columns.items() if header not in used}
    if any(match.position for match in matches.values()):
        found = list(columns.get(MATCH_COLUMN, table.cells(None)))
        for index, match in matches.items():
            found[index] = match.found_name
        columns[MATCH_COLUMN] = found
    typed = {header: _with_one_type(cells) for header, cells in columns.items()}
    return pd.DataFrame(typed, index=pd.RangeIndex(len(table.rows)))


def _with_one_type(cells: list[str]) -> pd.Series:
    """A column as whole numbers, numbers or text. An empty cell is a missing value."""
    filled = [cell for cell in cells if cell]
    if filled and all(map(_WHOLE.fullmatch, filled)):
        return pd.Series([int(cell) if cell else None for cell in cells], dtype="Int64")
    if filled and all(map(_is_number, filled)):
        return pd.Series([float(cell) if cell else None for cell in cells], dtype="Float64")
    return pd.Series([str(cell) or None for cell in cells], dtype="string")


def _is_number(cell: str) -> bool:
    stored_fraction = isinstance(cell, StoredNumber) and "." in cell
    return stored_fraction or bool(_WHOLE.fullmatch(cell) or _FRACTION.fullmatch(cell))
