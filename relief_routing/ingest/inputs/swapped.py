"""Notice that a table's latitudes and longitudes have changed places, though both are in range."""

from statistics import median

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, Position, metres_between
from relief_routing.ingest.inputs.places import Places
from relief_routing.messages import Message, OptionRef

_ROAD_MARGIN_M = 5_000
_FAR_APART_M = 100_000
_TIMES_NEARER = 5


def refuse_swapped(sites: Places, depots: Places, extent: Box | None) -> None:
    """Raise an error if a table's positions only make sense the other way round.

    They are compared with `extent`, the box around the roads. Without one, the sites are compared
    with the depots.
    """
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
            Message(
                "swapped_by_roads",
                "Latitude and longitude look swapped in {files:list}: as given, the places lie "
                "off the roads, and the other way round they lie on them. "
                "Give {swap}, or leave that option out if you gave it.",
                files=swapped.values(),
                swap=OptionRef("swap_lat_lon", which),
            )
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
            Message(
                "swapped_between_tables",
                "Latitude and longitude look swapped in {sites_file} or in {depots_file}: the "
                "sites are {as_given_m:distance} from the depots, and {swapped_m:distance} the "
                "other way round. Give {@swap_lat_lon:sites} or {@swap_lat_lon:depots}, whichever "
                "table is wrong.",
                sites_file=sites.source,
                depots_file=depots.source,
                as_given_m=as_given,
                swapped_m=swapped,
            )
        )
