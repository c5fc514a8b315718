"""Where on a shape its site is, and how far apart two positions are."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

Position = tuple[float, float]
"""Longitude and latitude."""
Box = tuple[float, float, float, float]
"""West, south, east and north."""

METRES_PER_DEGREE = 111_195.0


def point_on(shape: BaseGeometry | None) -> Position | None:
    """A point of the shape near its middle, or of its largest part. None for no usable shape."""
    if shape is None or shape.is_empty or not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    if isinstance(shape, shapely.Point):
        return shape.x, shape.y
    if isinstance(shape, shapely.LineString):
        return point_on(shape.interpolate(0.5, normalized=True))
    middle = shape.centroid
    if isinstance(shape, shapely.Polygon):
        return point_on(middle if shape.contains(middle) else shape.representative_point())
    parts = [part for part in shapely.get_parts(shape) if not part.is_empty]
    return point_on(max(parts, key=lambda part: (part.area, part.length, -part.distance(middle))))


def metres_between(one: Position, other: Position) -> float:
    """The great-circle distance."""
    lon1, lat1, lon2, lat2 = map(math.radians, (*one, *other))
    half_chord = math.sin((lat2 - lat1) / 2) ** 2
    half_chord += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return math.degrees(2 * math.asin(math.sqrt(min(1, max(0, half_chord))))) * METRES_PER_DEGREE


def box_around(positions: list[Position], margin_m: float = 0) -> Box:
    """The smallest box that holds the positions, and a margin."""
    lons, lats = zip(*positions, strict=True)
    rise = margin_m / METRES_PER_DEGREE
    run = rise / max(0.05, math.cos(math.radians(max(map(abs, lats)))))
    return (
        max(-180, min(lons) - run),
        max(-90, min(lats) - rise),
        min(180, max(lons) + run),
        min(90, max(lats) + rise),
    )


def is_inside(position: Position, box: Box) -> bool:
    return box[0] <= position[0] <= box[2] and box[1] <= position[1] <= box[3]
