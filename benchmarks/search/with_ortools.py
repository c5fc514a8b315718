"""OR-Tools, warm-started: guided local search on a global span cost, depot copies for reloads."""

import math
import time

import numpy as np
from cases import Case, Routes
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from peer_setup import with_any_depot, with_start_depots


def solve(case: Case, start: Routes, seconds: float, seed: int) -> Routes:
    """The search is deterministic, so the seed is not used."""
    end = time.perf_counter() + seconds
    rows = _rows(case, start)
    manager = pywrapcp.RoutingIndexManager(len(rows), case.vehicles, 0)
    model = _model(case, rows, manager)
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(max(1, int(1000 * (end - time.perf_counter()))))
    model.CloseModelWithParameters(options)
    free: dict[int, list[int]] = {}
    for node, row in enumerate(rows):
        free.setdefault(row, []).append(manager.NodeToIndex(node))
    initial = model.ReadAssignmentFromRoutes(
        [[free[row].pop() for row in r[1:]] for r in start], True
    )
    assert initial, "the model refuses a feasible plan"
    found = model.SolveFromAssignmentWithParameters(initial, options)
    if not found:
        return start
    stop_lists = []
    for vehicle in range(case.vehicles):
        stops, index = [], found.Value(model.NextVar(model.Start(vehicle)))
        while not model.IsEnd(index):
            stops.append(rows[manager.IndexToNode(index)])
            index = found.Value(model.NextVar(index))
        stop_lists.append(stops)
    return min(start, with_start_depots(case, stop_lists), key=case.makespan)


def _rows(case: Case, start: Routes) -> list[int]:
    """The row of each node: any depot, the sites, and a few more reloads than the start uses."""
    reloads = [row for route in start for row in route[1:] if row < case.depots]
    spare = math.ceil(len(reloads) / 4 / case.depots) * list(range(case.depots))
    return [len(case.travel), *range(case.depots, len(case.travel)), *reloads, *spare]


def _model(
    case: Case, rows: list[int], manager: pywrapcp.RoutingIndexManager
) -> pywrapcp.RoutingModel:
    model = pywrapcp.RoutingModel(manager)
    steps = (with_any_depot(case) + np.append(case.service, 0))[np.ix_(rows, rows)]
    times = model.RegisterTransitMatrix(steps.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(times)
    model.AddDimension(times, 0, 10**7, True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(2 * case.vehicles)
    loads = [0] + [1 if row >= case.depots else -case.capacity for row in rows[1:]]
    model.AddDimension(
        model.RegisterUnaryTransitVector(loads), case.capacity, case.capacity, True, "load"
    )
    for node, row in enumerate(rows[1:], start=1):
        if row < case.depots:
            model.AddDisjunction([manager.NodeToIndex(node)], 0)
        else:
            model.GetDimensionOrDie("load").SlackVar(manager.NodeToIndex(node)).SetValue(0)
    return model
