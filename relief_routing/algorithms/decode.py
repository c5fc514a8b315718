"""Turn a solver's routes, which are lists of stops, into a checked `Solution`."""

from itertools import pairwise

from relief_routing.algorithms.model import Model, Route, Stop, path_of
from relief_routing.algorithms.problem import LOAD_ROUNDING, Fleet
from relief_routing.algorithms.solution import Solution, checked_solution
from relief_routing.errors import NoPlanFoundError
from relief_routing.messages import Message


def to_solution(model: Model, routes: list[Route], lower_bound: float) -> Solution:
    """Tidy the routes, and pass them through the final check.

    Raises `NoPlanFoundError` if a route takes a leg where there is no way.
    """
    if not model.keeps_to_ways(routes):
        raise NoPlanFoundError(
            Message(
                "no_connected_plan_found",
                "No plan was found that keeps to the ways that exist: some sites are cut off from "
                "others. Add vehicles, so that each cut-off part has enough, or allow more time.",
                settled_by="vehicles",
            )
        )
    routes = _with_exact_amounts(model, routes)
    routes = [_without_needless_reloads(model, *each) for each in enumerate(routes)]
    routes = _in_fleet_order(model.fleet, routes)
    written = [_as_rows(model, vehicle, route) for vehicle, route in enumerate(routes)]
    rows, delivered = [route for route, _ in written], [amounts for _, amounts in written]
    return checked_solution(model.problem, model.fleet, rows, delivered, lower_bound)


def _with_exact_amounts(model: Model, routes: list[Route]) -> list[Route]:
    """Round away the error of adding and subtracting parts, as in 0.30000000000000004."""
    decimals = model.demands.decimals

    def rounded(stop: Stop) -> Stop:
        if decimals is None or not model.demands.splittable[stop.place]:
            return stop
        return Stop(stop.place, round(stop.amount, decimals))

    return [[*map(rounded, route)] for route in routes]


def _without_needless_reloads(model: Model, vehicle: int, route: Route) -> Route:
    """Drop each reload that the load doesn't call for, unless that makes the route slower.

    A reload that lies on the way costs nothing, so a solver may have left it in.
    """
    step, capacity = model.step_of(vehicle), model.fleet.capacity[vehicle] * LOAD_ROUNDING
    heads = [position for position, stop in enumerate(route) if stop.place < model.depots]
    kept: Route = []
    load, sites = 0.0, set[int]()
    for head, end in pairwise([*heads, len(route)]):
        depot, trip = route[head], route[head + 1 : end]
        amount, first = sum(stop.amount for stop in trip), trip[0].place
        if (
            kept
            and load + amount <= capacity
            and step[kept[-1].place, first]
            <= step[kept[-1].place, depot.place] + step[depot.place, first]
            and sites.isdisjoint(path_of(trip))
        ):
            kept, load = kept + trip, load + amount
        else:
            kept += [depot, *trip]
            load, sites = amount, set()
        sites.update(path_of(trip))
    return kept


def _in_fleet_order(fleet: Fleet, routes: list[Route]) -> list[Route]:
    """Among identical vehicles, sort the routes by depot and first site, with idle ones last."""
    ordered = list(routes)
    for vehicles in fleet.identical_groups():
        own = sorted(
            (routes[vehicle] for vehicle in vehicles), key=lambda route: (not route, route)
        )
        for vehicle, route in zip(vehicles, own, strict=True):
            ordered[vehicle] = route
    return ordered


def _as_rows(model: Model, vehicle: int, route: Route) -> tuple[list[int], list[float]]:
    """A route's rows, with the drive back if there is one, and the amount left at each."""
    if not route:
        return [model.starts(vehicle)[0]], [0.0]
    stops = [*route, route[0]] if model.problem.return_to_depot else route
    return path_of(stops), [stop.amount for stop in stops]
