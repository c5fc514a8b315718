"""Which of a server's results is the town or district that was asked for, and its bounds."""

import math
from collections.abc import Sequence
from typing import Any

from relief_routing.ingest.earth import Box
from relief_routing.ingest.geocoding.nominatim import Result

_SETTLEMENTS = ("city", "town", "village", "hamlet", "borough", "suburb", "quarter")
_NO_DISTRICTS = ("house", "houses", "square", "plot")
_LINES = ("highway", "railway", "waterway", "route")
_LARGEST_BUILDING_M = 500
# For a point, Nominatim makes a box up from the kind of place. These limit how far it may reach.
_LEAST_REACH_M = 2_000
_MOST_REACH_M = 18_000


def areas_among(results: list[Result]) -> list[Result]:
    """The results that have an extent, in the server's order.

    A town counts whether it is mapped as an outline or as a point. Streets, and shops or stations
    that are points, don't count. Buildings come last, since many are named after their town.
    """
    areas = [result for result in results if is_district(result) or _is_outline(result)]
    return sorted(
        areas,
        key=lambda area: (
            not is_district(area) and bounds_of(area).sides_m.max() < _LARGEST_BUILDING_M
        ),
    )


def is_district(result: Result) -> bool:
    """Whether a result is a town, a part of one, or something larger."""
    return _category(result) in ("place", "boundary") and result.get("type") not in _NO_DISTRICTS


def bounds_of(result: Result) -> Box:
    """The bounds of an outline, or a box of a likely size around a point."""
    stated = _stated_bounds(result)
    if stated and _is_outline(result):
        return stated
    point = Box.around([(float(result["lon"]), float(result["lat"]))])
    box = Box.around([*point.widened(_LEAST_REACH_M).corners, *(stated or point).corners])
    most = point.widened(_MOST_REACH_M)
    is_too_large = result.get("type") in _SETTLEMENTS and not most.holds(box.corners).all()
    return most if is_too_large else box


def box_of(edges: Sequence[Any]) -> Box | None:
    """West, south, east and north as a box. None unless they are four numbers."""
    try:
        box = Box(*map(float, edges))
    except (TypeError, ValueError):
        return None
    return box if all(map(math.isfinite, box)) else None


def is_an_area(box: Box) -> bool:
    """Whether a box is on the Earth, with its edges in order."""
    return -180 <= box.west < box.east <= 180 and -90 <= box.south < box.north <= 90


def _stated_bounds(result: Result) -> Box | None:
    match result.get("boundingbox"):
        case [south, north, west, east]:
            box = box_of([west, south, east, north])
            return box if box and is_an_area(box) else None
    return None


def _is_outline(result: Result) -> bool:
    is_flat = result.get("osm_type") == "node" or _category(result) in _LINES
    return not is_flat and _stated_bounds(result) is not None


def _category(result: Result) -> object:
    return result.get("category") or result.get("class")
