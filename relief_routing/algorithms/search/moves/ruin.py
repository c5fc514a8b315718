"""The first half of ruin and recreate: take strings of visits out of the routes.

A *string* is some visits that follow each other in one trip. The method is Christiaens and Vanden
Berghe's "slack induction by string removals" (SISR). The removed amounts are listed in
`Search.slots`, with a slot for each site: `node` is the site, and `amount` is the sum.
"""

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.rng import random_below, random_uniform
from relief_routing.algorithms.search.state import NOWHERE, Search, is_visit
from relief_routing.algorithms.search.undo_log import drop_visit, edit_node, edit_vehicle

_MOST_WANTED = 15  # strings are removed until 1 to this many visits are out
_MOST_WANTED_WITH_SPLITS = 8  # each takes longer to put back
_SHORT_STRING, _LONG_STRING = 5, 20  # the range of the limit on a string's length
_MOST_PRESERVED = 4  # visits that may stay in the middle of a string
_LONG_TRIP = 50  # visits; such a trip can pass one spot several times, and may lose several strings
MOST_VISITS_A_SITE = 5  # that one ruin looks at


@inlined
def remove_strings(search: Search, centre: int) -> None:
    """Remove a string from each of the first few trips that pass near the visit `centre`."""
    run, nodes = search.run, search.nodes
    wanted = 1 + random_below(search, _MOST_WANTED_WITH_SPLITS if run.splits else _MOST_WANTED)
    once_a_trip = random_uniform(search) < (0.9 if run.trip_visits < _LONG_TRIP else 0.3)
    longest = int(min(_LONG_STRING, max(_SHORT_STRING, run.trip_visits / 5)))
    site = nodes[centre].place
    for index in range(-1, search.neighbours.shape[1]):
        visit = centre if index < 0 else search.neighbours[site, index]
        for _ in range(MOST_VISITS_A_SITE if nodes[visit].next_visit != visit else 1):
            node = nodes[visit]
            is_spared = once_a_trip and nodes[node.trip].ruined == run.round
            if node.before != NOWHERE and not is_spared:
                nodes[node.trip].ruined = run.round
                wanted -= _remove_string(search, visit, 1 + random_below(search, longest))
            visit = node.next_visit
        if wanted <= 0:
            break


@inlined
def _remove_string(search: Search, visit: int, length: int) -> int:
    """Remove about `length` visits of one trip around `visit`, and return how many.

    Half of the time it is a "split string": a few visits in its middle stay in the route.
    """
    nodes = search.nodes
    preserved = 1 + random_below(search, _MOST_PRESERVED) if random_uniform(search) < 0.5 else 0
    first = last = visit
    size, backwards = 1, random_below(search, length + preserved)
    while size < length + preserved:
        can_go_back = is_visit(search, nodes[first].before)
        if is_visit(search, nodes[last].after) and (size > backwards or not can_go_back):
            last = nodes[last].after
        elif can_go_back:
            first = nodes[first].before
        else:
            break
        size += 1
    preserved = min(preserved, max(0, size - 2))
    preserved_from = 1 + random_below(search, size - preserved - 1) if preserved else size
    add_anchor(search, nodes[first].before)
    for position in range(size):
        following = nodes[first].after
        if position < preserved_from or position >= preserved_from + preserved:
            remove_visit(search, first)
        elif position == preserved_from + preserved - 1:
            add_anchor(search, first)
        first = following
    return size - preserved


@inlined
def remove_visit(search: Search, visit: int) -> None:
    """Take a visit out of its route, and list its amount among the removed ones."""
    node, run = search.nodes[visit], search.run
    before, vehicle = search.nodes[node.before], edit_vehicle(search, node.vehicle)
    vehicle.work -= before.leg + node.leg
    drop_visit(search, visit)
    vehicle.work += before.leg
    vehicle.visits -= 1
    edit_node(search, node.trip).load += node.load
    if search.places[node.place].splittable:
        for index in range(run.removed):
            if search.slots[index].node == node.place:
                search.slots[index].amount += node.amount
                return
    search.slots[run.removed].node, search.slots[run.removed].amount = node.place, node.amount
    run.removed += 1


@inlined
def add_anchor(search: Search, before: int) -> None:
    """Make a node an *anchor*: every removed visit is tried beside it, however far away it is.

    Anchors are the nodes at which a string was cut out, and the starts, reloads and ends of some
    routes.
    """
    run = search.run
    if run.anchor_count < len(run.anchors):
        run.anchors[run.anchor_count] = before
        run.anchor_count += 1
