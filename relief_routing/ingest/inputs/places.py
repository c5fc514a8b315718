"""Read the sites or the depots, from the file to `Places`."""

import math
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from relief_routing.columns import Kind
from relief_routing.errors import InputError
from relief_routing.ingest.earth import Position
from relief_routing.ingest.geocoding.locate import locate_missing
from relief_routing.ingest.geocoding.matching import Match
from relief_routing.ingest.inputs.by_tag import table_by_tag, tag_query
from relief_routing.ingest.inputs.extras import typed_frame
from relief_routing.ingest.inputs.needs import Needs, read_needs
from relief_routing.ingest.inputs.repeats import flag_repeats
from relief_routing.ingest.tables.options import TableOptions, options_for
from relief_routing.ingest.tables.positions import RowPosition, read_positions
from relief_routing.ingest.tables.roles import Roles, assign_roles, column_list
from relief_routing.ingest.tables.sources import Source, open_table
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.totals import drop_totals
from relief_routing.options.declared import PlaceOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """One row for each row of the input, usable or not.

    Attributes
    ----------
    source
        The file's name, for messages.
    table
        ``row``, ``id``, ``name``, ``lon``, ``lat`` and ``reason``. A row with a reason can't be
        used, though it may have a position. Sites also have ``demand``, and ``service_s`` and
        ``deadline_s``, which are NaN where not given.
    demand_column
        The header of the demands. With none, each is 1.
    extra
        The input's other columns, on the same index.
    """

    source: str
    table: pd.DataFrame
    demand_column: str | None
    extra: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def has_demand(self) -> bool:
        return self.demand_column is not None

    def label(self, index: int) -> str:
        """Name a row as in ``sites.csv row 7 (School)``."""
        row, name = self.table["row"].iloc[index], self.table["name"].iloc[index]
        return f"{self.source} row {row}" + (f" ({name})" if name else "")

    def positions(self) -> list[Position]:
        """The longitude and latitude of each row that has them."""
        placed = self.table.dropna(subset=["lon", "lat"])
        return list(zip(placed["lon"].tolist(), placed["lat"].tolist(), strict=True))


MATCH_COLUMN = "geocode_match"
_PASSED_THROUGH = ("address", "house", "town")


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
    """Read the sites. Rows without a position are looked up in `extract`, then online `near`."""
    return _usable(
        inspect_places(source, "sites", options, extract=extract, start=start, near=near)
    )


def read_depots(source: Source, options: PlaceOptions, *, extract: Path | None) -> Places:
    """Read the depots, as `read_sites` does but without their needs."""
    return _usable(inspect_places(source, "depots", options, extract=extract))


def known_positions(
    files: dict[Kind, Path | None], options: PlaceOptions, extract: Path | None
) -> tuple[list[Position], list[str]]:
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
    roles = _roles(table, own)
    located = read_positions(table, roles, own)
    needs = read_needs(table, roles, own, start) if kind == "sites" else None
    matches = {}
    if not table.findings.faults:
        known = near.positions() if near else []
        matches = locate_missing(table, roles, located, options, extract, known)
        if not _has_coordinates(table, roles) and not any(m.candidates for m in matches.values()):
            table.findings.faults.append(_nothing_placed(table, own, looked_up=bool(matches)))
    frame = _frame(table, roles, located, needs)
    flag_repeats(frame, table.findings)
    places = Places(
        source=table.source,
        table=frame,
        demand_column=roles.get("demand"),
        extra=typed_frame(_other_columns(table, roles, matches), len(frame)),
        warnings=tuple(table.findings.warnings),
    )
    return PlacesReading(places, table, roles, matches)


def _usable(reading: PlacesReading) -> Places:
    reading.table.findings.refuse_faults()
    return reading.places


def _roles(table: Table, options: TableOptions) -> Roles:
    roles = assign_roles(table, options) if table.rows else {}
    drop_totals(table, roles, options.kind)
    if not table.rows:
        problem = "it has a header and no rows" if table.columns else "it is empty"
        raise InputError(f"{table.source} has no {options.kind}: {problem}.")
    return roles


def _has_coordinates(table: Table, roles: Roles) -> bool:
    return any(table.shapes or []) or "lat" in roles or "position" in roles


def _nothing_placed(table: Table, options: TableOptions, *, looked_up: bool) -> str:
    if looked_up:
        by_name = "None of its names and addresses was found on the map either."
    else:
        by_name = "To look rows up by a name or an address column, give --roads or --geocoder."
    return (
        f"{table.source} has no latitude and longitude columns. {column_list(table)} Name them "
        f"with {options.column_option('lat')} and {options.column_option('lon')}, or add a header "
        f"row if there is none. {by_name}"
    )


def _frame(
    table: Table, roles: Roles, located: list[RowPosition], needs: Needs | None
) -> pd.DataFrame:
    ids = table.columns[roles["id"]] if "id" in roles else list(map(str, table.rows))
    positions = [item.position or (math.nan, math.nan) for item in located]
    frame = pd.DataFrame(
        {
            "row": table.rows,
            "id": [str(cell) or f"row {row}" for cell, row in zip(ids, table.rows, strict=True)],
            "name": list(map(str, table.cells(roles.get("name")))),
            "lon": [float(lon) for lon, _ in positions],
            "lat": [float(lat) for _, lat in positions],
            "reason": [item.reason for item in located],
        }
    )
    if needs is None:
        return frame
    return frame.assign(
        reason=[
            " ".join(pair).strip() for pair in zip(frame["reason"], needs.reasons, strict=True)
        ],
        demand=needs.demands,
        service_s=needs.service_s,
        deadline_s=needs.deadline_s,
    )


def _other_columns(table: Table, roles: Roles, matches: dict[int, Match]) -> dict[str, list[str]]:
    used = {column for role, column in roles.items() if role not in _PASSED_THROUGH}
    columns = {name: cells for name, cells in table.columns.items() if name not in used}
    if any(match.position for match in matches.values()):
        found = list(columns.get(MATCH_COLUMN, table.cells(None)))
        for index, match in matches.items():
            found[index] = match.candidates[0].entry.describe() if match.position else ""
        columns[MATCH_COLUMN] = found
    return columns
