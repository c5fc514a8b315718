"""Dates and times of day."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.text import plain_digits


class ClockTime(NamedTuple):
    """What a text says of a moment: a day, a time of day, or both."""

    days: tuple[date, ...]
    """Two if the day and the month could change places."""
    time: time | None


_DATE = re.compile(r"(\d{1,4})[-/.年](\d{1,2})[-/.月](\d{1,4})日?(?:,? |t|$)")
_TIME = re.compile(
    r"(?P<hour>\d{1,2})(?:[:時](?P<minute>\d\d)分?(?::(?P<second>\d\d)(?:\.\d+)?)?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|hs|hrs)? ?(?P<zone>z|[+-]\d\d:?\d\d)?"
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAMED_MONTH = re.compile(
    rf"^(?:(\d\d?)[ -])?({'|'.join(_MONTHS)})[a-z]*\.?(?(1)| (\d\d?),?)[ -](\d{{4}})\b"
)
_NEAR_THE_START = timedelta(days=10)


def parse_start(value: object) -> datetime:
    """Read the plan's clock start, such as ``2026-05-06 07:00``."""
    if isinstance(value, datetime) and value == value:  # NaT is a datetime too
        return value
    clock = parse_clock(value) if isinstance(value, str) else None
    if clock is None or len(clock.days) != 1 or clock.time is None:
        raise InputError(
            Message(
                "bad_start",
                "{@start} {value:quoted} is not a clear date and time of day. "
                'Write it with the year first, like "2026-05-06 07:00".',
                value=str(value),
            )
        )
    return datetime.combine(clock.days[0], clock.time)


def parse_clock(text: str) -> ClockTime | None:
    """Read a date, a time of day or both. None if the text is none of these."""
    rest = _NAMED_MONTH.sub(_year_first, plain_digits(text).lower())
    days: tuple[date, ...] = ()
    if typed := _DATE.match(rest):
        days, rest = _days(*typed.groups()), rest[typed.end() :]
        if not days or not rest:
            return ClockTime(days, None) if days else None
    of_day = _time_of_day(rest)
    return None if of_day is None else ClockTime(days, of_day)


def seconds_after(start: datetime, day: date, of_day: time) -> float:
    """The seconds from the start to a moment, which is in the start's zone unless it has one."""
    if of_day.tzinfo and not start.tzinfo:
        raise InputError(
            Message(
                "start_needs_time_zone",
                'has a time zone, so {@start} needs one too, as in "2026-05-06 07:00-03:00"',
            )
        )
    moment = datetime.combine(day, of_day, of_day.tzinfo or start.tzinfo)
    return (
        moment.timestamp() - start.timestamp() if start.tzinfo else (moment - start).total_seconds()
    )


def day_meant(clock: ClockTime, start: datetime) -> date:
    """The clock time's day. Of 06/05 and 05/06, that is the one near the start."""
    near = [day for day in clock.days if abs(day - start.date()) <= _NEAR_THE_START]
    if len(clock.days) > 1 and len(near) != 1:
        raise InputError(
            Message(
                "ambiguous_date",
                "could have its day or its month first. Write the year first: 2026-05-06",
            )
        )
    return (near or clock.days or [start.date()])[0]


def _year_first(named: re.Match[str]) -> str:
    return f"{named[4]}-{_MONTHS.index(named[2]) + 1}-{named[1] or named[3]}"


def _days(first: str, second: str, third: str) -> tuple[date, ...]:
    orders = [(first, second, third)]
    if len(first) != 4:
        year = "20" + third if len(third) == 2 else third
        orders = [(year, second, first), (year, first, second)]
    days = set()
    for parts in orders:
        with suppress(ValueError):
            days.add(date(*map(int, parts)))
    return tuple(sorted(day for day in days if 1971 <= day.year <= 2999))


def _time_of_day(text: str) -> time | None:
    typed = _TIME.fullmatch(text)
    if typed is None:
        return None
    hour = int(typed["hour"])
    if typed["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if typed["half"] == "p" else 0)
    rest = f"{typed['minute'] or '00'}:{typed['second'] or '00'}"
    if (hour, rest) == (24, "00:00"):
        hour, rest = 23, "59:59.999999"
    try:
        return time.fromisoformat(f"{hour:02}:{rest}{(typed['zone'] or '').upper()}")
    except ValueError:
        return None
