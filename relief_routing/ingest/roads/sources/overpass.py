"""Download the roads of an area from an Overpass server."""

from urllib.parse import urlsplit

import requests

from relief_routing.errors import InputError, ServiceError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.profile.rules import FORMER_ROAD_KEYS, VEHICLE_KEYS, WATER_TAGS
from relief_routing.ingest.roads.profile.speeds import MAIN_CLASSES
from relief_routing.ingest.roads.sources.download_cache import (
    Download,
    cache_download,
    cached_download,
)
from relief_routing.ingest.roads.sources.osm_data import Area
from relief_routing.ingest.roads.sources.overpass_reply import BadReplyError, read_reply
from relief_routing.messages import Message
from relief_routing.progress import report
from relief_routing.support.http import USER_AGENT, with_retries

LARGEST_KM2 = 10_000
USE_AN_EXTRACT = Message(
    "use_an_extract",
    "pass {@roads} an .osm.pbf extract of the region, such as one from download.geofabrik.de",
)
_QUERY_TIME_S = 180
# These are many, and are asked for only where a tag speaks of vehicles.
_PATHS = ("footway", "path", "steps", "cycleway", "bridleway", "corridor")
_REMEDY = Message(
    "overpass_remedy",
    "Try again later, name another server with {@overpass_url}, or {remedy}.",
    remedy=USE_AN_EXTRACT,
)


def square_km(box: Box) -> float:
    return float(box.sides_m.prod()) / 1e6


def download_roads(area: Area, url: str, refresh: bool) -> Download:
    """A complete reply for this area, from the cache if it is there and `refresh` is false."""
    if (size := square_km(area.core)) > LARGEST_KM2:
        raise InputError(
            Message(
                "download_too_large",
                "The area to download is {km2:,.0f} km², and the limit is {limit_km2:,} km². "
                "Instead, {remedy}.",
                km2=size,
                limit_km2=LARGEST_KM2,
                remedy=USE_AN_EXTRACT,
            )
        )
    query = _query(area)
    if not refresh and (earlier := cached_download(url, query)):
        return earlier
    host = urlsplit(url).hostname
    service = Message("overpass_server", "The Overpass server {host}", host=host)
    report(
        Message(
            "downloading_roads",
            "Downloading the roads of {km2:.0f} km² from {host}",
            km2=size,
            host=host,
        )
    )
    content = with_retries(lambda: _post(url, query), service, _REMEDY)
    try:
        read_reply(content)
    except BadReplyError as error:
        raise ServiceError(
            Message(
                "overpass_reply_unusable",
                "{service} sent a reply that {fault}. {remedy}",
                service=service,
                fault=error.message,
                remedy=_REMEDY,
            )
        ) from error
    return cache_download(url, query, content)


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
    """Ask for roads, ferries, former roads and water, with their nodes and restrictions."""
    core, outskirts = (f"({b.south:.5f},{b.west:.5f},{b.north:.5f},{b.east:.5f})" for b in area)
    ways = [
        f'way["highway"]["highway"!~"^({"|".join(_PATHS)})$"]{core};',
        *(f'way["highway"]["{key}"]{core};' for key in (*VEHICLE_KEYS, "hgv")),
        *(f'way["{key}"]{core};' for key in FORMER_ROAD_KEYS),
        *(f'way["{key}"="{value}"]{core};' for key, value in WATER_TAGS),
        f'way["highway"~"^({"|".join(MAIN_CLASSES)})$"]{outskirts};',
        f'way["route"~"^(ferry|shuttle_train)$"]{outskirts};',
    ]
    return (
        f"[out:json][timeout:{_QUERY_TIME_S}];({''.join(ways)})->.roads;"
        '(.roads;node(w.roads);relation(bw.roads)["type"~"^restriction"];);out body;'
    )
