"""Find the hazards in the tags of a way or a node."""

import math
import re
from collections.abc import Iterator

from relief_routing.ingest.roads.profile.damage import DAMAGE_KEYS, damage_of
from relief_routing.ingest.roads.profile.hazards import Hazard, Kind
from relief_routing.ingest.roads.profile.limits import LIMIT_KEYS, limits_of
from relief_routing.ingest.roads.profile.tag_values import (
    ACCESS_KEYS,
    FERRY_ROUTES,
    NO,
    Tags,
    first,
    metres,
)

_DEPTH_KEYS = ("depth", "ford:depth", "maxdepth")
# Each of these is a hazard with any value but "no". Its name may also be the value of `highway`.
_FLAGS = {
    "ford": Kind.FORD,
    "ice_road": Kind.ICE_ROAD,
    "winter_road": Kind.ICE_ROAD,
    "locked": Kind.LOCKED_GATE,
    "4wd_only": Kind.FOUR_WHEEL_DRIVE,
    "seasonal": Kind.SEASONAL,
    "dry_weather_only": Kind.SEASONAL,
    "flood_prone": Kind.FLOOD_PRONE,
    "tidal": Kind.FLOOD_PRONE,
}
_VALUES = {
    **{("route", route): Kind.FERRY for route in FERRY_ROUTES},
    ("bridge", "low_water_crossing"): Kind.FORD,
    ("surface", "ice"): Kind.ICE_ROAD,
    ("barrier", "border_control"): Kind.BORDER,
    ("hazard", "flooding"): Kind.FLOOD_PRONE,
    ("smoothness", "horrible"): Kind.FOUR_WHEEL_DRIVE,
    ("smoothness", "very_horrible"): Kind.FOUR_WHEEL_DRIVE,
}
HAZARD_KEYS = tuple(
    dict.fromkeys([*_FLAGS, *(key for key, _ in _VALUES), *_DEPTH_KEYS, *DAMAGE_KEYS, *LIMIT_KEYS])
)
_LIMIT_KEYS = frozenset(LIMIT_KEYS)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_CLOSED_FOR_A_SEASON = re.compile(
    rf"no\s*@\s*\(?\s*(winter|summer|snow|wet|rain|flood|{_MONTH}[ \d]*-[ \d]*{_MONTH})"
)


def hazards_of(tags: Tags, side: str = "forward") -> tuple[Hazard, ...]:
    """The hazards on a way in one direction, or on a node. Of each limit, the lowest is kept."""
    values = dict.fromkeys(_kinds(tags), math.nan)
    if Kind.FORD in values:
        values[Kind.FORD] = metres(first(tags, _DEPTH_KEYS)) or math.nan
    if not _LIMIT_KEYS.isdisjoint(tags):
        values |= dict(sorted(limits_of(tags, side), reverse=True))
    return tuple(Hazard(*pair) for pair in sorted(values.items()))


def _kinds(tags: Tags) -> Iterator[Kind]:
    for key, value in tags.items():
        if key in _FLAGS and value not in (*NO, "recommended"):
            yield _FLAGS[key]
        elif kind := _VALUES.get((key, value), _FLAGS.get(value) if key == "highway" else None):
            yield kind
        elif key.removesuffix(":conditional") in ACCESS_KEYS:
            yield from [Kind.SEASONAL] if _CLOSED_FOR_A_SEASON.search(value.lower()) else []
    if tags.get("practicability", "").lower().startswith("4wd"):
        yield Kind.FOUR_WHEEL_DRIVE
    if damage := damage_of(tags):
        yield damage
