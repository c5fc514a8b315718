"""The order in which to contract a road network: what lies on its narrowest cuts comes last."""

import numpy as np
import routingkit_cch
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from relief_routing.ingest.roads.arrays import Ints, Mask
from relief_routing.ingest.roads.edges import Edges
from relief_routing.ingest.roads.turns import Turns

_PRUNING_ROUNDS = 20


def contraction_order(edges: Edges, turns: Turns) -> Ints:
    """The states, lowest first.

    Dead ends go first, then all but one edge of each unbranched road. Only the rest need the
    costly nested dissection.
    """
    rank = _pruning_round(edges)
    through = rank == _PRUNING_ROUNDS
    chain, leaders = _chains(edges, through)
    edge = turns.state_arc // 2
    order = _dissect(edges, leaders, chain[edge[turns.tail]], chain[edge[turns.head]])
    rank[leaders[order]] = _PRUNING_ROUNDS + 1 + np.arange(len(order))
    return np.lexsort((edge, rank[edge]))


def _pruning_round(edges: Edges) -> Ints:
    """When each edge goes, if the last edge of every dead end is cut off time after time."""
    pruned_in = np.full(len(edges), _PRUNING_ROUNDS)
    left = np.arange(len(edges))
    for turn in range(_PRUNING_ROUNDS):
        ends = edges.ends[left]
        tips = (np.bincount(ends.ravel()) == 1)[ends]
        last = tips[:, 0] | tips[:, 1]
        pruned_in[left[last]] = turn
        left = left[~last]
    return pruned_in


def _chains(edges: Edges, through: Mask) -> tuple[Ints, Ints]:
    """By edge, the number of its unbranched road or -1; and one edge of each such road."""
    kept = np.flatnonzero(through)
    junction = edges.ends[kept].ravel()
    plain = np.flatnonzero(np.bincount(junction)[junction] == 2)
    pairs = plain[np.argsort(junction[plain])].reshape(-1, 2) // 2
    joins = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(kept),) * 2)
    label = connected_components(joins, directed=False)[1]
    chain = np.full(len(edges), -1)
    chain[kept] = label
    return chain, kept[np.unique(label, return_index=True)[1]]


def _dissect(edges: Edges, leaders: Ints, tail: Ints, head: Ints) -> Ints:
    """Order the chains, given the pairs between which a truck can turn."""
    count = len(leaders)
    if not count:
        return leaders
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    low, high = np.divmod(np.unique((low * count + high)[(low >= 0) & (low < high)]), count)
    lon, lat = edges.lonlat[edges.start[leaders]].T
    return np.array(
        routingkit_cch.compute_order_inertial(
            count, low.tolist(), high.tolist(), lat.tolist(), lon.tolist()
        )
    )
