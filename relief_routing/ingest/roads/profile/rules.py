"""The driving profile: what the tags of a way, a node or a relation mean to a relief truck."""

import math
from functools import cache
from typing import NamedTuple

from relief_routing.ingest.roads.profile.damage import FORMER_ROAD_KEYS, STATE_KEYS, is_grade_key
from relief_routing.ingest.roads.profile.hazard_tags import HAZARD_KEYS, hazards_of
from relief_routing.ingest.roads.profile.hazards import Hazard, Kind
from relief_routing.ingest.roads.profile.speeds import CLASS_KMH, Profile
from relief_routing.ingest.roads.profile.tag_values import (
    ACCESS_KEYS,
    DIRECTIONS,
    FERRY_ROUTES,
    NO,
    VEHICLE_KEYS,
    YES,
    Tags,
    directed,
    duration_seconds,
    first,
    limit_kmh,
)

_LIMIT_KEYS = ("maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type")
_TRUCK_KEYS = ("hgv", "goods")
# A limit below these keeps out even a pick-up, so such a way is taken for no road.
_SMALLEST_VEHICLE = {Kind.HEIGHT_LIMIT: 2.0, Kind.WIDTH_LIMIT: 1.9, Kind.WEIGHT_LIMIT: 2.0}

WAY_KEYS = frozenset(
    [
        *("highway", "route", "name", "ref", "area", "construction", "service"),
        *("oneway", "junction", "bridge", "tunnel", "motorroad"),
        *("duration", "ferry", "foot", "bicycle"),
        *("surface", "smoothness", "tracktype", "waterway", "natural"),
        *ACCESS_KEYS,
        *_TRUCK_KEYS,
        *_LIMIT_KEYS,
        *HAZARD_KEYS,
        *(f"oneway:{key}" for key in VEHICLE_KEYS),
        *(f"{key}:{side}" for key in (*ACCESS_KEYS, *_LIMIT_KEYS) for side in DIRECTIONS),
    ]
)
"""The tags of a way that matter here, but for those named after one disaster."""
WATER_TAGS = (
    *(("waterway", kind) for kind in ("river", "canal", "riverbank")),
    *(("natural", kind) for kind in ("coastline", "water")),
)
"""The ways that supplies can't be carried across."""
NODE_KEYS = tuple(
    key
    for key in dict.fromkeys(["barrier", "highway", *ACCESS_KEYS, *HAZARD_KEYS])
    if key not in ("natural", "width", "route")  # Mostly on trees, doors and signs.
)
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
_FITTINGS = ("traffic_signals", "street_lamp", "bus_stop", "speed_camera")
_OTHER_THINGS = ("amenity", "shop", "man_made", "power", "railway", "emergency")
_UNCLASSED_ROADS = ("ford", "winter_road", "ice_road")
_NOT_CAR_FERRIES = ("footway", "path", "pedestrian", "cycleway", "steps", "passenger", "tourist")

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
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
# Nobody can open these, so a right of access, which is then meant for walkers, doesn't help.
_FIXED_BARRIERS = {
    *("block", "jersey_barrier", "planter", "tank_trap", "log", "guard_rail", "ditch"),
    *("wall", "retaining_wall", "fence", "hedge", "cycle_barrier", "motorcycle_barrier"),
    *("stile", "horse_stile", "turnstile", "full-height_turnstile", "kissing_gate", "wicket_gate"),
}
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
    hazards: tuple[tuple[Hazard, ...], tuple[Hazard, ...]]  # forward and backward


class NodeRule(NamedTuple):
    """What passing a node costs. The delay is infinite at a barrier that can't be passed."""

    delay_s: float
    private: bool
    hazards: tuple[Hazard, ...] = ()


@cache
def is_way_key(key: str) -> bool:
    """Whether a tag of a way matters here. Readers drop the rest."""
    return key in WAY_KEYS or is_grade_key(key)


