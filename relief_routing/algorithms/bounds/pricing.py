"""The pricing problem: the cheapest trip through each visit, when each visit earns a price.

A trip is relaxed to a *walk* that keeps to the capacity and never goes straight back to the visit
that it came from. These are known as q-routes with 2-cycle elimination. Every real trip is such a
walk, so no real trip is cheaper.

Loads and `sizes` are whole numbers of units. Visits are numbered from 0.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.compiled import entry_point, inlined

DEPOT = -1
# The cheapest walk to a visit, and the visit that it comes from (or DEPOT). `other_` is the
# cheapest that comes from elsewhere, for a walk that goes on to `origin` and may not turn back.
LABEL = np.dtype([("cost", "f8"), ("other_cost", "f8"), ("origin", "i4"), ("other_origin", "i4")])
Labels = NDArray[Any]


class Walks(NamedTuple):
    """The walks for each visit and load: forward ones from a depot, or backward ones to a depot."""

    labels: Labels  # [load, visit]; the visit's own load and price are included
    origins: NDArray[np.int32]  # [visit, i]: the visits that may be next to it on the depot's side
    times: Floats  # [visit, i]: the steps between them
    boundaries: NDArray[np.int32]  # [visit, i]: the boundary between them; see `Clusters`
    penalties: Floats  # by boundary: the rewards that a leg across it doesn't earn


@entry_point
def extend_walks(
    walks: Walks, sizes: Rows, prices: Floats, ends: Floats, weight: float, first: int, end: int
) -> None:
    """Fill the labels for the loads from `first` up to `end`, from those of the smaller loads.

    A second costs `weight`. `ends` is the cost of each visit's leg from or to the depot.
    """
    for load in range(first, end):
        for visit in range(len(sizes)):
            cost, other_cost, origin, other_origin = np.inf, np.inf, DEPOT, DEPOT
            if load == sizes[visit]:
                cost = ends[visit]
            elif load > sizes[visit]:
                shorter = walks.labels[load - sizes[visit]]
                for index in range(walks.origins.shape[1]):
                    candidate = walks.origins[visit, index]
                    label = shorter[np.uint32(candidate)]
                    total = label.other_cost if label.origin == visit else label.cost
                    total += weight * walks.times[visit, index]
                    total += walks.penalties[np.uint32(walks.boundaries[visit, index])]
                    if total < cost:
                        cost, other_cost, origin, other_origin = total, cost, candidate, origin
                    elif total < other_cost:
                        other_cost, other_origin = total, candidate
            label = walks.labels[load, visit]
            label.cost, label.other_cost = cost - prices[visit], other_cost - prices[visit]
            label.origin, label.other_origin = origin, other_origin


@entry_point
def join_walks(
    forward: Labels, backward: Labels, sizes: Rows, prices: Floats, trips: Floats
) -> None:
    """Set `trips[load, visit]` to the least cost of a trip with that load through the visit."""
    largest = 0
    for visit in range(len(sizes)):
        largest = max(largest, sizes[visit])
        for load in range(len(trips)):
            trips[load, visit] = np.inf
    for first in range(1, len(forward)):
        for second in range(1, min(len(forward), len(forward) - first + largest)):
            for visit in range(len(sizes)):
                load = first + second - sizes[visit]
                if 0 < load < len(forward):
                    cost = _joined(forward[first, visit], backward[second, visit]) + prices[visit]
                    trips[load, visit] = min(trips[load, visit], cost)


@inlined
def _joined(out: Any, home: Any) -> float:
    """The least cost of a forward and a backward walk that meet at a visit without a 2-cycle."""
    if out.origin != home.origin or out.origin == DEPOT:
        return float(out.cost + home.cost)
    return float(min(out.cost + home.other_cost, out.other_cost + home.cost))


class TripCounts(NamedTuple):
    """How often the chosen trips use each visit and boundary.

    One trip is chosen for each visit, and counts by that visit's share of the trip's load.
    """

    boundary: NDArray[np.int32]  # [visit, visit]: the boundary that a leg crosses; see `Clusters`
    covered: Floats  # by visit
    crossed: Floats  # by boundary
    last: Floats  # by the visit that a trip ends with


@entry_point
def count_trips(
    forward: Labels, backward: Labels, sizes: Rows, loads: Rows, counts: TripCounts
) -> None:
    """Add to `counts` the cheapest trip of `loads[visit]` through each visit, unless that is 0."""
    for visit in range(len(sizes)):
        if loads[visit] == 0:
            continue
        both, least, first = loads[visit] + sizes[visit], np.inf, 0
        for load in range(sizes[visit], loads[visit] + 1):
            cost = _joined(forward[load, visit], backward[both - load, visit])
            if cost < least:
                least, first = cost, load
        out, home = forward[first, visit], backward[both - first, visit]
        previous, following = out.origin, home.origin
        if previous == following and previous != DEPOT:
            if out.cost + home.other_cost <= out.other_cost + home.cost:
                following = home.other_origin
            else:
                previous = out.other_origin
        share = sizes[visit] / loads[visit]
        counts.covered[visit] += share
        _follow(forward, sizes, first, visit, previous, share, counts)
        counts.last[_follow(backward, sizes, both - first, visit, following, share, counts)] += (
            share
        )


@inlined
def _follow(
    labels: Labels,
    sizes: Rows,
    load: int,
    visit: int,
    origin: int,
    share: float,
    counts: TripCounts,
) -> int:
    """Count the visits from `origin` to the depot, and return the one beside the depot."""
    while origin != DEPOT:
        load -= sizes[visit]
        label = labels[load, origin]
        counts.crossed[counts.boundary[visit, origin]] += share
        visit, origin = origin, label.other_origin if label.origin == visit else label.origin
        counts.covered[visit] += share
    return visit
