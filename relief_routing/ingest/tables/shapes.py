"""Where on a shape its site is."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.ingest.earth import Position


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
