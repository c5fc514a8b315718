"""Nested clusters of visits, each of which trips must enter a least number of times.

Relaxed trips can circle inside a cluster and so cover it with too few entries. A reward for each
entry, repaid for the entries that every plan makes, takes that gain away.
"""

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import LOAD_ROUNDING


class Clusters:
    """The clusters of average linkage.

    With the visits in the order of its tree, each cluster is a run of them, and each *seam* between
    two neighbours in that order belongs to one cluster: the one that joins them. The clusters that
    hold two visits are those that span the seam of the smallest one that does.
    """

    def __init__(self, model: Model, between: Floats) -> None:
        size, stay = model.visits, model.stay[model.depots :]
        apart = squareform(between + between.T - stay - stay[:, None], checks=False)
        merges = hierarchy.linkage(np.maximum(apart, 0), "average")
        self._order = hierarchy.leaves_list(merges)
        self._position = np.argsort(self._order)
        self.seam = np.zeros((size, size), dtype=np.int32)
        runs = [(position, position + 1) for position in self._position.tolist()]
        for left, right in merges[:, :2].astype(int).tolist():
            (first, middle), (_, end) = runs[left], runs[right]
            self.seam[first:middle, middle:end] = self.seam[middle:end, first:middle] = middle - 1
            runs.append((first, end))
        self.seam = self.seam[np.ix_(self._position, self._position)]
        self._first, self._end = np.array(runs[size:]).T
        loads = self._within(model.amount[model.depots :][self._order], self._end)
        largest = model.fleet.capacity.max() * LOAD_ROUNDING**3
        self.least_entries = np.maximum(1, np.ceil(loads / largest - 1e-9))

    def _within(self, values: Floats, end: np.ndarray) -> Floats:
        totals = np.concatenate([[0], np.cumsum(values)])
        return np.asarray(totals[end] - totals[self._first])

    def _spread(self, rewards: Floats, end: np.ndarray) -> Floats:
        size = len(self._order) + 1
        steps = np.bincount(self._first, rewards, size) - np.bincount(end, rewards, size)
        return np.asarray(np.cumsum(steps)[:-1], dtype=float)

    def at_visits(self, rewards: Floats) -> Floats:
        """The rewards of all the clusters that hold each visit."""
        return self._spread(rewards, self._end)[self._position]

    def at_seams(self, rewards: Floats) -> Floats:
        """What a leg over each seam doesn't earn, since it starts inside those clusters."""
        return self._spread(rewards, self._end - 1)

    def entries(self, covered: Floats, crossed: Floats) -> Floats:
        """A cluster's entries are its visits, less the legs that stay inside it."""
        return self._within(covered[self._order], self._end) - self._within(crossed, self._end - 1)
