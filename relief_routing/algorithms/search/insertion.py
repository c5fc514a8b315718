"""Find the cheapest position for one visit, and put it there."""

from typing import NamedTuple

from relief_routing.algorithms.compiled import inlined, kernel, merged
from relief_routing.algorithms.search.cost import added_cost
from relief_routing.algorithms.search.rng import chance
from relief_routing.algorithms.search.state import NOWHERE, Search, is_visit, numbered
from relief_routing.algorithms.search.undo_log import (
    add_reload,
    edit_node,
    edit_vehicle,
    link_after,
)
from relief_routing.algorithms.search.update_route import best_reload, time_deadlines

SAME_TRIP = -1
_NEIGHBOURS_TRIED, _NEIGHBOURS_SEEN = 6, 40
_OVERLOOKED = 0.02


class Position(NamedTuple):
    cost: float
    before: int
    depot: int  # where the visit's own new trip starts, or SAME_TRIP


@merged
def cheapest_position(search: Search, visit: int, limit: float) -> Position:
    """The best position that costs under `limit`; its `before` is NOWHERE if there is none."""
    nodes, run = search.nodes, search.run
    best = Position(limit, numbered(NOWHERE), SAME_TRIP)
    tried = 0
    for index in range(search.neighbours.shape[1]):
        neighbour = search.neighbours[visit, index]
        if nodes[neighbour].before != NOWHERE and _has_room(search, visit, neighbour):
            best = _try_after(search, visit, neighbour, best)
            best = _try_after(search, visit, nodes[neighbour].before, best)
            tried += 1
        if tried == _NEIGHBOURS_TRIED or index == _NEIGHBOURS_SEEN:
            break
    for index in range(run.gap_count):
        best = _try_gap(search, visit, run.gaps[index], best)
    return best


@inlined
def _has_room(search: Search, visit: int, beside: int) -> bool:
    head = search.nodes[search.nodes[beside].trip]
    return bool(head.load + search.nodes[visit].load <= search.vehicles[head.vehicle].capacity)


@inlined
def _try_gap(search: Search, visit: int, gap: int, best: Position) -> Position:
    """A gap is the leg after a visit, or the legs on both sides of a start, reload or end."""
    node = search.nodes[gap]
    vehicle = search.vehicles[node.vehicle]
    if gap == vehicle.start and not vehicle.visits:
        return _try_idle(search, visit, gap, best)
    in_route = gap == vehicle.start or node.before != NOWHERE
    if in_route and gap != vehicle.end and _has_room(search, visit, gap):
        best = _try_after(search, visit, gap, best)
    if not is_visit(search, gap) and gap != vehicle.start and is_visit(search, node.before):
        if _has_room(search, visit, node.before):
            best = _try_after(search, visit, node.before, best)
        if search.run.reloads and search.nodes[visit].load <= vehicle.capacity:
            best = _try_new_trip(search, visit, node.before, best)
    return best


@inlined
def _try_after(search: Search, visit: int, before: int, best: Position) -> Position:
    node = search.nodes[before]
    there = search.step[node.place, visit]
    delay = there + search.step[visit, search.nodes[node.after].place] - node.leg
    if delay * search.vehicles[node.vehicle].rate >= best.cost:
        return best
    return _priced(search, visit, Position(delay, before, SAME_TRIP), there, best)


@inlined
def _try_new_trip(search: Search, visit: int, before: int, best: Position) -> Position:
    node = search.nodes[before]
    depot = best_reload(search, node.place, visit)
    there = search.step[node.place, depot] + search.step[depot, visit]
    delay = there + search.step[visit, search.nodes[node.after].place] - node.leg
    if delay * search.vehicles[node.vehicle].rate >= best.cost:
        return best
    return _priced(search, visit, Position(delay, before, depot), there, best)


@inlined
def _try_idle(search: Search, visit: int, start: int, best: Position) -> Position:
    """An idle vehicle can move to any depot that it may start from."""
    vehicle = search.vehicles[search.nodes[start].vehicle]
    if search.nodes[visit].load > vehicle.capacity:
        return best
    for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
        there = search.step[depot, visit]
        delay = there + search.step[visit, search.run.places + depot] - vehicle.work
        best = _priced(search, visit, Position(delay, start, depot), there, best)
    return best


@inlined
def _priced(search: Search, visit: int, option: Position, there: float, best: Position) -> Position:
    """Turn an option's delay into its cost, and return the better of it and `best`.

    Now and then a good position is overlooked, so that the same ruin can end differently.
    """
    run = search.run
    cost = added_cost(search, search.vehicles[search.nodes[option.before].vehicle], option.cost)
    if run.deadlines and cost < best.cost:
        late = _added_lateness(search, visit, option.before, there, option.cost)
        cost += run.lateness_weight * late
    if cost < best.cost and chance(search) > _OVERLOOKED:
        return Position(cost, option.before, option.depot)
    return best


@kernel
def _added_lateness(search: Search, visit: int, before: int, there: float, delay: float) -> float:
    nodes = search.nodes
    late = max(0.0, nodes[before].finish + there - nodes[visit].deadline)
    current = nodes[before].after
    while current != NOWHERE and nodes[current].slack < delay:
        overdue = nodes[current].finish - nodes[current].deadline
        late += max(0.0, overdue + delay) - max(0.0, overdue)
        current = nodes[current].after
    return float(late)


@kernel
def insert_visit(search: Search, visit: int, before: int, depot: int) -> None:
    nodes = search.nodes
    vehicle = edit_vehicle(search, nodes[before].vehicle)
    if depot != SAME_TRIP and before == vehicle.start:
        _restart_at(search, nodes[before].vehicle, depot)
    elif depot != SAME_TRIP:
        vehicle.work -= nodes[before].leg
        reload = add_reload(search, before, numbered(depot))
        vehicle.work += nodes[before].leg + nodes[reload].leg
        before = reload
    vehicle.work -= nodes[before].leg
    link_after(search, before, visit)
    vehicle.work += nodes[before].leg + nodes[visit].leg
    vehicle.visits += 1
    nodes[visit].trip, nodes[visit].vehicle = nodes[before].trip, nodes[before].vehicle
    edit_node(search, nodes[visit].trip).load += nodes[visit].load
    if search.run.deadlines:
        time_deadlines(search, vehicle)


@inlined
def _restart_at(search: Search, index: int, depot: int) -> None:
    """Move a vehicle without visits to a depot. Its reloads stay, and are dropped if unused."""
    vehicle = search.vehicles[index]
    edit_node(search, vehicle.end).place = search.run.places + depot
    current = vehicle.start
    while current != vehicle.end:
        node = edit_node(search, current)
        node.place, node.leg = depot, 0.0
        current = node.after
    vehicle.work = 0.0
