"""Put weights on a hierarchy. This is all that has to be redone when a road closes."""

from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, Mask
from relief_routing.ingest.roads.routing.compiled import kernel
from relief_routing.ingest.roads.routing.hierarchy import Hierarchy


class Metric(NamedTuple):
    """By slot, the least cost through lower nodes: up to the higher node, and down from it."""

    hierarchy: Hierarchy
    up: Floats
    down: Floats


class Ends(NamedTuple):
    """The nodes at which each place's paths may begin or end, and at what cost. Sorted by place."""

    place: Ints
    node: Ints
    cost: Floats

    def of(self, first: int, stop: int) -> "Ends":
        """The rows of the places from `first` up to, but not including, `stop`."""
        rows = slice(*np.searchsorted(self.place, [first, stop]))
        return Ends(self.place[rows], self.node[rows], self.cost[rows])


def customize(hierarchy: Hierarchy, weights: Floats) -> Metric:
    """Work out the cost of every shortcut from the `weights` of the links. Inf shuts a link."""
    up, down = costs = np.full((2, len(hierarchy.higher)), np.inf)
    links = hierarchy.link_slot >= 0
    slot, descends = np.divmod(hierarchy.link_slot[links], 2)
    np.minimum.at(costs.ravel(), descends * len(up) + slot, weights[links])
    _relax_triangles(hierarchy.start, hierarchy.higher, up, down)
    return Metric(hierarchy, up, down)


def ancestors(hierarchy: Hierarchy, ranks: Ints) -> Ints:
    """These nodes and all their ancestors, ascending: all that a search from them can visit."""
    marked = np.zeros(len(hierarchy.parent), dtype=bool)
    found = np.empty_like(hierarchy.parent)
    return np.sort(found[: _climb(hierarchy.parent, ranks, marked, found)])


@kernel
def _relax_triangles(start: Ints, higher: Ints, up: Floats, down: Floats) -> None:
    """Try each node as the way between every two of its higher neighbours."""
    one = np.uint64(1)  # Unsigned indices spare a test for wrapping round, which halves the time.
    for bottom in range(len(start) - 1):
        stop = np.uint64(start[bottom + 1])
        for near in range(np.uint64(start[bottom]), stop):
            to_near, from_near = up[near], down[near]
            if to_near == np.inf and from_near == np.inf:
                continue
            across = np.uint64(start[higher[near]])
            for far in range(near + one, stop):
                while higher[across] != higher[far]:
                    across += one
                up[across] = min(up[across], from_near + up[far])
                down[across] = min(down[across], down[far] + to_near)
                across += one


@kernel
def _climb(parent: Ints, ranks: Ints, marked: Mask, found: Ints) -> int:
    """Write these nodes and their ancestors to `found`, each once, and return how many."""
    count = 0
    for node in ranks:
        while node >= 0 and not marked[node]:
            marked[node] = True
            found[count] = node
            count += 1
            node = parent[node]
    return count
