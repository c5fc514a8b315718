"""The driving profile: what the tags of a way, a node or a relation mean to a relief truck."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from relief_routing.ingest.roads.profile.speeds import CLASS_KMH, Profile
from relief_routing.ingest.roads.profile.tag_values import duration_seconds, limit_kmh, size_limit

Tags = Mapping[str, str]

VEHICLE_KEYS = ("motorcar", "motor_vehicle", "vehicle")
ACCESS_KEYS = (*VEHICLE_KEYS, "access")
_DIRECTIONS = ("forward", "backward")
_LIMIT_KEYS = ("maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type")
# A limit below these keeps out even a pick-up. Height and width are metres, and weight is tonnes.
_SMALLEST_VEHICLE = {"maxheight": 2.0, "maxwidth": 1.9, "maxweight": 2.0}

WAY_KEYS = frozenset(
    [
        *("highway", "route", "name", "ref", "area", "construction", "impassable", "service"),
        *("oneway", "junction", "bridge", "tunnel", "motorroad", "duration"),
        *("surface", "smoothness", "tracktype"),
        *("waterway", "natural", "intermittent", "destroyed:highway"),
        *ACCESS_KEYS,
        *_LIMIT_KEYS,
        *_SMALLEST_VEHICLE,
        *(f"oneway:{key}" for key in VEHICLE_KEYS),
        *(f"{key}:{side}" for key in (*ACCESS_KEYS, *_LIMIT_KEYS) for side in _DIRECTIONS),
    ]
)
"""Every tag of a way that matters here. Readers drop the rest."""
FORMER_ROAD_KEYS = ("destroyed:highway",)
"""Where a mapper moves the class of a road that a disaster took away."""
WATER_TAGS = (("waterway", "river"), ("waterway", "canal"), ("natural", "coastline"))
"""The ways that supplies can't be carried across."""
NODE_KEYS = ("barrier", "highway", *ACCESS_KEYS)
"""A node matters only if it has one of these."""

_OPEN = {"yes", "permissive", "designated", "motorcar", "motor_vehicle", "vehicle"}
_PRIVATE = {"private", "destination", "delivery", "customers", "permit", "residents"}
_BARRED = {
    *("no", "agricultural", "forestry", "emergency", "emergency_vehicle", "military"),
    *("official", "restricted", "psv", "bus", "minibus", "taxi", "share_taxi", "foot"),
}
_NEVER_ROADS = {
    *("steps", "construction", "proposed", "planned", "abandoned", "razed", "disused"),
    *("elevator", "platform", "corridor", "raceway", "services", "rest_area"),
}
_YES = ("yes", "1", "true")
_NO = ("no", "0", "false")

