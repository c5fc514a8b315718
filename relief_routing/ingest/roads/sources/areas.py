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
from relief_routing.messages import Message, lines
from relief_routing.options.declared import RoadOptions

# The margin around the places, in which every road is read.
_LEAST_MARGIN_M = 3000.0
_LARGEST_FIRST_MARGIN_M = 10_000.0
_GROWTH = 3  # Each further area has this many times the margin.
_MAIN_ROADS_BEYOND_M = 15_000.0  # Main roads are read this much further out.
_PAST_THE_BOUNDS_M = 50_000.0  # Roads run on beyond the bounds that an extract states.

# A place is an outlier if it is further from the centre than this, and also this many times
# further than most places are.
_NEVER_FAR_M = 150_000.0
_FAR_BEYOND_THE_REST = 10
_OUTLIERS_NAMED = 10


@dataclass(frozen=True)
class LazyOsmData:
    """A source of roads, or one area of it. It is read only if its network is not in the cache."""

    name: str | Message  # what a message calls it, at the start of a sentence
    read: Callable[[], OsmData]
    identity: object = None  # JSON values that stand for the content; None if it can't be cached
    complete_within: Box | None = None  # None if nothing of the source is left out
    notes: tuple[Message, ...] = ()  # what a planner should know about it


def areas_around(box: Box, road_distance_m: float) -> Iterator[Area]:
    """Ever wider areas around a box of places, up to the whole Earth.

    `road_distance_m` is how far from a road a place may lie, which can widen the first margin.
    """
    wanted = max(float(box.sides_m.max()) / 4, road_distance_m, _LEAST_MARGIN_M)
    margin = min(wanted, _LARGEST_FIRST_MARGIN_M)
    while True:
        core = box.widened(margin).rounded_out()
        yield Area(core, core.widened(_MAIN_ROADS_BEYOND_M).rounded_out())
        if core == (-180, -90, 180, 90):
            return
        margin *= _GROWTH


def whole_source(source: object) -> LazyOsmData:
    """All the roads of a file or of an OSMnx graph."""
    if isinstance(source, str | PathLike):
        file = road_file(source)
        return LazyOsmData(file.path.name, file.read, file.digest())
    import networkx as nx

    from relief_routing.ingest.roads.sources.osmnx_graph import read_graph

    if isinstance(source, nx.Graph):
        name = Message("the_graph", "The graph")
        return LazyOsmData(name, partial(read_graph, source, name))
    raise InputError(
        Message(
            "roads_wrong_type",
            "roads must be the path of a road file, an OSMnx graph or the result of load_roads, "
            "not this {type}.",
            type=type(source).__name__,
            settled_by="roads",
        )
    )


def sources_for(
    lonlat: Floats, labels: Sequence[Message], options: RoadOptions
) -> Iterator[LazyOsmData]:
    """The road data to try for these places, the smallest area first.

    A download or a large extract gives ever wider areas. Any other source is given once, whole.
    """
    source = options.roads
    if source is None:
        return widening_downloads(*wanted_box(lonlat, labels, options), options)
    if isinstance(source, str | PathLike) and len(lonlat) and (file := road_file(source)).is_large:
        # One mistyped position would otherwise make the area as large as the file.
        stated = file.stated_extent()
        inside = lonlat[stated.widened(_PAST_THE_BOUNDS_M).holds(lonlat)] if stated else lonlat
        return widening_clips(file, Box.around(inside if len(inside) else lonlat[:1]), options)
    return iter([whole_source(source)])


def widening_clips(file: RoadFile, box: Box, options: RoadOptions) -> Iterator[LazyOsmData]:
    """The roads of a file, clipped to ever wider areas around a box."""
    digest = file.digest()
    for area in areas_around(box, options.max_road_distance):
        yield LazyOsmData(file.path.name, partial(file.read, area), [digest, area], area.core)


def widening_downloads(
    box: Box, notes: tuple[Message, ...], options: RoadOptions
) -> Iterator[LazyOsmData]:
    """Downloads of ever wider areas around a box, each with these `notes`.

    Each is fetched only when it is asked for. One that is too large raises an InputError.
    """
    for area in areas_around(box, options.max_road_distance):
        yield _download(area, notes, options)


def _download(area: Area, notes: tuple[Message, ...], options: RoadOptions) -> LazyOsmData:
    (content, day), lacks = download_roads(area, options.overpass_url, options.refresh)
    dated = Message(
        "roads_download_date",
        "The roads were downloaded on {day}. Pass {@refresh:true} to download them again.",
        day=day,
    )
    digest = hashlib.sha256(content).hexdigest()
    name = Message("the_download", "The download")
    return LazyOsmData(
        name, partial(read_reply, content), digest, area.core, (*notes, dated, *lacks)
    )


def wanted_box(
    lonlat: Floats, labels: Sequence[Message], options: RoadOptions
) -> tuple[Box, tuple[Message, ...]]:
    """The bounds of the named place, or else of the positions, and notes for the planner."""
    if options.place is None:
        if not len(lonlat):
            raise InputError(
                Message(
                    "no_area_to_download",
                    "No place has a position, so pass {@roads} or {@place} for the roads.",
                )
            )
        _refuse_outliers(lonlat, labels)
        return Box.around(lonlat), ()
    name, box = find_place(options.place, options.nominatim_url, options.refresh)
    # The outskirts have only main roads, so a site there would be put on the wrong road. The box
    # grows to take in such sites.
    area = next(areas_around(box, options.max_road_distance))
    on_the_outskirts = lonlat[area.outskirts.holds(lonlat) & ~area.core.holds(lonlat)]
    note = Message("place_taken_as", "{@place} was taken as {name}.", name=name)
    return Box.around(np.vstack([box.corners, on_the_outskirts])), (note,)


def _far_from_the_rest(lonlat: Floats) -> tuple[Mask, Floats]:
    """Which places are outliers, and every place's metres from the most central one."""
    central = metres_between(lonlat, np.median(lonlat, axis=0)).argmin()
    metres = metres_between(lonlat, lonlat[central])
    usual = float(np.quantile(metres, 0.6, method="lower"))
    return metres > max(_NEVER_FAR_M, _FAR_BEYOND_THE_REST * usual), metres


def _refuse_outliers(lonlat: Floats, labels: Sequence[Message]) -> None:
    """Name the places that are far from the rest, before they cause a very large download."""
    far, metres = _far_from_the_rest(lonlat)
    if not far.any():
        return
    swapped = metres_between(lonlat[:, ::-1], lonlat[metres.argmin()]) < _NEVER_FAR_M
    places = np.flatnonzero(far).tolist()
    faults = [_outlier(labels[p], metres[p], swapped[p]) for p in places[:_OUTLIERS_NAMED]]
    if (unnamed := len(places) - len(faults)) > 0:
        faults.append(Message("more_outliers", "So are {count} more.", count=unnamed))
    advice = Message(
        "correct_outliers",
        "Nothing was downloaded. Correct or remove what is named, or {remedy}.",
        remedy=USE_AN_EXTRACT,
    )
    raise InputError(lines([*faults, advice]))


def _outlier(label: Message, metres: float, looks_swapped: bool) -> Message:
    if looks_swapped:
        return Message(
            "outlier_looks_swapped",
            "{place} is {metres:distance} from the other places; its latitude and longitude look "
            "swapped.",
            place=label,
            metres=metres,
        )
    return Message(
        "place_is_outlier",
        "{place} is {metres:distance} from the other places.",
        place=label,
        metres=metres,
    )
