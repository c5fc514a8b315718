"""Read the places and the roads, and join them: all that comes before there is a fleet."""

import logging
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from relief_routing.algorithms.arguments import Floats, Rows
from relief_routing.compiling import announcing_compilation
from relief_routing.errors import InputError
from relief_routing.ingest.places.fleet import survey_fleet
from relief_routing.ingest.places.places import Places
from relief_routing.ingest.places.read import read_depots, read_sites
from relief_routing.ingest.places.sources import Source
from relief_routing.ingest.places.swapped import refuse_swapped
from relief_routing.ingest.places.units import refuse_mixed_units
from relief_routing.ingest.roads.connections import Connections, connect
from relief_routing.ingest.roads.load import OutsideRoadsError, roads_around
from relief_routing.ingest.roads.network import RoadNetwork
from relief_routing.pipeline.settings import Settings

_LISTED = 10


@dataclass(frozen=True, eq=False)
class Located:
    """Sites or depots, with each row's place in the `Connections`."""

    places: Places
    index: Rows  # -1 for a row that never got as far as the roads
    reasons: list[str]  # empty for a usable row

    @property
    def usable(self) -> Rows:
        return np.flatnonzero([not reason for reason in self.reasons])


@dataclass(frozen=True, eq=False)
class Survey:
    sites: Located
    depots: Located
    network: RoadNetwork
    connections: Connections


def read_places(sites: Source, depots: Source, settings: Settings) -> tuple[Places, Places]:
    """Read the sites and the depots, looking up rows without a position in the road file."""
    logging.getLogger(__name__).info("Reading sites and depots")
    extract, options = extract_of(settings), settings.places
    depot_places = read_depots(depots, options, extract=extract)
    site_places = read_sites(
        sites, options, extract=extract, start=settings.start, near=depot_places
    )
    check_units(site_places, settings)
    return site_places, depot_places


def extract_of(settings: Settings) -> Path | None:
    """The road file, if the roads are one."""
    roads = settings.roads.roads
    return Path(roads).expanduser() if isinstance(roads, str | PathLike) else None


def check_units(sites: Places, settings: Settings) -> None:
    """Refuse a fleet whose capacities are headed with another unit than the demands."""
    if sites.demand_column and settings.fleet is not None:
        fleet = survey_fleet(settings.fleet, settings.places, start=settings.start)
        refuse_mixed_units(sites.demand_column, fleet.roles.get("capacity", ""))


def survey_roads(sites: Places, depots: Places, settings: Settings) -> Survey:
    """Place the readable rows on the roads. At least one site and one depot must be usable."""
    for places, kind in ((depots, "depot"), (sites, "site")):
        require_usable(places, places.table["reason"].tolist(), kind)
    survey = place_on_roads(sites, depots, settings)
    require_usable(depots, survey.depots.reasons, "depot")
    require_usable(sites, survey.sites.reasons, "site")
    return survey


@announcing_compilation()
def place_on_roads(sites: Places, depots: Places, settings: Settings) -> Survey:
    """Place the readable rows on the roads, however few of them turn out to be usable."""
    site_rows, depot_rows = _readable(sites), _readable(depots)
    site_lonlat, depot_lonlat = _lonlat(sites, site_rows), _lonlat(depots, depot_rows)
    labels = [*map(depots.label, depot_rows.tolist()), *map(sites.label, site_rows.tolist())]
    if settings.roads.roads is None:
        refuse_swapped(sites, depots, None)
    try:
        network = roads_around(np.vstack([depot_lonlat, site_lonlat]), labels, settings.roads)
    except OutsideRoadsError as error:
        refuse_swapped(sites, depots, error.extent)
        raise
    connections = connect(network, depot_lonlat, site_lonlat, settings.roads)
    refuse_swapped(sites, depots, connections.extent)
    located_depots = _located(depots, depot_rows, 0, connections)
    located_sites = _located(sites, site_rows, len(depot_rows), connections)
    return Survey(located_sites, located_depots, network, connections)


def require_usable(places: Places, reasons: list[str], kind: str) -> None:
    """Refuse a table in which every row has a reason against it."""
    if not all(reasons):
        return
    lines = [f"{places.label(index)}: {reason}" for index, reason in enumerate(reasons[:_LISTED])]
    if len(reasons) > _LISTED:
        lines.append(f"… and {len(reasons) - _LISTED} more. `relief-routing check` lists all.")
    raise InputError("\n  ".join([f"No {kind} in {places.source} can be used.", *lines]))


def _readable(places: Places) -> Rows:
    return np.flatnonzero(places.table["reason"] == "")


def _lonlat(places: Places, rows: Rows) -> Floats:
    return places.table[["lon", "lat"]].to_numpy(dtype=float)[rows]


def _located(places: Places, rows: Rows, first: int, connections: Connections) -> Located:
    index = np.full(len(places.table), -1)
    index[rows] = first + np.arange(len(rows))
    reasons = [
        reason or connections.reasons.get(place, "")
        for reason, place in zip(places.table["reason"], index.tolist(), strict=True)
    ]
    return Located(places, index, reasons)
