"""Free a vehicle of all its visits, and give it the tail of the longest route.

Small moves can't send a vehicle to another district, or to an island: every step on the way is
worse.
"""

from relief_routing.algorithms.compiled import kernel
from relief_routing.algorithms.search.exchange import exchange_runs
from relief_routing.algorithms.search.rng import any_below, chance
from relief_routing.algorithms.search.ruin import remove_visit
from relief_routing.algorithms.search.state import Search, is_visit
from relief_routing.algorithms.search.update_route import settle

_MOST_VISITS = 60


@kernel
def reassign_vehicle(search: Search) -> bool:
    """The freed visits are left for `reinsert`."""
    nodes, run = search.nodes, search.run
    index = run.shortest if chance(search) < 0.5 else any_below(search, len(search.vehicles))
    freed, longest = search.vehicles[index], search.vehicles[run.longest]
    if index == run.longest or freed.visits > _MOST_VISITS:
        return False
    current = nodes[freed.start].after
    while current != freed.end:
        following = nodes[current].after
        if is_visit(search, current):
            remove_visit(search, current)
        current = following
    cut, last = longest.start, nodes[longest.end].before
    for _ in range(any_below(search, nodes[last].rank)):
        cut = nodes[cut].after
    exchange_runs(search, cut, last, freed.start, freed.start)
    settle(search, index)
    settle(search, run.longest)
    return not freed.overfull
