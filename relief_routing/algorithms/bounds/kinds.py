"""The fleet as a few kinds of vehicle, each with its own capacity and home."""

from functools import cache
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats, Rows
from relief_routing.algorithms.bounds.reach import Reach, reach_from
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING

_MOST_LEGS = 5e7  # to look at, for the ways from all the homes


class Kind(NamedTuple):
    """Vehicles that are taken to differ only in when they are free."""

    vehicles: Rows
    capacity: float  # finite, and above 0
    starts: Floats  # of each vehicle, the earliest first
    reach: Reach
    fits: Flags  # by site: whether it can take the whole demand, or may take a part


def kinds_of(model: Model, most: int) -> list[Kind]:
    """Sort the fleet into at most so many kinds.

    To get so few, vehicles may use the homes of others of their size, and then get the capacity of
    larger ones. That only allows more plans, so a bound stays valid.
    """
    fleet, sites = model.fleet, slice(model.depots, None)
    amount, splittable = model.demands.amount[sites], model.demands.splittable[sites]
    capacity = np.minimum(fleet.capacity, amount.sum() or 1.0)
    sizes = _few_sizes(capacity, most)
    size = np.searchsorted(sizes, capacity)
    key = size * (model.depots + 1) + fleet.home - ANY_DEPOT
    if len(np.unique(key)) > most or len(np.unique(fleet.home)) * model.places**2 > _MOST_LEGS:
        key = size
    reach = cache(lambda homes: reach_from(model, list(homes)))
    kinds = []
    for members in key == np.unique(key)[:, None]:
        largest, homes = float(capacity[members].max()), np.unique(fleet.home[members]).tolist()
        kinds.append(
            Kind(
                vehicles=np.flatnonzero(members),
                capacity=largest,
                starts=np.sort(fleet.available[members]),
                reach=reach(tuple(range(model.depots) if ANY_DEPOT in homes else homes)),
                fits=splittable | (amount <= largest * LOAD_ROUNDING**2),
            )
        )
    return kinds


def _few_sizes(capacity: Floats, most: int) -> Floats:
    """The largest capacity in each of at most so many groups of similar ones."""
    sizes = np.unique(capacity)
    while len(sizes) > most:
        nearest = np.argsort(sizes[1:] / sizes[:-1], kind="stable")
        # Every other one at most, or a long row of close sizes would all go at once.
        nearest = nearest[nearest % 2 == nearest[0] % 2]
        sizes = np.delete(sizes, nearest[: (len(sizes) - most + 1) // 2])
    return sizes
