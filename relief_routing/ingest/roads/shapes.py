"""Plane geometry on many short lines at once."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.ingest.roads.arrays import Floats, Ints, Mask, Shapes


def simple_parts(shape: BaseGeometry) -> Iterator[BaseGeometry]:
    """The single points, lines and polygons in a shape."""
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from simple_parts(part)
    elif not shape.is_empty:
        yield shape


def lines_between(start: Floats, end: Floats) -> Shapes:
    return np.asarray(shapely.linestrings(np.stack([start, end], axis=1)), dtype=object)


class Outline:
    """A polygon that cuts lines. Shapely's overlay would go over a flood's every side for each."""

    def __init__(self, polygon: BaseGeometry) -> None:
        self._polygon = polygon
        shapely.prepare(polygon)
        corners, ring = shapely.get_coordinates(shapely.get_rings(polygon), return_index=True)
        side = np.flatnonzero(ring[:-1] == ring[1:])
        self._start, self._end = corners[side], corners[side + 1]
        self._sides = shapely.STRtree(lines_between(self._start, self._end))

    def holds(self, points: Floats) -> Mask:
        return np.asarray(shapely.intersects_xy(self._polygon, *points.T))

    def may_cross(self, shapes: Shapes) -> Mask:
        return np.isin(np.arange(len(shapes)), self._sides.query(shapes)[0])

    def parts_inside(self, start: Floats, end: Floats) -> tuple[Ints, Floats, Floats]:
        """For each part of a straight line inside: the line, and how far along it each tip is."""
        line, side = self._sides.query(lines_between(start, end))
        run = self._end[side] - self._start[side]
        with np.errstate(divide="ignore", invalid="ignore"):
            along = _cross(self._start[side] - start[line], run) / _cross((end - start)[line], run)
        meets, every = (along > 0) & (along < 1), np.arange(len(start))
        line = np.concatenate([line[meets], every, every])
        along = np.concatenate([along[meets], np.zeros(len(start)), np.ones(len(start))])
        order = np.lexsort((along, line))
        line, begin, stop = line[order][:-1], along[order][:-1], along[order][1:]
        middle = start[line] + ((begin + stop) / 2)[:, None] * (end - start)[line]
        inside = (stop - begin > 1e-9) & self.holds(middle)
        return line[inside], begin[inside], stop[inside]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
