"""The order in which to contract a road network: what lies on its narrowest cuts comes last."""

import numpy as np
import routingkit_cch

from relief_routing.ingest.roads.arrays import Ints
from relief_routing.ingest.roads.edges import Edges
from relief_routing.ingest.roads.turns import Turns


def contraction_order(edges: Edges, turns: Turns) -> Ints:
    """The states, lowest first, by nested dissection of the edges that they are on."""
    edge = turns.state_arc.astype(np.int64) // 2
    a, b = edge[turns.tail], edge[turns.head]
    a, b = np.divmod(
        np.unique((np.minimum(a, b) * len(edges) + np.maximum(a, b))[a != b]), len(edges)
    )
    lon, lat = edges.lonlat[edges.start[:-1]].T
    order = routingkit_cch.compute_order_inertial(
        len(edges), a.tolist(), b.tolist(), lat.tolist(), lon.tolist()
    )
    return np.argsort(np.argsort(order)[edge], kind="stable")
