"""Drive a part of one route the other way round (2-opt)."""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import least_added_cost
from relief_routing.algorithms.search.load import fits, load_of_trip
from relief_routing.algorithms.search.moves.exchange import last_of_trip
from relief_routing.algorithms.search.rng import random_neighbour, random_uniform, random_visit
from relief_routing.algorithms.search.state import Search, is_visit
from relief_routing.algorithms.search.timing import step_time
from relief_routing.algorithms.search.undo_log import edit_vehicle, link


@inlined
def try_reversal(search: Search, threshold: float) -> bool:
    """Draw a reversal, and make it if its estimated cost is within `threshold`. Say if it was."""
    first, last = _draw_ends(search)
    if first == last or not (is_visit(search, first) and is_visit(search, last)):
        return False
    if not _fits(search, first, last) or _estimate(search, first, last) > threshold:
        return False
    _reverse(search, first, last)
    return True


@inlined
def _draw_ends(search: Search) -> tuple[int, int]:
    """Draw the first and last visit of the part to reverse. If they are the same, there is none.

    The part is the end of a trip, the start of one, a whole trip, or a part whose reversal joins
    two neighbours.
    """
    nodes, visit, kind = search.nodes, random_visit(search), random_uniform(search)
    if kind < 0.04:
        return visit, last_of_trip(search, visit)
    if kind < 0.082:
        last = visit if kind < 0.08 else last_of_trip(search, visit)
        return nodes[nodes[visit].trip].after, last
    other = random_neighbour(search, visit)
    if other == visit or nodes[visit].vehicle != nodes[other].vehicle:
        return visit, visit
    if nodes[visit].rank > nodes[other].rank:
        visit, other = other, visit
    if kind < 0.54:
        return nodes[visit].after, other
    return visit, nodes[other].before


@inlined
def _fits(search: Search, first: int, last: int) -> bool:
    """Whether the loads still fit. A reversal across reloads changes the two outer trips."""
    nodes = search.nodes
    if nodes[first].trip == nodes[last].trip:
        return True
    vehicle = search.vehicles[nodes[first].vehicle]
    earlier = nodes[nodes[first].before].carried + nodes[last].carried
    both = load_of_trip(search, nodes[first]) + load_of_trip(search, nodes[last])
    return fits(earlier, vehicle) and fits(both - earlier, vehicle)


@inlined
def _estimate(search: Search, first: int, last: int) -> float:
    """The change in cost at best, supposing that the depots stay as they are."""
    head, tail = search.nodes[first], search.nodes[last]
    before, after = search.nodes[head.before], search.nodes[tail.after]
    vehicle = search.vehicles[before.vehicle]
    way_in = step_time(search, vehicle, before.place, tail.place)
    way_out = step_time(search, vehicle, head.place, after.place)
    delay = way_in + (tail.backward - head.backward) + way_out - (after.finish - before.finish)
    cost = least_added_cost(search, vehicle, delay)
    if search.run.latency_weight:
        soonest = before.finish + way_in - tail.finish
        latency = delay * after.weight_on + soonest * (head.weight_on - after.weight_on)
        cost += search.run.latency_weight * latency
    return cost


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
