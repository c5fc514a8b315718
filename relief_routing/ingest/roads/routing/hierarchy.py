"""The part of a customizable contraction hierarchy that does not depend on the weights.

Nodes are ranked, then removed from the lowest up, each leaving shortcuts among its higher
neighbours. Every shortest path then has a form that only climbs and then only descends. See
Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies" (2016).
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from relief_routing.ingest.arrays import Ints, offsets
from relief_routing.ingest.roads.routing.compiled import kernel


@dataclass(frozen=True, kw_only=True)
class Hierarchy:
    """The links and shortcuts from each node to its higher neighbours.

    `rank` gives the rank of each node of the graph. Every other array numbers nodes by their ranks.
    A slot is a position in `higher`. Node `v` owns the slots from `start[v]` up to `start[v + 1]`,
    one for each higher neighbour. The first of them is its parent in the elimination tree, and all
    of them are among its ancestors there.
    """

    rank: Ints  # by node
    parent: Ints  # -1 at a root
    start: Ints
    higher: Ints  # by slot, ascending within a node
    link_slot: Ints  # by link of the graph: 2 * slot going up, one more going down; -1 for a loop


def build_hierarchy(order: Ints, tail: Ints, head: Ints) -> Hierarchy:
    """Contract the graph with these links, taking its nodes in `order`."""
    nodes = len(order)
    rank = np.argsort(order).astype(np.int32)
    low, high = np.minimum(rank[tail], rank[head]), np.maximum(rank[tail], rank[head])
    below = csr_array((np.ones(len(low), dtype=bool), (high, low)), shape=(nodes, nodes))
    lower_start, lower = below.indptr.astype(np.int64), below.indices.astype(np.int32)

    parent, seen_by = np.full((2, nodes), -1, dtype=np.int32)
    counts = np.zeros(nodes, dtype=np.int64)
    _add_shortcuts(lower_start, lower, parent, seen_by, counts, np.empty(0, dtype=np.int32))
    start = offsets(counts)
    higher = np.empty(start[-1], dtype=np.int32)
    _add_shortcuts(lower_start, lower, parent, seen_by, start[:-1].copy(), higher)

    slot_keys = np.repeat(np.arange(nodes) * nodes, counts) + higher
    slot = np.searchsorted(slot_keys, low.astype(np.int64) * nodes + high)
    link_slot = np.where(low == high, -1, 2 * slot + (rank[tail] == high))
    return Hierarchy(rank=rank, parent=parent, start=start, higher=higher, link_slot=link_slot)


@kernel
def _add_shortcuts(
    lower_start: Ints, lower: Ints, parent: Ints, seen_by: Ints, next_slot: Ints, higher: Ints
) -> None:
    """Join each node to the ancestors of its lower neighbours. With no `higher`, only count."""
    for top in range(len(parent)):
        seen_by[top] = top
        for link in range(lower_start[top], lower_start[top + 1]):
            node = lower[link]
            while seen_by[node] != top:
                seen_by[node] = top
                if len(higher):
                    higher[next_slot[node]] = top
                next_slot[node] += 1
                if parent[node] < 0:
                    parent[node] = top
                node = parent[node]