_SHARE_OF_LIMIT = 0.8  # of a posted speed limit, at which a truck is taken to drive
# The highest speed on a road with such a tag.
_CAPS_KMH: dict[str, dict[str, float]] = {
    "surface": {
        **dict.fromkeys(["cement", "compacted", "fine_gravel"], 80),
        **dict.fromkeys(["paving_stones", "metal", "bricks"], 60),
        **dict.fromkeys(["unpaved", "gravel", "dirt", "ground", "grass", "grass_paver"], 40),
        **dict.fromkeys(["sett", "pebblestone", "wood"], 40),
        **dict.fromkeys(["cobblestone", "unhewn_cobblestone", "clay", "snow"], 30),
        **dict.fromkeys(["earth", "sand", "stone", "rock", "rocky", "ice"], 20),
        "laterite": 15,
        "mud": 10,
    },
    "smoothness": {
        "intermediate": 80,
        "bad": 40,
        "very_bad": 20,
        "horrible": 10,
        "very_horrible": 5,
        "impassable": 0,
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
}

# The delays at traffic signals and at a gate.
_SIGNAL_S = 2.0
_GATE_S = 60.0
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate"}
_PASSABLE_BARRIERS = {
    *("no", "toll_booth", "cattle_grid", "border_control", "checkpoint", "sally_port"),
    *("entrance", "arch", "height_restrictor"),
}


class WayRule(NamedTuple):
    """How a way is driven. A speed of 0 shuts that direction."""

    road_class: str
    forward_kmh: float
    backward_kmh: float
    duration_s: float  # of the whole way, in place of its speed; NaN if not given
    private: bool  # driven only where there is no other way
    bridge: bool
    stoppable: bool  # whether a truck may stop on it to unload


class NodeRule(NamedTuple):
    """What passing a node costs. The delay is infinite at a barrier that can't be passed."""

    delay_s: float
    private: bool


def class_of(tags: Tags) -> str | None:
    """The class of road that a way is, or None if it is no road."""
    highway = tags.get("highway")
    if tags.get("route") in ("ferry", "shuttle_train"):
        return "ferry"
    if highway is None or highway in _NEVER_ROADS or tags.get("area") == "yes":
        return None
    if highway in CLASS_KMH:
        return highway
    return "road" if _first(tags, VEHICLE_KEYS) in _OPEN else None


def is_wanted(tags: Tags) -> bool:
    """Whether a reader must keep a way: it is a road, it was one, or it is water."""
    return bool(
        class_of(tags)
        or any(key in tags for key in FORMER_ROAD_KEYS)
        or any(tags.get(key) == value for key, value in WATER_TAGS)
    )


def way_rule(tags: Tags, profile: Profile) -> WayRule | None:
    """How a way is driven, or None if it can't be."""
    road_class = class_of(tags)
    if road_class is None or _is_shut(tags):
        return None
    access = [_access(_first(tags, _directed(ACCESS_KEYS, side))) for side in _DIRECTIONS]
    forward, backward = (
        _speed(tags, road_class, side, profile) if allowed and right not in _BARRED else 0.0
        for side, allowed, right in zip(_DIRECTIONS, _directions(tags), access, strict=True)
    )
    if not (forward or backward):
        return None
    timetabled = duration_seconds(tags.get("duration", "")) if road_class == "ferry" else None
    bridge = tags.get("bridge", "no") not in (*_NO, "low_water_crossing")
    tunnel = tags.get("tunnel", "no") not in (*_NO, "building_passage")
    no_stopping = road_class in ("motorway", "motorway_link", "ferry")
    return WayRule(
        road_class,
        forward,
        backward,
        duration_s=timetabled or math.nan,
        private=not _PRIVATE.isdisjoint(access),
        bridge=bridge,
        stoppable=not (bridge or tunnel or no_stopping or tags.get("motorroad") == "yes"),
    )


def node_rule(tags: Tags) -> NodeRule | None:
    """What passing a node costs, or None if nothing."""
    access = _access(_first(tags, ACCESS_KEYS))
    if access in _BARRED or ("barrier" in tags and _is_too_tight(tags)):
        return NodeRule(math.inf, private=False)
    delay = _SIGNAL_S if tags.get("highway") == "traffic_signals" else 0.0
    if access not in _OPEN | _PRIVATE:
        delay += _barrier_delay(tags)
    private = access in _PRIVATE and "barrier" in tags
    return NodeRule(delay, private) if delay or private else None


def restriction_kind(tags: Tags, *, heavy: bool = False) -> str | None:
    """A relation's turn restriction, such as ``no_left_turn``, for cars or for heavy vehicles."""
    keys = ("hgv",) if heavy else VEHICLE_KEYS
    if not heavy and tags.get("type") == "restriction:hgv":
        return None
    excepted = {vehicle.strip() for vehicle in tags.get("except", "").split(";")}
    kind = _first(tags, (*(f"restriction:{key}" for key in keys), "restriction"))
    binds = kind.startswith(("no_", "only_")) and not kind.endswith("_on_red")
    return kind if binds and excepted.isdisjoint((*VEHICLE_KEYS, *keys)) else None


def _first(tags: Tags, keys: tuple[str, ...]) -> str:
    """The value of the first of these keys that is present, or an empty text."""
    return next((tags[key].strip() for key in keys if key in tags), "")


def _directed(keys: tuple[str, ...], side: str) -> tuple[str, ...]:
    """Each key for one direction, such as ``maxspeed:forward``, followed by the plain key."""
    return tuple(form for key in keys for form in (f"{key}:{side}", key))


def _access(value: str) -> str:
    """The least restrictive of several values, as in ``agricultural;delivery``."""
    parts = [part.strip() for part in value.split(";")]
    return min(parts, key=lambda part: (part in _BARRED, part in _PRIVATE))


def _is_shut(tags: Tags) -> bool:
    return (
        tags.get("construction", "no") not in ("no", "minor", "widening")
        or tags.get("impassable") == "yes"
        or tags.get("oneway") == "reversible"
        or tags.get("service") == "emergency_access"
        or _is_too_tight(tags)
    )


def _is_too_tight(tags: Tags) -> bool:
    return any(
        (size_limit(tags[key]) or math.inf) < least
        for key, least in _SMALLEST_VEHICLE.items()
        if key in tags
    )


def _directions(tags: Tags) -> tuple[bool, bool]:
    """Whether a way may be driven in its node order, and against it."""
    oneway = _first(tags, (*(f"oneway:{key}" for key in VEHICLE_KEYS), "oneway")).lower()
    if oneway in ("-1", "reverse"):
        return False, True
    implied = tags.get("highway") == "motorway" or tags.get("junction") in (
        "roundabout",
        "circular",
    )
    return True, not (oneway in _YES or (implied and oneway not in _NO))


def _speed(tags: Tags, road_class: str, side: str, profile: Profile) -> float:
    """The km/h in one direction of a way. A poor surface lowers it.

    A posted limit replaces the speed of the road's class. But it never raises the speed on a track,
    or a speed that the planner's profile sets.
    """
    kmh = profile.get(road_class, CLASS_KMH[road_class])
    if road_class == "ferry":
        return kmh
    if limit := limit_kmh(_first(tags, _directed(_LIMIT_KEYS, side)), road_class):
        posted = _SHARE_OF_LIMIT * limit
        kmh = min(kmh, posted) if road_class == "track" or road_class in profile else posted
    return min(kmh, *(caps.get(_first(tags, (key,)), kmh) for key, caps in _CAPS_KMH.items()))


def _barrier_delay(tags: Tags) -> float:
    barrier = tags.get("barrier", "no")
    if barrier in _GATES:
        return _GATE_S
    low_kerb = tags.get("kerb") in ("lowered", "flush") or tags.get("highway") == "crossing"
    passable = (
        barrier in _PASSABLE_BARRIERS
        or tags.get("bollard") == "rising"
        or (barrier == "kerb" and low_kerb)
    )
    return 0.0 if passable else math.inf
