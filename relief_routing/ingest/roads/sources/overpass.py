"""Download the roads of an area from an Overpass server."""

import html
import re
import time
from urllib.parse import urlsplit

import requests

from relief_routing.errors import InputError, ServiceError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.profile.damage import FORMER_ROAD_KEYS
from relief_routing.ingest.roads.profile.rules import WATER_TAGS
from relief_routing.ingest.roads.profile.speeds import MAIN_CLASSES
from relief_routing.ingest.roads.profile.tag_values import FERRY_ROUTES, VEHICLE_KEYS
from relief_routing.ingest.roads.sources.download_cache import (
    Download,
    cache_download,
    cached_download,
    record_asking,
    times_asked,
)
from relief_routing.ingest.roads.sources.osm_data import Area
from relief_routing.ingest.roads.sources.overpass_reply import BadReplyError, read_reply
from relief_routing.messages import Message
from relief_routing.progress import pause, report
from relief_routing.support.http import USER_AGENT, BusyError, with_retries

LARGEST_KM2 = 10_000
USE_AN_EXTRACT = Message(
    "use_an_extract",
    "pass {@roads} an .osm.pbf extract of the region, such as one from download.geofabrik.de",
)
_QUERY_TIME_S = 180
_MOST_REPEATS = 3  # A server refuses the same query more often than this within the query's time.
# How a server reports an error: on a page of HTML, or in a remark at the end of its data.
_ERROR = re.compile(r'Error\s*</strong>\s*:([^<]+)|\]\s*,\s*"remark"\s*:\s*"(.+)"')
_TAIL_BYTES = 4096
_SIGNS_OF_BUSY = re.compile("duplicate_query|protocol_error|rate_limited|::timeout|too busy")
# These are many, and are asked for only where a tag speaks of vehicles.
_PATHS = ("footway", "path", "steps", "cycleway", "bridleway", "corridor")
_REMEDY = Message(
    "overpass_remedy",
    "Try again later, name another server with {@overpass_url}, or {remedy}.",
    remedy=USE_AN_EXTRACT,
)
_OLDER_DOWNLOAD = Message(
    "download_from_older_release",
    "An older release made this download. It lacks rivers, destroyed roads, the tags of ferry "
    "routes, and some fords and roads that are only for lorries. So a site may be served across a "
    "river or a broken bridge, or by a ferry that takes no vehicles. Pass {@refresh:true} when you "
    "have a connection.",
)


def square_km(box: Box) -> float:
    return float(box.sides_m.prod()) / 1e6


def download_roads(area: Area, url: str, refresh: bool) -> tuple[Download, tuple[Message, ...]]:
    """A complete reply for this area, with notes. It may be from the cache, unless `refresh`."""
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
        return earlier, ()
    if not refresh and (earlier := cached_download(url, _older_query(area))):
        return earlier, (_OLDER_DOWNLOAD,)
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
    content = with_retries(lambda: _post(url, query, service), service, _REMEDY)
    try:
        read_reply(content)
    except BadReplyError as error:
        fault = error.message
        if content.lstrip().startswith(b"<") and (said := _error_in(content)):
            fault = Message("reply_is_error_page", "is an error page ({said})", said=said)
        raise ServiceError(
            Message(
                "overpass_reply_unusable",
                "{service} sent a reply that {fault}. {remedy}",
                service=service,
                fault=fault,
                remedy=_REMEDY,
            )
        ) from error
    return cache_download(url, query, content), ()


def _post(url: str, query: str, service: Message) -> bytes:
    _wait_for_turn(url, query, service)
    response = requests.post(
        url,
        data={"data": query},
        headers={"User-Agent": USER_AGENT},
        timeout=(15, _QUERY_TIME_S + 30),
    )
    said = _error_in(response.content) if response.status_code in (200, 400) else ""
    if sign := _SIGNS_OF_BUSY.search(said):
        raise BusyError(
            Message(
                "overpass_busy",
                "{service} is busy ({sign})",
                service=service,
                sign=sign[0].lstrip(":"),
            )
        )
    response.raise_for_status()
    return response.content


def _wait_for_turn(url: str, query: str, service: Message) -> None:
    """Wait until the server would take this query again, counting the tries of earlier runs."""
    earlier, now = times_asked(url, query)[-_MOST_REPEATS:], time.time()
    seconds = 0.0
    if len(earlier) == _MOST_REPEATS:
        seconds = max(min(earlier[0] - now, 0) + _QUERY_TIME_S + 5, 0)
    if seconds:
        report(
            Message(
                "waiting_to_repeat_query",
                "{service} takes the same request only {count} times in {minutes} minutes; waiting "
                "{seconds:.0f} s",
                service=service,
                count=_MOST_REPEATS,
                minutes=_QUERY_TIME_S // 60,
                seconds=seconds,
            )
        )
        pause(seconds)
    record_asking(url, query, [*earlier, time.time()])


def _error_in(content: bytes) -> str:
    """What the server says went wrong, or an empty text."""
    found = _ERROR.findall(content[-_TAIL_BYTES:].decode(errors="replace"))
    return " ".join(html.unescape(" ".join(page or remark for page, remark in found)).split())[:300]


def _query(area: Area) -> str:
    """Ask for roads, ferries, former roads and water, with their nodes and their relations."""
    core, outskirts = _boxes(area)
    ferry = f'["route"~"^({"|".join(FERRY_ROUTES)})$"]{outskirts}'
    ways = [
        f'way["highway"]["highway"!~"^({"|".join(_PATHS)})$"]{core};',
        *(f'way["highway"]["{key}"]{core};' for key in (*VEHICLE_KEYS, "hgv")),
        *(f'way["{key}"]{core};' for key in FORMER_ROAD_KEYS),
        *(f'way["{key}"="{value}"]{core};' for key, value in WATER_TAGS),
        f'way["highway"~"^({"|".join(MAIN_CLASSES)})$"]{outskirts};',
        f"way{ferry};",
        "way(r.ferries);",
    ]
    return (
        f"[out:json][timeout:{_QUERY_TIME_S}];relation{ferry}->.ferries;({''.join(ways)})->.roads;"
        '(.roads;.ferries;node(w.roads);relation(bw.roads)["type"~"^restriction"];);out body;'
    )


def _older_query(area: Area) -> str:
    """What older releases asked, letter for letter: it is the key to their downloads."""
    core, outskirts = _boxes(area)
    main = (
        "motorway|motorway_link|trunk|trunk_link|primary|primary_link|secondary|secondary_link|"
        "tertiary|tertiary_link"
    )
    minor = "unclassified|residential|service|living_street|road|track"
    return (
        f'[out:json][timeout:180];(way["highway"~"^({main}|{minor}|ferry)$"]{core};'
        f'way["highway"]["motorcar"]{core};way["highway"]["motor_vehicle"]{core};'
        f'way["highway"]["vehicle"]{core};way["highway"~"^({main}|ferry)$"]{outskirts};'
        f'way["route"~"^(ferry|shuttle_train)$"]{outskirts};)->.roads;'
        '(.roads;node(w.roads);relation(bw.roads)["type"~"^restriction"];);out body;'
    )


def _boxes(area: Area) -> list[str]:
    return [f"({b.south:.5f},{b.west:.5f},{b.north:.5f},{b.east:.5f})" for b in area]
