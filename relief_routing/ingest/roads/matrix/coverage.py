"""Whether the part of the map that was read may have left out a detour."""

from collections.abc import Sequence
from itertools import starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from relief_routing.ingest.arrays import Floats, Ints, argmin_by_group
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.graph.spatial_index import RoadPoints
from relief_routing.ingest.roads.matrix.snapping import snap
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.ingest.roads.state import Roads


def may_lack_a_detour(
    roads: Roads, lonlat: Floats, max_metres: float, sizes: Sequence[VehicleSize]
) -> bool:
    """Whether two places with no way between them might have one on roads outside the area read.

    Such a way would lead out of the area from the one place, and into the area to the other.
    """
    if (area := roads.complete_within) is None:
        return False
    stops = snap(roads, lonlat, max_metres)
    points = stops.points.take(stops.usable)
    by_class = (roads.for_vehicle(size) for size, *_ in roads.classes(sizes))
    return any(_may_lack_one(each, points, area) for each in by_class)


def _may_lack_one(roads: Roads, points: RoadPoints, area: Box) -> bool:
    """Places in one strongly connected component reach the same roads, so one of each is tested."""
    component = roads.component[points.edge]
    group = np.where(component >= 0, component, -1 - np.arange(len(component)))
    samples = points.take(argmin_by_group(group, points.metres))
    if len(samples.edge) < 2:
        return False
    reachability = _Reachability(roads, area)
    pairs = list(zip(samples.edge, samples.fraction, strict=True))
    ahead = starmap(reachability.ahead, pairs)
    behind = list(starmap(reachability.behind, pairs))
    return any(
        origin != destination and there.leaves_area and not (here.states & there.states).any()
        for origin, here in enumerate(ahead)
        if here.leaves_area
        for destination, there in enumerate(behind)
    )


class _Reach(NamedTuple):
    states: NDArray[np.uint8]  # a bit for each state of the graph of turns: whether it is reached
    leaves_area: bool


class _Reachability:
    """Finds all that can be driven to from a point of road, and all that leads to it."""

    def __init__(self, roads: Roads, area: Box) -> None:
        self._roads = roads
        low, high = roads.edges.bounds()
        self._outside = ~(area.holds(low) & area.holds(high))
        self._forward = roads.turns.links(roads.conditions.arc_seconds)
        self._backward = self._forward.T.tocsr()

    def ahead(self, edge: int, fraction: float) -> _Reach:
        """All that can be driven to from this point."""
        arcs, turns = np.array([2 * edge, 2 * edge + 1]), self._roads.turns
        arcs = arcs[np.isfinite(self._roads.conditions.seconds(arcs, fraction, 1.0 - arcs % 2))]
        return self._reach(
            self._forward,
            turns.head[np.isin(turns.tail, arcs) & np.isfinite(turns.cost)],
            arcs // 2,
        )

    def behind(self, edge: int, fraction: float) -> _Reach:
        """All from which this point can be driven to."""
        arcs = np.array([2 * edge, 2 * edge + 1])
        arcs = arcs[np.isfinite(self._roads.conditions.seconds(arcs, arcs % 2 * 1.0, fraction))]
        states = np.flatnonzero(np.isin(self._roads.turns.state_arc, arcs))
        return self._reach(self._backward, states, arcs // 2)

    def _reach(self, links: csr_array, starts: Ints, own_edge: Ints) -> _Reach:
        state_arc = self._roads.turns.state_arc
        reached = np.zeros(len(state_arc), dtype=bool)
        for state in starts:
            if not reached[state]:
                reached[breadth_first_order(links, state, return_predecessors=False)] = True
        touched = np.append(state_arc[reached] // 2, own_edge)
        return _Reach(np.packbits(reached), bool(self._outside[touched].any()))
