"""Which roads can be driven to and back from each other, and which are only stray fragments."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from relief_routing.ingest.arrays import Floats, Ints, Mask
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.turns import Turns

# A piece of road is a scrap below this share of the largest network, held within these metres.
_SCRAP_SHARE = 0.01
SCRAP_M = (1000.0, 10_000.0)


def circuits(edges: Edges, turns: Turns, arc_seconds: Floats) -> Ints:
    """For each edge, a label shared by the edges that it can be driven to and back from.

    It is -1 for an edge that leads nowhere from which there is a way back, like a one-way stub.
    """
    links = turns.links(arc_seconds)
    _, label = connected_components(links, connection="strong")
    size = np.bincount(label)[label] - 1 + links.diagonal()
    by_arc = np.where(size > 0, label, -1)[: 2 * len(edges)].reshape(-1, 2)
    backward_is_better = size[1 : 2 * len(edges) : 2] > size[: 2 * len(edges) : 2]
    return np.where(backward_is_better, by_arc[:, 1], by_arc[:, 0])


def circuit_metres(edges: Edges, circuit: Ints) -> Floats:
    """For each edge, the length of all the roads that it can be driven to and back from."""
    return np.asarray(np.bincount(circuit + 1, edges.metres * (circuit >= 0))[circuit + 1], float)


def sound_edges(edges: Edges, circuit: Ints) -> Mask:
    """The edges of real networks, as opposed to stubs and stray scraps of road."""
    metres = circuit_metres(edges, circuit)
    least = min(np.clip(_SCRAP_SHARE * metres.max(), *SCRAP_M), metres.max())
    return np.asarray((circuit >= 0) & (metres >= least))
