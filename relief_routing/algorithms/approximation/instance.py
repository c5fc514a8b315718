"""The paper's instance (G, D, J, w, h, k, Q), and the tours that its spanning trees give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.spanning_tree import SpanningTree, minimum_spanning_tree

Path = list[int]  # vertices, in order

# Comparisons with a bound allow this factor, so that rounding never makes one segment too many.
ROUNDING = 1 + 1e-10


@dataclass(frozen=True, eq=False)
class Instance:
    """Vertices 0 to `depots` - 1 are the depots D, and the rest are the customers J.

    With one depot, that depot r is vertex 0. Weights are seconds.
    """

    w: Floats  # edge weights: symmetric, and a metric wherever a ratio is claimed
    h: Floats  # vertex weights, which are the service times; 0 at depots
    depots: int
    k: int  # the number of vehicles
    Q: int  # the most customers on one trip

    @cached_property
    def nearest_depot(self) -> Rows:
        """d(v), the nearest depot, for every vertex v."""
        return np.asarray(self.w[:, : self.depots].argmin(axis=1))

    @cached_property
    def depot_distance(self) -> Floats:
        """w(v, d(v)) for every vertex v."""
        return np.asarray(self.w[:, : self.depots].min(axis=1))

    @cached_property
    def farthest(self) -> float:
        """The least λ that passes Step 1 of Algorithms 3 to 5.

        Mended: the paper tests travel alone. Lemma 1 then fails for a segment of one customer
        whose service outlasts B, so the service is counted too.
        """
        return float((self.depot_distance + self.h).max())

    @cached_property
    def tree(self) -> SpanningTree:
        """T*, a minimum spanning tree of G."""
        return minimum_spanning_tree(self.w)

    @cached_property
    def tour(self) -> Rows:
        """The customers in the order of a walk around T* from r, each at its first appearance."""
        return _walk_around(self.tree)[1:]

    @cached_property
    def _customer_tree(self) -> tuple[SpanningTree, Rows]:
        tree = minimum_spanning_tree(self.w[self.depots :, self.depots :])
        return tree, _walk_around(tree)

    def component_tours(self, λ: float) -> list[Rows]:
        """Step 2(a) of Algorithms 4 and 5: a tour C'_j of each connected component G_j(λ).

        Dropping the edges above λ from one minimum spanning tree of the customers leaves T*_j for
        every j. The walk around the whole tree passes each of them in the order of its own walk.
        """
        tree, walk = self._customer_tree
        component = np.arange(len(walk))
        for v in walk[1:][tree.weight[walk[1:]] <= λ * ROUNDING].tolist():
            component[v] = component[tree.parent[v]]
        grouped = walk[np.argsort(component[walk], kind="stable")]
        return np.split(grouped + self.depots, np.flatnonzero(np.diff(component[grouped])) + 1)

    def cost(self, paths: list[Path]) -> float:
        """cost(P): the largest total of edge and vertex weights on one path."""
        return max(float(self.w[P[:-1], P[1:]].sum() + self.h[P].sum()) for P in paths)

    def connect_to_depot(self, segment: Path) -> Path:
        """Make a path of a segment. One that holds no customer gives an empty path.

        Mended: a segment that starts at a depot needs no other, and a depot at its end is dropped.
        """
        path = segment[:-1] if segment and segment[-1] < self.depots else segment
        if not path or path[0] < self.depots:
            return path
        return [int(self.nearest_depot[path[0]]), *path]


def _walk_around(tree: SpanningTree) -> Rows:
    """Doubling a tree's edges and short-cutting the Eulerian cycle gives its depth-first order."""
    size = len(tree.parent)
    edges = coo_array((np.ones(size - 1), (tree.parent[1:], np.arange(1, size))), (size, size))
    return depth_first_order(edges.tocsr(), 0, return_predecessors=False).astype(np.int64)