def class_of(tags: Tags) -> str | None:
    """The class of road that a way is, or was until a disaster. None if it is no road."""
    highway = tags.get("highway") or first(tags, FORMER_ROAD_KEYS)
    if tags.get("route") in FERRY_ROUTES:
        return "ferry"
    if not highway or highway in _NEVER_ROADS or tags.get("area") == "yes":
        return None
    if highway in CLASS_KMH:
        return highway
    rights = {first(tags, VEHICLE_KEYS)}
    if highway == "pedestrian":
        rights.add(first(tags, _TRUCK_KEYS))
    admitted = _OPEN | {"delivery", "destination"} if highway == "pedestrian" else _OPEN
    return "road" if highway in _UNCLASSED_ROADS or rights & admitted else None


def is_wanted(tags: Tags) -> bool:
    """Whether a reader must keep a way: it is a road, it was one, or it is water."""
    return bool(class_of(tags)) or any(tags.get(key) == value for key, value in WATER_TAGS)


def way_rule(tags: Tags, profile: Profile) -> WayRule | None:
    """How a way is driven, or None if it is no road for a truck.

    A road that a disaster has made impassable has a rule, with that as a hazard. So the roads
    behind it still count as a part of the network, and a reason can name it.
    """
    road_class = class_of(tags)
    if road_class is None or _is_shut(tags) or (road_class == "ferry" and _is_foot_ferry(tags)):
        return None
    access = [_access(tags, directed(ACCESS_KEYS, side)) for side in DIRECTIONS]
    hazards = hazards_of(tags, "forward"), hazards_of(tags, "backward")
    forward, backward = (
        _speed(tags, road_class, side, profile)
        if allowed and right not in _BARRED and not _is_too_tight(met)
        else 0.0
        for side, allowed, right, met in zip(
            DIRECTIONS, _directions(tags), access, hazards, strict=True
        )
    )
    if not (forward or backward):
        return None
    is_ferry = road_class == "ferry"
    timetabled = duration_seconds(tags.get("duration", "")) if is_ferry else None
    no_stopping = (
        road_class in ("motorway", "motorway_link", "ferry")
        or tags.get("motorroad") == "yes"
        or _is_impassable(hazards[0])
    )
    return WayRule(
        road_class,
        forward,
        backward,
        duration_s=timetabled or math.nan,
        # Everyone on a ferry is its customer.
        private=bool(_PRIVATE.intersection(access) - ({"customers"} if is_ferry else set())),
        bridge=is_bridge(tags),
        stoppable=not (is_bridge(tags) or is_tunnel(tags) or no_stopping),
        hazards=hazards,
    )


def is_bridge(tags: Tags) -> bool:
    return first(tags, ("bridge", "destroyed:bridge", "collapsed:bridge")) not in (
        *("", "low_water_crossing"),
        *NO,
    )


def is_tunnel(tags: Tags) -> bool:
    return tags.get("tunnel", "no") not in (*NO, "building_passage")


def node_rule(tags: Tags) -> NodeRule | None:
    """What passing a node costs, or None if nothing."""
    is_barrier = "barrier" in tags
    is_fitting = tags.get("highway") in _FITTINGS or not tags.keys().isdisjoint(_OTHER_THINGS)
    # A broken pump or lamp shuts no road, and only a barrier's width is that of the road.
    ignored = () if is_barrier else ("width", *(STATE_KEYS if is_fitting else ()))
    hazards = hazards_of({key: tags[key] for key in tags if key not in ignored})
    if _is_impassable(hazards):
        return NodeRule(0.0, private=False, hazards=hazards)
    access = _access(tags, ACCESS_KEYS)
    is_fixed = tags.get("barrier") in _FIXED_BARRIERS or tags.get("bollard") == "fixed"
    if (
        access in _BARRED
        or _is_too_tight(hazards)
        or (is_fixed and first(tags, VEHICLE_KEYS) not in _OPEN)
    ):
        return NodeRule(math.inf, private=False)
    delay = _SIGNAL_S if tags.get("highway") == "traffic_signals" else 0.0
    if access not in _OPEN | _PRIVATE:
        delay += _barrier_delay(tags)
    private = access in _PRIVATE and is_barrier
    return NodeRule(delay, private, hazards) if delay or private or hazards else None


