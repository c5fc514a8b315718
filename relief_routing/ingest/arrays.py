"""Array types, and helpers for ragged arrays.

A ragged array holds lists of different lengths one after another, such as the vertices of all
edges. A second array has the offset at which each list starts.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
Shapes = NDArray[np.object_]


def offsets(counts: Ints) -> Ints:
    """Where each list starts, and then where the last ends: lengths [2, 3] give [0, 2, 5]."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def expand_ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """List every index in the ranges from `starts` up to `stops`, with the range that it is in.

    Starts [4, 9] and stops [6, 10] give the ranges [0, 0, 1] and the indices [4, 5, 9].
    """
    counts = stops - starts
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) + (starts - offsets(counts)[:-1])[run]


def matching_pairs(wanted: Ints, sorted_keys: Ints) -> tuple[Ints, Ints]:
    """Every pair of positions at which the two arrays hold the same value, as two arrays."""
    return expand_ranges(
        np.searchsorted(sorted_keys, wanted), np.searchsorted(sorted_keys, wanted, side="right")
    )


def argmin_by_group(group: Ints, value: Floats) -> Ints:
    """The position of the least value of each group, in order of the groups."""
    order = np.lexsort((value, group))
    return order[np.unique(group[order], return_index=True)[1]]
