"""Which demands may be divided among several visits, and into how small a part."""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats
from relief_routing.algorithms.problem import LOAD_ROUNDING, Fleet, Problem
from relief_routing.algorithms.reachability import Access
from relief_routing.errors import InputError
from relief_routing.messages import Message

MOST_EXTRA_VISITS = 8_000  # beyond one for each site
# No visit is made for less than this share of the site's demand, or of the smallest vehicle's
# capacity if that is less. A driver would not take a token amount seriously.
LEAST_SHARE = 0.1
_MOST_DECIMALS = 6


class Demands(NamedTuple):
    """By row of the problem. A depot needs nothing."""

    amount: Floats
    splittable: Flags  # whether the site may have several visits
    least_part: Floats  # the smallest amount for one visit; the whole amount if not splittable
    largest_load: Floats  # the capacity of the largest vehicle that can reach it
    decimals: int | None  # enough for every demand and capacity, or None if there are many


def demands_of(problem: Problem, fleet: Fleet, split: str, access: Access) -> Demands:
    """Apply a rule for splitting. Refuse demands that would take too many visits."""
    amount = np.where(np.arange(len(problem.demand)) < problem.depots, 0, problem.demand)
    largest = access.largest_capacity(fleet)
    _refuse_too_many_visits(amount[problem.depots :], largest[problem.depots :])
    fits_whole = {"never": largest, "large": fleet.capacity.min(), "any": 0}
    splittable = amount > fits_whole[split if problem.has_demand else "never"] * LOAD_ROUNDING
    least = LEAST_SHARE * np.minimum(amount, fleet.capacity.min())
    decimals = _decimals(np.concatenate([amount, fleet.capacity[np.isfinite(fleet.capacity)]]))
    if decimals is not None:
        least = np.maximum(np.ceil(least * 10**decimals / LOAD_ROUNDING), 1) / 10**decimals
    if decimals == 0:
        splittable &= amount > 1
    return Demands(amount, splittable, np.where(splittable, least, amount), largest, decimals)


def part_that_fits(left: float, room: float, least: float) -> float:
    """How much of what is `left` one visit takes, so that neither part is below `least`; or 0."""
    if left <= room * LOAD_ROUNDING:
        return left
    part = min(room, left - least)
    return part if part * LOAD_ROUNDING >= least else 0.0


def _decimals(numbers: Floats) -> int | None:
    for decimals in range(_MOST_DECIMALS + 1):
        if np.allclose(numbers, numbers.round(decimals), rtol=1e-13, atol=0):
            return decimals
    return None


def _refuse_too_many_visits(demand: Floats, largest: Floats) -> None:
    loads = np.maximum(np.ceil(demand / largest / LOAD_ROUNDING), 1)
    if loads.sum() - len(demand) > MOST_EXTRA_VISITS:
        raise InputError(
            Message(
                "too_many_visits",
                "The demands add up to {demand:.10g} and a vehicle carries {capacity:.10g}, "
                "which makes {visits:,.0f} visits; at most {most:,} more than there are sites "
                "can be planned. Check that demand and capacity have the same unit.",
                demand=demand.sum(),
                capacity=largest[loads.argmax()],
                visits=loads.sum(),
                most=MOST_EXTRA_VISITS,
                settled_by="capacity",
            )
        )
