"""The fleet as a few kinds of vehicle, each with its own capacity, home and times."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats, Rows
from relief_routing.algorithms.bounds.reach import Reach, Times, least_drives, reach_from
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING, matrices_of

_MOST_LEGS = 5e7  # to look at, for the ways from all the homes
_ANY_MATRIX = -1  # a kind of several classes, which gets the fleet's least times


class Kind(NamedTuple):
    """Vehicles that are taken to differ only in when they are free."""

    vehicles: Rows
    capacity: float  # finite, and above 0
    starts: Floats  # of each vehicle, the earliest first
    matrix: int  # kinds with the same one share their `times`
    times: Times
    reach: Reach
    fits: Flags  # by site: whether it can take the whole demand, or may take a part


def kinds_of(model: Model, most: int) -> list[Kind]:
    """Sort the fleet into at most so many kinds.

    To get so few, vehicles may use the homes of others of their size, then get the least times of
    the fleet, and then the capacity of larger ones. That only allows more plans, so a bound stays
    valid.
    """
    fleet, sites = model.fleet, slice(model.depots, None)
    amount, splittable = model.demands.amount[sites], model.demands.splittable[sites]
    capacity = np.minimum(fleet.capacity, amount.sum() or 1.0)
    sizes = _few_sizes(capacity, most)
    size = np.searchsorted(sizes, capacity)
    on_matrix = size * len(model.steps) + fleet.matrix
    key = on_matrix * (model.depots + 1) + fleet.home - ANY_DEPOT
    if len(np.unique(key)) > most or len(np.unique(fleet.home)) * model.places**2 > _MOST_LEGS:
        key = on_matrix if len(np.unique(on_matrix)) <= most else size
    times = cache(partial(_times, model))
    reach = cache(lambda matrix, homes: reach_from(model, times(matrix).step, list(homes)))
    kinds = []
    for members in key == np.unique(key)[:, None]:
        largest, homes = float(capacity[members].max()), np.unique(fleet.home[members]).tolist()
        matrix, *others = np.unique(fleet.matrix[members]).tolist()
        matrix = _ANY_MATRIX if others else matrix
        kinds.append(
            Kind(
                vehicles=np.flatnonzero(members),
                capacity=largest,
                starts=np.sort(fleet.available[members]),
                matrix=matrix,
                times=times(matrix),
                reach=reach(matrix, tuple(range(model.depots) if ANY_DEPOT in homes else homes)),
                fits=splittable | (amount <= largest * LOAD_ROUNDING**2),
            )
        )
    return kinds


def _times(model: Model, matrix: int) -> Times:
    if matrix == _ANY_MATRIX:
        return Times(model.step, least_drives(model, model.least_travel()))
    return Times(model.steps[matrix], least_drives(model, matrices_of(model.problem)[matrix]))


def _few_sizes(capacity: Floats, most: int) -> Floats:
    """The largest capacity in each of at most so many groups of similar ones."""
    sizes = np.unique(capacity)
    while len(sizes) > most:
        nearest = np.argsort(sizes[1:] / sizes[:-1], kind="stable")
        # Every other one at most, or a long row of close sizes would all go at once.
        nearest = nearest[nearest % 2 == nearest[0] % 2]
        sizes = np.delete(sizes, nearest[: (len(sizes) - most + 1) // 2])
    return sizes
