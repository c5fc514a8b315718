"""The state of the roads under a set of closures: the time to drive any part of any edge."""

from collections.abc import Sequence

import numpy as np
import shapely

from relief_routing.ingest.roads.arrays import Floats, Ints, Mask, Shapes
from relief_routing.ingest.roads.closures import Closure
from relief_routing.ingest.roads.edges import Edges
from relief_routing.ingest.roads.shapes import simple_parts
from relief_routing.ingest.roads.stretches import covered_stretches


class Conditions:
    """All edges are laid along one axis, with gaps, and the closures' effects summed along it."""

    def __init__(self, edges: Edges, closures: Sequence[Closure]) -> None:
        self.closures = closures
        self.stretches, self.closure_of = covered_stretches(edges, closures)
        self.factor = np.array([closure.speed_factor for closure in closures])[self.closure_of]
        self._edges = edges
        edge, begin, end = self.stretches
        self._begin, self._end = _on_axis(edge, begin), _on_axis(edge, end)
        self._marks = np.unique(np.concatenate([[-1], self._begin, self._end]))
        slowest, span = self._slowest_factors(), np.diff(self._marks)
        extra = span * (1 / np.where(slowest > 0, slowest, 1) - 1)
        self._shut_so_far = np.concatenate([[0], np.cumsum(span * (slowest == 0))])
        self._extra_so_far = np.concatenate([[0], np.cumsum(extra)])
        every = np.arange(len(edges))
        self.arc_seconds: Floats = edges.seconds * self.effort(every, 0.0, 1.0)[:, None]
        self.clear: Mask = np.isfinite(self.arc_seconds[:, 0]) | np.isfinite(self.arc_seconds[:, 1])

    def _slowest_factors(self) -> Floats:
        """The speed factor between each two marks. Where closures overlap, the slowest holds."""
        slowest = np.ones(len(self._marks) - 1)
        first, stop = (np.searchsorted(self._marks, at) for at in (self._begin, self._end))
        for stretch in np.argsort(-self.factor).tolist():
            slowest[first[stretch] : stop[stretch]] = self.factor[stretch]
        return slowest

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
        found = np.full(len(edge), -1)
        shut = np.flatnonzero(self.factor == 0)
        for point in np.flatnonzero(np.isin(edge, self.stretches.edge[shut])):
            at = _on_axis(edge[point], fraction[point])
            over = shut[(self._begin[shut] <= at) & (at <= self._end[shut])]
            found[point] = self.closure_of[over[0]] if len(over) else -1
        return found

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
