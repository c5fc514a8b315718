"""Download the roads of an area from an Overpass server."""

import logging
from urllib.parse import urlsplit

import requests

from relief_routing.errors import InputError, ServiceError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.profile.rules import VEHICLE_KEYS
from relief_routing.ingest.roads.profile.speeds import CLASSES, MAIN_CLASSES
from relief_routing.ingest.roads.sources.download_cache import Download, keep, recall
from relief_routing.ingest.roads.sources.osm_data import Area
from relief_routing.ingest.roads.sources.overpass_reply import BadReplyError, read_reply
from relief_routing.support.http import USER_AGENT, with_retries

LARGEST_KM2 = 10_000
USE_AN_EXTRACT = (
    "pass --roads an .osm.pbf extract of the region, such as one from download.geofabrik.de"
)
_QUERY_TIME_S = 180
_REMEDY = f"Try again later, name another server with --overpass-url, or {USE_AN_EXTRACT}."

_log = logging.getLogger(__name__)


def square_km(box: Box) -> float:
    return float(box.sides_m.prod()) / 1e6


def download_roads(area: Area, url: str, refresh: bool) -> Download:
    """A complete reply for this area, from the cache if it is there."""
    if (size := square_km(area.core)) > LARGEST_KM2:
        raise InputError(
            f"The area to download is {size:,.0f} km², and the limit is {LARGEST_KM2:,} km². "
            f"Instead, {USE_AN_EXTRACT}."
        )
    query = _query(area)
    if not refresh and (earlier := recall(url, query)):
        return earlier
    service = f"The Overpass server {urlsplit(url).hostname}"
    _log.info("Downloading the roads of %.0f km² from %s", size, urlsplit(url).hostname)
    content = with_retries(lambda: _post(url, query), service, _REMEDY)
    try:
        read_reply(content)
    except BadReplyError as error:
        raise ServiceError(f"{service} sent a reply that {error}. {_REMEDY}") from error
    return keep(url, query, content)


def _post(url: str, query: str) -> bytes:
    response = requests.post(
        url,
        data={"data": query},
        headers={"User-Agent": USER_AGENT},
        timeout=(15, _QUERY_TIME_S + 30),
    )
    response.raise_for_status()
    return response.content


def _query(area: Area) -> str:
    """Roads and ferries, their nodes with tags (for barriers and signals), and restrictions."""
    core, outskirts = (f"({b.south:.5f},{b.west:.5f},{b.north:.5f},{b.east:.5f})" for b in area)
    ways = [
        f'way["highway"~"^({"|".join(CLASSES)})$"]{core};',
        *(f'way["highway"]["{key}"]{core};' for key in VEHICLE_KEYS),
        f'way["highway"~"^({"|".join(MAIN_CLASSES)})$"]{outskirts};',
        f'way["route"~"^(ferry|shuttle_train)$"]{outskirts};',
    ]
    return (
        f"[out:json][timeout:{_QUERY_TIME_S}];({''.join(ways)})->.roads;"
        '(.roads;node(w.roads);relation(bw.roads)["type"~"^restriction"];);out body;'
    )
