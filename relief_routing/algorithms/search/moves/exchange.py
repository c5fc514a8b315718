"""Swap two segments of routes so that two neighbouring visits come to follow each other.

This is the CROSS exchange. One segment may be empty, so it covers relocation, swaps, Or-opt of any
length, and the exchange of two routes' tails (2-opt*).

A segment is given by two nodes: the one `before` it, and its own `last`. If it is empty, they are
the same.
"""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import least_added_cost
from relief_routing.algorithms.search.load import fits, load_of_trip
from relief_routing.algorithms.search.rng import random_neighbour, random_uniform, random_visit
from relief_routing.algorithms.search.state import Search, as_index, is_visit
from relief_routing.algorithms.search.timing import step_time
from relief_routing.algorithms.search.undo_log import edit_vehicle, link


@inlined
def try_exchange(search: Search, threshold: float) -> bool:
    """Draw an exchange, and make it if its estimated cost is within `threshold`. Say if it was."""
    nodes = search.nodes
    visit = random_visit(search)
    other_before = nodes[random_neighbour(search, visit)].before
    last, other_last = _draw_ends(search, visit, other_before)
    if not _can_exchange(search, visit, last, other_before, other_last):
        return False
    if _estimate(search, visit, last, other_before, other_last) > threshold:
        return False
    exchange_segments(search, visit, last, other_before, other_last)
    return True


@inlined
def _draw_ends(search: Search, before: int, other_before: int) -> tuple[int, int]:
    """Draw the last node of each segment.

    Both segments go to the ends of their routes, or to the ends of their trips, or a few visits on.
    Or the first is empty.
    """
    nodes, kind = search.nodes, random_uniform(search)
    if kind < 0.2:
        return last_of_route(search, before), last_of_route(search, other_before)
    if kind < 0.3:
        return last_of_trip(search, before), last_of_trip(search, other_before)
    if kind < 0.6:
        return _few_visits_on(search, before), _few_visits_on(search, nodes[other_before].after)
    following = nodes[before].after
    return before, random_neighbour(search, following if is_visit(search, following) else before)


@inlined
def last_of_route(search: Search, node: int) -> int:
    """The last node before the end of the route that `node` is in."""
    return as_index(search.nodes[search.vehicles[search.nodes[node].vehicle].end].before)


@inlined
def last_of_trip(search: Search, node: int) -> int:
    """The last node of the trip that `node` is in."""
    nodes = search.nodes
    return as_index(nodes[nodes[nodes[node].trip].next_head].before)


@inlined
def _few_visits_on(search: Search, node: int) -> int:
    """A node from 0 to 5 visits further along the same trip."""
    for _ in range(int(random_uniform(search) ** 2 * 6)):
        if is_visit(search, search.nodes[node].after):
            node = search.nodes[node].after
    return node


@inlined
def _can_exchange(
    search: Search, before: int, last: int, other_before: int, other_last: int
) -> bool:
    """Whether the second segment exists and is apart from the first, and the loads would fit."""
    nodes = search.nodes
    ours, our_end = nodes[before], nodes[last]
    theirs, their_end = nodes[other_before], nodes[other_last]
    if theirs.vehicle != their_end.vehicle or theirs.rank >= their_end.rank:
        return False
    if ours.vehicle == theirs.vehicle:
        if ours.rank <= their_end.rank and theirs.rank <= our_end.rank:
            return False
        if ours.trip == our_end.trip == theirs.trip == their_end.trip:
            return True
    return _fits(search, before, last, other_before, other_last) and _fits(
        search, other_before, other_last, before, last
    )


@inlined
def _fits(search: Search, before: int, last: int, new_before: int, new_last: int) -> bool:
    """Whether the trips at both ends of a segment keep to the capacity once another replaces it."""
    nodes = search.nodes
    vehicle = search.vehicles[nodes[before].vehicle]
    ahead = nodes[before].carried - nodes[new_before].carried
    behind = load_of_trip(search, nodes[last]) - nodes[last].carried + nodes[new_last].carried
    if nodes[new_before].trip == nodes[new_last].trip:
        return fits(ahead + behind, vehicle)
    return fits(ahead + load_of_trip(search, nodes[new_before]), vehicle) and fits(behind, vehicle)


@inlined
def _estimate(search: Search, before: int, last: int, other_before: int, other_last: int) -> float:
    """The change in cost at best, supposing that the depots stay as they are."""
    ours = search.vehicles[search.nodes[before].vehicle]
    theirs = search.vehicles[search.nodes[other_before].vehicle]
    our_delay = _delay(search, before, last, other_before, other_last)
    their_delay = _delay(search, other_before, other_last, before, last)
    if ours.start == theirs.start:
        cost = least_added_cost(search, ours, our_delay + their_delay)
    else:
        cost = least_added_cost(search, ours, our_delay)
        cost += least_added_cost(search, theirs, their_delay)
    if search.run.latency_weight:
        latency = _added_latency(search, before, last, other_before, other_last, our_delay)
        latency += _added_latency(search, other_before, other_last, before, last, their_delay)
        cost += search.run.latency_weight * latency
    return cost


@inlined
def _delay(search: Search, before: int, last: int, new_before: int, new_last: int) -> float:
    """The seconds that a route gains when its segment is replaced by the new one."""
    nodes, vehicle = search.nodes, search.vehicles[search.nodes[before].vehicle]
    after = nodes[nodes[last].after]
    present = after.finish - nodes[before].finish
    if new_before == new_last:
        return float(step_time(search, vehicle, nodes[before].place, after.place) - present)
    first = nodes[nodes[new_before].after]
    inside = nodes[new_last].finish - first.finish
    way_in = step_time(search, vehicle, nodes[before].place, first.place)
    way_out = step_time(search, vehicle, nodes[new_last].place, after.place)
    return float(inside + (way_in + way_out) - present)


@kernel
def _added_latency(
    search: Search, before: int, last: int, new_before: int, new_last: int, delay: float
) -> float:
    """What that replacement adds to the latency, by moving the new segment and all that follows."""
    nodes, origin = search.nodes, search.nodes[before]
    first, after = nodes[nodes[new_before].after], nodes[nodes[last].after]
    new_weight = first.weight_on - nodes[nodes[new_last].after].weight_on
    delayed = after.weight_on
    if origin.vehicle == first.vehicle and origin.rank < nodes[new_before].rank:
        delayed += nodes[origin.after].weight_on - after.weight_on - new_weight
    way_in = step_time(search, search.vehicles[origin.vehicle], origin.place, first.place)
    return float(delay * delayed + new_weight * (origin.finish + way_in - first.finish))


@kernel
def exchange_segments(
    search: Search, before: int, last: int, other_before: int, other_last: int
) -> None:
    """Swap two segments that neither overlap nor touch."""
    nodes = search.nodes
    edit_vehicle(search, nodes[before].vehicle)
    edit_vehicle(search, nodes[other_before].vehicle)
    first, after = nodes[before].after, nodes[last].after
    other_first, other_after = nodes[other_before].after, nodes[other_last].after
    if other_before == other_last:
        link(search, before, after)
    else:
        link(search, before, other_first)
        link(search, other_last, after)
    if before == last:
        link(search, other_before, other_after)
    else:
        link(search, other_before, first)
        link(search, last, other_after)
