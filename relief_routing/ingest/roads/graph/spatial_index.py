"""Find the points of road nearest to a position."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from relief_routing.ingest.arrays import Floats, Ints, Mask, argmin_by_group, expand_ranges
from relief_routing.ingest.earth import in_space, nearest_on_segments
from relief_routing.ingest.roads.graph.edges import Edges

_SPACING_M = 100.0


class RoadPoints(NamedTuple):
    """Points on edges, each found for some place."""

    edge: Ints
    fraction: Floats  # how far along the edge, from 0 to 1
    lonlat: Floats
    metres: Floats  # from the place

    def take(self, rows: Ints | Mask) -> "RoadPoints":
        """A copy of some rows."""
        return RoadPoints(
            self.edge[rows], self.fraction[rows], self.lonlat[rows], self.metres[rows]
        )

    def put(self, rows: Ints | Mask | int, others: "RoadPoints") -> None:
        """Overwrite some rows, in place."""
        for column, values in zip(self, others, strict=True):
            column[rows] = values


class RoadIndex:
    """A k-d tree of points spaced along the `chosen` edges, of which there must be at least one."""

    def __init__(self, edges: Edges, chosen: Mask) -> None:
        self._edges = edges
        wanted = np.flatnonzero(chosen)
        position, segment = edges.segments(wanted)
        metres = np.diff(edges.fraction)[segment] * edges.metres[wanted[position]]
        counts = (metres // _SPACING_M).astype(np.int64) + 1
        owner, step = expand_ranges(np.zeros_like(counts), counts)
        self._segment = segment[owner]
        start, end = (edges.lonlat.take(self._segment + tip, axis=0) for tip in (0, 1))
        samples = start + ((step + 0.5) / counts[owner])[:, None] * (end - start)
        self._tree = KDTree(in_space(samples), 32, compact_nodes=False, balanced_tree=False)

    def nearest(self, lonlat: Floats) -> RoadPoints:
        """The nearest point of road to each position."""
        place, points = self.candidates(lonlat, 0)
        return points.take(argmin_by_group(place, points.metres))

    def candidates(self, lonlat: Floats, slack_m: float) -> tuple[Ints, RoadPoints]:
        """The nearest point of each segment near each position, after the position's index.

        Every segment is included that is at most `slack_m` further off than the nearest. Some that
        are further off may be included too.
        """
        edges, points = self._edges, in_space(lonlat)
        reach = self._tree.query(points)[0] + _SPACING_M / 2 + 1 + slack_m
        samples = np.asarray(self._tree.query_ball_point(points, reach))
        place = np.repeat(np.arange(len(lonlat)), [len(each) for each in samples])
        segment = self._segment[np.concatenate([[], *samples]).astype(np.int64)]
        start, end = edges.lonlat[segment], edges.lonlat[segment + 1]
        along, metres = nearest_on_segments(lonlat[place], start, end)
        position = start + along[:, None] * (end - start)
        return place, RoadPoints(
            edges.edge_of(segment), edges.fraction_at(segment, along), position, metres
        )
