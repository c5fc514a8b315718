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


class _Call(NamedTuple):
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
        for number, calls in enumerate(_trips(_calls(built, solution, vehicle)), start=1):
            who = {"vehicle": name, "trip": number}
            trips.append(who | _trip(calls))
            for call in calls:
                if not call.is_depot:
                    sequence += 1
                    visits.append(who | {"sequence": sequence} | _visit(call))
    return trips, visits


def _calls(built: PlanProblem, solution: Solution, vehicle: int) -> list[_Call]:
    locations, problem, route = built.locations, built.problem, solution.routes[vehicle]
    positions = np.concatenate([locations.depots.usable, locations.sites.usable])
    legs = locations.connections.legs(list(pairwise(connection_index(locations)[route].tolist())))
    return [
        _Call(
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


def _trips(calls: list[_Call]) -> Iterator[list[_Call]]:
    """Each trip runs from its depot to the next, or to the route's last site."""
    firsts = [step for step, call in enumerate(calls[:-1]) if call.is_depot]
    for first, last in pairwise([*firsts, len(calls) - 1]):
        yield calls[first : last + 1]


def _trip(calls: list[_Call]) -> Record:
    first, last = calls[0], calls[-1]
    legs = [call.leg for call in calls[1:] if call.leg is not None]
    # The loading at the depot where a trip ends belongs to the next trip.
    finish = last.arrival if last.is_depot else last.finish
    line = shapely.LineString(np.vstack([leg.lonlat for leg in legs]))
    return {
        "depot": first.position,
        "end_depot": last.position if last.is_depot else None,
        "start_s": first.arrival,
        "finish_s": finish,
        "duration_s": finish - first.arrival,
        "driving_s": sum(call.driving for call in calls[1:]),
        "distance_m": sum(leg.metres for leg in legs),
        "stops": sum(not call.is_depot for call in calls),
        "load": tidy(sum(call.delivered for call in calls)),
        "end_via": _via(last) if last.is_depot else None,
        "ferries": frozenset().union(*(leg.ferries for leg in legs)),
        "geometry": shapely.remove_repeated_points(line),
    }


def _visit(call: _Call) -> Record:
    return {
        "site": call.position,
        "arrival_s": call.arrival,
        "finish_s": call.finish,
        "delivered": tidy(call.delivered),
        "via": _via(call),
    }


def _via(call: _Call) -> str:
    return "; ".join(call.leg.roads) if call.leg else ""


def tidy(amount: float) -> float:
    """Drop the dust of binary fractions, so that 0.1 + 0.2 is written as 0.3."""
    return float(f"{amount:.14g}")
