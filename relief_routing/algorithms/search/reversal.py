"""Drive a part of one route the other way round (2-opt)."""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import added_cost, lateness_at_stake
from relief_routing.algorithms.search.exchange import last_of_trip
from relief_routing.algorithms.search.rng import any_neighbour, any_visit, chance
from relief_routing.algorithms.search.state import Search, is_visit
from relief_routing.algorithms.search.undo_log import edit_vehicle, link


@inlined
def try_reversal(search: Search, allowance: float) -> bool:
    """Draw a reversal, and make it if it looks to cost under `allowance`."""
    first, last = _draw_ends(search)
    if first == last or not (is_visit(search, first) and is_visit(search, last)):
        return False
    if not _fits(search, first, last) or _estimate(search, first, last) > allowance:
        return False
    _reverse(search, first, last)
    return True


@inlined
def _draw_ends(search: Search) -> tuple[int, int]:
    """A trip's end or start, a whole trip, or a part whose reversal joins two neighbours."""
    nodes, visit, kind = search.nodes, any_visit(search), chance(search)
    if kind < 0.04:
        return visit, last_of_trip(search, visit)
    if kind < 0.082:
        last = visit if kind < 0.08 else last_of_trip(search, visit)
        return nodes[nodes[visit].trip].after, last
    other = any_neighbour(search, visit)
    if nodes[visit].vehicle != nodes[other].vehicle:
        return visit, visit
    if nodes[visit].rank > nodes[other].rank:
        visit, other = other, visit
    if kind < 0.54:
        return nodes[visit].after, other
    return visit, nodes[other].before


@inlined
def _fits(search: Search, first: int, last: int) -> bool:
    """A reversal across reloads changes what the two outer trips hold."""
    nodes = search.nodes
    if nodes[first].trip == nodes[last].trip:
        return True
    capacity = search.vehicles[nodes[first].vehicle].capacity
    earlier = nodes[nodes[first].before].carried + nodes[last].carried
    both = nodes[nodes[first].trip].load + nodes[nodes[last].trip].load
    return bool(earlier <= capacity and both - earlier <= capacity)


@inlined
def _estimate(search: Search, first: int, last: int) -> float:
    nodes, step = search.nodes, search.step
    before, after = nodes[nodes[first].before], nodes[nodes[last].after]
    inside = nodes[last].backward - nodes[first].backward
    delay = step[before.place, last] + inside + step[first, after.place]
    delay -= after.finish - before.finish
    vehicle = search.vehicles[before.vehicle]
    return added_cost(search, vehicle, delay) - lateness_at_stake(search, vehicle)


@kernel
def _reverse(search: Search, first: int, last: int) -> None:
    nodes = search.nodes
    edit_vehicle(search, nodes[first].vehicle)
    before, following = nodes[first].before, nodes[last].after
    current = first
    while following != last:
        upcoming = nodes[current].after
        link(search, current, following)
        following, current = current, upcoming
    link(search, before, last)
