"""Distances and boxes on the Earth. Positions are (longitude, latitude) in degrees."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.ingest.arrays import Floats, Mask

Position = tuple[float, float]

RADIUS_M = 6_371_009.0
DEGREE_M = math.radians(RADIUS_M)


def metres_between(one: ArrayLike, other: ArrayLike) -> Floats:
    """The great-circle distances in metres between positions, or arrays of positions."""
    here, there = np.asarray(one), np.asarray(other)
    half = np.sin(np.radians(there - here) / 2) ** 2
    narrowing = np.cos(np.radians(here[..., 1])) * np.cos(np.radians(there[..., 1]))
    haversine = np.minimum(half[..., 1] + narrowing * half[..., 0], 1)
    return np.asarray(2 * RADIUS_M * np.arcsin(np.sqrt(haversine)))


def in_space(lonlat: ArrayLike) -> Floats:
    """Positions as (n, 3) geocentric coordinates: x, y and z in metres from the Earth's centre.

    Unlike degrees, these can go into a k-d tree, since they measure alike at every latitude.
    """
    lon, lat = np.radians(np.reshape(lonlat, (-1, 2))).T
    from_axis = RADIUS_M * np.cos(lat)
    return np.column_stack(
        [from_axis * np.cos(lon), from_axis * np.sin(lon), RADIUS_M * np.sin(lat)]
    )


def degree_metres(lonlat: Floats) -> Floats:
    """The metres in a degree of longitude and in a degree of latitude, at each position."""
    narrowing = np.cos(np.radians(lonlat[..., 1]))
    return np.stack([DEGREE_M * narrowing, np.full_like(narrowing, DEGREE_M)], axis=-1)


def nearest_on_segments(lonlat: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Each segment's point nearest to `lonlat`: how far along (0 to 1), and how many metres off."""
    scale = degree_metres(lonlat)
    step, offset = (end - start) * scale, (lonlat - start) * scale
    squared = np.maximum((step * step).sum(axis=1), 1e-18)
    along = np.clip((offset * step).sum(axis=1) / squared, 0, 1)
    return along, metres_between(lonlat, start + along[:, None] * (end - start))


def on_earth(lonlat: Floats) -> Mask:
    """Which positions have a longitude within ±180 and a latitude within ±90. NaN has not."""
    return np.asarray((np.abs(lonlat[:, 0]) <= 180) & (np.abs(lonlat[:, 1]) <= 90))


class Box(NamedTuple):
    """A bounding box, in degrees. It can't span the 180th meridian."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lonlat: ArrayLike) -> Self:
        """The smallest box that contains these positions."""
        lon, lat = np.asarray(lonlat).T
        return cls(float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max()))

    @property
    def corners(self) -> Floats:
        """The south-west and the north-east corner."""
        return np.reshape(self, (2, 2))

    @property
    def sides_m(self) -> Floats:
        """The width and the height, in metres."""
        return np.asarray(np.ptp(self.corners, axis=0) * degree_metres(self.corners.mean(axis=0)))

    def widened(self, metres: float) -> "Box":
        """This box with a margin on every side."""
        poleward = min(max(abs(self.south), abs(self.north)), 89)
        lat = metres / DEGREE_M
        lon = lat / math.cos(math.radians(poleward))
        return Box(
            max(self.west - lon, -180),
            max(self.south - lat, -90),
            min(self.east + lon, 180),
            min(self.north + lat, 90),
        )

    def rounded_out(self) -> "Box":
        """Grown to whole hundredths of a degree, so that similar requests share a cache entry."""
        low, high = np.round(self.corners * 100, 6)
        return Box(*(np.concatenate([np.floor(low), np.ceil(high)]) / 100).tolist())

    def has(self, position: Position) -> bool:
        """Whether one position is in the box or on its border."""
        return self.west <= position[0] <= self.east and self.south <= position[1] <= self.north

    def holds(self, lonlat: Floats) -> Mask:
        """Which of an array of positions are in the box or on its border."""
        return self.overlaps(lonlat, lonlat)

    def overlaps(self, low: Floats, high: Floats) -> Mask:
        """Which of the boxes with these south-west and north-east corners touch this one."""
        across = (high[:, 0] >= self.west) & (low[:, 0] <= self.east)
        return np.asarray(across & (high[:, 1] >= self.south) & (low[:, 1] <= self.north))
