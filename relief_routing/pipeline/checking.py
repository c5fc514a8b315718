"""Reading a plan's inputs without solving, to show every problem at once.

The steps are those of `planning`, up to the search. So what stops one stops the other.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from relief_routing.algorithms.feasibility import refuse_unsolvable
from relief_routing.columns import COLUMNS, Kind
from relief_routing.errors import InputError
from relief_routing.ingest.inputs.fleet import inspect_fleet
from relief_routing.ingest.inputs.places import Places, inspect_places
from relief_routing.ingest.inputs.repeats import repeat_remarks
from relief_routing.ingest.inputs.swapped import refuse_swapped
from relief_routing.ingest.roads.closures.counts import closure_summary
from relief_routing.ingest.roads.closures.read import read_closures
from relief_routing.ingest.roads.connections import LONG_CARRY_M
from relief_routing.ingest.roads.matrix.hazard_words import hazard_warnings
from relief_routing.ingest.roads.network import roads_of
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.sources import Source
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message, sentences
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import (
    NamedFleet,
    build_fleet,
    check_units,
    depot_position,
    fleet_from_table,
    sizes_in,
)
from relief_routing.pipeline.locations import (
    Located,
    Locations,
    extract_of,
    locate,
    locate_on,
    readable,
)
from relief_routing.pipeline.memory import refuse_too_large
from relief_routing.pipeline.problem import build_problem, problem_without_roads


@dataclass
class RowReport:
    """What was found about one site or depot."""

    row: int
    name: str
    reason: Message | None
    """Why the row can't be used."""
    remarks: list[Message]
    road_distance_m: float = math.nan


@dataclass
class TableReport:
    """How one input table was read."""

    kind: Kind
    source: str
    row_count: int
    notes: list[Message]
    columns: list[tuple[str, str, str]]
    """Each column's name, what it was read as, and its first value."""
    rows: list[RowReport] = field(default_factory=list)


@dataclass
class Report:
    """All that `check` found."""

    tables: list[TableReport] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)
    """What would stop a plan."""
    closures: list[Message] = field(default_factory=list)
    """For each closure file, what it closes."""

    def rows(self, kind: Kind) -> list[RowReport]:
        return [row for table in self.tables if table.kind == kind for row in table.rows]

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += [part for part in error.message.parts if part not in self.faults]


def check_inputs(sites: Source, depots: Source | None, settings: Settings) -> Report:
    """Read all that `plan` would, going on past each fault. Roads are read only if named."""
    report = Report()
    depot_places = None if depots is None else _check_places(depots, "depots", settings, report)
    site_places = _check_places(sites, "sites", settings, report, near=depot_places)
    fleet = _check_fleet(site_places, depot_places, settings, report)
    with report.noting_faults():
        sizes = sizes_in(fleet, settings)
        locations = _check_roads(site_places, depot_places, settings, sizes, report)
        if site_places and depot_places and fleet and not report.faults:
            if locations:
                _check_whole(locations, fleet, settings, report)
            elif len(readable(site_places)):
                report.warnings += [w for w in fleet.warnings if w not in report.warnings]
                refuse_unsolvable(problem_without_roads(site_places, depot_places, fleet, settings))
    for table in report.tables:
        if table.rows and all(row.reason for row in table.rows):
            report.faults.append(
                Message(
                    "no_usable_row",
                    "None of the {kind} in {file} can be used.",
                    kind=table.kind,
                    file=table.source,
                )
            )
    return report


def _check_places(
    source: Source, kind: Kind, settings: Settings, report: Report, near: Places | None = None
) -> Places | None:
    with report.noting_faults():
        locations = inspect_places(
            source,
            kind,
            settings,
            extract=extract_of(settings),
            start=settings.start,
            near=near,
        )
        table = locations.places.table
        remarks = repeat_remarks(table)
        rows = [
            RowReport(row, name or f"id {place_id}", reason, remarks.get(row, []))
            for row, place_id, name, reason in table[["row", "id", "name", "reason"]].to_numpy()
        ]
        for index, match in locations.matches.items():
            if match.position:
                rows[index].remarks.append(
                    Message("placed_at", "Placed at {match}.", match=match.listing(most=1))
                )
        _add_table(kind, locations.table, locations.roles, report).rows = rows
        return locations.places
    return None


