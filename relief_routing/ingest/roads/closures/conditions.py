"""The state of the roads under a set of closures: the time to drive any part of any edge."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import shapely

from relief_routing.ingest.arrays import Floats, Ints, Mask, Shapes, least_of_each, spread
from relief_routing.ingest.roads.closures.geometry import simple_parts
from relief_routing.ingest.roads.closures.read import Closure
from relief_routing.ingest.roads.closures.stretches import covered_stretches
from relief_routing.ingest.roads.graph.edges import Edges

_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class Conditions:
    """All edges are laid along one axis, with gaps, and the closures' effects summed along it."""

    def __init__(self, edges: Edges, closures: Sequence[Closure]) -> None:
        self.closures = closures
        self.stretches, self.closure_of = covered_stretches(edges, closures)
        factors = np.array([closure.speed_factor for closure in closures])
        self.factor = factors[self.closure_of]
        self._shuts = np.append(factors == 0, False)
        self._edges = edges
        edge, begin, end = self.stretches
        self._begin, self._end = _on_axis(edge, begin), _on_axis(edge, end)
        self._marks = np.unique(np.concatenate([[-1], self._begin, self._end]))
        self._ruling = self._ruling_closures()
        slowest, span = np.append(factors, 1)[self._ruling[:-1]], np.diff(self._marks)
        extra = span * (1 / np.where(slowest > 0, slowest, 1) - 1)
        self._shut_so_far = np.concatenate([[0], np.cumsum(span * (slowest == 0))])
        self._extra_so_far = np.concatenate([[0], np.cumsum(extra)])
        self.arc_seconds: Floats = edges.seconds.copy()
        arcs = np.flatnonzero(np.isin(np.arange(len(edges)), edge).repeat(2))
        self.arc_seconds.flat[arcs] = self.seconds(arcs, 0.0, 1.0)
        self.clear: Mask = np.isfinite(self.arc_seconds[:, 0]) | np.isfinite(self.arc_seconds[:, 1])

    def _ruling_closures(self) -> Ints:
        """From each mark to the next, the slowest closure there, or -1."""
        ruling = np.full(len(self._marks), -1)
        first, stop = (np.searchsorted(self._marks, at) for at in (self._begin, self._end))
        stretch, interval = spread(first, stop)
        slowest = least_of_each(interval, self.factor[stretch])
        ruling[interval[slowest]] = self.closure_of[stretch[slowest]]
        return ruling

    def effort(self, edge: Ints, begin: Floats | float, end: Floats | float) -> Floats:
        """The time between two fractions of each edge, as a share of its time when clear."""
        here, there = _on_axis(edge, begin), _on_axis(edge, end)
        shut, extra = (
            np.abs(np.interp(there, self._marks, total) - np.interp(here, self._marks, total))
            for total in (self._shut_so_far, self._extra_so_far)
        )
        return np.where(shut > 0, np.inf, np.abs(end - begin) + extra)

    def seconds(self, arc: Ints, begin: Floats | float, end: Floats | float) -> Floats:
        """The time to drive each arc between two fractions of its edge; inf if it can't be."""
        whole, effort = self._edges.seconds.flat[arc], self.effort(arc // 2, begin, end)
        drivable = np.isfinite(whole) & np.isfinite(effort)
        return np.where(drivable, whole, np.inf) * np.where(drivable, effort, 1)

    def shut_by(self, edge: Ints, fraction: Floats) -> Ints:
        """For each point of road, the position of a closure that shuts it, or -1."""
        at = _on_axis(edge, fraction)
        before, after = (
            self._ruling[np.searchsorted(self._marks, at, side) - 1] for side in _SIDES
        )
        return np.select([self._shuts[before], self._shuts[after]], [before, after], -1)

    def flooded_by(self, shapes: Shapes) -> Ints:
        """For each shape, the position of a closure whose shut area it touches, or -1."""
        found = np.full(len(shapes), -1)
        areas = [
            (position, part)
            for position, closure in enumerate(self.closures)
            if closure.speed_factor == 0
            for part in simple_parts(closure.shape)
            if isinstance(part, shapely.Polygon)
        ]
        if areas:
            owners, polygons = zip(*areas, strict=True)
            area, shape = shapely.STRtree(shapes).query(polygons, predicate="intersects")
            found[shape] = np.array(owners)[area]
        return found


def _on_axis(edge: Ints, fraction: Floats | float) -> Floats:
    return np.asarray(2.0 * edge + fraction)
