"""Read the places and the roads, and join them."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.errors import InputError
from relief_routing.ingest.inputs.places import Places, read_depots, read_sites
from relief_routing.ingest.inputs.swapped import refuse_swapped
from relief_routing.ingest.roads.connections import Connections, connect, extent_of_work
from relief_routing.ingest.roads.load import InMemory, OutsideRoadsError, roads_around
from relief_routing.ingest.roads.network import RoadNetwork
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.ingest.tables.sources import Source
from relief_routing.messages import Message
from relief_routing.options.declared import Settings
from relief_routing.pipeline.memory import fits, refuse_too_large
from relief_routing.progress import report
from relief_routing.support.files import user_path

_LISTED = 10


@dataclass(frozen=True, eq=False)
class Located:
    """Sites or depots, with each row's place in the `Connections`."""

    places: Places
    index: Rows  # -1 for a row that never got as far as the roads
    reasons: list[Message | None]  # why a row can't be used

    @property
    def usable(self) -> Rows:
        return np.flatnonzero([not reason for reason in self.reasons])


@dataclass(frozen=True, eq=False)
class Locations:
    """The sites and the depots on the roads, with the travel times between them."""

    sites: Located
    depots: Located
    connections: Connections


def read_places(sites: Source, depots: Source, settings: Settings) -> tuple[Places, Places]:
    """Read the sites and the depots, looking up rows without a position in the road file."""
    report(Message("reading_places", "Reading sites and depots"))
    extract = extract_of(settings)
    depot_places = read_depots(depots, settings, extract=extract)
    site_places = read_sites(
        sites, settings, extract=extract, start=settings.start, near=depot_places
    )
    for places, kind in ((depot_places, "depots"), (site_places, "sites")):
        require_usable(places, places.table["reason"].tolist(), kind)
    return site_places, depot_places


def extract_of(settings: Settings) -> Path | None:
    """The road file, in which names can be looked up. None for a download or a loaded network."""
    roads = settings.roads
    return user_path(roads) if isinstance(roads, str | PathLike) else None


def locate(
    sites: Places, depots: Places, settings: Settings, sizes: Sequence[VehicleSize]
) -> Locations:
    """Place the readable rows on the roads, however few of them turn out to be usable."""
    refuse_too_large(len(readable(sites)) + len(readable(depots)), usable=0, classes=1)
    return locate_on(find_roads(sites, depots, settings, sizes), sites, depots, settings, sizes)


def locate_on(
    network: RoadNetwork,
    sites: Places,
    depots: Places,
    settings: Settings,
    sizes: Sequence[VehicleSize],
) -> Locations:
    """Place the readable rows on a network that is already loaded."""
    limit = settings.max_road_distance
    connections = connect_if_room(network, positions(depots), positions(sites), limit, sizes)
    return locations_in(sites, depots, connections)


def connect_if_room(
    network: RoadNetwork,
    depots: Floats,
    sites: Floats,
    max_metres: float,
    sizes: Sequence[VehicleSize],
) -> Connections:
    """Work out the travel times between these positions, unless the job can't fit into memory."""
    places = len(depots) + len(sites)
    if not fits(places, places, len(sizes)):
        lonlat = np.vstack([depots, sites])
        refuse_too_large(places, *extent_of_work(network, lonlat, max_metres, sizes))
    return connect(network, depots, sites, max_metres, sizes)


def find_roads(
    sites: Places,
    depots: Places,
    settings: Settings,
    sizes: Sequence[VehicleSize],
    in_memory: InMemory | None = None,
) -> RoadNetwork:
    """The network for the readable rows and these sizes of vehicle, with its closures."""
    lonlat = np.vstack([positions(depots), positions(sites)])
    labels = [places.label(row) for places in (depots, sites) for row in readable(places).tolist()]
    if settings.roads is None:
        refuse_swapped(sites, depots, None)
    try:
        return roads_around(lonlat, labels, settings, in_memory, sizes)
    except OutsideRoadsError as error:
        refuse_swapped(sites, depots, error.extent)
        raise


def locations_in(sites: Places, depots: Places, connections: Connections) -> Locations:
    """Match each row with its place in the connections between the `positions`."""
    refuse_swapped(sites, depots, connections.extent)
    first_site = len(readable(depots))
    return Locations(
        _located(sites, first_site, connections), _located(depots, 0, connections), connections
    )


def positions(places: Places) -> Floats:
    """The longitude and latitude of each readable row."""
    return places.table[["lon", "lat"]].to_numpy(dtype=float)[readable(places)]


def require_usable(places: Places, reasons: list[Message | None], kind: str) -> None:
    """Refuse the ``sites`` or the ``depots`` if every row has a reason against it."""
    if not all(reasons):
        return
    rows = [
        Message("row_unusable", "{where}: {reason}", where=places.label(index), reason=reason)
        for index, reason in enumerate(reasons[:_LISTED])
    ]
    if (more := len(reasons) - _LISTED) > 0:
        rows.append(
            Message(
                "more_rows_unusable",
                "… and {count} more. `relief-routing check` lists all.",
                count=more,
            )
        )
    file = places.source
    raise InputError(
        Message(
            "no_usable_site",
            "No site in {file} can be used.\n  {rows:lines indented}",
            file=file,
            rows=rows,
        )
        if kind == "sites"
        else Message(
            "no_usable_depot",
            "No depot in {file} can be used.\n  {rows:lines indented}",
            file=file,
            rows=rows,
        )
    )


def readable(places: Places) -> Rows:
    """The rows with no fault of their own, which go on to the roads."""
    return np.flatnonzero(places.table["reason"].isna())


def _located(places: Places, first: int, connections: Connections) -> Located:
    rows, index = readable(places), np.full(len(places.table), -1)
    index[rows] = first + np.arange(len(rows))
    reasons = [
        reason or connections.reasons.get(place)
        for reason, place in zip(places.table["reason"], index.tolist(), strict=True)
    ]
    return Located(places, index, reasons)
