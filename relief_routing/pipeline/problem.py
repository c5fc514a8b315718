"""Build the solver's problem from the usable depots and the sites that the fleet can reach."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.problem import Problem
from relief_routing.errors import InputError
from relief_routing.ingest.inputs.places import Places
from relief_routing.messages import Message
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import NamedFleet, build_fleet, size_of, sizes_in
from relief_routing.pipeline.locations import Located, Locations, locate, readable, require_usable
from relief_routing.pipeline.reach import Reach
from relief_routing.vehicle import Vehicle


@dataclass(frozen=True, eq=False)
class PlanProblem:
    """A `Problem`, and all that is needed to turn its solution into a plan.

    The problem's rows are the usable depots, then the usable sites.
    """

    settings: Settings
    locations: Locations
    vehicles: list[Vehicle]  # those in the problem, in its order; depots are input positions
    stranded: list[Vehicle]  # those whose home depot can't be used
    problem: Problem
    people: pd.Series | None  # for each of the input's sites, if they weigh the deliveries
    warnings: tuple[Message, ...]
    fleet_columns: dict[str, str]  # see `NamedFleet.tolerant_columns`


def prepare_problem(sites: Places, depots: Places, settings: Settings) -> PlanProblem:
    """From the places that were read to the problem: the fleet, then its roads."""
    fleet = build_fleet(sites, depots, settings)
    locations = locate(sites, depots, settings, sizes_in(fleet, settings))
    return build_problem(locations, fleet, settings)


def build_problem(locations: Locations, fleet: NamedFleet, settings: Settings) -> PlanProblem:
    """Build the problem, and gather all that a planner should know of its inputs."""
    require_usable(locations.depots.places, locations.depots.reasons, "depots")
    require_usable(locations.sites.places, locations.sites.reasons, "sites")
    vehicles, stranded = _by_home(fleet.vehicles, locations.depots)
    reach = Reach(locations, vehicles, settings)
    sites = reach.sites()
    require_usable(sites.places, sites.reasons, "sites")
    locations = replace(locations, sites=sites)
    travel = _travel_times(locations, vehicles, settings)
    people = _people(sites.places, sites.usable)
    problem = _problem(
        sites.places, sites.usable, locations.depots.usable, vehicles, travel, people, settings
    )
    notes = (
        *fleet.warnings,
        *_warnings(locations, stranded, people),
        *reach.warnings(sites.usable),
    )
    return PlanProblem(
        settings, locations, vehicles, stranded, problem, people, notes, fleet.tolerant_columns
    )


def problem_without_roads(
    sites: Places, depots: Places, fleet: NamedFleet, settings: Settings
) -> Problem:
    """The problem if every readable row were usable, and no drive took any time."""
    site_rows, depot_rows = readable(sites), np.arange(len(depots.table))
    no_time = np.zeros((len(site_rows) + len(depot_rows),) * 2)
    no_time.flags.writeable = False
    travel = {vehicle.name: no_time for vehicle in fleet.vehicles}
    return _problem(sites, site_rows, depot_rows, fleet.vehicles, travel, None, settings)


def _problem(
    sites: Places,
    site_rows: Rows,
    depot_rows: Rows,
    vehicles: list[Vehicle],
    travel: dict[str, Floats],
    people: pd.Series | None,
    settings: Settings,
) -> Problem:
    if not sites.has_demand and any((v.capacity or 1) < 1 for v in vehicles):
        raise InputError(
            Message(
                "capacity_below_one_site",
                "{file} has no demand column, so a capacity counts sites and must be 1 or more. "
                "Name the column of amounts with {@demand_column}.",
                file=sites.source,
            )
        )
    depots, table = depot_rows.tolist(), sites.table.iloc[site_rows]

    def per_row(column: str, blank: float, at_depots: float) -> list[float]:
        return [at_depots] * len(depots) + table[column].fillna(blank).tolist()

    first = travel[vehicles[0].name]
    return Problem(
        first,
        travel_by_vehicle={name: own for name, own in travel.items() if own is not first},
        depots=len(depots),
        vehicles=[
            replace(v, depot=None if v.depot is None else depots.index(v.depot)) for v in vehicles
        ],
        service=per_row("service_s", settings.service_time, 0),
        demand=per_row("demand", np.nan, 0) if sites.has_demand else None,
        split=settings.split,
        people=None if people is None else [0] * len(depots) + people[table.index].tolist(),
        deadline=per_row("deadline_s", np.inf, np.inf),
        loading_time=settings.loading_time,
        multi_trip=settings.multi_trip,
        return_to_depot=settings.return_to_depot,
    )


def connection_index(locations: Locations) -> Rows:
    """For each row of the problem, its place in the connections."""
    return np.concatenate(
        [group.index[group.usable] for group in (locations.depots, locations.sites)]
    )


def _travel_times(
    locations: Locations, vehicles: list[Vehicle], settings: Settings
) -> dict[str, Floats]:
    """By name, each vehicle's times between the problem's rows. Equal times are one array."""
    connections, index = locations.connections, connection_index(locations)
    cut: dict[int, Floats] = {}
    travel = {}
    for vehicle in vehicles:
        size = size_of(vehicle, settings)
        if (key := id(connections.seconds(size))) not in cut:
            times = cut[key] = np.asarray(connections.seconds(size)[np.ix_(index, index)], float)
            # A place that a vehicle could enter but never leave is out of its reach.
            traps = ~connections.round_trips(size)[:, index].any(axis=0)
            times[traps] = times[:, traps] = np.inf
            np.fill_diagonal(times, 0)
            times.flags.writeable = False  # The problem then needs no copy.
        travel[vehicle.name] = cut[key]
    return travel


def _people(sites: Places, usable: Rows) -> pd.Series | None:
    """The people at each site, unless no usable one has any. An empty cell counts as the median.

    That is the median of the sites that have people: 0 would send an uncounted site to the back.
    """
    people = sites.table["people"]
    if not people.iloc[usable].any():
        return None
    return people.fillna(people[people > 0].median())


def _by_home(fleet: list[Vehicle], depots: Located) -> tuple[list[Vehicle], list[Vehicle]]:
    """The vehicles that can set out, and those that can't."""
    able = [v for v in fleet if v.depot is None or not depots.reasons[int(v.depot)]]
    stranded = [v for v in fleet if v.depot is not None and depots.reasons[int(v.depot)]]
    if not able:
        home = int(stranded[0].depot or 0)
        raise InputError(
            Message(
                "no_vehicle_can_leave",
                "No vehicle can set out. {vehicle} is based at {depot}: {reason} "
                "Or base the vehicles at another depot.",
                vehicle=stranded[0].name,
                depot=depots.places.label(home),
                reason=depots.reasons[home],
            )
        )
    return able, stranded


