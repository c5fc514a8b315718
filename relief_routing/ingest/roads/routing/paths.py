"""Single shortest paths, unpacked from shortcuts into the nodes of the graph."""

import threading
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from relief_routing.ingest.arrays import Floats, Ints
from relief_routing.ingest.roads.routing.compiled import kernel
from relief_routing.ingest.roads.routing.metric import Ends, Metric, ancestors


class Path(NamedTuple):
    """A path, and which row of the sources and of the targets it joins."""

    cost: float
    nodes: Ints
    source: int
    target: int


class _Below(NamedTuple):
    """For each node, its lower neighbours in ascending order, and the slots that join them."""

    start: Ints
    lower: Ints
    slot: Ints


class PathFinder:
    """Finds one path after another, reusing its working arrays. A lock guards those arrays."""

    def __init__(self, metric: Metric) -> None:
        hierarchy = metric.hierarchy
        nodes = len(hierarchy.rank)
        slots = np.arange(len(hierarchy.higher))
        below = csr_array((slots, hierarchy.higher, hierarchy.start), (nodes, nodes)).tocsc()
        self._metric, self._lock = metric, threading.Lock()
        self._below = _Below(
            *(a.astype(np.int64) for a in (below.indptr, below.indices, below.data))
        )
        self._node_of = np.argsort(hierarchy.rank)
        self._labels = np.full((2, nodes), np.inf)
        self._came_from = np.empty((2, nodes), dtype=np.int32)
        self._stack, self._path = np.empty((2, 2 * nodes + 2), dtype=np.int32)

    def find(self, sources: Ends, targets: Ends) -> Path | None:
        """The cheapest path from any of the sources to any of the targets."""
        if not (len(sources.node) and len(targets.node)):
            return None
        with self._lock:
            return self._find(sources, targets)

    def _find(self, sources: Ends, targets: Ends) -> Path | None:
        climbed = self._search(0, sources, self._metric.up)
        descended = self._search(1, targets, self._metric.down)
        costs = self._labels[0, climbed] + self._labels[1, climbed]
        self._labels[0, climbed] = self._labels[1, descended] = np.inf
        if costs.min() == np.inf:
            return None
        meeting_node = int(climbed[costs.argmin()])
        ranks = [*reversed(self._backtrack(0, meeting_node)), *self._backtrack(1, meeting_node)[1:]]
        nodes = self._node_of[self._unpacked(ranks)]
        return Path(costs.min(), nodes, _cheapest(sources, nodes[0]), _cheapest(targets, nodes[-1]))

    def _search(self, side: int, ends: Ends, costs: Floats) -> Ints:
        """Search upwards from the sources (side 0) or the targets (1). Returns the nodes seen."""
        hierarchy = self._metric.hierarchy
        ranks = hierarchy.rank[ends.node]
        labels, came_from = self._labels[side], self._came_from[side]
        np.minimum.at(labels, ranks, ends.cost)
        came_from[ranks] = -1
        nodes = ancestors(hierarchy, ranks)
        _search_up(nodes, hierarchy.start, hierarchy.higher, costs, labels, came_from)
        return nodes

    def _backtrack(self, side: int, meeting_node: int) -> list[int]:
        """The ranks from the node where the two searches met, down to where this side began."""
        trail = [meeting_node]
        while (lower := int(self._came_from[side, trail[-1]])) >= 0:
            trail.append(lower)
        return trail

    def _unpacked(self, ranks: list[int]) -> Ints:
        self._stack[: len(ranks)] = ranks[::-1]
        _, up, down = self._metric
        return self._path[: _unpack(self._below, up, down, self._stack, len(ranks), self._path)]


def _cheapest(ends: Ends, node: int) -> int:
    return int(np.where(ends.node == node, ends.cost, np.inf).argmin())


@kernel
def _search_up(
    nodes: Ints, start: Ints, higher: Ints, costs: Floats, labels: Floats, came_from: Ints
) -> None:
    for node in nodes:
        for slot in range(start[node], start[node + 1]):
            if labels[node] + costs[slot] < labels[higher[slot]]:
                labels[higher[slot]] = labels[node] + costs[slot]
                came_from[higher[slot]] = node


@kernel
def _unpack(below: _Below, up: Floats, down: Floats, stack: Ints, depth: int, path: Ints) -> int:
    """Move the nodes on the stack to `path`, with those that the shortcuts between them skip."""
    length = 0
    while depth:
        skipped = _skipped(below, up, down, path[length - 1], stack[depth - 1]) if length else -1
        if skipped >= 0:
            stack[depth] = skipped
            depth += 1
        else:
            depth -= 1
            path[length] = stack[depth]
            length += 1
    return length


@kernel
def _skipped(below: _Below, up: Floats, down: Floats, tail: int, head: int) -> int:
    """A lower node through which the step from `tail` to `head` costs the same, or -1."""
    start, lower, slot = below
    own = start[max(tail, head)]
    while lower[own] != min(tail, head):
        own += 1
    cost = up[slot[own]] if tail < head else down[slot[own]]
    leaving, arriving = start[tail], start[head]
    while leaving < start[tail + 1] and arriving < start[head + 1]:
        if lower[leaving] < lower[arriving]:
            leaving += 1
        elif lower[leaving] == lower[arriving] and down[slot[leaving]] + up[slot[arriving]] == cost:
            return int(lower[leaving])
        else:
            arriving += 1
    return -1