def _add_table(kind: Kind, table: Table, roles: Roles, report: Report) -> TableReport:
    meanings = {column: COLUMNS[role].called for role, column in roles.items()}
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
) -> NamedFleet | None:
    with report.noting_faults():
        if settings.fleet is None:
            is_given = settings.vehicles is not None
            return build_fleet(sites, depots, settings) if sites and depots and is_given else None
        fleet = inspect_fleet(settings.fleet, settings, start=settings.start)
        _add_table("fleet", fleet.table, fleet.roles, report)
        for row in fleet.rows:
            if depots:
                with report.noting_faults():
                    depot_position(row.depot, depots, row.where)
        if sites:
            check_units(fleet, sites)
        if sites and depots and not report.faults:
            return fleet_from_table(fleet, sites, depots, settings)
    return None


def _check_roads(
    sites: Places | None,
    depots: Places | None,
    settings: Settings,
    sizes: Sequence[VehicleSize],
    report: Report,
) -> Locations | None:
    """Return the locations that a plan would have. Rows at fault are put on the roads too."""
    known = sites or depots
    if known is None:
        return None
    nothing = replace(known, table=known.table.iloc[:0])
    read = sites or nothing, depots or nothing
    placed = _wherever_placed(read[0]), _wherever_placed(read[1])
    counts = [sum(len(readable(places)) for places in pair) for pair in (read, placed)]
    if settings.roads is None and settings.place is None:
        _check_without_roads(*read, settings, report)
        return None
    if not counts[1]:
        return None
    locations = shown = locate(*(read if counts[0] else placed), settings, sizes)
    network = locations.connections.network
    if 0 < counts[0] < counts[1]:
        with suppress(InputError):
            shown = locate_on(network, *placed, settings, sizes)
    report.closures = closure_summary(roads_of(network).closure_counts, with_notes=True)
    likely = ((met, None) for met in locations.connections.likely_hazards())
    report.warnings += [*locations.connections.warnings, *hazard_warnings(likely)]
    _add_road_findings(report.rows("depots"), shown.depots, shown)
    if len(shown.depots.usable):
        _add_road_findings(report.rows("sites"), shown.sites, shown)
    elif sites:
        report.warnings.append(
            Message(
                "cut_off_not_checked",
                "With no usable depot, it was not checked which sites are cut off.",
            )
        )
        # Passed as depots, the sites are checked against their nearest roads only.
        alone = locate_on(network, nothing, placed[0], settings, sizes)
        _add_road_findings(report.rows("sites"), alone.depots, alone)
    return locations if counts[0] else None


def _check_without_roads(sites: Places, depots: Places, settings: Settings, report: Report) -> None:
    report.warnings.append(
        Message(
            "roads_not_checked", "The roads were not checked. Give {@roads:FILE} or {@place:NAME}."
        )
    )
    _, warnings, counts = read_closures(settings)
    report.warnings += warnings
    report.closures = closure_summary(counts, with_notes=True)
    refuse_swapped(sites, depots, None)
    places = len(readable(sites)) + len(readable(depots))
    refuse_too_large(places, places, classes=1)


def _wherever_placed(places: Places) -> Places:
    """Let a row that has a position go on to the roads, whatever else is wrong with it."""
    table = places.table
    return replace(
        places, table=table.assign(reason=table["reason"].where(table["lon"].isna(), None))
    )


def _add_road_findings(rows: list[RowReport], located: Located, locations: Locations) -> None:
    for row, place, reason in zip(rows, located.index.tolist(), located.reasons, strict=True):
        if place >= 0:
            row.road_distance_m = float(locations.connections.road_distance_m[place])
            row.reason = sentences([row.reason, reason])
            if not reason and row.road_distance_m > LONG_CARRY_M:
                row.remarks.append(
                    Message("carried_from_road", "Supplies must be carried from the road.")
                )


def _check_whole(
    locations: Locations, fleet: NamedFleet, settings: Settings, report: Report
) -> None:
    """Build the problem as `plan` does, which finds what is wrong only in combination."""
    built = build_problem(locations, fleet, settings)
    report.warnings += [each for each in built.warnings if each not in report.warnings]
    for row, reason in zip(report.rows("sites"), built.locations.sites.reasons, strict=True):
        row.reason = row.reason or reason
    refuse_unsolvable(built.problem)
