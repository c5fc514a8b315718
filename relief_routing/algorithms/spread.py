"""Put idle vehicles to work at once, by handing them the ends of other vehicles' routes."""

import heapq
from itertools import pairwise

import numpy as np

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Feature, Model, Route, Stop, path_of

SUPPORTED = Feature.SPLITS | Feature.DEADLINES | Feature.OWN_MATRICES


def spread_over_fleet(model: Model, routes: list[Route]) -> list[Route]:
    """Cut long routes into parts of equal time, one for each idle vehicle that can take it.

    No delivery and no route ends later than before. The search would get there too, but only one
    vehicle at a time, which takes too long with a large fleet.
    """
    routes = list(routes)
    idle = np.array([vehicle for vehicle in model.useful_vehicles if not routes[vehicle]])
    if not len(idle) or model.features not in SUPPORTED:
        return routes
    times = {
        vehicle: _times(model, vehicle, route) for vehicle, route in enumerate(routes) if route
    }
    for vehicle, parts in _apportion(times, len(idle)).items():
        route, ends = routes[vehicle], times[vehicle]
        marks = np.linspace(ends[1], ends[len(route) - 1], parts + 1)[1:-1]
        for cut in sorted(set(np.searchsorted(ends, marks, side="right").tolist()), reverse=True):
            able = idle[model.fleet.capacity[idle] >= model.fleet.capacity[vehicle]]
            if len(able) and (taker := _hand_over(model, routes, vehicle, cut, able)) is not None:
                idle = idle[idle != taker]
    return routes


def _times(model: Model, vehicle: int, route: Route) -> Floats:
    """When the vehicle is done at each stop, and last when its route ends."""
    path, step = path_of(route), model.step_of(vehicle)
    steps = [step[leg] for leg in pairwise([*path, model.places + path[0]])]
    return np.asarray(model.fleet.available[vehicle] + np.cumsum([0, *steps]))


def _apportion(times: dict[int, Floats], idle: int) -> dict[int, int]:
    """Into how many parts to cut each route, so that the longest part is shortest."""
    spans = {vehicle: ends[-2] - ends[1] for vehicle, ends in times.items()}
    parts = dict.fromkeys(times, 1)
    longest = [(-span, vehicle) for vehicle, span in spans.items() if span > 0]
    heapq.heapify(longest)
    for _ in range(idle):
        if longest:
            _, vehicle = heapq.heappop(longest)
            parts[vehicle] += 1
            if parts[vehicle] < len(times[vehicle]) - 2:
                heapq.heappush(longest, (-spans[vehicle] / parts[vehicle], vehicle))
    return parts


def _hand_over(
    model: Model, routes: list[Route], vehicle: int, cut: int, able: np.ndarray
) -> int | None:
    """Give the stops from `cut` on to the able vehicle that is there soonest, if that helps."""
    route = routes[vehicle]
    if cut >= len(route):
        return None
    first = cut + (route[cut].place < model.depots)
    kept = route[: cut - (route[cut - 1].place < model.depots)]
    tail = path_of(route[first:])
    # By class of vehicle and depot: the ways in and home, and what the class loses in between.
    seconds = model.steps[:, : model.depots, tail[0]] + model.steps[:, tail[-1], model.places :]
    between = model.steps[:, tail[:-1], tail[1:]].sum(axis=1, keepdims=True)
    seconds += between - between.min()
    homes, matrix = model.fleet.home[able], model.fleet.matrix[able]
    depots = np.where(homes < 0, seconds[:, : model.loading_depots].argmin(axis=1)[matrix], homes)
    best = int((model.fleet.available[able] + seconds[matrix, depots]).argmin())
    taker, taken = int(able[best]), [Stop(int(depots[best])), *route[first:]]
    before, after = _times(model, vehicle, route), _times(model, taker, taken)
    if after[1] >= before[first] or max(after[-1], _times(model, vehicle, kept)[-1]) > before[-1]:
        return None
    if (after[1:] > before[first:] * (1 + 1e-12)).any():  # A slower class can fall behind.
        return None
    routes[vehicle], routes[taker] = kept, taken
    return taker
