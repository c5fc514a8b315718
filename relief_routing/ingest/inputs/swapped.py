"""Latitude and longitude that changed places, though both are in range."""

from statistics import median

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, Position, metres_between
from relief_routing.ingest.inputs.places import Places
from relief_routing.phrases import format_distance

_ROAD_MARGIN_M = 5_000
_FAR_APART_M = 100_000
_TIMES_NEARER = 5


def refuse_swapped(sites: Places, depots: Places, extent: Box | None) -> None:
    """Raise if a table only makes sense swapped, by the roads' extent or by the other table."""
    if extent is None:
        _compare_tables(sites, depots)
        return
    area = extent.widened(_ROAD_MARGIN_M)
    swapped = {
        kind: places.source
        for kind, places in (("sites", sites), ("depots", depots))
        if _fits_only_swapped(places.positions(), area)
    }
    if swapped:
        which = "both" if len(swapped) == 2 else next(iter(swapped))
        raise InputError(
            f"Latitude and longitude look swapped in {' and '.join(swapped.values())}: as given, "
            "the places lie off the roads, and the other way round they lie on them. "
            f"Give --swap-lat-lon {which}, or leave that option out if you gave it."
        )


def _fits_only_swapped(positions: list[Position], area: Box) -> bool:
    as_given = sum(map(area.has, positions))
    swapped = sum(area.has(position[::-1]) for position in positions)
    return swapped > 2 * as_given


def _compare_tables(sites: Places, depots: Places) -> None:
    positions, origins = sites.positions(), depots.positions()
    if not positions or not origins:
        return
    middle = (median(lon for lon, _ in positions), median(lat for _, lat in positions))
    if abs(middle[0]) > 90:
        return
    as_given = float(metres_between(middle, origins).min())
    swapped = float(metres_between(middle[::-1], origins).min())
    if as_given > _FAR_APART_M and as_given > _TIMES_NEARER * swapped:
        raise InputError(
            f"Latitude and longitude look swapped in {sites.source} or in {depots.source}: the "
            f"sites are {format_distance(as_given)} from the depots, and "
            f"{format_distance(swapped)} the other way round. Give --swap-lat-lon sites or "
            "--swap-lat-lon depots, whichever table is wrong."
        )
