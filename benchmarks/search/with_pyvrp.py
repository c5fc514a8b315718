"""PyVRP, warm-started, with time past a moving shift limit charged as overtime.

It has no min-max objective. Overtime gives it the cost that our own search steers by.
"""

import time

import numpy as np
import pyvrp
from cases import Case, Routes
from peer_setup import with_any_depot, with_start_depots
from pyvrp.stop import MaxRuntime

OVERTIME_COSTS = (2, 3, 4, 6, 9, 12)


def solve(case: Case, start: Routes, seconds: float, seed: int) -> Routes:
    end = time.perf_counter() + seconds
    data, best, current = _data(case), start, start
    for stage, overtime_cost in enumerate(OVERTIME_COSTS):
        if (left := end - time.perf_counter()) <= 0:
            break
        mean, top = sum(map(case.duration, current)) / case.vehicles, case.makespan(best)
        shift = int(min(0.998 * top, mean + (top - mean) * stage / 8))
        vehicle = data.vehicle_type(0).replace(
            shift_duration=shift, unit_overtime_cost=overtime_cost
        )
        data = data.replace(vehicle_types=[vehicle])
        stop = MaxRuntime(left / (len(OVERTIME_COSTS) - stage))
        initial = _solution(case, data, current)
        result = pyvrp.solve(data, stop, seed, collect_stats=False, initial_solution=initial)
        if result.is_feasible():
            current = _routes(case, result.best)
            best = min(best, current, key=case.makespan)
    return best


def _data(case: Case) -> pyvrp.ProblemData:
    travel, rows = with_any_depot(case), len(case.travel)
    vehicle = pyvrp.VehicleType(
        case.vehicles,
        [case.capacity],
        start_depot=case.depots,
        end_depot=case.depots,
        max_overtime=10**7,
        reload_depots=list(range(case.depots)) if case.multi_trip else [],
    )
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in travel],
        [pyvrp.Client(row, [1], [0], int(case.service[row])) for row in range(case.depots, rows)],
        [pyvrp.Depot(row) for row in [*range(case.depots), rows]],
        [vehicle],
        [np.asarray(travel)],
        [np.asarray(travel)],
    )


def _solution(case: Case, data: pyvrp.ProblemData, routes: Routes) -> pyvrp.Solution:
    def activity(row: int) -> pyvrp.Activity:
        if row < case.depots:
            return pyvrp.Activity(pyvrp.ActivityType.DEPOT, row)
        return pyvrp.Activity(pyvrp.ActivityType.CLIENT, row - case.depots)

    return pyvrp.Solution(data, [pyvrp.Route(data, list(map(activity, r[1:])), 0) for r in routes])


def _routes(case: Case, solution: pyvrp.Solution) -> Routes:
    stop_lists = [
        [stop.idx + (case.depots if stop.is_client() else 0) for stop in list(route)[1:-1]]
        for route in solution.routes()
    ]
    return with_start_depots(case, stop_lists)
