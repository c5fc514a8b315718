"""The cheapest trip through each visit, when visits carry prices.

A trip is relaxed to a walk that keeps to the capacity and never goes straight back to the visit
it came from. Every real trip is such a walk, so no real trip is cheaper.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.compiled import entry_point, inlined

DEPOT = -1
# The cheapest walk, and the cheapest that comes from another visit than that one does.
LABEL = np.dtype([("cost", "f8"), ("other_cost", "f8"), ("origin", "i4"), ("other_origin", "i4")])
Labels = NDArray[Any]


class Walks(NamedTuple):
    """Walks between a depot and each visit, with each load: outward ones, or homeward ones."""

    labels: Labels  # [load, visit]; the visit's own load and price are included
    origins: NDArray[np.int32]  # [visit, i]: the visits that may be next to it on the depot's side
    times: Floats  # [visit, i]: the steps between them
    seams: NDArray[np.int32]  # [visit, i]
    tolls: Floats  # by seam


@entry_point
def extend_walks(walks: Walks, sizes: Rows, prices: Floats, ends: Floats, weight: float) -> None:
    """Fill the labels. A second costs `weight`, and the leg at the depot costs `ends`."""
    for load in range(len(walks.labels)):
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
                    total += walks.tolls[np.uint32(walks.seams[visit, index])]
                    if total < cost:
                        cost, other_cost, origin, other_origin = total, cost, candidate, origin
                    elif total < other_cost:
                        other_cost, other_origin = total, candidate
            label = walks.labels[load, visit]
            label.cost, label.other_cost = cost - prices[visit], other_cost - prices[visit]
            label.origin, label.other_origin = origin, other_origin


@entry_point
def join_walks(
    outward: Labels, homeward: Labels, sizes: Rows, prices: Floats, trips: Floats
) -> None:
    """Set `trips[load, visit]` to the least cost of a trip with that load through the visit."""
    largest = 0
    for visit in range(len(sizes)):
        largest = max(largest, sizes[visit])
        for load in range(len(trips)):
            trips[load, visit] = np.inf
    for first in range(1, len(outward)):
        for second in range(1, min(len(outward), len(outward) - first + largest)):
            for visit in range(len(sizes)):
                load = first + second - sizes[visit]
                if 0 < load < len(outward):
                    cost = _joined(outward[first, visit], homeward[second, visit]) + prices[visit]
                    trips[load, visit] = min(trips[load, visit], cost)


@inlined
def _joined(out: Any, home: Any) -> float:
    if out.origin != home.origin or out.origin == DEPOT:
        return float(out.cost + home.cost)
    return float(min(out.cost + home.other_cost, out.other_cost + home.cost))


class Tally(NamedTuple):
    """What the chosen trips do. Each counts by its visit's share of its load."""

    seam: NDArray[np.int32]  # [visit, visit]: the seam that a leg crosses; see `Clusters`
    covered: Floats  # by visit
    crossed: Floats  # by seam
    last: Floats  # by the visit that a trip ends with


@entry_point
def count_trips(outward: Labels, homeward: Labels, sizes: Rows, loads: Rows, tally: Tally) -> None:
    """Follow the trip of `loads[visit]` through each visit, if that is not 0."""
    for visit in range(len(sizes)):
        if loads[visit] == 0:
            continue
        both, least, first = loads[visit] + sizes[visit], np.inf, 0
        for load in range(sizes[visit], loads[visit] + 1):
            cost = _joined(outward[load, visit], homeward[both - load, visit])
            if cost < least:
                least, first = cost, load
        out, home = outward[first, visit], homeward[both - first, visit]
        previous, following = out.origin, home.origin
        if previous == following and previous != DEPOT:
            if out.cost + home.other_cost <= out.other_cost + home.cost:
                following = home.other_origin
            else:
                previous = out.other_origin
        share = sizes[visit] / loads[visit]
        tally.covered[visit] += share
        _follow(outward, sizes, first, visit, previous, share, tally)
        tally.last[_follow(homeward, sizes, both - first, visit, following, share, tally)] += share


@inlined
def _follow(
    labels: Labels, sizes: Rows, load: int, visit: int, origin: int, share: float, tally: Tally
) -> int:
    """Count the visits from `origin` to the depot, and return the one beside the depot."""
    while origin != DEPOT:
        load -= sizes[visit]
        label = labels[load, origin]
        tally.crossed[tally.seam[visit, origin]] += share
        visit, origin = origin, label.other_origin if label.origin == visit else label.origin
        tally.covered[visit] += share
    return visit
