"""Ways to cut a demand beforehand, for a solver that can't. Each takes the smallest capacity."""

from collections.abc import Callable
from functools import partial

Cut = Callable[[int, int], list[int]]


def equal_pieces(demand: int, capacity: int, *, to_a_load: int) -> list[int]:
    """Pieces of which so many fill the vehicle, and one for the rest."""
    full, rest = divmod(demand, capacity // to_a_load)
    return [capacity // to_a_load] * full + [rest] * (rest > 0)


def halving_pieces(demand: int, capacity: int, *, halvings: int) -> list[int]:
    """As many full loads as fit, then half a load, a quarter, and so on, and the rest."""
    pieces = []
    for size in (capacity >> halving for halving in range(halvings + 1)):
        count, demand = divmod(demand, size)
        pieces += [size] * count
    return pieces + [demand] * (demand > 0)


CUTS: dict[str, Cut] = {
    "loads": partial(equal_pieces, to_a_load=1),
    "halves": partial(equal_pieces, to_a_load=2),
    "quarters": partial(equal_pieces, to_a_load=4),
    "halving": partial(halving_pieces, halvings=2),
}
