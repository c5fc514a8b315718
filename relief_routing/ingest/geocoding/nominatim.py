"""A client for a Nominatim server, which limits its rate and caches every answer.

The public server's policy is at https://operations.osmfoundation.org/policies/nominatim/.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
from filelock import FileLock, Timeout

from relief_routing.errors import ServiceError
from relief_routing.ingest.earth import Box
from relief_routing.messages import Message
from relief_routing.progress import pause, raise_if_stopped
from relief_routing.support.files import cache_folder, replacing
from relief_routing.support.http import USER_AGENT, with_retries
from relief_routing.support.servers import without_secrets

Result = dict[str, Any]

CACHE_VERSION = 1
_KEEP_HITS_S = 180 * 86400
_KEEP_MISSES_S = 30 * 86400
_TIMEOUT_S = 30
_MOST_REPLY_BYTES = 5_000_000
_LOCK_WAIT_S = 0.1  # between two looks at the stop signal


class Job(NamedTuple):
    """What differs between the uses of a server: the words for a failure, and how to meet one."""

    service: Message  # names the server at the start of a sentence
    remedy: Message
    bad_reply: Message
    retry_pauses_s: Sequence[float] | None = None
    needs_cache: bool = False  # Without a cache, a list of rows would be sent again on every run.


class Nominatim:
    """Sends one request at a time, `pause_s` seconds apart, and none whose answer is cached.

    The `job` is by default that of the online geocoder.
    """

    def __init__(self, url: str, pause_s: float, job: Job | None = None) -> None:
        address = urlsplit(url)
        path = address.path.rstrip("/")
        path += "" if path.endswith(("/search", "/search.php")) else "/search"
        self._url = address._replace(path=path).geturl()
        self._job = job or _geocoding(without_secrets(self._url), pause_s)
        self._pause_s = pause_s
        self._folder = cache_folder() / "geocoding" / _digest(without_secrets(self._url))

    def search(
        self, text: str, area: Box | None, *, language: str = "", refresh: bool = False
    ) -> list[Result]:
        """The server's results for a text, each with a valid ``lat`` and ``lon``."""
        parameters = {"q": text, "format": "jsonv2", "limit": "10"}
        parameters |= {"addressdetails": "1", "namedetails": "1"}
        if area is not None:
            parameters |= {"viewbox": ",".join(f"{edge:g}" for edge in area), "bounded": "1"}
        if language:
            parameters["accept-language"] = language
        path = self._folder / f"{_digest(json.dumps(parameters, sort_keys=True))}.json"
        results = None if refresh else read_cached(path)
        if results is None:
            results = self._ask(parameters)
            record = {"format_version": CACHE_VERSION, "time": time.time(), "results": results}
            with self._writing_cache(), replacing(path) as scratch:
                scratch.write_text(json.dumps(record), encoding="utf-8")
        return results

    def _ask(self, parameters: dict[str, str]) -> list[Result]:
        job = self._job
        body = with_retries(
            lambda: self._request(parameters), job.service, job.remedy, job.retry_pauses_s
        )
        with suppress(ValueError, RecursionError):
            if _are_results(results := json.loads(body)):
                return list(results)
        raise ServiceError(job.bad_reply)

    def _request(self, parameters: dict[str, str]) -> bytes:
        headers = {"User-Agent": USER_AGENT}
        with (
            self._turn(),
            requests.get(
                self._url, params=parameters, headers=headers, timeout=_TIMEOUT_S, stream=True
            ) as reply,
        ):
            reply.raise_for_status()
            body = b""
            for block in reply.iter_content(1 << 16):
                body += block
                if len(body) > _MOST_REPLY_BYTES:
                    raise ServiceError(
                        Message(
                            "geocoder_reply_too_long",
                            "{service} sent far too long an answer. {remedy}",
                            service=self._job.service,
                            remedy=self._job.remedy,
                        )
                    )
            return body

    @contextmanager
    def _turn(self) -> Iterator[None]:
        turn = ExitStack()
        with self._writing_cache():
            turn.enter_context(rate_limited(self._folder, self._pause_s))
        try:
            yield
        finally:
            with self._writing_cache():
                turn.close()

    @contextmanager
    def _writing_cache(self) -> Iterator[None]:
        """If the block can't write, end the run, or go on if the job can do without the cache."""
        try:
            yield
        except OSError as error:
            if self._job.needs_cache:
                raise ServiceError(
                    Message(
                        "geocoder_cache_unwritable",
                        "The geocoder's answers must be cached, but {folder} can't be written "
                        "({detail}). Set RELIEF_ROUTING_CACHE to a folder that can.",
                        folder=self._folder,
                        detail=error.strerror,
                    )
                ) from None


def _geocoding(url: str, pause_s: float) -> Job:
    service = Message("geocoder_service", "The geocoder at {url}", url=url)
    remedy = Message(
        "geocoder_remedy",
        "The answers so far are kept: run the same command later to go on, give another "
        "{@geocoder}, or leave it out to work offline.",
    )
    bad_reply = Message(
        "geocoder_bad_reply",
        "{service} answered with something other than a list of places. {remedy}",
        service=service,
        remedy=remedy,
    )
    return Job(service, remedy, bad_reply, (5 * pause_s, 10 * pause_s), needs_cache=True)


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


@contextmanager
def rate_limited(folder: Path, pause_s: float) -> Iterator[None]:
    """Run the block alone, and `pause_s` seconds or more after the previous one ended.

    A lock and a time stamp in `folder` make this hold between processes too.
    """
    folder.mkdir(parents=True, exist_ok=True)
    last = folder / "last-request"
    with _locked(folder / "turn.lock"):
        with suppress(FileNotFoundError):
            pause(min(pause_s, max(0, last.stat().st_mtime + pause_s - time.time())))
        try:
            yield
        finally:
            last.touch()
            now = time.time()
            os.utime(last, (now, now))


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a file lock. While another run has it, raise as soon as the caller asks to stop."""
    lock = FileLock(path)
    while not lock.is_locked:
        raise_if_stopped()
        with suppress(Timeout):
            lock.acquire(timeout=_LOCK_WAIT_S)
    try:
        yield
    finally:
        lock.release()
