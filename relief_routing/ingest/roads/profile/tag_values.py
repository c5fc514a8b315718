"""Values in OpenStreetMap tags: speed limits, crossing times, lengths and weights."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

YES = ("yes", "1", "true")
NO = ("no", "0", "false")
VEHICLE_KEYS = ("motorcar", "motor_vehicle", "vehicle")
ACCESS_KEYS = (*VEHICLE_KEYS, "access")
DIRECTIONS = ("forward", "backward")
FERRY_ROUTES = ("ferry", "shuttle_train")
"""The values of `route` that may carry a vehicle."""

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
_IN_WORDS = re.compile(
    rf"(?:{_NUMBER} ?(?:h|hr|hour|hora|heure|std)s?\.?)? ?(?:{_NUMBER} ?(?:m|min[a-z]*)?\.?)?"
)
_FEET = re.compile(r"(\d{1,3}(?:\.\d+)?) ?(?:['′’]|ft|feet)[ -]?(?:(\d{1,2}) ?(?:[\"″”]|''|in)?)?")
_METRES_AND_CM = re.compile(r"(\d)m(\d\d)")
_MEASURE = re.compile(rf"[<≤~]? ?{_NUMBER} ?([^\d]*?)\.?")
_THOUSANDS = re.compile(r"(?<=\d)[ ,.](?=\d{3} ?(?:kg|lb))")
_METRES = {
    **dict.fromkeys(["m", "м", "mt", "mts", "meter", "meters", "metre", "metres", "metros"], 1.0),
    "cm": 0.01,
    "mm": 0.001,
}
_TONNES = {
    **dict.fromkeys(["t", "т", "to", "tn", "mt", "ton", "tons", "tonne", "tonnes"], 1.0),
    **dict.fromkeys(["tonnen", "tonelada", "toneladas"], 1.0),
    **dict.fromkeys(["st", "short ton", "short tons"], 0.907185),
    **dict.fromkeys(["lb", "lbs"], 0.000453592),
    "lt": 1.016047,
    "kg": 0.001,
}


def first(tags: Tags, keys: tuple[str, ...]) -> str:
    """The value of the first of these keys that is present, or an empty text."""
    return next((tags[key].strip() for key in keys if key in tags), "")


def directed(keys: tuple[str, ...], side: str) -> tuple[str, ...]:
    """Each key for one direction, such as ``maxspeed:forward``, followed by the plain key."""
    return tuple(form for key in keys for form in (f"{key}:{side}", key))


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
    """The seconds in a ferry's `duration`: minutes, ``HH:MM``, ISO 8601, or as in ``2 hours``."""
    value = value.strip().lower().replace(",", ".")
    if words := _IN_WORDS.fullmatch(value):
        hours, minutes = map(float, words.groups("0"))
        return hours * 3600 + minutes * 60 or None
    if found := _CLOCK.fullmatch(value) or _ISO_PERIOD.fullmatch(value):
        parts = zip(reversed(found.groups("0")), (1, 60, 3600, 86400), strict=False)
        return sum(int(count) * unit for count, unit in parts) or None
    return None


def metres(value: str) -> float | None:
    """A height, a width or a depth: the lowest of several. None if it gives none."""
    return min(filter(None, map(_one_length, _parts(value))), default=None)


def tonnes(value: str) -> float | None:
    """A weight: the lowest of several. None if it gives none."""
    weights = (_measure(part, _TONNES, bare_from=(500, "kg")) for part in _parts(value))
    return min(filter(None, weights), default=None)


def _parts(value: str) -> list[str]:
    plain = _THOUSANDS.sub("", value.lower()).replace(",", ".")
    return [part.strip() for part in plain.split(";")]


def _one_length(value: str) -> float | None:
    if feet := _FEET.fullmatch(value):
        return round(float(feet[1]) * 0.3048 + int(feet[2] or 0) * 0.0254, 3)
    return _measure(_METRES_AND_CM.sub(r"\1.\2", value), _METRES, bare_from=(100, "cm"))


def _measure(value: str, units: Mapping[str, float], bare_from: tuple[int, str]) -> float | None:
    """A number times its unit. A bare number that is too large for the usual unit has another."""
    found = _MEASURE.fullmatch(value)
    if not found:
        return None
    number, (least, small_unit) = float(found[1]), bare_from
    unit = found[2] or (small_unit if number >= least else next(iter(units)))
    return round(number * units[unit], 3) if unit in units else None
