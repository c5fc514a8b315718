"""The least cost between every two places: many-to-many shortest paths.

Sources are taken a batch at a time, one to a SIMD lane, so that the processor relaxes a link for
many of them in one instruction. Each batch sweeps up through the ancestors of its sources, and then
down through the ancestors of the targets.
"""

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints
from relief_routing.ingest.roads.routing.compiled import kernel
from relief_routing.ingest.roads.routing.metric import Ends, Metric, ancestors
from relief_routing.progress import raise_if_stopped

_LANES = 128


def cost_table(metric: Metric, sources: Ends, targets: Ends, places: int) -> Floats:
    """A row for each place's sources and a column for its targets; inf where there is no path."""
    hierarchy = metric.hierarchy
    rank, start, higher = hierarchy.rank, hierarchy.start, hierarchy.higher
    visited = ancestors(hierarchy, rank[np.concatenate([sources.node, targets.node])])
    row = np.zeros_like(rank)
    row[visited] = np.arange(len(visited))
    descent = ancestors(hierarchy, rank[targets.node])[::-1].copy()
    target_rows = row[rank[targets.node]]
    reached, first_target = np.unique(targets.place, return_index=True)

    table = np.full((places, places), np.inf)
    labels = np.empty((len(visited), min(places, _LANES)))
    for first in range(0, places if len(reached) else 0, _LANES):
        raise_if_stopped()
        batch = sources.of(first, first + _LANES)
        labels.fill(np.inf)
        np.minimum.at(labels, (row[rank[batch.node]], batch.place - first), batch.cost)
        _sweep_up(ancestors(hierarchy, rank[batch.node]), row, start, higher, metric.up, labels)
        _sweep_down(descent, row, start, higher, metric.down, labels)
        arrivals = np.minimum.reduceat(labels[target_rows] + targets.cost[:, None], first_target)
        table[first : first + _LANES, reached] = arrivals.T[: places - first]
    return table


@kernel
def _sweep_up(
    nodes: Ints, row: Ints, start: Ints, higher: Ints, up: Floats, labels: Floats
) -> None:
    for node in nodes:
        for slot in range(start[node], start[node + 1]):
            _relax(labels, row[node], row[higher[slot]], up[slot])


@kernel
def _sweep_down(
    nodes: Ints, row: Ints, start: Ints, higher: Ints, down: Floats, labels: Floats
) -> None:
    for node in nodes:
        for slot in range(start[node], start[node + 1]):
            _relax(labels, row[higher[slot]], row[node], down[slot])


@kernel
def _relax(labels: Floats, tail: int, head: int, cost: float) -> None:
    if cost < np.inf:
        for lane in range(labels.shape[1]):
            labels[head, lane] = min(labels[head, lane], labels[tail, lane] + cost)