def _warnings(
    locations: Locations, stranded: list[Vehicle], people: pd.Series | None
) -> Iterator[Message]:
    sites, depots = locations.sites, locations.depots
    yield from sites.places.warnings
    yield from depots.places.warnings
    for position, reason in enumerate(depots.reasons):
        if reason:
            idle = [vehicle.name for vehicle in stranded if vehicle.depot == position]
            kept = Message(
                "vehicles_stay_idle",
                "These vehicles are based there, and stay idle: {vehicles:list}.",
                vehicles=idle,
            )
            yield Message(
                "depot_not_used",
                "The depot {depot} is not used. {reason}{idle:optional}",
                depot=depots.places.label(position),
                reason=reason,
                idle=kept if idle else None,
            )
    if needless := [row for row in sites.usable if sites.places.table["demand"].iloc[row] == 0]:
        yield Message(
            "zero_demand_visited",
            "{count} site(s) with a demand of 0 are still visited, the first being {first}. "
            "Remove their rows if they need no visit.",
            count=len(needless),
            first=sites.places.label(needless[0]),
        )
    uncounted = sites.places.table["people"].isna()
    if people is not None and uncounted.any():
        yield Message(
            "people_assumed",
            "{count} site(s) have no number of people, the first being {first}. Each counts as "
            "{people:.10g}, the median of the others.",
            count=uncounted.sum(),
            first=sites.places.label(int(uncounted.to_numpy().argmax())),
            people=people[uncounted].iloc[0],
        )
    yield from locations.connections.warnings
