"""Follow a solution along the roads: a record for each trip, visit and hazard."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from relief_routing.algorithms.solution import Solution
from relief_routing.ingest.roads.matrix.hazard_words import described
from relief_routing.ingest.roads.matrix.hazards_met import HazardMet
from relief_routing.ingest.roads.matrix.legs import Leg
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.pipeline.fleet import size_of
from relief_routing.pipeline.problem import PlanProblem, connection_index
from relief_routing.vehicle import Vehicle

Record = dict[str, Any]


class _Stop(NamedTuple):
    """One entry of a route, with the leg that leads to it."""

    position: int  # among the input's depots, or among its sites
    is_depot: bool
    arrival: float
    finish: float
    delivered: float
    driving: float
    leg: Leg  # of no length at the start of the route


class Traced(NamedTuple):
    """`depot`, `end_depot` and `site` are positions in the inputs."""

    trips: list[Record]
    visits: list[Record]
    hazards: list[Record]  # one for each time that a leg meets one, which is its `met`


def trace_routes(built: PlanProblem, solution: Solution, fleet: list[Vehicle]) -> Traced:
    """Follow the route of each vehicle of the `fleet`, on the roads that it fits."""
    traced = Traced([], [], [])
    for position, vehicle in enumerate(fleet):
        route, sequence = _stops(built, solution, position, size_of(vehicle, built.settings)), 0
        for number, stops in enumerate(_trips(route), start=1):
            who = {"vehicle": vehicle.name, "trip": number}
            traced.trips.append(who | _trip(stops))
            for stop in stops[1:]:
                sequence += not stop.is_depot
                where = who | {"sequence": None if stop.is_depot else sequence}
                if not stop.is_depot:
                    traced.visits.append(where | _visit(stop))
                traced.hazards.extend(where | _hazard(met) for met in stop.leg.hazards)
    return traced


def _stops(built: PlanProblem, solution: Solution, vehicle: int, size: VehicleSize) -> list[_Stop]:
    locations, problem, route = built.locations, built.problem, solution.routes[vehicle]
    positions = np.concatenate([locations.depots.usable, locations.sites.usable])
    places = connection_index(locations)[route].tolist()
    legs = locations.connections.legs(list(pairwise(places[:1] + places)), size)
    travel = problem.travel_of(vehicle)
    return [
        _Stop(
            position=int(positions[row]),
            is_depot=row < problem.depots,
            arrival=solution.arrival_times[vehicle][step],
            finish=solution.finish_times[vehicle][step],
            delivered=solution.delivered[vehicle][step],
            driving=float(travel[route[max(step - 1, 0)], row]),
            leg=legs[step],
        )
        for step, row in enumerate(route)
    ]


def _trips(stops: list[_Stop]) -> Iterator[list[_Stop]]:
    """Each trip runs from its depot to the next, or to the route's last site."""
    firsts = [step for step, stop in enumerate(stops[:-1]) if stop.is_depot]
    for first, last in pairwise([*firsts, len(stops) - 1]):
        yield stops[first : last + 1]


def _trip(stops: list[_Stop]) -> Record:
    first, last = stops[0], stops[-1]
    legs = [stop.leg for stop in stops[1:]]
    # The loading at the depot where a trip ends belongs to the next trip.
    finish = last.arrival if last.is_depot else last.finish
    line = shapely.LineString(np.vstack([leg.lonlat for leg in legs]))
    return {
        "depot": first.position,
        "end_depot": last.position if last.is_depot else None,
        "start_s": first.arrival,
        "finish_s": finish,
        "duration_s": finish - first.arrival,
        "driving_s": sum(stop.driving for stop in stops[1:]),
        "distance_m": sum(leg.metres for leg in legs),
        "stops": sum(not stop.is_depot for stop in stops),
        "load": rounded_amount(sum(stop.delivered for stop in stops)),
        "end_via": _via(last) if last.is_depot else None,
        "geometry": shapely.remove_repeated_points(line),
    }


def _visit(stop: _Stop) -> Record:
    return {
        "site": stop.position,
        "arrival_s": stop.arrival,
        "finish_s": stop.finish,
        "delivered": rounded_amount(stop.delivered),
        "via": _via(stop),
    }


def _hazard(met: HazardMet) -> Record:
    return {
        "met": met,
        "kind": met.hazard.kind.name.lower(),
        "value": met.hazard.value,
        "road": met.road or None,
        "description": str(described(met)),
        "geometry": shapely.Point(met.lonlat),
    }


def _via(stop: _Stop) -> str:
    return "; ".join(stop.leg.roads)


def rounded_amount(amount: float) -> float:
    """Round away the error of binary fractions, so that 0.1 + 0.2 is written as 0.3."""
    return float(f"{amount:.14g}")
