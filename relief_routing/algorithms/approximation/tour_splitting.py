"""Algorithm 1, and the division of a tour into trips that Algorithms 2 and 4 share."""

import numpy as np

from relief_routing.algorithms.approximation.instance import ROUNDING, Instance, Path
from relief_routing.algorithms.arrays import Floats, Rows


def revised_weights(instance: Instance, C: Rows) -> Floats:
    """Step 1: w'(u, v) = w(u, v) + h(u) + h(v), for each edge along C."""
    u, v = C[:-1], C[1:]
    return instance.w[u, v] + instance.h[u] + instance.h[v]


def split_tour(instance: Instance, C: Rows, B: float, Q: int | None = None) -> list[Path]:
    """Algorithm 1: cut C into segments whose revised weight is at most B.

    With `Q`, a segment also holds at most Q vertices: the revision in Step 2(b) of Algorithm 5.

    Mended: C is an open path, since a start point listed at both ends would be served twice. And
    what remains after the last cut is one more segment, which Step 4 as printed overwrites.
    """
    cumulative = np.concatenate([[0], np.cumsum(revised_weights(instance, C))])
    segments: list[Path] = []
    first = 0
    while first < len(C):
        # Step 3(b): π(t) is the last vertex within B of the segment's first.
        π = int(np.searchsorted(cumulative, cumulative[first] + B * ROUNDING, side="right"))
        π = π if Q is None else min(π, first + Q)
        segments.append(C[first:π].tolist())
        first = π
    return segments


def divide_into_trips(instance: Instance, tour: Rows) -> Rows:
    """Put a depot after every Q-th customer, at the cheapest of the Q offsets.

    This is Steps 1(b) and (c) of Algorithm 2, and Steps 2(b) and (c) of Algorithm 4. Mended: the
    tour stays open, since in a cycle its first and last trips would join into an overfull one.
    """
    w, Q = instance.w, instance.Q
    v, following = tour[:-1], tour[1:]
    d = instance.nearest_depot[v]
    detours = w[v, d] + w[d, following] - w[v, following]
    i = int(np.bincount(np.arange(len(v)) % Q, weights=detours, minlength=Q).argmin())
    cuts = np.arange(i, len(v), Q)
    return np.insert(tour, cuts + 1, d[cuts])
