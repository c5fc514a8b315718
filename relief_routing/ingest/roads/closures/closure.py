"""A closure, and what messages call it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.messages import Message

_SHAPES = (
    Message("closure_point", "point"),
    Message("closure_line", "line"),
    Message("closure_area", "area"),
)


class Closure(NamedTuple):
    """A shape, in longitude and latitude, that shuts, slows or limits the roads under it.

    A vehicle over one of the limits finds the road shut. The others drive at `speed_factor`.
    """

    name: str | Message  # its own name, description or id, or empty
    source: str | Message  # the name of its file, layer or table
    row: int | None  # as its user sees it. A raster has none.
    shape: BaseGeometry
    speed_factor: float  # 0 is shut
    over_bridges: bool  # whether its polygons act on bridges
    max_weight_t: float = math.inf
    max_height_m: float = math.inf

    @property
    def label(self) -> Message:
        """What messages call it: its name, its file and row, and a position near its middle."""
        return self.label_near(shapely.get_coordinates(self.shape.centroid)[0])

    def label_near(self, lonlat: Iterable[float]) -> Message:
        """The same, with the position on it that is nearest to a longitude and latitude."""
        lon, lat = lonlat
        if not shapely.intersects_xy(self.shape, lon, lat):
            way = shapely.shortest_line(self.shape, shapely.Point(lon, lat))
            lon, lat = shapely.get_coordinates(way)[0]
        place = Message(
            "closure_position",
            "{shape} at {lat:.5f}, {lon:.5f}",
            shape=_SHAPES[shapely.get_dimensions(self.shape)],
            lat=lat,
            lon=lon,
        )
        row = self.source if self.row is None else closure_row(self.source, self.row)
        if not self.name:
            return Message("unnamed_closure", "{place} ({where})", place=place, where=row)
        where = Message("closure_whereabouts", "{row}, {place}", row=row, place=place)
        return Message("named_closure", "{name} ({where})", name=self.name, where=where)


def closure_row(source: str | Message, number: int) -> Message:
    """Name a row as in ``closures.csv row 7``."""
    return Message("closure_feature", "{source} row {number}", source=source, number=number)
