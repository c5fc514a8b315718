"""Array types, and helpers for arrays that hold runs of items."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
Shapes = NDArray[np.object_]


def offsets(counts: Ints) -> Ints:
    """Where each run starts, and last where the final one ends."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def spread(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """For every index in the ranges from `starts` to `stops`: which range, and the index."""
    counts = stops - starts
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) + (starts - offsets(counts)[:-1])[run]


def matches(wanted: Ints, sorted_keys: Ints) -> tuple[Ints, Ints]:
    """Every pair of positions at which the two arrays hold the same value."""
    return spread(
        np.searchsorted(sorted_keys, wanted), np.searchsorted(sorted_keys, wanted, side="right")
    )


def least_of_each(group: Ints, value: Floats) -> Ints:
    """The position of the least value of each group, in order of the groups."""
    order = np.lexsort((value, group))
    return order[np.unique(group[order], return_index=True)[1]]
