"""Reading sites and depots, from the file to `Places`."""

import math
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from relief_routing.errors import InputError
from relief_routing.ingest.places.columns import Roles, assign_roles, column_list
from relief_routing.ingest.places.extras import typed_frame
from relief_routing.ingest.places.needs import read_demands, read_times
from relief_routing.ingest.places.options import Kind, PlaceOptions, TableOptions
from relief_routing.ingest.places.places import Places
from relief_routing.ingest.places.positions import Located, read_positions
from relief_routing.ingest.places.repeats import flag_repeats
from relief_routing.ingest.places.sources import Source, open_table
from relief_routing.ingest.places.table import Table
from relief_routing.ingest.places.totals import drop_totals

_PASSED_THROUGH = ("address", "house", "town")


@dataclass(frozen=True)
class Survey:
    """Places with how they were read. The faults in the table's findings are not yet raised."""

    places: Places
    table: Table
    roles: Roles


def read_sites(
    source: Source,
    options: PlaceOptions,
    *,
    extract: Path | None,
    start: datetime | None,
    near: Places | None = None,
) -> Places:
    """Read the sites. Rows without a position are looked up in `extract`, then online `near`."""
    return _usable(survey_places(source, "sites", options, extract=extract, start=start, near=near))


def read_depots(source: Source, options: PlaceOptions, *, extract: Path | None) -> Places:
    """Read the depots, as `read_sites` does but without their needs."""
    return _usable(survey_places(source, "depots", options, extract=extract))


def survey_places(
    source: Source,
    kind: Kind,
    options: PlaceOptions,
    *,
    extract: Path | None,
    start: datetime | None = None,
    near: Places | None = None,
) -> Survey:
    """Read as far as can be, gathering faults in place of stopping at the first."""
    own = options.for_table(kind)
    table = open_table(source, own)
    roles = _roles(table, own)
    located = read_positions(table, roles, own)
    frame = _frame(table, roles, located)
    if kind == "sites":
        _add_needs(frame, table, roles, own, start)
    flag_repeats(frame, table.findings)
    used = {column for role, column in roles.items() if role not in _PASSED_THROUGH}
    others = {name: cells for name, cells in table.columns.items() if name not in used}
    places = Places(
        source=table.source,
        table=frame,
        has_demand="demand" in roles,
        extra=typed_frame(others, len(frame)),
        warnings=tuple(table.findings.warnings),
    )
    return Survey(places, table, roles)


def _usable(survey: Survey) -> Places:
    survey.table.findings.refuse_faults()
    return survey.places


def _roles(table: Table, options: TableOptions) -> Roles:
    roles = assign_roles(table, options) if table.rows else {}
    drop_totals(table, roles)
    if not table.rows:
        problem = "it has a header and no rows" if table.columns else "it is empty"
        raise InputError(f"{table.source} has no {options.kind}: {problem}.")
    if not any(table.shapes or []) and not roles.keys() & {"lat", "position", "name", "address"}:
        raise InputError(no_coordinates(table, options))
    return roles


def no_coordinates(table: Table, options: TableOptions) -> str:
    return (
        f"{table.source} has no latitude and longitude columns. {column_list(table)} Name them "
        f"with {options.column_flag('lat')} and {options.column_flag('lon')}, or add a header."
    )


def _frame(table: Table, roles: Roles, located: list[Located]) -> pd.DataFrame:
    ids = table.columns[roles["id"]] if "id" in roles else list(map(str, table.rows))
    positions = [item.position or (math.nan, math.nan) for item in located]
    return pd.DataFrame(
        {
            "row": table.rows,
            "id": [str(cell) or f"row {row}" for cell, row in zip(ids, table.rows, strict=True)],
            "name": list(map(str, table.cells(roles.get("name")))),
            "lon": [float(lon) for lon, _ in positions],
            "lat": [float(lat) for _, lat in positions],
            "reason": [item.reason for item in located],
        }
    )


def _add_needs(
    frame: pd.DataFrame, table: Table, roles: Roles, options: TableOptions, start: datetime | None
) -> None:
    demands, reasons = zip(*read_demands(table, roles, options), strict=True)
    frame["demand"] = demands
    frame["reason"] = [
        " ".join(pair).strip() for pair in zip(frame["reason"], reasons, strict=True)
    ]
    for name, seconds in read_times(table, roles, options, start).items():
        frame[name] = pd.Series(seconds, dtype=float)
