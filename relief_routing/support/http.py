"""Ask a web service politely: a few tries, with the pauses that it asks for."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import requests

from relief_routing import __version__
from relief_routing.errors import ServiceError
from relief_routing.messages import Message
from relief_routing.progress import pause, report

USER_AGENT = f"relief-routing/{__version__}"
PAUSES_S = (5.0, 15.0, 30.0)
_LONGEST_PAUSE_S = 120.0
_AFTER_TOO_MANY_S = 30.0  # The public Overpass server blocks a client that waits less after a 429.
# The HTTP statuses after which another try may work, and what each means.
_BUSY = {
    429: Message("http_too_many_requests", "too many requests"),
    502: Message("http_bad_gateway", "bad gateway"),
    503: Message("http_unavailable", "unavailable"),
    504: Message("http_too_busy", "too busy"),
}

_Result = TypeVar("_Result")


class BusyError(requests.RequestException):
    """A server said that it is busy in the text of its reply, and not by its status."""

    def __init__(self, fault: Message) -> None:
        super().__init__()
        self.fault = fault


def with_retries(
    request: Callable[[], _Result],
    service: Message,
    remedy: Message,
    pauses_s: Sequence[float] | None = None,
) -> _Result:
    """Call `request`, and call it again after a pause if the server is busy or breaks off.

    `request` must raise the errors of the `requests` library, or `BusyError`. `service` names the
    server at the start of a sentence. `pauses_s` has the seconds to wait before each further try;
    a server may ask for longer. If no try is left, or another would not help, this raises a
    `ServiceError` that ends with `remedy`.
    """
    pauses = list(PAUSES_S if pauses_s is None else pauses_s)
    while True:
        try:
            return request()
        except requests.RequestException as error:
            fault, asked_s = _diagnose(error, service)
            if asked_s is None or asked_s > _LONGEST_PAUSE_S or not pauses:
                # The cause is left out of the traceback, since its URL may hold a key.
                raise ServiceError(
                    Message("service_failed", "{fault}. {remedy}", fault=fault, remedy=remedy)
                ) from None
        seconds = max(pauses.pop(0), asked_s)
        report(
            Message(
                "retrying_request",
                "{fault}; trying again in {seconds:.0f} s",
                fault=fault,
                seconds=seconds,
            )
        )
        pause(seconds)


def _diagnose(error: requests.RequestException, service: Message) -> tuple[Message, float | None]:
    """What went wrong, and the least seconds before another try, or None if it would not help."""
    if isinstance(error, BusyError):
        return error.fault, _AFTER_TOO_MANY_S
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return Message(
            "service_broke_off", "{service} broke off its reply part-way", service=service
        ), 0.0
    if isinstance(error, requests.ReadTimeout):
        return Message(
            "service_timed_out", "{service} did not answer in time", service=service
        ), None
    if error.response is None:
        return Message("service_unreachable", "{service} can't be reached", service=service), None
    status = error.response.status_code
    if status not in _BUSY:
        return Message(
            "service_refused",
            "{service} refused the request (HTTP {status})",
            service=service,
            status=status,
        ), None
    fault = Message(
        "service_busy",
        "{service} answered HTTP {status} ({meaning})",
        service=service,
        status=status,
        meaning=_BUSY[status],
    )
    if asked_s := _retry_after(error.response.headers.get("Retry-After", "")):
        fault = Message(
            "service_asked_for_pause",
            "{fault}, and asked for a pause of {seconds:.0f} s",
            fault=fault,
            seconds=asked_s,
        )
    return fault, max(asked_s, _AFTER_TOO_MANY_S) if status == 429 else asked_s


def _retry_after(header: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date. 0 if unreadable."""
    if header.strip().isdecimal():
        return float(header)
    try:
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0)
    except (TypeError, ValueError):
        return 0.0
