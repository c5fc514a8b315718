"""Plane geometry on many short lines at once."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.ingest.arrays import Floats, Ints, Mask, Shapes

_GRID_CELLS = 512


def simple_parts(shape: BaseGeometry) -> Iterator[BaseGeometry]:
    """The single points, lines and polygons in a shape."""
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from simple_parts(part)
    elif not shape.is_empty:
        yield shape


def lines_between(start: Floats, end: Floats) -> Shapes:
    """A straight line from each start to its end."""
    return np.asarray(shapely.linestrings(np.stack([start, end], axis=1)), dtype=object)


class PolygonClipper:
    """Clips many short, straight lines to one polygon.

    Shapely's intersection would visit every side of the polygon for each line, and a flood has
    very many sides. Here the sides are in a spatial index.
    """

    def __init__(self, polygon: BaseGeometry) -> None:
        self._polygon = polygon
        shapely.prepare(polygon)
        corners, ring = shapely.get_coordinates(shapely.get_rings(polygon), return_index=True)
        side = np.flatnonzero(ring[:-1] == ring[1:])
        self._start, self._end = corners[side], corners[side + 1]
        self._sides = shapely.STRtree(lines_between(self._start, self._end))

    def holds(self, points: Floats) -> Mask:
        """Which points are inside the polygon or on its boundary."""
        return np.asarray(shapely.intersects_xy(self._polygon, *points.T))

    def may_cross(self, low: Floats, high: Floats) -> Mask:
        """Which boxes, each given by two corners, may touch the polygon's boundary.

        This quick test misses none. It marks the cells of a coarse grid that a side's bounds
        touch, and counts the marks under each box with a summed-area table.
        """
        cells = min(int(4 * len(self._start) ** 0.5), _GRID_CELLS)
        origin, far = np.reshape(self._polygon.bounds, (2, 2))
        size = np.maximum(far - origin, 1e-12) / cells

        def span(low: Floats, high: Floats) -> list[Ints]:
            first, last = (np.clip((at - origin) / size, 0, cells - 1) for at in (low, high))
            return [*first.astype(np.int64).T, *(last.astype(np.int64).T + 1)]

        west, south, east, north = span(
            np.minimum(self._start, self._end), np.maximum(self._start, self._end)
        )
        steps = np.zeros((cells + 1, cells + 1), dtype=np.int64)
        for x, y, step in (west, south, 1), (east, south, -1), (west, north, -1), (east, north, 1):
            np.add.at(steps, (x, y), step)
        touched = steps.cumsum(axis=0).cumsum(axis=1)
        so_far = np.pad(touched.cumsum(axis=0).cumsum(axis=1), (1, 0))
        west, south, east, north = span(low, high)
        within = (
            so_far[east, north] - so_far[west, north] - so_far[east, south] + so_far[west, south]
        )
        return np.asarray(within > 0)

    def parts_inside(self, start: Floats, end: Floats) -> tuple[Ints, Floats, Floats]:
        """The parts of the lines from `start` to `end` that lie inside the polygon.

        Returns each part's line, and the fractions of that line where the part begins and ends.
        """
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
