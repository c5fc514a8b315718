"""A minimum spanning tree of a complete graph, by Prim's algorithm on the dense matrix.

SciPy has one, but it reads a weight of 0 as "no edge", though two sites can be at one address. It
also sorts all n² edges.
"""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows


class SpanningTree(NamedTuple):
    """A tree rooted at vertex 0, whose own parent and weight are 0."""

    parent: Rows
    weight: Floats  # of the edge to the parent


def minimum_spanning_tree(weights: Floats) -> SpanningTree:
    """Span the vertices of a symmetric matrix of finite weights."""
    size = len(weights)
    tree = SpanningTree(np.zeros(size, dtype=np.int64), np.zeros(size))
    outside = np.arange(size) > 0
    distance = np.where(outside, weights[0], np.inf)
    for _ in range(size - 1):
        joined = int(distance.argmin())
        tree.weight[joined] = distance[joined]
        outside[joined], distance[joined] = False, np.inf
        closer = outside & (weights[joined] < distance)
        distance[closer] = weights[joined, closer]
        tree.parent[closer] = joined
    return tree
