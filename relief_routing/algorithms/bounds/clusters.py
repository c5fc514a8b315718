"""Capacity cuts: nested clusters of visits, each of which trips must enter so many times.

A cluster that needs three loads must be entered at least three times. Relaxed trips can circle
inside a cluster, and so cover it with too few entries. To take that gain away, each entry earns a
*reward* (the cut's Lagrange multiplier), and the rewards for the entries that every plan must make
are added back to the bound.
"""

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import LOAD_ROUNDING
from relief_routing.progress import raise_if_stopped


class Clusters:
    """The clusters of average-linkage hierarchical clustering.

    With the visits in the order of the dendrogram's leaves, each cluster is a range of them. Each
    *boundary* between two adjacent visits in that order belongs to one cluster: the one that joins
    them. So sums over clusters are sums over ranges.

    Attributes
    ----------
    boundary
        [visit, visit]: the boundary of the smallest cluster that holds both visits. The clusters
        that hold both are just those that span this boundary.
    least_entries
        By cluster: how many trips it takes to carry its demand.
    """

    def __init__(self, model: Model, between: Floats) -> None:
        size, stop_time = model.sites, model.stop_time[model.depots :]
        apart = between + between.T
        apart -= stop_time
        apart -= stop_time[:, None]
        apart = squareform(apart, checks=False)
        raise_if_stopped()  # With thousands of visits, each of these steps takes a while.
        merges = hierarchy.linkage(np.maximum(apart, 0, out=apart), "average")
        del apart
        raise_if_stopped()
        self._order = hierarchy.leaves_list(merges)
        self._position = np.argsort(self._order)
        self.boundary = np.zeros((size, size), dtype=np.int32)
        ranges = [(position, position + 1) for position in self._position.tolist()]
        for left, right in merges[:, :2].astype(int).tolist():
            (first, middle), (_, end) = ranges[left], ranges[right]
            self.boundary[first:middle, middle:end] = self.boundary[middle:end, first:middle] = (
                middle - 1
            )
            ranges.append((first, end))
        self.boundary = self.boundary[np.ix_(self._position, self._position)]
        self._first, self._end = np.array(ranges[size:]).T
        loads = self._within(model.demands.amount[model.depots :][self._order], self._end)
        largest = model.fleet.capacity.max() * LOAD_ROUNDING**3
        self.least_entries = np.maximum(1, np.ceil(loads / largest - 1e-9))

    def _within(self, values: Floats, end: np.ndarray) -> Floats:
        """For each cluster, the sum of the values from its first position up to `end`."""
        totals = np.concatenate([[0], np.cumsum(values)])
        return np.asarray(totals[end] - totals[self._first])

    def _spread(self, rewards: Floats, end: np.ndarray) -> Floats:
        """For each position, the total reward of the clusters that reach over it, up to `end`."""
        size = len(self._order) + 1
        steps = np.bincount(self._first, rewards, size) - np.bincount(end, rewards, size)
        return np.asarray(np.cumsum(steps)[:-1], dtype=float)

    def at_visits(self, rewards: Floats) -> Floats:
        """For each visit, the sum of the rewards of the clusters that hold it."""
        return self._spread(rewards, self._end)[self._position]

    def at_boundaries(self, rewards: Floats) -> Floats:
        """For each boundary, the rewards that a leg across it doesn't earn, as it starts inside."""
        return self._spread(rewards, self._end - 1)

    def entries(self, covered: Floats, crossed: Floats) -> Floats:
        """How often each cluster is entered: its visits, less the legs that stay inside it."""
        return self._within(covered[self._order], self._end) - self._within(crossed, self._end - 1)
