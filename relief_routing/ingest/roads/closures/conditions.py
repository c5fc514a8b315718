"""The state of the roads under a set of closures: the time to drive any part of any edge."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import shapely

from relief_routing.ingest.arrays import Floats, Ints, Mask, Shapes, argmin_by_group, expand_ranges
from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.closures.geometry import simple_parts
from relief_routing.ingest.roads.closures.stretches import Covered
from relief_routing.ingest.roads.graph.edges import Edges

_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class Conditions:
    """The driving times under a set of closures. Where closures overlap, the slowest counts.

    Every point of road has a coordinate on one axis: twice its edge's number, plus its fraction of
    the edge. Running totals of the shut length and of the extra time are kept along that axis, so
    the effect on any part of an edge is the difference of two totals.

    Attributes
    ----------
    stretches, closure_of, factor
        The stretches of road that closures cover, and for each the closure's position in
        `closures` and its speed factor.
    arc_seconds
        (edges, 2): the time to drive each arc; inf if it is shut or against a one-way.
    passable
        Which edges can be driven from end to end, in at least one direction.
    """

    def __init__(
        self, edges: Edges, closures: Sequence[Closure], covered: Covered, shut_arcs: Ints
    ) -> None:
        """`covered` is what the closures cover. `shut_arcs` are shut whatever the closures are."""
        self.closures = closures
        self.stretches, self.closure_of = covered
        factors = np.array([closure.speed_factor for closure in closures])
        self.factor = factors[self.closure_of]
        self._shuts = np.append(factors == 0, False)
        self._seconds = edges.seconds.copy()
        self._seconds.flat[shut_arcs] = np.inf
        edge, begin, end = self.stretches
        self._begin, self._end = _on_axis(edge, begin), _on_axis(edge, end)
        self._breakpoints = np.unique(np.concatenate([[-1], self._begin, self._end]))
        self._slowest = self._slowest_closures()
        slowest, span = np.append(factors, 1)[self._slowest[:-1]], np.diff(self._breakpoints)
        extra = span * (1 / np.where(slowest > 0, slowest, 1) - 1)
        self._shut_so_far = np.concatenate([[0], np.cumsum(span * (slowest == 0))])
        self._extra_so_far = np.concatenate([[0], np.cumsum(extra)])
        self.arc_seconds: Floats = self._seconds.copy()
        arcs = np.flatnonzero(np.isin(np.arange(len(edges)), edge).repeat(2))
        self.arc_seconds.flat[arcs] = self.seconds(arcs, 0.0, 1.0)
        forward, backward = np.isfinite(self.arc_seconds).T
        self.passable: Mask = forward | backward

    def _slowest_closures(self) -> Ints:
        """From each breakpoint to the next, the position of the slowest closure there, or -1."""
        found = np.full(len(self._breakpoints), -1)
        first, stop = (np.searchsorted(self._breakpoints, at) for at in (self._begin, self._end))
        stretch, interval = expand_ranges(first, stop)
        slowest = argmin_by_group(interval, self.factor[stretch])
        found[interval[slowest]] = self.closure_of[stretch[slowest]]
        return found

    def relative_time(self, edge: Ints, begin: Floats | float, end: Floats | float) -> Floats:
        """The time between two fractions of each edge, divided by the edge's time with no closure.

        It is inf if any of that part is shut.
        """
        here, there = _on_axis(edge, begin), _on_axis(edge, end)
        breakpoints = self._breakpoints
        shut, extra = (
            np.abs(np.interp(there, breakpoints, total) - np.interp(here, breakpoints, total))
            for total in (self._shut_so_far, self._extra_so_far)
        )
        return np.where(shut > 0, np.inf, np.abs(end - begin) + extra)

    def seconds(self, arc: Ints, begin: Floats | float, end: Floats | float) -> Floats:
        """The time to drive each arc between two fractions of its edge; inf if it can't be."""
        whole, share = self._seconds.flat[arc], self.relative_time(arc // 2, begin, end)
        drivable = np.isfinite(whole) & np.isfinite(share)
        return np.where(drivable, whole, np.inf) * np.where(drivable, share, 1)

    def shut_by(self, edge: Ints, fraction: Floats) -> Ints:
        """For each point of road, the position of a closure that shuts it, or -1."""
        at = _on_axis(edge, fraction)
        before, after = (
            self._slowest[np.searchsorted(self._breakpoints, at, side) - 1] for side in _SIDES
        )
        return np.select([self._shuts[before], self._shuts[after]], [before, after], -1)

    def closed_area_touching(self, shapes: Shapes) -> Ints:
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
