"""The cooling schedule: the temperature and the weights of `cost.py` as a run goes on.

*Progress* is 0 at the start of a run and 1 at its end. One set of constants serves all problems
with even loads, and another all the rest.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.model import Model
from relief_routing.algorithms.search.state import Record, Records, Search

_PROGRESS = (0.0, 0.1, 0.88, 1.0)


class _Schedule(NamedTuple):
    """The constants that differ between the two kinds of problem."""

    # At the four points of `_PROGRESS`, in units of `Model.typical_drive`. Plans take their shape
    # between the middle two, so most of the time is spent there.
    temperatures: tuple[float, float, float, float]
    # The extra cost of a second past the target, at the start and at the end. While it is low,
    # routes may be unequal, which lets them get shorter. As it rises, it evens them out.
    excess_weight: tuple[float, float]
    excess_doubles_at: float  # an excess of this share of the makespan costs twice as much a second
    discount_power: float  # the higher, the sooner a vehicle with less work than others gets cheap


_EVEN = _Schedule((3.0, 1.0, 0.14, 0.03), (0.55, 6.0), 0.04, 15)
# With uneven loads, whole trips come and go. So routes must be freer to differ.
_UNEVEN = _Schedule((4.0, 1.4, 0.18, 0.03), (0.15, 6.0), 0.06, 2.5)

# Each pair below is the value at the start and at the end of a run.
_LATENESS_FACTOR = (3.0, 300.0)  # a late second costs this many times a second past the target
_TARGET_ABOVE_MEAN = (0.25, 0.8)  # a share of the way from the mean finish to the best makespan
_TARGET_BELOW_BEST = (0.01, 0.001)  # the target is at least this share below the best makespan

_WORK_WHILE_POLISHING = 0.001  # it only settles ties
_FORBIDDING_WEIGHT = 1e6
# How fast the logarithm of a scarcity moves, for each unit of progress and of relative excess.
_SCARCITY_RATE, _SCARCITY_RANGE = 200, (0.1, 10.0)
# Looking for cuts doubles the time of a round. So the more of them a plan has, or would have
# with just one more, the more often it is done.
_LEAST_CUTTING_RATE, _CUTTING_BY_EXTRA_VISITS = 0.15, 8
_LEAST_COST_PER_SECOND = 0.05


def _interpolate(ends: tuple[float, float], progress: float) -> float:
    """The value that far from the first end to the second, on a logarithmic scale."""
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


@dataclass(frozen=True)
class Cooling:
    """Sets a run's temperature, target finish time and weights.

    Attributes
    ----------
    floor
        The target is never earlier than this, in seconds. It is usually the lower bound.
    polishing
        Whether only the mean delivery time and the driving are to be cut. No move may then add
        lateness, or end later than the best plan.
    """

    model: Model
    floor: float
    polishing: bool = False

    def apply(self, search: Search, progress: float, step: float) -> None:
        """Set the temperature and the costs for a point of the run, from 0 to 1.

        `step` is the progress since the last call.
        """
        run, vehicles = search.run, search.vehicles
        schedule = _UNEVEN if self.model.has_uneven_loads else _EVEN
        cooled = np.exp(np.interp(progress, _PROGRESS, np.log(schedule.temperatures)))
        run["temperature"] = self.model.typical_drive * cooled
        extra_visits = (vehicles["visits"].sum() + 1) / self.model.sites - 1
        run["cutting_rate"] = _LEAST_CUTTING_RATE + _CUTTING_BY_EXTRA_VISITS * extra_visits**2
        if self.polishing:
            _apply_polishing(search)
            return
        weight = _interpolate(schedule.excess_weight, progress**2)
        run["excess_weight"] = weight
        run["excess_curve"] = weight / (schedule.excess_doubles_at * run["best_makespan"] or 1)
        run["lateness_weight"] = (1 + weight) * _interpolate(_LATENESS_FACTOR, progress)
        run["target"] = max(self.floor, _target(run, vehicles, progress))
        if schedule is _UNEVEN:
            _adapt_scarcity(vehicles, run["best_makespan"], step)
        discounted = _costs_per_second(vehicles, schedule.discount_power)
        vehicles["cost_per_second"] = discounted * vehicles["scarcity"]


def _apply_polishing(search: Search) -> None:
    run, vehicles = search.run, search.vehicles
    # A delay holds up half of its route's deliveries on average. With this weight, a second of it
    # costs about 1, as it did before, so the same temperatures serve.
    run["latency_weight"] = 2 * np.count_nonzero(vehicles["visits"])
    vehicles["cost_per_second"] = _WORK_WHILE_POLISHING
    run["target"], run["excess_curve"] = run["best_makespan"], 0
    run["excess_weight"] = run["lateness_weight"] = _FORBIDDING_WEIGHT


def _target(run: Record, vehicles: Records, progress: float) -> float:
    """The finish time to aim at: between the vehicles' mean finish and the best makespan."""
    best = run["best_makespan"]
    mean = np.minimum(vehicles["available"] + vehicles["work"], best).mean()
    above_mean = mean + (best - mean) * _interpolate(_TARGET_ABOVE_MEAN, progress)
    return float(min(above_mean, best * (1 - _interpolate(_TARGET_BELOW_BEST, progress))))


def _adapt_scarcity(vehicles: Records, makespan: float, step: float) -> None:
    """Raise the price of a size of vehicle while that size ends later than the others.

    A lorry does more in a second than a pickup. At one price for both, the search would heap work
    on the lorries until their penalty outweighed that. The prices are Lagrange multipliers.
    """
    able = vehicles["available"] < makespan
    _, size = np.unique(vehicles["capacity"][able], return_inverse=True)
    if not size.any():
        return
    finish = (vehicles["available"] + vehicles["work"])[able]
    excess = (np.bincount(size, finish) / np.bincount(size))[size] / (finish.mean() or 1) - 1
    change = np.clip(_SCARCITY_RATE * step * excess.clip(-0.05, 0.05), -0.1, 0.1)
    prices = vehicles["scarcity"][able] * np.exp(change)
    vehicles["scarcity"][able] = np.clip(prices / prices.mean(), *_SCARCITY_RANGE)


def _costs_per_second(vehicles: Records, power: float) -> np.ndarray:
    """What a second of each vehicle's work costs: up to 1, and less if it has little to do.

    Otherwise the search would leave such a vehicle idle to save work, since its drive out to the
    first visit costs so much.
    """
    finish = vehicles["available"] + vehicles["work"]
    busy = np.sort(finish[vehicles["visits"] > 0])
    share = np.minimum(1, finish / (busy[len(busy) // 2] or 1))
    return np.asarray(_LEAST_COST_PER_SECOND + (1 - _LEAST_COST_PER_SECOND) * share**power)
