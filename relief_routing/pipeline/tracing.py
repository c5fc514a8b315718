"""Follow a solution along the roads: a record for each trip and for each visit."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from relief_routing.algorithms.solution import Solution
from relief_routing.ingest.roads.matrix.legs import Leg
from relief_routing.pipeline.problem import PlanProblem, connection_index

Record = dict[str, Any]


class _Stop(NamedTuple):
    """One entry of a route, with the leg that leads to it."""

    position: int  # among the input's depots, or among its sites
    is_depot: bool
    arrival: float
    finish: float
    delivered: float
    driving: float
    leg: Leg | None


def trace_routes(
    built: PlanProblem, solution: Solution, names: list[str]
) -> tuple[list[Record], list[Record]]:
    """The trips and the visits. `depot`, `end_depot` and `site` are positions in the inputs."""
    trips: list[Record] = []
    visits: list[Record] = []
    for vehicle, name in enumerate(names):
        sequence = 0
        for number, stops in enumerate(_trips(_stops(built, solution, vehicle)), start=1):
            who = {"vehicle": name, "trip": number}
            trips.append(who | _trip(stops))
            for stop in stops:
                if not stop.is_depot:
                    sequence += 1
                    visits.append(who | {"sequence": sequence} | _visit(stop))
    return trips, visits


def _stops(built: PlanProblem, solution: Solution, vehicle: int) -> list[_Stop]:
    locations, problem, route = built.locations, built.problem, solution.routes[vehicle]
    positions = np.concatenate([locations.depots.usable, locations.sites.usable])
    legs = locations.connections.legs(list(pairwise(connection_index(locations)[route].tolist())))
    return [
        _Stop(
            position=int(positions[row]),
            is_depot=row < problem.depots,
            arrival=solution.arrival_times[vehicle][step],
            finish=solution.finish_times[vehicle][step],
            delivered=solution.delivered[vehicle][step],
            driving=float(problem.travel[route[step - 1], row]) if step else 0.0,
            leg=legs[step - 1] if step else None,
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
    legs = [stop.leg for stop in stops[1:] if stop.leg is not None]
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
        "ferries": frozenset().union(*(leg.ferries for leg in legs)),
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


def _via(stop: _Stop) -> str:
    return "; ".join(stop.leg.roads) if stop.leg else ""


def rounded_amount(amount: float) -> float:
    """Round away the error of binary fractions, so that 0.1 + 0.2 is written as 0.3."""
    return float(f"{amount:.14g}")
