"""Why a place can't be used, and what the planner can do about it."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from relief_routing.ingest.arrays import Ints, Mask
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.matrix.snapping import Stops
from relief_routing.ingest.roads.state import Roads
from relief_routing.phrases import format_distance

_REOPEN = "If it can be reached after all, correct the closure."


class Reasons:
    def __init__(self, roads: Roads, stops: Stops, max_metres: float) -> None:
        self._roads, self._stops, self._max_metres = roads, stops, max_metres

    def unusable(self, place: int) -> str:
        """For a place that has no stop."""
        stops, closures = self._stops, self._roads.closures
        if stops.covered_by[place] >= 0:
            return f"Inside the closure {closures[stops.covered_by[place]].label}. {_REOPEN}"
        if stops.too_far[place]:
            return (
                f"{format_distance(stops.spots.metres[place])} from the nearest road where a "
                f"truck can stop; the limit is {format_distance(self._max_metres)}. Check its "
                "position, use roads that cover it, or raise --max-road-distance."
            )
        closure = closures[stops.barred_by[place]]
        return f"Cut off by the closure {closure.label}, which covers its way in. {_REOPEN}"

    def stranded(self, place: int, partners: Mask, kind: str) -> str:
        """For a place with no round trip to any of its `partners`, which are each a `kind`."""
        circuit = self._roads.prepared.circuit[self._stops.spots.edge]
        if circuit[place] < 0:
            return (
                f"Not connected to any {kind}: its road is one-way, and the road data has no way "
                "there and back. Use roads that reach further, or move it to a connected road."
            )
        neighbours = partners & (circuit == circuit[place]) & ~self._stops.too_far
        if neighbours.any() and (cause := self._cause(place, neighbours)) >= 0:
            return (
                f"Cut off from every {kind} by the closure {self._roads.closures[cause].label}, "
                f"alone or with others. {_REOPEN}"
                + (" Otherwise add a depot on its side." if kind == "depot" else "")
            )
        if not (partners & self._stops.usable).any():
            return f"No {kind} can be used. Correct the {kind}s, or add one."
        return (
            f"Not connected to any {kind} by road: the road data has a gap, a barrier or water "
            f"between them. Add a {kind} on its side, or move it to a connected road."
        )

    def _cause(self, place: int, partners: Mask) -> int:
        """The closure that keeps a place from partners that it would otherwise reach, or -1."""
        stops = self._stops
        if not (partners & stops.usable).any():
            return int(
                np.where(stops.covered_by >= 0, stops.covered_by, stops.barred_by)[partners][0]
            )
        return self._nearest_on_border(place) if (self._roads.conditions.factor == 0).any() else -1

    def _nearest_on_border(self, place: int) -> int:
        """The nearest of the closures that border on the open roads around a place."""
        edges, conditions, spots = self._roads.edges, self._roads.conditions, self._stops.spots
        own = spots.edge[[place, place]]
        exits = np.isfinite(conditions.effort(own, spots.fraction[place], np.array([0.0, 1.0])))
        stretch, edge, sides = self._shut_stretches
        bordering = edge == own[0]
        for region in self._open_region[edges.ends[own[0]][exits]]:
            bordering |= (sides[0] == region) != (sides[1] == region)
        causes = np.flatnonzero(bordering) if bordering.any() else np.arange(len(edge))
        metres = metres_between(edges.lonlat[edges.start[edge[causes]]], spots.lonlat[place])
        return int(conditions.closure_of[stretch[causes[metres.argmin()]]])

    @cached_property
    def _shut_stretches(self) -> tuple[Ints, Ints, Ints]:
        """Their positions, their edges, and the regions at each end of those."""
        conditions = self._roads.conditions
        stretch = np.flatnonzero(conditions.factor == 0)
        edge = conditions.stretches.edge[stretch]
        return stretch, edge, self._open_region[self._roads.edges.ends[edge].T.copy()]

    @cached_property
    def _open_region(self) -> Ints:
        """By junction, a label shared by all that open roads join, one-ways aside."""
        edges = self._roads.edges
        tail, head = edges.ends[self._roads.conditions.clear].T
        graph = coo_array((np.ones(len(tail)), (tail, head)), (len(edges.junction_id),) * 2)
        return connected_components(graph, directed=False)[1]
