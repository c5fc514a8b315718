"""Choose how much of the map to read or download around some places."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike

import numpy as np

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Floats, Mask
from relief_routing.ingest.earth import Box, metres_between
from relief_routing.ingest.roads.sources.files import RoadFile, road_file
from relief_routing.ingest.roads.sources.osm_data import Area, OsmData
from relief_routing.ingest.roads.sources.overpass import USE_AN_EXTRACT, download_roads
from relief_routing.ingest.roads.sources.overpass_reply import read_reply
from relief_routing.ingest.roads.sources.place import find_place
from relief_routing.options.declared import RoadOptions
from relief_routing.phrases import format_distance
from relief_routing.support.files import file_digest

_LEAST_MARGIN_M = 3000.0
_LARGEST_FIRST_MARGIN_M = 10_000.0
_MAIN_ROADS_BEYOND_M = 15_000.0
_GROWTH = 3
_PAST_THE_BOUNDS_M = 50_000.0  # Roads run on beyond the bounds that an extract states.


@dataclass(frozen=True)
class Cut:
    """Road data that has not been read yet, since the cache may make that needless."""

    name: str
    read: Callable[[], OsmData]
    identity: object = None  # JSON values that stand for the content; None if it can't be cached
    complete_within: Box | None = None  # None if nothing of the source is left out
    notes: tuple[str, ...] = ()


def areas_around(box: Box, road_distance_m: float) -> Iterator[Area]:
    """Ever wider areas, up to the whole Earth, for places that may lie this far from a road."""
    wanted = max(float(box.sides_m.max()) / 4, road_distance_m, _LEAST_MARGIN_M)
    margin = min(wanted, _LARGEST_FIRST_MARGIN_M)
    while True:
        core = box.widened(margin).rounded_out()
        yield Area(core, core.widened(_MAIN_ROADS_BEYOND_M).rounded_out())
        if core == (-180, -90, 180, 90):
            return
        margin *= _GROWTH


def whole(source: object) -> Cut:
    """All of a file or a graph."""
    if isinstance(source, str | PathLike):
        file = road_file(source)
        return Cut(file.path.name, file.read, file_digest(file.path))
    import networkx as nx

    from relief_routing.ingest.roads.sources.osmnx_graph import read_graph

    if isinstance(source, nx.Graph):
        return Cut("The graph", partial(read_graph, source, "The graph"))
    raise InputError(
        "roads must be the path of a road file, an OSMnx graph or the result of load_roads, "
        f"not this {type(source).__name__}."
    )


def cuts_for(lonlat: Floats, labels: Sequence[str], options: RoadOptions) -> Iterator[Cut]:
    """The cuts for a plan. Only a download or a large extract has more than one."""
    source = options.roads
    if source is None:
        return downloads(*wanted_box(lonlat, labels, options), options)
    if isinstance(source, str | PathLike) and len(lonlat) and (file := road_file(source)).is_large:
        # One mistyped position would otherwise make the cut as large as the file.
        stated = file.stated_extent()
        inside = lonlat[stated.widened(_PAST_THE_BOUNDS_M).holds(lonlat)] if stated else lonlat
        return parts_of(file, Box.around(inside if len(inside) else lonlat[:1]), options)
    return iter([whole(source)])


def parts_of(file: RoadFile, box: Box, options: RoadOptions) -> Iterator[Cut]:
    digest = file_digest(file.path)
    for area in areas_around(box, options.max_road_distance):
        yield Cut(file.path.name, partial(file.read, area), [digest, area], area.core)


def downloads(box: Box, notes: tuple[str, ...], options: RoadOptions) -> Iterator[Cut]:
    """Each is fetched when it is asked for. One that is too large raises an InputError."""
    for area in areas_around(box, options.max_road_distance):
        yield _download(area, notes, options)


def _download(area: Area, notes: tuple[str, ...], options: RoadOptions) -> Cut:
    content, day = download_roads(area, options.overpass_url, options.refresh)
    dated = f"The roads were downloaded on {day}. Pass --refresh to download them again."
    digest = hashlib.sha256(content).hexdigest()
    return Cut("The download", partial(read_reply, content), digest, area.core, (*notes, dated))


def wanted_box(
    lonlat: Floats, labels: Sequence[str], options: RoadOptions
) -> tuple[Box, tuple[str, ...]]:
    """The bounds of the named place, or else of the positions, and notes for the planner."""
    if options.place is None:
        if not len(lonlat):
            raise InputError("No place has a position, so pass --roads or --place for the roads.")
        refuse_outliers(lonlat, labels, USE_AN_EXTRACT)
        return Box.around(lonlat), ()
    name, box = find_place(options.place, options.nominatim_url, options.refresh)
    # Among main roads alone, a site would be put on the wrong road.
    area = next(areas_around(box, options.max_road_distance))
    on_the_outskirts = lonlat[area.outskirts.holds(lonlat) & ~area.core.holds(lonlat)]
    return Box.around(np.vstack([box.corners, on_the_outskirts])), (
        f"--place was taken as {name}.",
    )


_NEVER_FAR_M = 150_000.0
_FAR_BEYOND_THE_REST = 10
_NAMED = 10


def _far_from_the_rest(lonlat: Floats) -> tuple[Mask, Floats]:
    """Which places are outliers, and every place's metres from the most central one."""
    central = metres_between(lonlat, np.median(lonlat, axis=0)).argmin()
    metres = metres_between(lonlat, lonlat[central])
    usual = float(np.quantile(metres, 0.6, method="lower"))
    return metres > max(_NEVER_FAR_M, _FAR_BEYOND_THE_REST * usual), metres


def refuse_outliers(lonlat: Floats, labels: Sequence[str], remedy: str) -> None:
    far, metres = _far_from_the_rest(lonlat)
    if not far.any():
        return
    swapped = metres_between(lonlat[:, ::-1], lonlat[metres.argmin()]) < _NEVER_FAR_M
    lines = [
        f"{labels[place]} is {format_distance(metres[place])} from the other places"
        + ("; its latitude and longitude look swapped." if swapped[place] else ".")
        for place in np.flatnonzero(far).tolist()
    ]
    more = [f"So are {len(lines) - _NAMED} more."] if len(lines) > _NAMED else []
    advice = f"Nothing was downloaded. Correct or remove what is named, or {remedy}."
    raise InputError("\n".join([*lines[:_NAMED], *more, advice]))
