"""Hazards in words: what each is called, where it is, and what to do about it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from relief_routing.ingest.roads.matrix.hazards_met import HazardMet
from relief_routing.ingest.roads.profile.hazards import LIMITED, Effect, Hazard, Kind
from relief_routing.messages import Message, OptionRef

_CALLED = {
    Kind.IMPASSABLE: Message("hazard_impassable", "impassable road or bridge"),
    Kind.DAMAGE: Message("hazard_damage", "damaged road or bridge"),
    Kind.ICE_ROAD: Message("hazard_ice_road", "ice or winter road"),
    Kind.LOCKED_GATE: Message("hazard_locked_gate", "locked gate"),
    Kind.FORD: Message("hazard_ford", "ford"),
    Kind.BRIDGE_OVER_CLOSURE: Message("hazard_bridge_over_closure", "bridge over a closed area"),
    Kind.FERRY: Message("hazard_ferry", "ferry"),
    Kind.BORDER: Message("hazard_border", "border control"),
    Kind.FOUR_WHEEL_DRIVE: Message("hazard_four_wheel_drive", "road for four-wheel drive (4WD)"),
    Kind.SEASONAL: Message("hazard_seasonal", "seasonal road"),
    Kind.FLOOD_PRONE: Message("hazard_flood_prone", "flood-prone road"),
    Kind.NO_LORRIES: Message("hazard_no_lorries", "ban on lorries over 3.5 t (hgv)"),
}
_WITH_VALUE: dict[Kind, Callable[[float], Message]] = {
    Kind.FORD: lambda metres: Message("hazard_ford_depth", "ford {metres:g} m deep", metres=metres),
    Kind.WEIGHT_LIMIT: lambda tonnes: Message(
        "hazard_weight_limit", "weight limit of {tonnes:.3g} t", tonnes=tonnes
    ),
    Kind.HEIGHT_LIMIT: lambda metres: Message(
        "hazard_height_limit", "height limit of {metres:.3g} m", metres=metres
    ),
    Kind.WIDTH_LIMIT: lambda metres: Message(
        "hazard_width_limit", "width limit of {metres:.3g} m", metres=metres
    ),
    Kind.WEIGHT_LIMIT_AT_TIMES: lambda tonnes: Message(
        "hazard_weight_limit_at_times", "weight limit of {tonnes:.3g} t at times", tonnes=tonnes
    ),
    Kind.WEIGHT_LIMIT_EXCEPT_DELIVERY: lambda tonnes: Message(
        "hazard_weight_limit_except_delivery",
        "weight limit of {tonnes:.3g} t except for deliveries",
        tonnes=tonnes,
    ),
}
_ASK_LOCALLY = Message(
    "hazard_advice", "Ask locally before they leave, and add a closure where one can't be passed."
)
_ADVICE = {
    Kind.FERRY: Message(
        "ferry_advice",
        "No time is allowed for waiting. Check that it runs and takes trucks; if not, close it "
        "with a point on its line.",
    ),
    Kind.BORDER: Message(
        "border_advice", "No time is allowed for it. Check that drivers and loads may cross."
    ),
    Kind.FOUR_WHEEL_DRIVE: Message(
        "four_wheel_drive_advice",
        "A vehicle keeps off these if its four_wheel_drive in {@fleet} is no.",
    ),
    Kind.WEIGHT_LIMIT_EXCEPT_DELIVERY: Message(
        "except_delivery_advice", "There is no other way, and deliveries are allowed."
    ),
}
_SIZE_OPTIONS = {
    "weight_t": "vehicle_weight",
    "height_m": "vehicle_height",
    "width_m": "vehicle_width",
}


def called(hazard: Hazard) -> Message:
    """What a hazard is, as in "weight limit of 3.5 t"."""
    if hazard.kind in _WITH_VALUE and not math.isnan(hazard.value):
        return _WITH_VALUE[hazard.kind](hazard.value)
    return _CALLED[hazard.kind]


def described(met: HazardMet) -> Message:
    """What a hazard is and where, so that it can be found on any map."""
    (lon, lat), what = met.lonlat, called(met.hazard)
    if met.closure:
        return Message("hazard_of_closure", "{what} at {closure}", what=what, closure=met.closure)
    if met.road:
        return Message(
            "hazard_on_road",
            "{what} on {road} ({lat:.5f}, {lon:.5f})",
            what=what,
            road=met.road,
            lat=lat,
            lon=lon,
        )
    return Message("hazard_at", "{what} ({lat:.5f}, {lon:.5f})", what=what, lat=lat, lon=lon)


def hazard_warnings(meetings: Iterable[tuple[HazardMet, str | None]]) -> Iterator[Message]:
    """Name every hazard once, with the vehicles that meet it. Each kind has one warning.

    Before there is a plan, there are no vehicles, and the hazards are those that a plan may meet.
    """
    groups: dict[Kind, dict[int, HazardMet]] = defaultdict(dict)
    vehicles: dict[Kind, dict[str, None]] = defaultdict(dict)
    for met, vehicle in meetings:
        group = Kind.WEIGHT_LIMIT if _is_unchecked_limit(met) else met.hazard.kind
        groups[group].setdefault(met.number, met)
        vehicles[group] |= {} if vehicle is None else {vehicle: None}
    for group in sorted(groups):
        hazards = sorted(groups[group].values(), key=lambda met: met.hazard.kind)
        if group is Kind.FERRY:
            yield _ferry_warning(hazards, list(vehicles[group]))
        else:
            yield _warning(group, hazards, list(vehicles[group]))


def _is_unchecked_limit(met: HazardMet) -> bool:
    """Whether it is a limit on a size that was not given."""
    return met.hazard.kind in LIMITED and met.effect is Effect.NAMED


def _ferry_warning(hazards: list[HazardMet], vehicles: list[str]) -> Message:
    ferries, advice = [ferry_name(met.road) for met in hazards], _ADVICE[Kind.FERRY]
    if not vehicles:
        return Message(
            "plan_may_need_ferry",
            "A plan may rely on {ferries:list}. {advice}",
            ferries=ferries,
            advice=advice,
        )
    return Message(
        "plan_uses_ferry",
        "The plan relies on {ferry}, for {vehicles:list}. {advice}",
        ferry=", ".join(ferries),
        vehicles=vehicles,
        advice=advice,
    )


def ferry_name(name: str) -> str:
    return f"{name} (ferry)" if name else "unnamed ferry"


def _warning(group: Kind, hazards: list[HazardMet], vehicles: list[str]) -> Message:
    who = Message("likely_routes", "Likely routes")
    if vehicles:
        who = Message("routes_of", "The routes of {vehicles:list}", vehicles=vehicles)
    count, each = len(hazards), [described(met) for met in hazards]
    if group is Kind.BRIDGE_OVER_CLOSURE:
        return Message(
            "bridges_assumed_open",
            "{who} cross {count:count bridge} that {count:plural is|are} taken to be open above "
            "the closed areas: {hazards:list 100}. Shut them all with {@close_bridges:true}, or "
            "one with a point or a line on it.",
            who=who,
            count=count,
            hazards=each,
        )
    if group is Kind.WEIGHT_LIMIT:
        unknown = dict.fromkeys(_SIZE_OPTIONS[LIMITED[met.hazard.kind]] for met in hazards)
        return Message(
            "limits_would_stop_a_lorry",
            "{who} pass {count:count limit} that would stop a lorry: {hazards:list 100}. To keep "
            "off those that stop yours, give {options:list}, or the sizes in the fleet table.",
            who=who,
            count=count,
            options=map(OptionRef, unknown),
            hazards=each,
        )
    return Message(
        "routes_meet_hazards",
        "{who} meet {count:count hazard}: {hazards:list 100}. {advice}",
        who=who,
        count=count,
        advice=_ADVICE.get(group, _ASK_LOCALLY),
        hazards=each,
    )
