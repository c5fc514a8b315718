"""Ask a web service politely: a few tries, with the pauses that it asks for."""

import logging
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import requests

from relief_routing import __version__
from relief_routing.errors import ServiceError

USER_AGENT = f"relief-routing/{__version__}"
PAUSES_S = (5.0, 15.0, 30.0)
_LONGEST_PAUSE_S = 120.0
_BUSY = {429: "too many requests", 502: "bad gateway", 503: "unavailable", 504: "too busy"}

_Result = TypeVar("_Result")
_log = logging.getLogger(__name__)


def with_retries(
    request: Callable[[], _Result],
    service: str,
    remedy: str,
    pauses_s: Sequence[float] | None = None,
) -> _Result:
    """Make a request, which raises the errors of `requests`, until it works or is hopeless."""
    pauses = list(PAUSES_S if pauses_s is None else pauses_s)
    while True:
        try:
            return request()
        except requests.RequestException as error:
            fault, asked_s = _diagnose(error)
            if asked_s is None or asked_s > _LONGEST_PAUSE_S or not pauses:
                raise ServiceError(
                    f"{service} {fault}. {remedy}"
                ) from None  # its URL may hold a key
        pause = max(pauses.pop(0), asked_s)
        _log.info("%s %s; trying again in %.0f s", service, fault, pause)
        time.sleep(pause)


def _diagnose(error: requests.RequestException) -> tuple[str, float | None]:
    """What went wrong, and the least pause before another try. None if that would be no use."""
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "broke off its reply part-way", 0.0
    if isinstance(error, requests.ReadTimeout):
        return "did not answer in time", None
    if error.response is None:
        return "can't be reached", None
    status = error.response.status_code
    if status not in _BUSY:
        return f"refused the request (HTTP {status})", None
    asked_s = _retry_after(error.response.headers.get("Retry-After", ""))
    wait = f", and asked for a pause of {asked_s:.0f} s" if asked_s else ""
    return f"answered HTTP {status} ({_BUSY[status]}){wait}", asked_s


def _retry_after(header: str) -> float:
    """The header holds seconds or a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0)
    except (TypeError, ValueError):
        return 0.0
