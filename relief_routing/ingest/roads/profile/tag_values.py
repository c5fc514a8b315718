"""Numbers in OpenStreetMap tags: speed limits, crossing times and size limits."""

import re

_NUMBER = r"(\d{1,6}(?:\.\d+)?)"
_POSTED = re.compile(rf"{_NUMBER} ?(mph|knots|km/h|kmh|kph)?")
_ZONE = re.compile(r"[a-z-]+:(?:zone:?)?(\d{1,3})")
_UNIT_KMH = {"mph": 1.609344, "knots": 1.852}
_WALKING_KMH = 7.0
_UNLIMITED_KMH = 140.0
# Implicit limits, such as ``PT:urban``: the usual ones, and then the countries that differ.
_LEGAL_KMH = {
    "living_street": 10,
    "bicycle_road": 30,
    "urban": 50,
    "rural": 90,
    "nsl_single": 96,
    "nsl_dual": 112,
    "trunk": 110,
    "motorway": 130,
}
_NATIONAL_KMH = {
    "urban": {"ar": 40, "ph": 40, "be-bru": 30, "by": 60, "ru": 60, "za": 60},
    "rural": {
        **dict.fromkeys(["ch", "dk", "fr", "nl", "no", "ph"], 80),
        **dict.fromkeys(["at", "de", "za"], 100),
    },
    "living_street": {"de": 7, "ru": 20},
    "motorway": {"ph": 100, "by": 110, "no": 110, "ru": 110, "gb": 112, "be": 120, "ch": 120},
}

_CLOCK = re.compile(r"(\d{1,3}):(\d{1,2})(?::(\d{1,2}))?")
_ISO_PERIOD = re.compile(r"p(?:(\d{1,2})d)?t?(?:(\d{1,3})h)?(?:(\d{1,4})m)?(?:(\d{1,6})s)?")
_MINUTES = re.compile(rf"{_NUMBER} ?(?:min|mins|minutes)?")
_FEET = re.compile(r"(\d{1,3}) ?' ?(?:(\d{1,2}) ?\")?")
_SIZE = re.compile(rf"{_NUMBER} ?(m|t|kg|lbs|ft|st)?")
_UNIT_SIZE = {"kg": 0.001, "lbs": 0.000454, "ft": 0.3048, "st": 0.907}


def limit_kmh(value: str, road_class: str) -> float | None:
    """The speed limit in a `maxspeed` value: the lowest of several, or None if it gives none."""
    limits = (_one_limit(part.strip(), road_class) for part in re.split("[;|]", value.lower()))
    return min((kmh for kmh in limits if kmh and 1 <= kmh <= 200), default=None)


def _one_limit(value: str, road_class: str) -> float | None:
    if posted := _POSTED.fullmatch(value):
        return float(posted[1]) * _UNIT_KMH.get(posted[2], 1)
    if zone := _ZONE.fullmatch(value):
        return float(zone[1])
    if value == "none":
        return _UNLIMITED_KMH if road_class in ("motorway", "trunk") else None
    country, _, kind = value.rpartition(":")
    if kind == "walk":
        return _WALKING_KMH
    return _NATIONAL_KMH.get(kind, {}).get(country, _LEGAL_KMH.get(kind))


def duration_seconds(value: str) -> float | None:
    """The seconds in a ferry's `duration`: minutes, ``HH:MM``, ``HH:MM:SS`` or ISO 8601."""
    value = value.strip().lower()
    if minutes := _MINUTES.fullmatch(value):
        return float(minutes[1]) * 60 or None
    if found := _CLOCK.fullmatch(value) or _ISO_PERIOD.fullmatch(value):
        parts = zip(reversed(found.groups("0")), (1, 60, 3600, 86400), strict=False)
        return sum(int(count) * unit for count, unit in parts) or None
    return None


def size_limit(value: str) -> float | None:
    """A limit on height or width in metres, or on weight in tonnes. None if it is unreadable."""
    value = value.strip().lower()
    if feet := _FEET.fullmatch(value):
        return int(feet[1]) * 0.3048 + int(feet[2] or 0) * 0.0254
    if size := _SIZE.fullmatch(value):
        return float(size[1]) * _UNIT_SIZE.get(size[2], 1) or None
    return None
