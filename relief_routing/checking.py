"""Reading a plan's inputs without solving, to show every problem at once."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from relief_routing.errors import InputError
from relief_routing.ingest.places.columns import ROLE_NAMES, Roles
from relief_routing.ingest.places.fleet import survey_fleet
from relief_routing.ingest.places.options import Kind
from relief_routing.ingest.places.places import Places
from relief_routing.ingest.places.read import survey_places
from relief_routing.ingest.places.repeats import repeat_remarks
from relief_routing.ingest.places.sources import Source
from relief_routing.ingest.places.swapped import refuse_swapped
from relief_routing.ingest.places.table import Table
from relief_routing.ingest.roads.connections import LONG_CARRY_M
from relief_routing.pipeline.fleet import (
    Muster,
    check_units,
    depot_position,
    muster,
    muster_table,
)
from relief_routing.pipeline.posing import pose
from relief_routing.pipeline.settings import Settings, settings_from
from relief_routing.pipeline.survey import (
    Located,
    Survey,
    extract_of,
    positions,
    survey_on,
    survey_roads,
)


@dataclass
class RowReport:
    row: int
    name: str
    reason: str
    """Why the row can't be used, or empty."""
    remarks: list[str]
    road_distance_m: float = math.nan


@dataclass
class TableReport:
    kind: Kind
    source: str
    row_count: int
    notes: list[str]
    columns: list[tuple[str, str, str]]
    """Each column's name, what it was read as, and its first value."""
    rows: list[RowReport] = field(default_factory=list)


@dataclass
class Report:
    tables: list[TableReport] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """What would stop a plan."""

    def rows(self, kind: Kind) -> list[RowReport]:
        return [row for table in self.tables if table.kind == kind for row in table.rows]

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += [line for line in str(error).split("\n") if line not in self.faults]


def check_inputs(sites: Source, depots: Source | None, keywords: dict[str, Any]) -> Report:
    """Read all that `plan` would, going on past each fault. Roads are read only if named."""
    settings, report = settings_from(keywords), Report()
    depot_places = None if depots is None else _check_places(depots, "depots", settings, report)
    site_places = _check_places(sites, "sites", settings, report, near=depot_places)
    fleet = _check_fleet(site_places, depot_places, settings, report)
    with report.noting_faults():
        survey = _check_roads(site_places, depot_places, settings, report)
        if survey and site_places and depot_places and fleet and not report.faults:
            _check_whole(
                _readable_part(survey, site_places, depot_places, settings), fleet, settings, report
            )
    for table in report.tables:
        if table.rows and all(row.reason for row in table.rows):
            report.faults.append(f"None of the {table.kind} in {table.source} can be used.")
    return report


def _check_places(
    source: Source, kind: Kind, settings: Settings, report: Report, near: Places | None = None
) -> Places | None:
    with report.noting_faults():
        survey = survey_places(
            source,
            kind,
            settings.places,
            extract=extract_of(settings),
            start=settings.start,
            near=near,
        )
        table = survey.places.table
        remarks = repeat_remarks(table)
        rows = [
            RowReport(row, name or f"id {place_id}", reason, remarks.get(row, []))
            for row, place_id, name, reason in table[["row", "id", "name", "reason"]].to_numpy()
        ]
        for index, match in survey.matches.items():
            if match.position:
                rows[index].remarks.append(f"Placed at {match.listing(most=1)}.")
        _add_table(kind, survey.table, survey.roles, report).rows = rows
        return survey.places
    return None


def _add_table(kind: Kind, table: Table, roles: Roles, report: Report) -> TableReport:
    meanings = {column: ROLE_NAMES.get(role, role) for role, column in roles.items()}
    otherwise = "not read" if kind == "fleet" else "passed to the outputs"
    columns = [
        (name, meanings.get(name, otherwise), next(filter(None, cells), ""))
        for name, cells in table.columns.items()
    ]
    if any(table.shapes or []) and not roles.keys() & {"lat", "position"}:
        columns.insert(0, ("(geometry)", "position", ""))
    report.tables.append(
        TableReport(kind, table.source, len(table.rows), table.findings.notes, columns)
    )
    report.warnings += table.findings.warnings
    report.faults += table.findings.faults
    return report.tables[-1]


def _check_fleet(
    sites: Places | None, depots: Places | None, settings: Settings, report: Report
) -> Muster | None:
    with report.noting_faults():
        if settings.fleet is None:
            is_given = settings.vehicles is not None
            return muster(sites, depots, settings) if sites and depots and is_given else None
        fleet = survey_fleet(settings.fleet, settings.places, start=settings.start)
        _add_table("fleet", fleet.table, fleet.roles, report)
        for row in fleet.rows:
            if depots:
                with report.noting_faults():
                    depot_position(row.depot, depots, row.where)
        if sites:
            check_units(fleet, sites)
        if sites and depots and not report.faults:
            return muster_table(fleet, sites, depots, settings)
    return None


def _check_roads(
    sites: Places | None, depots: Places | None, settings: Settings, report: Report
) -> Survey | None:
    known = sites or depots
    if known is None:
        return None
    nothing = replace(known, table=known.table.iloc[:0])
    placed = _wherever_placed(sites or nothing), _wherever_placed(depots or nothing)
    if settings.roads.roads is None and settings.roads.place is None:
        report.warnings.append("The roads were not checked. Give --roads FILE or --place NAME.")
        refuse_swapped(*placed, None)
        return None
    if not any(places.positions() for places in placed):
        return None
    survey = survey_roads(*placed, settings)
    report.warnings += [*survey.connections.warnings, *survey.connections.ferry_warnings()]
    _add_road_findings(report.rows("depots"), survey.depots, survey)
    if len(survey.depots.usable):
        _add_road_findings(report.rows("sites"), survey.sites, survey)
    elif sites:
        report.warnings.append("With no usable depot, it was not checked which sites are cut off.")
        # Posing as depots, the sites are judged by their own roads alone.
        alone = survey_on(survey.connections.network, nothing, placed[0], settings)
        _add_road_findings(report.rows("sites"), alone.depots, alone)
    return survey


def _readable_part(survey: Survey, sites: Places, depots: Places, settings: Settings) -> Survey:
    """The survey that `plan` makes, which leaves out a row that has a position but is at fault."""
    pairs = (sites, survey.sites.places), (depots, survey.depots.places)
    if all(len(positions(read)) == len(positions(placed)) for read, placed in pairs):
        return survey
    return survey_on(survey.connections.network, sites, depots, settings)


def _wherever_placed(places: Places) -> Places:
    """Let a row that has a position go on to the roads, whatever else is wrong with it."""
    table = places.table
    return replace(
        places, table=table.assign(reason=table["reason"].where(table["lon"].isna(), ""))
    )


def _add_road_findings(rows: list[RowReport], located: Located, survey: Survey) -> None:
    for row, place, reason in zip(rows, located.index.tolist(), located.reasons, strict=True):
        if place >= 0:
            row.road_distance_m = float(survey.connections.road_distance_m[place])
            row.reason = f"{row.reason} {reason}".strip()
            if not reason and row.road_distance_m > LONG_CARRY_M:
                row.remarks.append("Supplies must be carried from the road.")


def _check_whole(survey: Survey, fleet: Muster, settings: Settings, report: Report) -> None:
    """Pose the problem as `plan` does, which finds what is wrong only in combination."""
    posed = pose(survey, fleet, settings)
    report.warnings += [text for text in posed.warnings if text not in report.warnings]
    for row, reason in zip(report.rows("sites"), posed.survey.sites.reasons, strict=True):
        row.reason = row.reason or reason
