"""Pose the problem: the usable depots, the sites that the fleet can reach, and their needs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.algorithms.problem import Problem
from relief_routing.errors import InputError
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import NamedFleet
from relief_routing.pipeline.locations import Located, Locations, require_usable
from relief_routing.vehicle import Vehicle

_NO_VEHICLE = (
    "No vehicle is based at a depot that has a way to it. Base one at a depot on its side, or "
    "leave a vehicle's depot empty so that it can be staged there."
)


@dataclass(frozen=True, eq=False)
class PlanProblem:
    """The problem's rows are the locations's usable depots, then its usable sites."""

    settings: Settings
    locations: Locations
    vehicles: list[Vehicle]  # those in the problem, in its order; depots are input positions
    stranded: list[Vehicle]  # those whose home depot can't be used
    problem: Problem
    warnings: tuple[str, ...]


def build_problem(locations: Locations, fleet: NamedFleet, settings: Settings) -> PlanProblem:
    """Build the problem, and gather all that a planner should know of its inputs."""
    require_usable(locations.depots.places, locations.depots.reasons, "depot")
    require_usable(locations.sites.places, locations.sites.reasons, "site")
    vehicles, stranded = _by_home(fleet.vehicles, locations.depots)
    if not locations.sites.places.has_demand and any((v.capacity or 1) < 1 for v in vehicles):
        raise InputError(
            f"{locations.sites.places.source} has no demand column, so a capacity counts sites and "
            "must be 1 or more. Name the column of amounts with --demand-column."
        )
    locations = replace(locations, sites=_within_reach(locations, vehicles, settings))
    depots = locations.depots.usable.tolist()
    table = locations.sites.places.table.iloc[locations.sites.usable]
    index = connection_index(locations)

    def per_row(column: str, blank: float, at_depots: float) -> list[float]:
        return [at_depots] * len(depots) + table[column].fillna(blank).tolist()

    problem = Problem(
        locations.connections.seconds[np.ix_(index, index)],
        depots=len(depots),
        vehicles=[
            replace(v, depot=None if v.depot is None else depots.index(v.depot)) for v in vehicles
        ],
        service=per_row("service_s", settings.service_time, 0),
        demand=per_row("demand", np.nan, 0),
        deadline=per_row("deadline_s", np.inf, np.inf),
        loading_time=settings.loading_time,
        multi_trip=settings.multi_trip,
        return_to_depot=settings.return_to_depot,
    )
    notes = (*fleet.warnings, *_warnings(locations, stranded))
    return PlanProblem(settings, locations, vehicles, stranded, problem, notes)


def connection_index(locations: Locations) -> Rows:
    """For each row of the problem, its place in the locations's connections."""
    return np.concatenate(
        [group.index[group.usable] for group in (locations.depots, locations.sites)]
    )


def _by_home(fleet: list[Vehicle], depots: Located) -> tuple[list[Vehicle], list[Vehicle]]:
    """The vehicles that can set out, and those that can't."""
    able = [v for v in fleet if v.depot is None or not depots.reasons[int(v.depot)]]
    stranded = [v for v in fleet if v.depot is not None and depots.reasons[int(v.depot)]]
    if not able:
        home = int(stranded[0].depot or 0)
        raise InputError(
            f"No vehicle can set out. {stranded[0].name} is based at {depots.places.label(home)}: "
            f"{depots.reasons[home]} Or base the vehicles at another depot."
        )
    return able, stranded


def _within_reach(locations: Locations, vehicles: list[Vehicle], settings: Settings) -> Located:
    """The sites, with a reason against those that no vehicle's home depot has a way to."""
    sites, seconds = locations.sites, locations.connections.seconds
    if any(vehicle.depot is None for vehicle in vehicles):
        return sites
    homes = locations.depots.index[sorted({int(vehicle.depot or 0) for vehicle in vehicles})]
    ways = seconds[homes] + (seconds[:, homes].T if settings.return_to_depot else 0)
    reached = np.isfinite(ways).any(axis=0)
    reasons = [
        reason or ("" if reached[place] else _NO_VEHICLE)
        for reason, place in zip(sites.reasons, sites.index, strict=True)
    ]
    require_usable(sites.places, reasons, "site")
    return replace(sites, reasons=reasons)


def _warnings(locations: Locations, stranded: list[Vehicle]) -> Iterator[str]:
    sites, depots = locations.sites, locations.depots
    yield from sites.places.warnings
    yield from depots.places.warnings
    for position, reason in enumerate(depots.reasons):
        if reason:
            idle = ", ".join(vehicle.name for vehicle in stranded if vehicle.depot == position)
            kept = f" These vehicles are based there, and stay idle: {idle}." if idle else ""
            yield f"The depot {depots.places.label(position)} is not used. {reason}{kept}"
    if needless := [row for row in sites.usable if sites.places.table["demand"].iloc[row] == 0]:
        yield (
            f"{len(needless)} site(s) with a demand of 0 are still visited, the first being "
            f"{sites.places.label(needless[0])}. Remove their rows if they need no visit."
        )
    yield from locations.connections.warnings
