"""PyVRP on demands that are cut beforehand, steered by overtime as in `with_pyvrp.py`.

Service and loading are part of the time into a row, so pieces of one site that follow each other
pay for one visit. Each line of the fleet is a vehicle type, with a row of its own to start and end
at. Those rows come last.
"""

import time
from itertools import groupby

import numpy as np
import pyvrp
from cuts import Cut
from load_cases import LoadCase, Route
from pyvrp.stop import MaxRuntime
from with_pyvrp import OVERTIME_COSTS

import relief_routing as rr

# A second of a larger vehicle costs more, by this power of its capacity. Otherwise the large ones
# get nearly all the work, whatever the overtime costs.
PRICE_POWER = 0.7
Tours = list[list[int]]
"""For each vehicle, its stops after the start: a depot, or a piece's number plus the depots."""


def solve(case: LoadCase, cut: Cut, seconds: float, seed: int) -> list[Route]:
    smallest = int(min(line.capacity for line in case.vehicles))
    stops = [(depot, 0) for depot in range(case.depots)]
    for site in range(case.depots, len(case.travel)):
        stops += [(site, piece) for piece in cut(int(case.demand[site]), smallest)]
    current = _warm_start(case, stops)  # It is not timed.
    end = time.perf_counter() + seconds
    data, best = _data(case, stops), _routes(case, stops, current)
    for stage, overtime_cost in enumerate(OVERTIME_COSTS):
        if (left := end - time.perf_counter()) <= 0:
            break
        top = case.makespan(best)
        ends = map(case.finish, case.fleet, _routes(case, stops, current))
        mean = np.mean([min(top, each) for each in ends])
        limit = min(0.998 * top, mean + (top - mean) * stage / 8)
        types = [
            kind.replace(
                shift_duration=int(max(0, limit - line.available_from)),
                unit_overtime_cost=overtime_cost * kind.unit_distance_cost,
            )
            for kind, line in zip(data.vehicle_types(), case.vehicles, strict=True)
        ]
        data = data.replace(vehicle_types=types)
        stop = MaxRuntime(left / (len(OVERTIME_COSTS) - stage))
        initial = _solution(case, data, current)
        result = pyvrp.solve(data, stop, seed, collect_stats=False, initial_solution=initial)
        if result.is_feasible():
            current = _tours(case, result.best)
            best = min(best, _routes(case, stops, current), key=case.makespan)
    return best


def _steps(case: LoadCase) -> np.ndarray:
    steps = case.travel + case.service
    steps[:, : case.depots] += case.loading_time
    np.fill_diagonal(steps, 0)
    return steps


def _warm_start(case: LoadCase, stops: Route) -> Tours:
    """The plan that our own search would start from, with each piece as a site."""
    rows, amounts = zip(*stops, strict=True)
    problem = rr.Problem(
        _steps(case)[np.ix_(rows, rows)],
        depots=case.depots,
        demand=amounts,
        vehicles=case.vehicles,
        return_to_depot=case.return_to_depot,
    )
    routes = rr.solve(problem, iterations=0).routes
    return [route[1 : -1 if case.return_to_depot else None] for route in routes]


def _homes(case: LoadCase, line: rr.Vehicle) -> list[int]:
    homes = list(range(case.depots)) if line.depot is None else [line.depot]
    assert len(homes) == 1 or not case.return_to_depot, "PyVRP can't choose a depot to return to"
    return homes


def _data(case: LoadCase, stops: Route) -> pyvrp.ProblemData:
    rows, smallest = len(case.travel), min(line.capacity for line in case.vehicles)
    steps, types = np.pad(_steps(case), (0, len(case.vehicles))), []
    for index, line in enumerate(case.vehicles):
        homes, own = _homes(case, line), case.depots + index
        steps[rows + index, :rows] = steps[homes, :rows].min(axis=0)
        steps[:rows, rows + index] = case.travel[:, homes[0]] * case.return_to_depot
        kind = pyvrp.VehicleType(
            line.count,
            [int(line.capacity)],
            start_depot=own,
            end_depot=own,
            unit_distance_cost=int(10 * (line.capacity / smallest) ** PRICE_POWER),
            max_overtime=10**7,
            reload_depots=list(range(case.depots)),
        )
        types.append(kind)
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in steps],
        [pyvrp.Client(row, [amount], [0]) for row, amount in stops[case.depots :]],
        [pyvrp.Depot(row) for row in [*range(case.depots), *range(rows, len(steps))]],
        types,
        [steps],
        [steps],
    )


def _solution(case: LoadCase, data: pyvrp.ProblemData, tours: Tours) -> pyvrp.Solution:
    def activity(stop: int) -> pyvrp.Activity:
        if stop < case.depots:
            return pyvrp.Activity(pyvrp.ActivityType.DEPOT, stop)
        return pyvrp.Activity(pyvrp.ActivityType.CLIENT, stop - case.depots)

    types = [index for index, line in enumerate(case.vehicles) for _ in range(line.count)]
    routes = [
        pyvrp.Route(data, list(map(activity, tour)), index)
        for tour, index in zip(tours, types, strict=True)
        if tour
    ]
    return pyvrp.Solution(data, routes)


def _tours(case: LoadCase, solution: pyvrp.Solution) -> Tours:
    tours = []
    for index, line in enumerate(case.vehicles):
        own = [
            [stop.idx + case.depots * stop.is_client() for stop in list(route)[1:-1]]
            for route in solution.routes()
            if route.vehicle_type() == index
        ]
        tours += own + [[]] * (line.count - len(own))
    return tours


def _routes(case: LoadCase, stops: Route, tours: Tours) -> list[Route]:
    """Join a trip's pieces for one site, and drop the reloads that serve nothing."""
    routes = []
    for line, tour in zip(case.fleet, tours, strict=True):
        route: Route = []
        for is_trip, group in groupby(tour, lambda stop: stop >= case.depots):
            joined: dict[int, float] = {}
            for row, amount in (stops[stop] for stop in group):
                joined[row] = joined.get(row, 0) + amount
            if is_trip or route:
                route += joined.items()
        while route and route[-1][0] < case.depots:
            route.pop()
        if route:
            start = min(_homes(case, line), key=lambda home: case.travel[home, route[0][0]])
            route = [(start, 0), *route, *[(start, 0)] * case.return_to_depot]
        routes.append(route)
    return routes
