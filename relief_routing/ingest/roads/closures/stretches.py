"""Find the stretches of road that each closure covers."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
import shapely.ops
from shapely.geometry.base import BaseGeometry

from relief_routing.ingest.arrays import Floats, Ints, Mask, argmin_by_group
from relief_routing.ingest.earth import Box, degree_metres, nearest_on_segments
from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.closures.geometry import PolygonClipper, simple_parts
from relief_routing.ingest.roads.graph.edges import Edges

POINT_REACH_M = 50.0  # the furthest that a point may be from the road that it closes
_POINT_TIE_M = 3.0  # a point also closes a road that is only this much further than the nearest
_MEDIAN_STRIP_M = 30.0  # the widest gap between the two halves of a dual carriageway
_LINE_REACH_M = 10.0  # the furthest that a line may be from the road that it was drawn along
_FOLLOWED_M = 50.0  # a line closes the roads beside it if it follows them this far, or half its way
_PARALLEL = np.cos(np.radians(30))  # directions within this angle count as the same
_ROADBLOCK_M = 0.5  # half the length of road that a point or a crossing line shuts


class Stretches(NamedTuple):
    """Parts of edges, between two fractions of their length."""

    edge: Ints
    begin: Floats
    end: Floats


class Covered(NamedTuple):
    """All the stretches that some closures cover, and for each the position of its closure."""

    stretches: Stretches
    closure_of: Ints


_NOTHING = Stretches(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))


def covered_stretches(edges: Edges, closures: Sequence[Closure]) -> Covered:
    if not closures:
        return Covered(_NOTHING, _NOTHING.edge)
    finder = _StretchFinder(edges, closures)
    found = [_joined(list(finder.under(closure))) for closure in closures]
    counts = [len(each.edge) for each in found]
    return Covered(_joined(found), np.repeat(np.arange(len(found)), counts))


def _joined(parts: list[Stretches]) -> Stretches:
    return Stretches(*(np.concatenate(column) for column in zip(_NOTHING, *parts, strict=True)))


class _StretchFinder:
    """Finds the stretches under one closure after another, among the edges near any of them."""

    def __init__(self, edges: Edges, closures: Sequence[Closure]) -> None:
        self._edges = edges
        everything = Box(*shapely.total_bounds([closure.shape for closure in closures]))
        low, high = edges.bounds()
        reach = everything.widened(POINT_REACH_M + _MEDIAN_STRIP_M)
        self._nearby = np.flatnonzero(reach.overlaps(low, high))
        self._low, self._high = (np.asfortranarray(at[self._nearby]) for at in (low, high))

    def under(self, closure: Closure) -> Iterator[Stretches]:
        """The stretches that each polygon, line and point of a closure covers.

        A point, or a line across a road, covers almost no length. So if it only slows the road, it
        slows the whole edge.
        """
        slows = 0 < closure.speed_factor < 1
        for part in simple_parts(closure.shape):
            if isinstance(part, shapely.Polygon):
                yield self._under_area(part, closure.over_bridges)
                continue
            if isinstance(part, shapely.Point):
                roadblocks = self._at_point(shapely.get_coordinates(part))
            else:
                along, roadblocks = self._on_line(part)
                yield along
                if slows and len(along.edge):
                    continue
            whole = Stretches(
                roadblocks.edge, np.zeros_like(roadblocks.begin), np.ones_like(roadblocks.end)
            )
            yield whole if slows else roadblocks

    def _near(self, shape: BaseGeometry) -> Ints:
        """Positions among the nearby edges of those whose bounds touch a shape's."""
        return np.flatnonzero(Box(*shape.bounds).overlaps(self._low, self._high))

    def _segments_near(self, shape: BaseGeometry) -> Ints:
        return self._edges.segments(self._nearby[self._near(shape)])[1]

    def _under_area(self, area: BaseGeometry, over_bridges: bool) -> Stretches:
        edges, near = self._edges, self._near(area)
        near = near if over_bridges else near[~edges.bridge[self._nearby[near]]]
        if not len(near):
            return _NOTHING
        clipper = PolygonClipper(area)
        crossing = clipper.may_cross(self._low[near], self._high[near])
        apart = self._nearby[near[~crossing]]
        whole = apart[clipper.holds(edges.lonlat[edges.start[apart]])]
        partly = self._inside(clipper, edges.segments(self._nearby[near[crossing]])[1])
        return _joined([Stretches(whole, np.zeros(len(whole)), np.ones(len(whole))), partly])

    def _inside(self, clipper: PolygonClipper, segments: Ints) -> Stretches:
        edges = self._edges
        row, *tips = clipper.parts_inside(edges.lonlat[segments], edges.lonlat[segments + 1])
        segment = segments[row]
        return Stretches(edges.edge_of(segment), *(edges.fraction_at(segment, tip) for tip in tips))

    def _at_point(self, lonlat: Floats) -> Stretches:
        """A short stretch of the nearest road, and of its other half on a dual carriageway."""
        edges = self._edges
        reach = Box.around(lonlat).widened(POINT_REACH_M + _MEDIAN_STRIP_M)
        segment = self._segments_near(shapely.box(*reach))
        along, metres = nearest_on_segments(
            lonlat, edges.lonlat[segment], edges.lonlat[segment + 1]
        )
        fraction = edges.fraction_at(segment, along)
        if not len(segment) or metres.min() > POINT_REACH_M:
            return _NOTHING
        best = argmin_by_group(edges.edge_of(segment), metres)
        segment, fraction, metres = segment[best], fraction[best], metres[best]
        edge, nearest = edges.edge_of(segment), metres.argmin()
        further = metres - metres[nearest]
        chosen = further <= _POINT_TIE_M
        opposite = opposite_half(edges, segment, segment[nearest]) & (further <= _MEDIAN_STRIP_M)
        if opposite.any():
            chosen[np.where(opposite, metres, np.inf).argmin()] = True
        half = _ROADBLOCK_M / np.maximum(edges.metres[edge], _ROADBLOCK_M)
        begin, end = np.maximum(fraction - half, 0), np.minimum(fraction + half, 1)
        return Stretches(edge[chosen], begin[chosen], end[chosen])

    def _on_line(self, line: BaseGeometry) -> tuple[Stretches, Stretches]:
        """The roads that a line runs along, and the places where it crosses roads.

        A line drawn along a road often runs a little too far. So a few metres at each of its ends
        are ignored, which leaves the junctions there open.
        """
        scale = degree_metres(shapely.get_coordinates(line)[0])
        flat = shapely.LineString(shapely.get_coordinates(line) * scale)
        tip = min(_LINE_REACH_M, flat.length / 4)
        body = shapely.ops.substring(flat, tip, flat.length - tip)

        def band(
            centre: BaseGeometry, metres: float, cap: Literal["flat", "round"]
        ) -> BaseGeometry:
            return shapely.transform(centre.buffer(metres, cap_style=cap), lambda xy: xy / scale)

        along = _joined(
            [
                self._along(band(shapely.LineString(pair), _LINE_REACH_M, "flat"), pair / scale)
                for pair in _pairs(body)
            ]
        )
        followed = ((along.end - along.begin) * self._edges.metres[along.edge]).sum()
        follows = followed >= body.length / 2
        strip = band(body if follows else flat, _ROADBLOCK_M, "round")
        crossings = self._inside(PolygonClipper(strip), self._segments_near(strip))
        return along if follows or followed >= _FOLLOWED_M else _NOTHING, crossings

    def _along(self, band: BaseGeometry, pair: Floats) -> Stretches:
        """The road in `band` that is parallel to the line between a `pair` of points."""
        segments, lonlat = self._segments_near(band), self._edges.lonlat
        alignment = _directions(lonlat[segments], lonlat[segments + 1]) @ _directions(*pair)
        return self._inside(PolygonClipper(band), segments[np.abs(alignment) >= _PARALLEL])


def opposite_half(edges: Edges, segments: Ints, segment: int) -> Mask:
    """Which of `segments` run one-way against `segment`, with the same name and class."""
    both = np.append(segments, segment)
    edge = edges.edge_of(both)
    forward, backward = np.isfinite(edges.seconds[edge]).T
    flow = _directions(edges.lonlat[both], edges.lonlat[both + 1])
    flow *= (forward.astype(int) - backward)[:, None]
    alike = (edges.name[edge] == edges.name[edge[-1]]) & (
        edges.road_class[edge] == edges.road_class[edge[-1]]
    )
    return np.asarray(alike & (flow @ flow[-1] < -_PARALLEL))[:-1]


def _pairs(line: BaseGeometry) -> Floats:
    points = shapely.get_coordinates(line)
    return np.stack([points[:-1], points[1:]], axis=1)


def _directions(start: Floats, end: Floats) -> Floats:
    """Unit vectors (east, north) from each start towards its end."""
    step = (end - start) * degree_metres(start)
    return np.asarray(step / np.maximum(np.linalg.norm(step, axis=-1, keepdims=True), 1e-9))
