"""Durations as people write them."""

import math
import re
from datetime import timedelta
from numbers import Real
from typing import Any

from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.checks import Subject

Duration = float | str | timedelta
"""Seconds as a number, a text with units such as ``"1h 30min"``, or a timedelta."""

UNIT_SECONDS = {
    unit: seconds
    for seconds, units in {
        1: "s sec secs second seconds seg segundo segundos seconde secondes sn saniye detik "
        "ثانية ثوان 秒",
        60: "m min mins mn minute minutes minuto minutos dk dakika menit دقيقة دقائق 分",
        3600: "h hr hrs hour hours hora horas heure heures saat jam ساعة ساعات 時間",
        86400: "d day days día días dia dias jour jours gün hari يوم أيام 日",
    }.items()
    for unit in units.split()
}
# A comma before exactly three digits may mark thousands, so it is not read as a decimal comma.
_PART = re.compile(r"(\d+(?:\.\d+|,\d{1,2})?|\.\d+) ?([^\W\d_]+)(?:\.(?!\d))? ?")
_MINUTES_AFTER_HOURS = re.compile(r"\d+ ?h ?[0-5]\d")
_LONGEST_S = 10 * 365 * 86400


def parse_duration(value: object, subject: Subject) -> float:
    """Return a duration in seconds. `subject` says in an error whose value it is."""
    if isinstance(value, timedelta):
        seconds = value.total_seconds()
    elif isinstance(value, str):
        seconds = _text_seconds(value)
    elif isinstance(value, Real) and not isinstance(value, bool):
        number: Any = value
        seconds = float(number) if abs(number) <= _LONGEST_S else math.nan
    else:
        seconds = math.nan
    if not 0 <= seconds <= _LONGEST_S:
        raise InputError(
            Message(
                "bad_duration",
                "{subject}: {value} is not a duration from zero to ten years. "
                "Write a number with its unit, such as 90s, 10min or 1.5h.",
                subject=subject,
                value=repr(value),
            )
        )
    return seconds


def _text_seconds(text: str) -> float:
    """The seconds in a text such as ``1h 30min``, or NaN."""
    rest = " ".join(text.lower().split())
    if rest == "0":
        return 0.0
    if _MINUTES_AFTER_HOURS.fullmatch(rest):
        rest += "min"
    total, position, unit = 0.0, 0, math.inf
    while (part := _PART.match(rest, position)) and UNIT_SECONDS.get(part[2], math.inf) < unit:
        unit = UNIT_SECONDS[part[2]]
        total += float(part[1].replace(",", ".")) * unit
        position = part.end()
    return total if rest and position == len(rest) else math.nan
