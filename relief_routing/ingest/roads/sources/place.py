"""Turn the name of a place into its bounds, through OSMnx and Nominatim."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import requests

from relief_routing.errors import InputError, ServiceError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.sources.download_cache import cache_download, cached_download
from relief_routing.messages import Message
from relief_routing.progress import report
from relief_routing.support.http import USER_AGENT, with_retries

_REMEDY = Message(
    "place_lookup_remedy",
    "Try again later, name another server with {@nominatim_url}, or pass {@roads} a file.",
)


def find_place(name: str, url: str, refresh: bool) -> tuple[str, Box]:
    """The full name and the bounds of the best match that is an area, and not only a point.

    The answer comes from the cache if it is there and `refresh` is false.
    """
    found = None if refresh else cached_download(url, name)
    if found is None:
        report(
            Message(
                "looking_up_place", "Looking up the place on {host}", host=urlsplit(url).hostname
            )
        )
        found = cache_download(url, name, json.dumps(_look_up(name, url)).encode())
    full_name, bounds = json.loads(found.content)
    return full_name, Box(*bounds)


def _look_up(name: str, url: str) -> tuple[str, list[float]]:
    import osmnx

    service = Message(
        "place_lookup_server", "The Nominatim server {host}", host=urlsplit(url).hostname
    )
    try:
        with _osmnx_settings(url):
            match = with_retries(lambda: osmnx.geocode_to_gdf(name), service, _REMEDY)
        return str(match["display_name"].iloc[0]), match.total_bounds.tolist()
    except (TypeError, osmnx._errors.InsufficientResponseError) as error:
        raise InputError(
            Message(
                "place_name_not_found",
                "{@place}: no town or district called {name!r} was found. Check the spelling and "
                "add the country, or leave {@place} out to download the roads around the sites.",
                name=name,
            )
        ) from error
    except (KeyError, ValueError) as error:
        raise ServiceError(
            Message(
                "place_reply_unusable",
                "{service} sent a reply that is no list of places. {remedy}",
                service=service,
                remedy=_REMEDY,
            )
        ) from error


def _check(response: requests.Response, **_: Any) -> None:
    """Raise before OSMnx sees a failure: it would retry for ever, or report "not found"."""
    response.raise_for_status()
    if not response.is_redirect:
        places = json.loads(response.content)
        if not (isinstance(places, list) and all(isinstance(each, dict) for each in places)):
            raise ValueError("not a list of places")


@contextmanager
def _osmnx_settings(url: str) -> Iterator[None]:
    """Point OSMnx at this server. Its settings are global, so a caller's own are put back after."""
    from osmnx import settings

    ours = {
        "nominatim_url": url,
        "nominatim_key": None,
        "use_cache": False,
        "doh_url_template": None,
        "http_user_agent": USER_AGENT,
        "http_referer": USER_AGENT,
        "requests_timeout": 30,
        "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _check}},
    }
    theirs = {name: getattr(settings, name) for name in ours}
    vars(settings).update(ours)
    try:
        yield
    finally:
        vars(settings).update(theirs)
