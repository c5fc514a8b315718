"""The least cost between every two places.

Sources are taken a batch at a time, one to a lane, so that the processor relaxes a link for many
of them in one instruction. A sweep up their ancestors is followed by a sweep down the targets'.
"""

import numpy as np

from relief_routing.ingest.roads.arrays import Floats, Ints
from relief_routing.ingest.roads.routing.compiled import kernel
from relief_routing.ingest.roads.routing.metric import Ends, Metric, ancestors

_LANES = 32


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
    labels = np.empty((len(visited), _LANES))
    for first in range(0, places if len(reached) else 0, _LANES):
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
        here = labels[row[node]]
        for slot in range(start[node], start[node + 1]):
            cost = up[slot]
            if cost < np.inf:
                above = labels[row[higher[slot]]]
                for lane in range(len(here)):
                    above[lane] = min(above[lane], here[lane] + cost)


@kernel
def _sweep_down(
    nodes: Ints, row: Ints, start: Ints, higher: Ints, down: Floats, labels: Floats
) -> None:
    for node in nodes:
        here = labels[row[node]]
        for slot in range(start[node], start[node + 1]):
            cost = down[slot]
            if cost < np.inf:
                above = labels[row[higher[slot]]]
                for lane in range(len(here)):
                    here[lane] = min(here[lane], above[lane] + cost)
