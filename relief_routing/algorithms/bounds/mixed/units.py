"""A capacity divided into whole units, so that a dynamic program can go through the loads."""

import math
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats, Rows
from relief_routing.algorithms.bounds.kinds import Kind
from relief_routing.algorithms.model import Model
from relief_routing.progress import raise_if_stopped

_FEWEST_UNITS, _MOST_UNITS = 20, 320  # the range of the limit on the units in a capacity
_NOTABLE_LOSS = 0.02
_SECONDS_A_LEG, _SECONDS_A_SIZE = 0.8e-9, 4e-9  # of computing, for each load
# The share of the amounts that may be lost by rounding. With fewer sites than `_MANY_SITES` it is
# less, since they are priced quickly anyway.
_FINE_ENOUGH, _MANY_SITES = 0.015, 300


class Units(NamedTuple):
    """The *sizes* of a kind's visits, which are their amounts in units."""

    unit: float  # 0 if all the demands fit into one trip; each then has the size 1
    max_load: int
    serves: Flags  # by site
    amount: Floats  # by site: the most that one visit delivers
    least_size: Rows  # by site; above `full_size` if it is not served
    full_size: Rows  # of `amount`
    lost: float  # the share of the amounts that is rounded away


def served_by(kind: Kind, limit: float) -> Flags:
    """By site: whether the kind can deliver there in a plan that ends by `limit`."""
    earliest = kind.starts[0] + kind.reach.out + kind.reach.end
    return np.asarray(kind.fits & (earliest <= limit * (1 + 1e-9)))


def units_within(
    model: Model, kinds: list[Kind], limit: float, seconds: float
) -> tuple[list[Units], bool]:
    """Units that let all kinds be priced in so many seconds, if any do.

    The flag says whether they are nearly as fine as they would be with more time.
    """
    most = _MOST_UNITS
    finest = units = [_units(model, kind, limit, most) for kind in kinds]
    while (needed := pass_seconds(units)) > seconds and most > _FEWEST_UNITS:
        raise_if_stopped()
        most = max(_FEWEST_UNITS, int(most * min(0.9, math.sqrt(seconds / needed))))
        units = [_units(model, kind, limit, most) for kind in kinds]
    return units, all(a.lost <= b.lost + _NOTABLE_LOSS for a, b in zip(units, finest, strict=True))


def pass_seconds(units: list[Units]) -> float:
    """About how long the computer takes to price all kinds once."""
    return sum(
        each.max_load * _SECONDS_A_LEG * len(each.serves) ** 2
        + each.max_load * _SECONDS_A_SIZE * int((each.full_size - each.least_size + 1).sum())
        for each in units
    )


def _units(model: Model, kind: Kind, limit: float, most: int) -> Units:
    """The sizes for the plans that end by `limit`, with at most so many units in the capacity."""
    serves = served_by(kind, limit)
    amount = np.minimum(model.demands.amount[model.depots :], kind.capacity) * serves
    if amount.sum() <= kind.capacity:
        full_size = np.ones(model.sites, dtype=np.int64)
        unit, max_load, lost = 0.0, max(1, int(serves.sum())), 0.0
    else:
        count, lost = _best_count(amount[amount > 0] / kind.capacity, most)
        unit = kind.capacity / count
        full_size = _sizes(amount / unit)
        # An amount below one unit is rounded up, so room must be made for it.
        max_load = count + math.ceil((full_size - amount / unit)[serves].clip(0).sum() - 1e-6)
    least_size = np.where(model.demands.splittable[model.depots :], 1, full_size)
    least_size[~serves] = full_size[~serves] + 1
    return Units(unit, max_load, serves, amount, least_size, full_size, lost)


def _sizes(units: Floats) -> Rows:
    return np.asarray(np.maximum(1, np.floor(units + 1e-9)), dtype=np.int64)


def _best_count(loads: Floats, most: int) -> tuple[int, float]:
    """The fewest units that are fine enough for these shares of a capacity, and what they lose."""
    counts = np.arange(1, most + 1)[:, None]
    lost = np.abs(loads - _sizes(loads * counts) / counts).sum(axis=1) / loads.sum()
    enough = max(lost.min() + 1e-9, _FINE_ENOUGH * min(1, len(loads) / _MANY_SITES))
    best = int((lost <= enough).argmax())
    return best + 1, float(lost[best])
