"""How the annealing cools. One set of values serves every problem."""

from dataclasses import dataclass

import numpy as np

from relief_routing.algorithms.model import Model
from relief_routing.algorithms.search.state import Record, Records, Search

# Temperatures are in typical drives between neighbours. Plans take shape between the middle two.
_PROGRESS = (0.0, 0.1, 0.88, 1.0)
_LOG_TEMPERATURE = np.log([3.0, 1.0, 0.14, 0.03])
# Each pair is the value at the start and at the end. Routes that may be unequal for long get
# shorter; the rising weight then evens them out.
_EXCESS_WEIGHT = (0.55, 6.0)
_EXCESS_DOUBLES_AT = 0.04  # of the makespan
_LATENESS_FACTOR = (3.0, 300.0)
_TARGET_ABOVE_MEAN = (0.25, 0.8)  # of the way from the mean route to the best makespan
_TARGET_BELOW_BEST = (0.01, 0.001)
_TIDYING_FACTOR = 4.0
_LEAST_RATE = 0.05
_RATE_POWER = 15


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


@dataclass(frozen=True)
class Schedule:
    """The target never goes under `floor`. When `tidying`, it is `floor`."""

    model: Model
    floor: float
    tidying: bool = False

    def apply(self, search: Search, progress: float) -> None:
        """Set the temperature and the costs for a point of the run, from 0 to 1."""
        run, vehicles = search.run, search.vehicles
        cooled = np.exp(np.interp(progress, _PROGRESS, _LOG_TEMPERATURE))
        run["temperature"] = self.model.typical_drive * cooled
        weight = _between(_EXCESS_WEIGHT, progress**2) * (_TIDYING_FACTOR if self.tidying else 1)
        run["excess_weight"] = weight
        run["excess_curve"] = weight / (_EXCESS_DOUBLES_AT * run["best_makespan"] or 1)
        run["lateness_weight"] = (1 + weight) * _between(_LATENESS_FACTOR, progress)
        run["target"] = (
            self.floor if self.tidying else max(self.floor, _target(run, vehicles, progress))
        )
        vehicles["rate"] = 1 if self.tidying else _rates(vehicles)


def _target(run: Record, vehicles: Records, progress: float) -> float:
    best = run["best_makespan"]
    mean = np.minimum(vehicles["available"] + vehicles["work"], best).mean()
    above_mean = mean + (best - mean) * _between(_TARGET_ABOVE_MEAN, progress)
    return float(min(above_mean, best * (1 - _between(_TARGET_BELOW_BEST, progress))))


def _rates(vehicles: Records) -> np.ndarray:
    """Make the time of a vehicle with little to do cheap.

    Otherwise the wish for less work in all would leave it idle, since its way out costs so much.
    """
    finish = vehicles["available"] + vehicles["work"]
    busy = np.sort(finish[vehicles["visits"] > 0])
    share = np.minimum(1, finish / (busy[len(busy) // 2] or 1))
    return np.asarray(_LEAST_RATE + (1 - _LEAST_RATE) * share**_RATE_POWER)
