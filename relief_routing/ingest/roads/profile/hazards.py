"""Hazards: all that a driver must be told of on a road, and what each means for a vehicle.

A limit on weight, height or width is a hazard too, whose value is the limit.
"""

import math
from enum import IntEnum, auto
from typing import NamedTuple, Self

from relief_routing.options.declared import MAX_WATER_DEPTH_M
from relief_routing.vehicle import Vehicle

HEAVY_ABOVE_T = 3.5
"""The weight above which the signs for heavy goods vehicles apply."""


class Kind(IntEnum):
    """The kinds of hazard, the gravest first. Their names, in lower case, are in the outputs."""

    IMPASSABLE = auto()
    DAMAGE = auto()
    ICE_ROAD = auto()
    LOCKED_GATE = auto()
    FORD = auto()  # with its depth, if that is known
    BRIDGE_OVER_CLOSURE = auto()
    FERRY = auto()
    BORDER = auto()
    FOUR_WHEEL_DRIVE = auto()
    SEASONAL = auto()
    FLOOD_PRONE = auto()
    WEIGHT_LIMIT = auto()
    HEIGHT_LIMIT = auto()
    WIDTH_LIMIT = auto()
    NO_LORRIES = auto()
    WEIGHT_LIMIT_AT_TIMES = auto()
    WEIGHT_LIMIT_EXCEPT_DELIVERY = auto()


class Hazard(NamedTuple):
    kind: Kind
    value: float = math.nan  # tonnes or metres


class VehicleSize(NamedTuple):
    """All that decides which roads a vehicle can use. None is not known."""

    weight_t: float | None = None
    height_m: float | None = None
    width_m: float | None = None
    four_wheel_drive: bool | None = None
    wading_m: float = MAX_WATER_DEPTH_M

    @classmethod
    def of(cls, vehicle: Vehicle, wading_m: float = MAX_WATER_DEPTH_M) -> Self:
        drive = None if vehicle.four_wheel_drive is None else bool(vehicle.four_wheel_drive)
        return cls(vehicle.weight_t, vehicle.height_m, vehicle.width_m, drive, wading_m)


UNSIZED = VehicleSize()
LORRY = {"weight_t": 18.0, "height_m": 4.0, "width_m": 2.5}
"""A large lorry with two axles. Where a size is not known, the limits below these are named."""

LIMITED = {
    Kind.WEIGHT_LIMIT: "weight_t",
    Kind.HEIGHT_LIMIT: "height_m",
    Kind.WIDTH_LIMIT: "width_m",
    Kind.NO_LORRIES: "weight_t",
    Kind.WEIGHT_LIMIT_AT_TIMES: "weight_t",
    Kind.WEIGHT_LIMIT_EXCEPT_DELIVERY: "weight_t",
}
"""For each kind of limit, the field of `VehicleSize` that it limits."""


class Effect(IntEnum):
    """What a hazard means for a vehicle. From `NAMED` up, a plan names it if a route meets it."""

    NONE = 0
    NAMED = 1
    AVOIDED = 2  # driven only where there is no other way, like a private road
    LAST_RESORT = 3  # even a way with several private roads is preferred
    SHUT = 4


_OVER_THE_LIMIT = {
    Kind.WEIGHT_LIMIT_AT_TIMES: Effect.LAST_RESORT,
    Kind.WEIGHT_LIMIT_EXCEPT_DELIVERY: Effect.AVOIDED,
}
_FOR_ALL = {
    Kind.IMPASSABLE: Effect.SHUT,
    Kind.DAMAGE: Effect.LAST_RESORT,
    Kind.ICE_ROAD: Effect.LAST_RESORT,
    Kind.LOCKED_GATE: Effect.LAST_RESORT,
}


def effect_on(size: VehicleSize, hazard: Hazard) -> Effect:
    """What a hazard means for a vehicle of this size."""
    kind, value = hazard
    if field := LIMITED.get(kind):
        over, own = _OVER_THE_LIMIT.get(kind, Effect.SHUT), getattr(size, field)
        if own is not None:
            return over if own > value else Effect.NONE
        return Effect.NAMED if LORRY[field] > value and over > Effect.AVOIDED else Effect.NONE
    if kind is Kind.FORD and value > size.wading_m:
        return Effect.LAST_RESORT
    if kind is Kind.FOUR_WHEEL_DRIVE and size.four_wheel_drive is False:
        return Effect.SHUT
    return _FOR_ALL.get(kind, Effect.NAMED)
