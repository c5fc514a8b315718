"""Find the stretches of road that each closure covers."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
import shapely.ops
from shapely.geometry.base import BaseGeometry

from relief_routing.ingest.arrays import Floats, Ints, Mask, least_of_each
from relief_routing.ingest.earth import Box, degree_metres, nearest_on_segments
from relief_routing.ingest.roads.closures.geometry import Outline, simple_parts
from relief_routing.ingest.roads.closures.read import Closure
from relief_routing.ingest.roads.graph.edges import Edges

POINT_REACH_M = 50.0  # from a point to the road that it means
_POINT_TIE_M = 3.0  # a road this little further off than the nearest is meant as well
_MEDIAN_STRIP_M = 30.0  # between the two halves of a dual carriageway
_LINE_REACH_M = 10.0  # from a line to the road that it was drawn along
_FOLLOWED_M = 50.0  # less than this beside a road is chance, unless it is most of the line
_PARALLEL = np.cos(np.radians(30))
_CUT_M = 0.5  # half the length of road that a point or a crossing line shuts


class Stretches(NamedTuple):
    """Parts of edges, between two fractions of their length."""

    edge: Ints
    begin: Floats
    end: Floats


_NOTHING = Stretches(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))


def covered_stretches(edges: Edges, closures: Sequence[Closure]) -> tuple[Stretches, Ints]:
    """All covered stretches, and for each the position of its closure."""
    if not closures:
        return _NOTHING, _NOTHING.edge
    finder = _Finder(edges, closures)
    found = [_joined(list(finder.under(closure))) for closure in closures]
    return _joined(found), np.repeat(np.arange(len(found)), [len(each.edge) for each in found])


def _joined(parts: list[Stretches]) -> Stretches:
    return Stretches(*(np.concatenate(column) for column in zip(_NOTHING, *parts, strict=True)))


class _Finder:
    def __init__(self, edges: Edges, closures: Sequence[Closure]) -> None:
        self._edges = edges
        everything = Box(*shapely.total_bounds([closure.shape for closure in closures]))
        low, high = edges.bounds()
        reach = everything.widened(POINT_REACH_M + _MEDIAN_STRIP_M)
        self._nearby = np.flatnonzero(reach.overlaps(low, high))
        self._low, self._high = (np.asfortranarray(at[self._nearby]) for at in (low, high))

    def under(self, closure: Closure) -> Iterator[Stretches]:
        """A point or a crossing line that only slows has no length, so it slows the whole edge."""
        for part in simple_parts(closure.shape):
            if isinstance(part, shapely.Polygon):
                yield self._under_area(part, closure.over_bridges)
                continue
            if isinstance(part, shapely.Point):
                cuts = self._at_point(shapely.get_coordinates(part))
            else:
                along, cuts = self._on_line(part)
                yield along
                if closure.speed_factor and len(along.edge):
                    continue
            whole = Stretches(cuts.edge, np.zeros_like(cuts.begin), np.ones_like(cuts.end))
            yield whole if closure.speed_factor else cuts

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
        outline = Outline(area)
        crossing = outline.may_cross(self._low[near], self._high[near])
        apart = self._nearby[near[~crossing]]
        whole = apart[outline.holds(edges.lonlat[edges.start[apart]])]
        partly = self._inside(outline, edges.segments(self._nearby[near[crossing]])[1])
        return _joined([Stretches(whole, np.zeros(len(whole)), np.ones(len(whole))), partly])

    def _inside(self, outline: Outline, segments: Ints) -> Stretches:
        edges = self._edges
        row, *tips = outline.parts_inside(edges.lonlat[segments], edges.lonlat[segments + 1])
        segment = segments[row]
        return Stretches(edges.edge_of(segment), *(edges.fraction_at(segment, tip) for tip in tips))

    def _at_point(self, lonlat: Floats) -> Stretches:
        """The nearest road, and the other half of it if it is a dual carriageway."""
        edges = self._edges
        reach = Box.around(lonlat).widened(POINT_REACH_M + _MEDIAN_STRIP_M)
        segment = self._segments_near(shapely.box(*reach))
        along, metres = nearest_on_segments(
            lonlat, edges.lonlat[segment], edges.lonlat[segment + 1]
        )
        fraction = edges.fraction_at(segment, along)
        if not len(segment) or metres.min() > POINT_REACH_M:
            return _NOTHING
        best = least_of_each(edges.edge_of(segment), metres)
        segment, fraction, metres = segment[best], fraction[best], metres[best]
        edge, nearest = edges.edge_of(segment), metres.argmin()
        further = metres - metres[nearest]
        meant = further <= _POINT_TIE_M
        opposite = self._opposite_half(segment, segment[nearest]) & (further <= _MEDIAN_STRIP_M)
        if opposite.any():
            meant[np.where(opposite, metres, np.inf).argmin()] = True
        half = _CUT_M / np.maximum(edges.metres[edge], _CUT_M)
        begin, end = np.maximum(fraction - half, 0), np.minimum(fraction + half, 1)
        return Stretches(edge[meant], begin[meant], end[meant])

    def _opposite_half(self, segments: Ints, segment: int) -> Mask:
        edges, both = self._edges, np.append(segments, segment)
        edge = edges.edge_of(both)
        forward, backward = np.isfinite(edges.seconds[edge]).T
        flow = _directions(edges.lonlat[both], edges.lonlat[both + 1])
        flow *= (forward.astype(int) - backward)[:, None]
        alike = (edges.name[edge] == edges.name[edge[-1]]) & (
            edges.road_class[edge] == edges.road_class[edge[-1]]
        )
        return np.asarray(alike & (flow @ flow[-1] < -_PARALLEL))[:-1]

    def _on_line(self, line: BaseGeometry) -> tuple[Stretches, Stretches]:
        """The roads that a line runs along, and the places where it crosses roads.

        A line drawn along a road tends to overshoot, so its tips leave the junctions open.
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
        cut = band(body if follows else flat, _CUT_M, "round")
        crossings = self._inside(Outline(cut), self._segments_near(cut))
        return along if follows or followed >= _FOLLOWED_M else _NOTHING, crossings

    def _along(self, band: BaseGeometry, pair: Floats) -> Stretches:
        segments, lonlat = self._segments_near(band), self._edges.lonlat
        alignment = _directions(lonlat[segments], lonlat[segments + 1]) @ _directions(*pair)
        return self._inside(Outline(band), segments[np.abs(alignment) >= _PARALLEL])


def _pairs(line: BaseGeometry) -> Floats:
    points = shapely.get_coordinates(line)
    return np.stack([points[:-1], points[1:]], axis=1)


def _directions(start: Floats, end: Floats) -> Floats:
    step = (end - start) * degree_metres(start)
    return np.asarray(step / np.maximum(np.linalg.norm(step, axis=-1, keepdims=True), 1e-9))
