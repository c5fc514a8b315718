"""Strongly connected components: sets of roads in which a truck can drive from each to each other.

A large component is a real network, such as a town or an island. The rest are fragments: one-way
stubs, and short pieces of road that the map joins to nothing.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from relief_routing.ingest.arrays import Floats, Ints, Mask
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.turns import Turns

# A component is a fragment if it is shorter than this share of the largest one. That length is
# kept between the two limits in metres.
_FRAGMENT_SHARE = 0.01
FRAGMENT_M = (1000.0, 10_000.0)


def strong_components(edges: Edges, turns: Turns, arc_seconds: Floats) -> Ints:
    """For each edge, the number of its component. An arc with infinite seconds is shut.

    It is -1 for an edge that is on no round trip, such as a one-way stub. If the two directions of
    an edge are in different components, the larger counts.
    """
    links = turns.links(arc_seconds)
    _, label = connected_components(links, connection="strong")
    size = np.bincount(label)[label] - 1 + links.diagonal()
    by_arc = np.where(size > 0, label, -1)[: 2 * len(edges)].reshape(-1, 2)
    backward_is_better = size[1 : 2 * len(edges) : 2] > size[: 2 * len(edges) : 2]
    return np.where(backward_is_better, by_arc[:, 1], by_arc[:, 0])


def component_metres(edges: Edges, component: Ints) -> Floats:
    """For each edge, the length of all the roads in its component. It is 0 if it is in none."""
    return np.asarray(
        np.bincount(component + 1, edges.metres * (component >= 0))[component + 1], float
    )


def in_large_component(edges: Edges, component: Ints) -> Mask:
    """Which edges are not fragments. The largest component is never one, however short it is."""
    metres = component_metres(edges, component)
    least = min(np.clip(_FRAGMENT_SHARE * metres.max(), *FRAGMENT_M), metres.max())
    return np.asarray((component >= 0) & (metres >= least))
