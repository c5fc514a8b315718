"""Swap two runs of nodes, one of which may be empty, so that two neighbours become adjacent.

This covers relocation, swaps, the exchange of two routes' tails, and Or-opt of any length.
"""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import added_cost, lateness_at_stake
from relief_routing.algorithms.search.rng import any_neighbour, any_visit, chance
from relief_routing.algorithms.search.state import Search, is_visit, numbered
from relief_routing.algorithms.search.undo_log import edit_vehicle, link


@inlined
def try_exchange(search: Search, allowance: float) -> bool:
    """Draw an exchange, and make it if it looks to cost under `allowance`.

    A run is named by the node before it and by its own last node; they are one if it is empty.
    """
    nodes = search.nodes
    visit = any_visit(search)
    other_before = nodes[any_neighbour(search, visit)].before
    last, other_last = _draw_ends(search, visit, other_before)
    if not _can_exchange(search, visit, last, other_before, other_last):
        return False
    if _estimate(search, visit, last, other_before, other_last) > allowance:
        return False
    exchange_runs(search, visit, last, other_before, other_last)
    return True


@inlined
def _draw_ends(search: Search, before: int, other_before: int) -> tuple[int, int]:
    """Both runs go to their routes' or trips' ends, or a short way. Or the first is empty."""
    nodes, kind = search.nodes, chance(search)
    if kind < 0.2:
        return last_of_route(search, before), last_of_route(search, other_before)
    if kind < 0.3:
        return last_of_trip(search, before), last_of_trip(search, other_before)
    if kind < 0.6:
        return _some_way_on(search, before), _some_way_on(search, nodes[other_before].after)
    following = nodes[before].after
    return before, any_neighbour(search, following if is_visit(search, following) else before)


@inlined
def last_of_route(search: Search, node: int) -> int:
    return numbered(search.nodes[search.vehicles[search.nodes[node].vehicle].end].before)


@inlined
def last_of_trip(search: Search, node: int) -> int:
    nodes = search.nodes
    return numbered(nodes[nodes[nodes[node].trip].next_head].before)


@inlined
def _some_way_on(search: Search, node: int) -> int:
    for _ in range(int(chance(search) ** 2 * 6)):
        if is_visit(search, search.nodes[node].after):
            node = search.nodes[node].after
    return node


@inlined
def _can_exchange(
    search: Search, before: int, last: int, other_before: int, other_last: int
) -> bool:
    """Whether the second is a run, apart from the first, and the trips would hold their loads."""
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
    """Whether the trips at both ends of a run hold their loads once another run replaces it."""
    nodes = search.nodes
    capacity = search.vehicles[nodes[before].vehicle].capacity
    ahead = nodes[before].carried - nodes[new_before].carried
    behind = nodes[nodes[last].trip].load - nodes[last].carried + nodes[new_last].carried
    if nodes[new_before].trip == nodes[new_last].trip:
        return bool(ahead + behind <= capacity)
    return bool(ahead + nodes[nodes[new_before].trip].load <= capacity and behind <= capacity)


@inlined
def _estimate(search: Search, before: int, last: int, other_before: int, other_last: int) -> float:
    """The cost, if the depots stay as they are and all lateness goes."""
    ours = search.vehicles[search.nodes[before].vehicle]
    theirs = search.vehicles[search.nodes[other_before].vehicle]
    our_delay = _delay(search, before, last, other_before, other_last)
    their_delay = _delay(search, other_before, other_last, before, last)
    if ours.start == theirs.start:
        return added_cost(search, ours, our_delay + their_delay) - lateness_at_stake(search, ours)
    cost = added_cost(search, ours, our_delay) + added_cost(search, theirs, their_delay)
    return cost - lateness_at_stake(search, ours) - lateness_at_stake(search, theirs)


@inlined
def _delay(search: Search, before: int, last: int, new_before: int, new_last: int) -> float:
    nodes, step = search.nodes, search.step
    after = nodes[nodes[last].after]
    present = after.finish - nodes[before].finish
    if new_before == new_last:
        return float(step[nodes[before].place, after.place] - present)
    first = nodes[nodes[new_before].after]
    inside = nodes[new_last].finish - first.finish
    joints = step[nodes[before].place, first.place] + step[nodes[new_last].place, after.place]
    return float(inside + joints - present)


@kernel
def exchange_runs(
    search: Search, before: int, last: int, other_before: int, other_last: int
) -> None:
    """Swap two runs that neither overlap nor touch."""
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
