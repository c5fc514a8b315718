"""The order in which to contract a road network: what lies on its narrowest cuts comes last."""

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, Mask
from relief_routing.ingest.earth import degree_metres
from relief_routing.ingest.linking import linked_groups
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.turns import Turns
from relief_routing.ingest.roads.routing.dissection import cut_depths

_PRUNING_ROUNDS = 20


def contraction_order(edges: Edges, turns: Turns) -> Ints:
    """The states of `turns` in the order in which to contract them, the least important first.

    Dead ends go first, then all but one edge of each unbranched road. Only the rest need the
    slow nested dissection.
    """
    rank = _pruning_round(edges)
    representatives, links = _chains(edges, rank == _PRUNING_ROUNDS)
    directions = np.where(edges.two_way[representatives], 2, 1)
    depths = cut_depths(_junction_points(edges), links, directions)
    rank[representatives] += 1 + depths.max(initial=0) - depths
    edge = turns.state_arc // 2
    return np.lexsort((edge, rank[edge]))


def _pruning_round(edges: Edges) -> Ints:
    """The round in which each edge is removed, if each round removes the last of every dead end.

    An edge that is never removed gets `_PRUNING_ROUNDS`.
    """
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
    """For each unbranched road between two forks: one of its edges, and the two junctions."""
    kept = np.flatnonzero(through)
    junction = edges.ends[kept].ravel()
    is_plain = np.bincount(junction)[junction] == 2
    plain, forks = np.flatnonzero(is_plain), np.flatnonzero(~is_plain)
    pairs = plain[np.argsort(junction[plain])].reshape(-1, 2) // 2
    chain = linked_groups(pairs, len(kept))
    tips = forks[np.argsort(chain[forks // 2])].reshape(-1, 2)
    return kept[tips[:, 0] // 2], junction[tips]


def _junction_points(edges: Edges) -> Floats:
    """The position of each junction on a flat map, in metres."""
    points = np.empty((len(edges.junction_id), 2))
    points[edges.ends] = edges.lonlat[np.column_stack([edges.start[:-1], edges.start[1:] - 1])]
    return points * degree_metres(points.mean(axis=0))
