"""Random draws from a generator inside the state, so that each worker repeats from its seed."""

import numpy as np

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.state import Search, numbered

# The 64-bit linear congruential generator of Knuth's MMIX. Only its high bits are used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_NEAR = 16


@inlined
def chance(search: Search) -> float:
    """A number from 0 up to, but not, 1."""
    run = search.run
    run.random = run.random * _MULTIPLIER + _INCREMENT
    return float(np.int64(run.random >> np.uint64(24))) * 2.0**-40


@inlined
def any_below(search: Search, count: int) -> int:
    return numbered(int(chance(search) * count))


@inlined
def any_visit(search: Search) -> int:
    run = search.run
    return numbered(run.depots + any_below(search, run.places - run.depots))


@inlined
def any_neighbour(search: Search, place: int) -> int:
    """A visit near the place, the nearest the likeliest."""
    reach = min(search.neighbours.shape[1], _NEAR)
    return numbered(search.neighbours[place, int(chance(search) ** 2 * reach)])
