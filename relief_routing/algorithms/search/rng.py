"""Random numbers for the compiled search.

The generator's state is a part of the run's. So a run repeats from its seed, in whichever thread it
is.
"""

import numpy as np

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.state import NOWHERE, Search, as_index

# The 64-bit linear congruential generator of Knuth's MMIX. Only its high bits are used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_NEAREST = 16  # `random_neighbour` draws among this many sites
_SAME_SITE = 0.2  # how often it draws another visit to the same site, if there is one
_MOST_STEPS_ROUND_A_RING = 6


@inlined
def random_uniform(search: Search) -> float:
    """A number that is at least 0 and below 1."""
    run = search.run
    run.rng_state = run.rng_state * _MULTIPLIER + _INCREMENT
    return float(np.int64(run.rng_state >> np.uint64(24))) * 2.0**-40


@inlined
def random_below(search: Search, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return as_index(int(random_uniform(search) * count))


@inlined
def random_visit(search: Search) -> int:
    """The node of any visit, each as likely as another."""
    run = search.run
    while True:
        visit = as_index(run.depots + random_below(search, run.visits_top - run.depots))
        if not run.splits or search.nodes[visit].before != NOWHERE:
            return visit


@inlined
def random_neighbour(search: Search, visit: int) -> int:
    """A visit near another. The nearer it is, the more likely it is drawn."""
    nodes, count = search.nodes, min(search.neighbours.shape[1], _NEAREST)
    rank = int(random_uniform(search) ** 2 * count)
    if not search.run.splits:
        return as_index(search.neighbours[visit, rank])
    other = as_index(search.neighbours[nodes[visit].place, rank])
    if nodes[visit].next_visit != visit and random_uniform(search) < _SAME_SITE:
        other = visit
    if nodes[other].next_visit != other:
        for _ in range(1 + random_below(search, _MOST_STEPS_ROUND_A_RING)):
            other = nodes[other].next_visit
    return as_index(other if nodes[other].before != NOWHERE else nodes[other].next_visit)
