"""A polite client for a Nominatim server.

The public server's policy is at https://operations.osmfoundation.org/policies/nominatim/.
"""

import hashlib
import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests

from relief_routing import __version__
from relief_routing.errors import ServiceError
from relief_routing.ingest.places.geocoding.pacing import take_turn
from relief_routing.ingest.places.options import without_secrets
from relief_routing.ingest.places.shapes import Box
from relief_routing.storage import cache_folder, replacing

Result = dict[str, Any]

CACHE_VERSION = 1
_KEEP_HITS_S = 180 * 86400
_KEEP_MISSES_S = 30 * 86400
_TIMEOUT_S = 30
_TRIES = 3
_LONGEST_RETRY_AFTER_S = 60
_BUSY = (429, 502, 503, 504)
_MOST_REPLY_BYTES = 5_000_000


class Nominatim:
    """Asks one question at a time, and never one whose answer is in the cache."""

    def __init__(self, url: str, pause_s: float) -> None:
        address = urlsplit(url)
        path = address.path.rstrip("/")
        path += "" if path.endswith(("/search", "/search.php")) else "/search"
        self._url = address._replace(path=path).geturl()
        self._server = without_secrets(self._url)
        self._pause_s = pause_s
        self._folder = cache_folder() / "geocoding" / _digest(self._server)

    def search(self, text: str, area: Box | None) -> list[Result]:
        """The server's results for a text, each with a valid ``lat`` and ``lon``."""
        question = {"q": text, "format": "jsonv2", "limit": "10"}
        question |= {"addressdetails": "1", "namedetails": "1"}
        if area is not None:
            question |= {"viewbox": ",".join(f"{edge:g}" for edge in area), "bounded": "1"}
        path = self._folder / f"{_digest(json.dumps(question, sort_keys=True))}.json"
        results = read_cached(path)
        if results is None:
            results = self._ask(question)
            record = {"format_version": CACHE_VERSION, "time": time.time(), "results": results}
            try:
                with replacing(path) as scratch:
                    scratch.write_text(json.dumps(record), encoding="utf-8")
            except OSError as error:
                raise self._cache_failure(error) from None
        return results

    def _ask(self, question: dict[str, str]) -> list[Result]:
        for attempt in range(1, _TRIES + 1):
            reply, body = self._request(question)
            asked_wait = reply.headers.get("Retry-After", "").strip()
            wait = int(asked_wait) if asked_wait.isdecimal() else 5 * attempt * self._pause_s
            is_hopeless = wait > _LONGEST_RETRY_AFTER_S or (
                asked_wait and not asked_wait.isdecimal()
            )
            if reply.status_code not in _BUSY or attempt == _TRIES or is_hopeless:
                break
            time.sleep(wait)
        if reply.status_code != 200:
            meaning = {403: ": it refuses us", 429: ": too many requests"}.get(
                reply.status_code, ""
            )
            raise self._failure(f"answered with HTTP {reply.status_code}{meaning}")
        with suppress(ValueError, RecursionError):
            if _are_results(results := json.loads(body)):
                return list(results)
        raise self._failure("answered with something other than a list of places")

    def _request(self, question: dict[str, str]) -> tuple[requests.Response, bytes]:
        headers = {"User-Agent": f"relief-routing/{__version__} (relief delivery planner)"}
        try:
            with (
                take_turn(self._folder, self._pause_s),
                requests.get(
                    self._url, params=question, headers=headers, timeout=_TIMEOUT_S, stream=True
                ) as reply,
            ):
                body = b""
                for block in reply.iter_content(1 << 16):
                    body += block
                    if len(body) > _MOST_REPLY_BYTES:
                        raise self._failure("sent far too long an answer")
                return reply, body
        except requests.RequestException as error:
            raise self._failure(f"gave no whole answer ({type(error).__name__})") from None
        except OSError as error:
            raise self._cache_failure(error) from None

    def _failure(self, what: str) -> ServiceError:
        return ServiceError(
            f"The geocoder at {self._server} {what}. The answers so far are kept: run the same "
            "command later to go on, give another --geocoder, or leave it out to work offline."
        )

    def _cache_failure(self, error: OSError) -> ServiceError:
        return ServiceError(
            f"The geocoder's answers must be cached, but {self._folder} can't be written "
            f"({error.strerror}). Set RELIEF_ROUTING_CACHE to a folder that can."
        )


def read_cached(path: Path) -> list[Result] | None:
    """A stored answer, unless it is missing, damaged, stale or of another version."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(path.read_bytes())
        results = record["results"]
        is_fresh = time.time() - record["time"] < (_KEEP_HITS_S if results else _KEEP_MISSES_S)
        if record["format_version"] == CACHE_VERSION and is_fresh and _are_results(results):
            return list(results)
    return None


def _are_results(reply: Any) -> bool:
    try:
        return isinstance(reply, list) and all(
            abs(float(result["lat"])) <= 90 and abs(float(result["lon"])) <= 180 for result in reply
        )
    except (LookupError, TypeError, ValueError):
        return False


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