def restriction_kind(tags: Tags, *, heavy: bool = False) -> str | None:
    """A relation's turn restriction, such as ``no_left_turn``, for cars or for heavy vehicles."""
    keys = ("hgv",) if heavy else VEHICLE_KEYS
    if not heavy and tags.get("type") == "restriction:hgv":
        return None
    excepted = {vehicle.strip() for vehicle in tags.get("except", "").split(";")}
    kind = first(tags, (*(f"restriction:{key}" for key in keys), "restriction"))
    binds = kind.startswith(("no_", "only_")) and not kind.endswith("_on_red")
    return kind if binds and excepted.isdisjoint((*VEHICLE_KEYS, *keys)) else None


def _access(tags: Tags, keys: tuple[str, ...]) -> str:
    """The right of access. Where cars are barred and trucks are not, it is taken as private."""
    right = _least_restrictive(first(tags, keys))
    admits_trucks = _least_restrictive(first(tags, _TRUCK_KEYS)) in _OPEN | _PRIVATE
    return "private" if right in _BARRED and admits_trucks else right


def _least_restrictive(value: str) -> str:
    """One of several rights, as in ``agricultural;delivery``."""
    parts = [part.strip() for part in value.split(";")]
    return min(parts, key=lambda part: (part in _BARRED, part in _PRIVATE))


def _is_shut(tags: Tags) -> bool:
    return (
        tags.get("construction", "no") not in ("no", "minor", "widening")
        or tags.get("oneway") == "reversible"
        or tags.get("service") == "emergency_access"
    )


def _is_foot_ferry(tags: Tags) -> bool:
    """Whether a ferry is tagged for walkers or cyclists, and says nothing of vehicles."""
    if first(tags, (*VEHICLE_KEYS, *_TRUCK_KEYS)) or tags.get("ferry") in CLASS_KMH:
        return False
    names_others = not {tags.get("foot"), tags.get("bicycle")}.isdisjoint(("yes", "designated"))
    return names_others or tags.get("ferry") in _NOT_CAR_FERRIES


def _is_impassable(hazards: tuple[Hazard, ...]) -> bool:
    return any(hazard.kind is Kind.IMPASSABLE for hazard in hazards)


def _is_too_tight(hazards: tuple[Hazard, ...]) -> bool:
    return any(value < _SMALLEST_VEHICLE.get(kind, 0) for kind, value in hazards)


def _directions(tags: Tags) -> tuple[bool, bool]:
    """Whether a way may be driven in its node order, and against it."""
    oneway = first(tags, (*(f"oneway:{key}" for key in VEHICLE_KEYS), "oneway")).lower()
    if oneway in ("-1", "reverse"):
        return False, True
    implied = tags.get("highway") == "motorway" or tags.get("junction") in (
        "roundabout",
        "circular",
    )
    return True, not (oneway in YES or (implied and oneway not in NO))


def _speed(tags: Tags, road_class: str, side: str, profile: Profile) -> float:
    """The km/h in one direction of a way. A poor surface lowers it.

    A posted limit replaces the speed of the road's class. But it never raises the speed on a track,
    or a speed that the planner's profile sets.
    """
    kmh = profile.get(road_class, CLASS_KMH[road_class])
    if road_class == "ferry":
        return kmh
    if limit := limit_kmh(first(tags, directed(_LIMIT_KEYS, side)), road_class):
        posted = _SHARE_OF_LIMIT * limit
        kmh = min(kmh, posted) if road_class == "track" or road_class in profile else posted
    return min(kmh, *(caps.get(first(tags, (key,)), kmh) for key, caps in _CAPS_KMH.items()))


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
