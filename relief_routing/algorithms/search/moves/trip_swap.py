"""Swap two whole trips or two whole routes, or hand a trip to another vehicle.

Within one vehicle, a swap chooses which trip comes last. That matters, since the last trip needs no
drive back to reload.
"""

from relief_routing.algorithms.compiled import kernel
from relief_routing.algorithms.search.moves.exchange import (
    exchange_segments,
    last_of_route,
    last_of_trip,
)
from relief_routing.algorithms.search.moves.reloads import place_reloads
from relief_routing.algorithms.search.rng import random_uniform, random_visit
from relief_routing.algorithms.search.state import Search, as_index
from relief_routing.algorithms.search.undo_log import add_reload, edit_vehicle


@kernel
def swap_trips(search: Search) -> bool:
    """Swap a random trip with another, and return whether anything changed.

    The other is the last trip of the same route, the first trip of the shortest route, or any trip.
    When the latency counts, it is often the trip just before.
    """
    nodes, run = search.nodes, search.run
    head = nodes[random_visit(search)].trip
    kind = random_uniform(search)
    if kind < 0.2:
        other = search.vehicles[nodes[head].vehicle].end
        other = nodes[nodes[other].before].trip
    elif kind < 0.3:
        other = search.vehicles[run.shortest].start
    elif kind < 0.8 and run.latency_weight and head != search.vehicles[nodes[head].vehicle].start:
        other = nodes[nodes[head].before].trip
    else:
        other = nodes[random_visit(search)].trip
    if head == other:
        return False
    last, other_last = last_of_trip(search, head), last_of_trip(search, other)
    ours, theirs = nodes[head].vehicle, nodes[other].vehicle
    kind = random_uniform(search)
    if kind > 0.9 and ours != theirs:
        head, last = search.vehicles[ours].start, last_of_route(search, head)
        other, other_last = search.vehicles[theirs].start, last_of_route(search, other)
    elif kind < 0.2 and run.reloads:
        edit_vehicle(search, theirs)
        other = other_last = add_reload(search, other_last, as_index(0))
    exchange_segments(search, head, last, other, other_last)
    if run.reloads and search.vehicles[ours].capacity != search.vehicles[theirs].capacity:
        place_reloads(search, ours)
        place_reloads(search, theirs)
    return True
