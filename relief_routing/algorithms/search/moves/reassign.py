"""Empty one vehicle's route, and give that vehicle the tail of the longest route.

Small moves can't send a vehicle to another district or to an island, since every step on the way
there makes the plan worse.
"""

from relief_routing.algorithms.compiled import kernel
from relief_routing.algorithms.search.moves.exchange import exchange_segments
from relief_routing.algorithms.search.moves.ruin import remove_visit
from relief_routing.algorithms.search.rng import random_below, random_uniform
from relief_routing.algorithms.search.state import Search, is_visit
from relief_routing.algorithms.search.update_route import update_route

_MOST_VISITS = 60  # a route with more is never emptied


@kernel
def reassign_vehicle(search: Search) -> bool:
    """Make the move, or return False if it must be undone. `reinsert` places the removed visits."""
    nodes, run = search.nodes, search.run
    index = (
        run.shortest if random_uniform(search) < 0.5 else random_below(search, len(search.vehicles))
    )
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
    for _ in range(random_below(search, nodes[last].rank)):
        cut = nodes[cut].after
    exchange_segments(search, cut, last, freed.start, freed.start)
    update_route(search, index)
    update_route(search, run.longest)
    return not freed.overfull
