"""Turn the name of a place into its bounds, through Nominatim."""

import json
from urllib.parse import urlsplit

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.geocoding.bounds import areas_among, bounds_of, is_district
from relief_routing.ingest.geocoding.nominatim import Job, Nominatim, Result
from relief_routing.ingest.roads.sources.download_cache import cache_download, cached_download
from relief_routing.ingest.roads.sources.overpass import LARGEST_KM2, square_km
from relief_routing.messages import Message
from relief_routing.progress import report

_PAUSE_S = 1


def find_place(name: str, url: str, refresh: bool) -> tuple[str, Box]:
    """The full name and the bounds of the town or district that best matches a name.

    The choice is kept with the downloads, which never expire, so that the same roads are found
    with no connection. `refresh` asks the server again.
    """
    found = None if refresh else cached_download(url, name)
    if found is None:
        place = _look_up(name, url, refresh)
        choice = [str(place.get("display_name", name)), bounds_of(place)]
        found = cache_download(url, name, json.dumps(choice).encode())
    full_name, bounds = json.loads(found.content)
    return full_name, Box(*bounds)


def _look_up(name: str, url: str, refresh: bool) -> Result:
    host = urlsplit(url).hostname
    report(Message("looking_up_place", "Looking up the place on {host}", host=host))
    server = Nominatim(url, _PAUSE_S, _job(host))
    areas = areas_among(server.search(name, None, language="en", refresh=refresh))
    if not areas:
        raise InputError(
            Message(
                "place_name_not_found",
                "{@place}: no town or district called {name!r} was found. Check the spelling and "
                "add the country, or leave {@place} out to download the roads around the sites.",
                name=name,
            )
        )
    best = areas[0]
    # A province that is too large to download gives way to the town that it is named after.
    inside = (area for area in areas if is_district(area) and _is_namesake_within(area, best))
    return best if _fits(best) else next(filter(_fits, inside), best)


def _fits(area: Result) -> bool:
    return square_km(bounds_of(area)) <= LARGEST_KM2


def _is_namesake_within(town: Result, province: Result) -> bool:
    is_within = bounds_of(province).has((float(town["lon"]), float(town["lat"])))
    return is_within and _short_name(town) in _short_name(province)


def _short_name(area: Result) -> str:
    return str(area.get("display_name")).partition(",")[0]


def _job(host: str | None) -> Job:
    service = Message("place_lookup_server", "The Nominatim server {host}", host=host)
    remedy = Message(
        "place_lookup_remedy",
        "Try again later, name another server with {@nominatim_url}, or pass {@roads} a file.",
    )
    bad_reply = Message(
        "place_reply_unusable",
        "{service} sent a reply that is no list of places. {remedy}",
        service=service,
        remedy=remedy,
    )
    return Job(service, remedy, bad_reply)
