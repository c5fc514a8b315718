"""Durations as people write and read them."""

import math
import re
from datetime import timedelta
from numbers import Real

from relief_routing.errors import InputError

Duration = float | str | timedelta
"""Seconds as a number, a text with units such as ``"1h 30min"``, or a timedelta."""

_UNIT_SECONDS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600),
    **dict.fromkeys(["d", "day", "days"], 86400),
}
# A comma before exactly three digits may mark thousands, so it is not read as a decimal comma.
_PART = re.compile(r"(\d+(?:\.\d+|,\d{1,2})?|\.\d+)\s*([a-z]+)\s*", re.ASCII)
_LONGEST_S = 10 * 365 * 86400


def parse_duration(value: Duration, what: str) -> float:
    """Return a duration in seconds. `what` names the option or the cell in an error."""
    if isinstance(value, timedelta):
        seconds = value.total_seconds()
    elif isinstance(value, str):
        seconds = _text_seconds(value)
    elif isinstance(value, Real) and not isinstance(value, bool):
        seconds = float(value)
    else:
        seconds = math.nan
    if not 0 <= seconds <= _LONGEST_S:
        raise InputError(
            f"{what}: {value!r} is not a duration from zero to ten years. "
            "Write a number with its unit, such as 90s, 10min or 1.5h."
        )
    return seconds


def _text_seconds(text: str) -> float:
    """The seconds in a text such as ``1h 30min``, or NaN."""
    rest = " ".join(text.lower().split())
    if rest == "0":
        return 0.0
    total, position = 0.0, 0
    while (part := _PART.match(rest, position)) and part[2] in _UNIT_SECONDS:
        total += float(part[1].replace(",", ".")) * _UNIT_SECONDS[part[2]]
        position = part.end()
    return total if rest and position == len(rest) else math.nan


def format_duration(seconds: float, *, round_down: bool = False) -> str:
    """Write seconds as ``45 s``, ``12 min`` or ``3 h 05 min``.

    Pass `round_down` for a lower bound, which must never be shown later than it is.
    """
    whole = math.floor if round_down else round
    if whole(seconds) < 60:
        return f"{whole(seconds)} s"
    hours, minutes = divmod(whole(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
