"""Take strings of neighbouring visits out of the routes, after Christiaens and Vanden Berghe."""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.rng import any_below, chance
from relief_routing.algorithms.search.state import NOWHERE, Search, is_visit
from relief_routing.algorithms.search.undo_log import edit_node, edit_vehicle, unlink

_MOST_WANTED = 15
_SHORT_STRING, _LONG_STRING = 5, 20
_MOST_SPARED = 4
_LONG_TRIP = 50  # visits; such a trip can pass one spot several times


@kernel
def remove_strings(search: Search, centre: int) -> None:
    """Remove a string from each of the first few trips found around a visit."""
    run = search.run
    wanted = run.removed + 1 + any_below(search, _MOST_WANTED)
    once_a_trip = chance(search) < (0.9 if run.trip_visits < _LONG_TRIP else 0.3)
    longest = int(min(_LONG_STRING, max(_SHORT_STRING, run.trip_visits / 5)))
    for index in range(-1, search.neighbours.shape[1]):
        visit = centre if index < 0 else search.neighbours[centre, index]
        node = search.nodes[visit]
        if node.before == NOWHERE or (once_a_trip and search.nodes[node.trip].ruined == run.round):
            continue
        search.nodes[node.trip].ruined = run.round
        _remove_string(search, visit, 1 + any_below(search, longest))
        if run.removed >= wanted:
            break


@inlined
def _remove_string(search: Search, visit: int, length: int) -> None:
    """Remove up to `length` visits of one trip around `visit`, at times sparing a run of them."""
    nodes = search.nodes
    spared = 1 + any_below(search, _MOST_SPARED) if chance(search) < 0.5 else 0
    first = last = visit
    size, backwards = 1, any_below(search, length + spared)
    while size < length + spared:
        can_go_back = is_visit(search, nodes[first].before)
        if is_visit(search, nodes[last].after) and (size > backwards or not can_go_back):
            last = nodes[last].after
        elif can_go_back:
            first = nodes[first].before
        else:
            break
        size += 1
    spared = min(spared, max(0, size - 2))
    spared_from = 1 + any_below(search, size - spared - 1) if spared else size
    add_gap(search, nodes[first].before)
    for position in range(size):
        following = nodes[first].after
        if position < spared_from or position >= spared_from + spared:
            remove_visit(search, first)
        elif position == spared_from + spared - 1:
            add_gap(search, first)
        first = following


@kernel
def remove_visit(search: Search, visit: int) -> None:
    node, run = search.nodes[visit], search.run
    before, vehicle = search.nodes[node.before], edit_vehicle(search, node.vehicle)
    vehicle.work -= before.leg + node.leg
    unlink(search, visit)
    vehicle.work += before.leg
    vehicle.visits -= 1
    edit_node(search, node.trip).load -= node.load
    search.slots[run.removed].node = visit
    run.removed += 1


@inlined
def add_gap(search: Search, before: int) -> None:
    """Have every removed visit tried after this node, be it a neighbour or not."""
    run = search.run
    if run.gap_count < len(run.gaps):
        run.gaps[run.gap_count] = before
        run.gap_count += 1
