"""Swap two whole trips or routes, or hand a trip to another vehicle.

Within one vehicle this decides which trip comes last, and so has no way back to pay for.
"""

from relief_routing.algorithms.compiled import kernel
from relief_routing.algorithms.search.exchange import exchange_runs, last_of_route, last_of_trip
from relief_routing.algorithms.search.reloads import place_reloads
from relief_routing.algorithms.search.rng import any_visit, chance
from relief_routing.algorithms.search.state import Search, numbered
from relief_routing.algorithms.search.undo_log import add_reload, edit_vehicle


@kernel
def swap_trips(search: Search) -> bool:
    """The other trip is the same route's last, the shortest route's first, or any."""
    nodes, run = search.nodes, search.run
    head = nodes[any_visit(search)].trip
    kind = chance(search)
    if kind < 0.2:
        other = search.vehicles[nodes[head].vehicle].end
        other = nodes[nodes[other].before].trip
    elif kind < 0.3:
        other = search.vehicles[run.shortest].start
    else:
        other = nodes[any_visit(search)].trip
    if head == other:
        return False
    last, other_last = last_of_trip(search, head), last_of_trip(search, other)
    ours, theirs = nodes[head].vehicle, nodes[other].vehicle
    kind = chance(search)
    if kind > 0.9 and ours != theirs:
        head, last = search.vehicles[ours].start, last_of_route(search, head)
        other, other_last = search.vehicles[theirs].start, last_of_route(search, other)
    elif kind < 0.2 and run.reloads:
        edit_vehicle(search, theirs)
        other = other_last = add_reload(search, other_last, numbered(0))
    exchange_runs(search, head, last, other, other_last)
    if run.reloads and search.vehicles[ours].capacity != search.vehicles[theirs].capacity:
        place_reloads(search, ours)
        place_reloads(search, theirs)
    return True
