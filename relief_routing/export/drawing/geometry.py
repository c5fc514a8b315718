"""Geometry for pictures and GIS files that stays correct across the antimeridian (180°)."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from relief_routing.plan_data import PlanData

Shapes = NDArray[Any]  # of Shapely geometries
Positions = NDArray[np.float64]  # rows of longitude and latitude, or of x and y

METRES_PER_DEGREE = 111_320

_ROAD_RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 3}
MINOR_RANK = 4


def road_ranks(roads: gpd.GeoDataFrame) -> NDArray[np.int64]:
    """How prominently to draw each road, from 0 for a motorway to `MINOR_RANK`."""
    classes = roads["highway"].astype("string").str.removesuffix("_link")
    return np.array(
        [_ROAD_RANKS.get(name, MINOR_RANK) for name in classes.fillna("").tolist()], np.int64
    )


def central_longitude(plan: PlanData) -> float:
    """A longitude within the plan's area."""
    shapes = [*plan.routes.geometry[:1], *plan.roads.geometry[:1], *plan.depots.geometry]
    positions = shapely.get_coordinates(np.array(shapes, dtype=object))
    return float(positions[0, 0]) if len(positions) else 0.0


def unwrapped(shapes: gpd.GeoSeries, centre: float) -> Shapes:
    """Shift longitudes by whole turns to lie near `centre`, so that no line circles the world."""
    if not (np.abs(shapely.bounds(shapes.to_numpy())[:, ::2] - centre) > 180).any():
        return shapes.to_numpy()

    def shift(positions: Positions) -> Positions:
        positions[:, 0] -= 360 * np.round((positions[:, 0] - centre) / 360)
        return positions

    return shapely.transform(shapes.to_numpy(), shift)


def cut_at_antimeridian(lines: gpd.GeoSeries) -> Shapes:
    """The lines as they are, or all as MultiLineStrings if any one crosses 180°."""
    shapes = lines.to_numpy()
    west, _, east, _ = shapely.bounds(shapes).T
    if not (east - west > 180).any():
        return shapes
    pieces = (_pieces(shapely.get_coordinates(line)) for line in shapes)
    return np.array([shapely.MultiLineString(parts) for parts in pieces], dtype=object)


def _pieces(line: Positions) -> list[Positions]:
    """Split a line where it crosses 180°. Both pieces get the point at which it does."""
    pieces = np.split(line, np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180) + 1)
    for index in range(len(pieces) - 1):
        before, after = pieces[index][-1], pieces[index + 1][0]
        edge = np.copysign(180, before[0])
        span = after[0] + 2 * edge - before[0]
        share = (edge - before[0]) / span if span else 0
        latitude = before[1] + share * (after[1] - before[1])
        pieces[index] = np.vstack([pieces[index], [edge, latitude]])
        pieces[index + 1] = np.vstack([[-edge, latitude], pieces[index + 1]])
    return pieces
