"""The tags that limit a vehicle's weight, height or width, and those for heavy goods vehicles."""

import re
from collections.abc import Iterator

from relief_routing.ingest.roads.profile.hazards import HEAVY_ABOVE_T, Hazard, Kind
from relief_routing.ingest.roads.profile.tag_values import (
    ACCESS_KEYS,
    DIRECTIONS,
    Tags,
    directed,
    first,
    metres,
    tonnes,
)

_WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxgcweight", "maxweight:physical")
_GOODS_WEIGHT_KEYS = ("maxweight:goods", "maxweightrating:goods")
_HEAVY_WEIGHT_KEYS = ("maxweight:hgv", "maxweightrating:hgv")
_ALL_WEIGHT_KEYS = (*_WEIGHT_KEYS, *_GOODS_WEIGHT_KEYS, *_HEAVY_WEIGHT_KEYS, "maxaxleload")
_LENGTH_KEYS = {
    Kind.HEIGHT_LIMIT: ("maxheight", "maxheight:physical", "maxheight:legal", "maxheight:hgv"),
    Kind.WIDTH_LIMIT: ("maxwidth", "maxwidth:physical", "maxwidth:hgv", "width"),
}
_PLAIN_KEYS = ("hgv", *_ALL_WEIGHT_KEYS, *(key for keys in _LENGTH_KEYS.values() for key in keys))
_CONDITIONAL_ACCESS_KEYS = tuple(f"{key}:conditional" for key in ("hgv", *ACCESS_KEYS))
LIMIT_KEYS = (
    *_PLAIN_KEYS,
    *(f"{key}:{side}" for key in _PLAIN_KEYS for side in DIRECTIONS),
    *(f"{key}:conditional" for key in _ALL_WEIGHT_KEYS),
    *_CONDITIONAL_ACCESS_KEYS,
    *("maxweight:destination", "maxweight:delivery", "oneway:hgv", "practicability"),
)

# The heaviest axle is taken to carry two thirds of a vehicle, and never more than the legal most.
_AXLE_SHARE, _HEAVIEST_AXLE_T = 2 / 3, 11.5
_FOR_DELIVERY = ("destination", "delivery", "private", "permit", "customers", "local")
_FOR_LORRIES = ("", "yes", "designated", "permissive", "discouraged", "unknown")
_RULE = re.compile(r"([^;@]+)@\s*(\([^)]*\)|[^;]*)")
_COMPARISON = re.compile(r"(weight|weightrating|height|width)\s*>=?\s*([\d.,]+\s*(?:t|kg|m)?)\b")
_CLASS_OF_TRUCK = re.compile(r"(?:less than|<)\s*([\d.]+)")


def limits_of(tags: Tags, side: str) -> Iterator[Hazard]:
    """The limits on a way in one direction, or on a node. A kind may come several times."""
    for kind, keys in _LENGTH_KEYS.items():
        lengths = (metres(first(tags, directed((key,), side))) for key in keys)
        yield from (Hazard(kind, length) for length in lengths if length)
    for key in _ALL_WEIGHT_KEYS:
        yield from _weight_limits(tags, key, side)
    yield from _lorry_bans(tags, side)
    for key in _CONDITIONAL_ACCESS_KEYS:
        for value, condition in _rules(tags, key):
            if value == "no":
                yield from _conditional_ban(condition, for_lorries=key.startswith("hgv"))
    if truck := _CLASS_OF_TRUCK.search(tags.get("practicability", "").replace("_", " ").lower()):
        yield from (Hazard(Kind.WEIGHT_LIMIT, most) for most in [tonnes(truck[1])] if most)


def _rules(tags: Tags, key: str) -> list[tuple[str, str]]:
    """The value and the condition of each part of a tag such as ``none @ destination``."""
    rules = _RULE.findall(tags.get(key, "").lower())
    return [(value.strip(), condition.strip("() ")) for value, condition in rules]


def _weight_limits(tags: Tags, key: str, side: str) -> Iterator[Hazard]:
    rules = _rules(tags, f"{key}:conditional")
    rules += [(tags.get(f"{key}:{who}", ""), who) for who in ("destination", "delivery")]
    excepts_delivery = any(
        value in ("none", "no") and not set(_FOR_DELIVERY).isdisjoint(re.split("[ ;,]", condition))
        for value, condition in rules
    )
    if most := _vehicle_tonnes(key, first(tags, directed((key,), side))):
        kind = Kind.WEIGHT_LIMIT_EXCEPT_DELIVERY if excepts_delivery else Kind.WEIGHT_LIMIT
        yield Hazard(kind, most)
    for value, condition in rules:
        if condition not in _FOR_DELIVERY and (at_times := _vehicle_tonnes(key, value)):
            yield Hazard(Kind.WEIGHT_LIMIT_AT_TIMES, at_times)


def _vehicle_tonnes(key: str, value: str) -> float | None:
    """The heaviest vehicle that a limit lets through."""
    most = tonnes(value)
    if most and key == "maxaxleload":
        return round(most / _AXLE_SHARE, 1) if most < _HEAVIEST_AXLE_T else None
    return most and max(most, HEAVY_ABOVE_T) if key in _HEAVY_WEIGHT_KEYS else most


def _lorry_bans(tags: Tags, side: str) -> Iterator[Hazard]:
    rights = {part.strip() for part in first(tags, directed(("hgv",), side)).lower().split(";")}
    against_one_way = tags.get("oneway:hgv") == ("-1" if side == "forward" else "yes")
    if against_one_way or rights.isdisjoint((*_FOR_LORRIES, *_FOR_DELIVERY)):
        yield Hazard(Kind.NO_LORRIES, HEAVY_ABOVE_T)
    elif rights.isdisjoint(_FOR_LORRIES):
        yield Hazard(Kind.WEIGHT_LIMIT_EXCEPT_DELIVERY, HEAVY_ABOVE_T)


def _conditional_ban(condition: str, for_lorries: bool) -> Iterator[Hazard]:
    """The limit in a ban such as ``no @ (weight>7.5)`` or ``no @ (22:00-06:00 AND weight>12)``."""
    found = _COMPARISON.search(condition)
    if found is None:
        if for_lorries:
            yield Hazard(Kind.WEIGHT_LIMIT_AT_TIMES, HEAVY_ABOVE_T)
    elif found[1].startswith("weight"):
        kind = Kind.WEIGHT_LIMIT if found[0] == condition else Kind.WEIGHT_LIMIT_AT_TIMES
        yield from (Hazard(kind, most) for most in [tonnes(found[2])] if most)
    elif most := metres(found[2]):
        yield Hazard(Kind.HEIGHT_LIMIT if found[1] == "height" else Kind.WIDTH_LIMIT, most)
