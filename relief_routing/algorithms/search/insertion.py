"""Cheapest insertion: find the best position for one visit, and put it there."""

from typing import NamedTuple

from relief_routing.algorithms.compiled import inlined, inlined_by_numba, kernel
from relief_routing.algorithms.search.cost import added_cost
from relief_routing.algorithms.search.rng import random_uniform
from relief_routing.algorithms.search.state import NOWHERE, Search, as_index, is_visit
from relief_routing.algorithms.search.undo_log import (
    add_reload,
    edit_node,
    edit_vehicle,
    link_after,
)
from relief_routing.algorithms.search.update_route import best_reload, update_slack

SAME_TRIP = -1
# Positions are tried beside this many neighbours with room, among about this many of the nearest.
_NEIGHBOURS_TRIED, _NEIGHBOURS_SEEN = 6, 40
_BLINK_RATE = 0.02  # how often a better position is passed over


class Position(NamedTuple):
    """Where a visit could be inserted, and what that would cost."""

    cost: float
    before: int  # the node that the visit would follow
    depot: int  # where the visit's own new trip starts, or SAME_TRIP


@inlined_by_numba
def cheapest_position(search: Search, visit: int, limit: float) -> Position:
    """The best position that costs less than `limit`. Its `before` is NOWHERE if there is none.

    Only positions beside the visit's neighbours and beside the anchors (see `add_anchor`) are
    tried.
    """
    nodes, run = search.nodes, search.run
    best = Position(limit, as_index(NOWHERE), SAME_TRIP)
    tried = 0
    for index in range(search.neighbours.shape[1]):
        neighbour = search.neighbours[visit, index]
        if nodes[neighbour].before != NOWHERE and _has_room(search, visit, neighbour):
            best = _try_after(search, visit, neighbour, best)
            best = _try_after(search, visit, nodes[neighbour].before, best)
            tried += 1
        if tried == _NEIGHBOURS_TRIED or index == _NEIGHBOURS_SEEN:
            break
    for index in range(run.anchor_count):
        best = _try_anchor(search, visit, run.anchors[index], best)
    return best


@inlined
def _has_room(search: Search, visit: int, beside: int) -> bool:
    """Whether the trip of the node `beside` can take the visit's amount too."""
    head = search.nodes[search.nodes[beside].trip]
    return bool(head.load + search.nodes[visit].load <= search.vehicles[head.vehicle].capacity)


@inlined
def _try_anchor(search: Search, visit: int, anchor: int, best: Position) -> Position:
    """Try the positions at an anchor, and return the best so far.

    For a visit, that is the leg after it. For a start, a reload or an end, it is the legs on both
    sides, and a new trip just before it.
    """
    node = search.nodes[anchor]
    vehicle = search.vehicles[node.vehicle]
    if anchor == vehicle.start and not vehicle.visits:
        return _try_idle(search, visit, anchor, best)
    in_route = anchor == vehicle.start or node.before != NOWHERE
    if in_route and anchor != vehicle.end and _has_room(search, visit, anchor):
        best = _try_after(search, visit, anchor, best)
    if not is_visit(search, anchor) and anchor != vehicle.start and is_visit(search, node.before):
        if _has_room(search, visit, node.before):
            best = _try_after(search, visit, node.before, best)
        if search.run.reloads and search.nodes[visit].load <= vehicle.capacity:
            best = _try_new_trip(search, visit, node.before, best)
    return best


@inlined
def _try_after(search: Search, visit: int, before: int, best: Position) -> Position:
    """Try the visit straight after a node, in the same trip."""
    node = search.nodes[before]
    there = search.step[node.place, visit]
    delay = there + search.step[visit, search.nodes[node.after].place] - node.leg
    if delay * search.vehicles[node.vehicle].cost_per_second >= best.cost:
        return best
    return _cheaper(search, visit, Position(delay, before, SAME_TRIP), there, best)


@inlined
def _try_new_trip(search: Search, visit: int, before: int, best: Position) -> Position:
    """Try a reload and then the visit, straight after a node."""
    node = search.nodes[before]
    depot = best_reload(search, node.place, visit)
    there = search.step[node.place, depot] + search.step[depot, visit]
    delay = there + search.step[visit, search.nodes[node.after].place] - node.leg
    if delay * search.vehicles[node.vehicle].cost_per_second >= best.cost:
        return best
    return _cheaper(search, visit, Position(delay, before, depot), there, best)


@inlined
def _try_idle(search: Search, visit: int, start: int, best: Position) -> Position:
    """Try the visit as the first of an idle vehicle, from each depot that it may start at."""
    vehicle = search.vehicles[search.nodes[start].vehicle]
    if search.nodes[visit].load > vehicle.capacity:
        return best
    for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
        there = search.step[depot, visit]
        delay = there + search.step[visit, search.run.places + depot] - vehicle.work
        best = _cheaper(search, visit, Position(delay, start, depot), there, best)
    return best


@inlined
def _cheaper(
    search: Search, visit: int, option: Position, there: float, best: Position
) -> Position:
    """Price an option, and return the cheaper of it and `best`.

    The option's `cost` comes in as the seconds that it adds to the route. `there` is the time from
    the node before until the visit is done. Now and then a better position is passed over (a
    "blink"), so that the same ruin can end differently.
    """
    run = search.run
    cost = added_cost(search, search.vehicles[search.nodes[option.before].vehicle], option.cost)
    if run.deadlines and cost < best.cost:
        late = _added_lateness(search, visit, option.before, there, option.cost)
        cost += run.lateness_weight * late
    if cost < best.cost and random_uniform(search) > _BLINK_RATE:
        return Position(cost, option.before, option.depot)
    return best


@kernel
def _added_lateness(search: Search, visit: int, before: int, there: float, delay: float) -> float:
    """The visit's own lateness, plus what its `delay` adds to that of the later visits."""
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
    """Put a visit at a `Position`, and keep its vehicle's work and its trip's load up to date."""
    nodes = search.nodes
    vehicle = edit_vehicle(search, nodes[before].vehicle)
    if depot != SAME_TRIP and before == vehicle.start:
        _restart_at(search, nodes[before].vehicle, depot)
    elif depot != SAME_TRIP:
        vehicle.work -= nodes[before].leg
        reload = add_reload(search, before, as_index(depot))
        vehicle.work += nodes[before].leg + nodes[reload].leg
        before = reload
    vehicle.work -= nodes[before].leg
    link_after(search, before, visit)
    vehicle.work += nodes[before].leg + nodes[visit].leg
    vehicle.visits += 1
    nodes[visit].trip, nodes[visit].vehicle = nodes[before].trip, nodes[before].vehicle
    edit_node(search, nodes[visit].trip).load += nodes[visit].load
    if search.run.deadlines:
        update_slack(search, vehicle)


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
