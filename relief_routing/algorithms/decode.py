"""Turn a solver's routes, which are over a model's places, into a checked `Solution`."""

from itertools import pairwise

from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.problem import LOAD_ROUNDING, Fleet
from relief_routing.algorithms.solution import Solution, checked_solution, with_warning
from relief_routing.errors import NoPlanFoundError
from relief_routing.messages import Message


def to_solution(model: Model, routes: list[Route], lower_bound: float) -> Solution:
    """Translate the routes to the problem's rows, and pass them through the final check.

    Raises `NoPlanFoundError` if a route takes a leg where there is no way.
    """
    if any(model.duration(route) >= model.big_m for route in routes):
        raise NoPlanFoundError(
            Message(
                "no_connected_plan_found",
                "No plan was found that keeps to the ways that exist: some sites are cut off from "
                "others. Add vehicles, so that each cut-off part has enough, or allow more time.",
                settled_by="vehicles",
            )
        )
    routes = [_without_needless_reloads(model, *each) for each in enumerate(routes)]
    routes = _in_fleet_order(model.fleet, routes)
    written = [_as_rows(model, vehicle, route) for vehicle, route in enumerate(routes)]
    rows, delivered = [route for route, _ in written], [amounts for _, amounts in written]
    solution = checked_solution(model.problem, model.fleet, rows, delivered, lower_bound)
    if not model.splits_demand:
        return solution
    warning = Message(
        "demands_split",
        "Demands above one vehicle's capacity were split into loads before routing. The lower "
        "bound holds for that split; another split might finish sooner.",
    )
    return with_warning(solution, warning)


def _without_needless_reloads(model: Model, vehicle: int, route: Route) -> Route:
    """Drop each reload that the load doesn't call for, unless that makes the route slower.

    A reload that lies on the way costs nothing, so a solver may have left it in.
    """
    step, capacity = model.step, model.fleet.capacity[vehicle] * LOAD_ROUNDING
    heads = [position for position, place in enumerate(route) if place < model.depots]
    kept: Route = []
    load = 0.0
    for head, end in pairwise([*heads, len(route)]):
        depot, trip = route[head], route[head + 1 : end]
        amount = float(model.amount[trip].sum())
        needless = (
            kept
            and load + amount <= capacity
            and step[kept[-1], trip[0]] <= step[kept[-1], depot] + step[depot, trip[0]]
        )
        kept += trip if needless else [depot, *trip]
        load = load + amount if needless else amount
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
    """A route's rows, and the amount left at each. Visits to one site in a row become one."""
    if not route:
        return [model.starts(vehicle)[0]], [0.0]
    rows: list[int] = []
    amounts: list[float] = []
    for place in [*route, route[0]] if model.problem.return_to_depot else route:
        if not rows or rows[-1] != model.row[place]:
            rows.append(int(model.row[place]))
            amounts.append(0.0)
        amounts[-1] += float(model.amount[place])
    return rows, amounts
