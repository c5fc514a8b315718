"""Dates and times of day."""

import difflib
import re
import zoneinfo
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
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
_NAMED_ZONE = re.compile(r"(.*[\d.mhsz])(?: +| *\[)([a-z]+/[\w/+ -]+|UTC)\]?", re.IGNORECASE)
# zoneinfo and pytz print a zone as its name, and dateutil as the path of its file.
_PRINTED_ZONE = re.compile(r"(?:tzfile\('(?:.*zoneinfo/)?)?([\w/+-]+)(?:'\))?")


def parse_start(value: object) -> datetime:
    """Read the plan's clock start, such as ``2026-05-06 07:00 America/Santiago``.

    Only a start with a named zone follows a change of daylight saving. This computer's zone is
    never assumed, since the plan may be for another place, and must be the same on any computer.
    """
    if isinstance(value, datetime) and value == value:  # NaT is a datetime too
        name = zone_name(value)
        return _in_zone(value, name) if name else value
    text = value.strip() if isinstance(value, str) else ""
    named = _NAMED_ZONE.fullmatch(text)
    clock = parse_clock(named[1] if named else text)
    if clock is None or len(clock.days) != 1 or clock.time is None:
        raise InputError(
            Message(
                "bad_start",
                "{@start} {value:quoted} is not a clear date and time of day. "
                'Write it with the year first, like "2026-05-06 07:00".',
                value=str(value),
            )
        )
    start = datetime.combine(clock.days[0], clock.time)
    if not named:
        return start
    zone = zoneinfo.ZoneInfo(_known_zone(named[2]))
    return start.astimezone(zone) if start.tzinfo else _in_zone(start, zone.key)


def clock_at(start: datetime, seconds: float) -> datetime:
    """What the clocks of the start's zone show when so many seconds have passed."""
    passed = timedelta(seconds=seconds)
    if start.tzinfo is None:
        return start + passed
    return (start.astimezone(UTC) + passed).astimezone(start.tzinfo)


def zone_name(start: datetime) -> str | None:
    """The name of the start's zone, such as ``America/Santiago``. None for a plain offset."""
    if start.tzinfo is None or isinstance(start.tzinfo, timezone):
        return None
    if printed := _PRINTED_ZONE.fullmatch(str(start.tzinfo)):
        with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            return zoneinfo.ZoneInfo(printed[1]).key
    return None


def misses_clock_change(start: datetime, seconds: float) -> bool:
    """Whether this computer's clocks change in these seconds, and the start can't follow them."""
    if not isinstance(start.tzinfo, timezone | None):
        return False
    with suppress(OSError, OverflowError, ValueError):  # a year that the system has no clock for
        here = start.astimezone()
        is_local = start.utcoffset() in (None, here.utcoffset())
        return is_local and clock_at(here, seconds).astimezone().utcoffset() != here.utcoffset()
    return False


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
    """The seconds from the start to a moment, which is in the start's zone unless it has one.

    Of a time that the clocks show twice, it is the first that is not past. One that they skip is
    read as if they had not changed yet.
    """
    if of_day.tzinfo and not start.tzinfo:
        raise InputError(
            Message(
                "start_needs_time_zone",
                'has a time zone, so {@start} needs one too, as in "2026-05-06 07:00-03:00"',
            )
        )
    moment = datetime.combine(day, of_day, of_day.tzinfo or start.tzinfo)
    if start.tzinfo is None:
        return (moment - start).total_seconds()
    first, second = (moment.replace(fold=fold).timestamp() - start.timestamp() for fold in (0, 1))
    return second if first < 0 <= second else first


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


def _known_zone(typed: str) -> str:
    names = {name.lower(): name for name in sorted(zoneinfo.available_timezones())}
    wanted = typed.lower().replace(" ", "_")
    if wanted in names:
        return names[wanted]
    close = difflib.get_close_matches(wanted, names, n=1)
    raise InputError(
        Message(
            "unknown_time_zone",
            "{@start}: there is no time zone {name:quoted}. Write one like {example}.",
            name=typed,
            example=names[close[0]] if close else "America/Santiago",
        )
    )


def _in_zone(start: datetime, name: str) -> datetime:
    """The same clock time in the named zone. If it comes twice, the start's offset says which."""
    first = datetime.combine(start.date(), start.time(), zoneinfo.ZoneInfo(name)).replace(fold=0)
    second = first.replace(fold=1)
    return clock_at(second if second.utcoffset() == start.utcoffset() else first, 0)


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
