"""How many vehicles it takes to finish in time."""

import copy
import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.problem import Problem, refuse_overloaded
from relief_routing.algorithms.solution import Solution
from relief_routing.errors import InputError, NoPlanFoundError
from relief_routing.phrases import format_duration
from relief_routing.vehicle import Vehicle, fleet_lines

_SIZES_AROUND = 2


@dataclass(frozen=True)
class Trial:
    """What is known of a fleet of the first `vehicles` vehicles."""

    vehicles: int
    solution: Solution | None  # None if no plan was found; it may leave the last vehicles out
    lower_bound: float  # inf if there is no plan

    @property
    def makespan(self) -> float:
        return self.solution.makespan if self.solution else math.inf


def first_vehicles(problem: Problem, count: int) -> Problem:
    """The same problem, on the same matrix, with only the first vehicles of its fleet."""
    lines: list[Vehicle] = []
    for line in fleet_lines(problem.vehicles):
        lines.append(replace(line, count=min(line.count, count)))
        count -= lines[-1].count
    smaller = copy.copy(problem)
    smaller.vehicles = tuple(lines)
    refuse_overloaded(smaller)
    return smaller


def try_sizes(problem: Problem, limit: float, solve: Callable[[Problem], Solution]) -> list[Trial]:
    """Trials from small to large, in which neither the finish nor the bound ever rises.

    They include the least size found to finish by `limit`, the least that the bounds allow, the
    sizes just below both, and a few around.
    """
    sizes = _Sizes(problem, limit, solve)
    enough = sizes.grow_until_in_time()
    enough = _least(lambda count: sizes.trial(count).makespan <= limit, sizes.too_few(), enough)
    _least(lambda count: sizes.trial(count).lower_bound <= limit, sizes.ruled_out, enough)
    for count in range(max(1, enough - _SIZES_AROUND), min(sizes.most, enough + _SIZES_AROUND) + 1):
        sizes.trial(count)
    sizes.trial(max(1, sizes.ruled_out))
    return _monotone([sizes.tried[count] for count in sorted(sizes.tried)])


class _Sizes:
    def __init__(
        self, problem: Problem, limit: float, solve: Callable[[Problem], Solution]
    ) -> None:
        self.problem, self.limit, self.solve = problem, limit, solve
        self.most = sum(line.count for line in fleet_lines(problem.vehicles))
        self.tried: dict[int, Trial] = {}
        self._refuse_if_beyond(simple_bound(build_model(problem)))
        self.ruled_out = _least(lambda count: self._quick_bound(count) <= limit, 0, self.most) - 1

    def _refuse_if_beyond(self, bound: float) -> None:
        if bound > self.limit:
            raise InputError(
                f"Even with {self.most} vehicle(s), no plan can end before "
                f"{format_duration(bound, round_down=True)}, so none ends within "
                f"{format_duration(self.limit)}. Allow more time, add a depot nearer the farthest "
                "sites, or raise any limit on the fleet."
            )

    def _quick_bound(self, count: int) -> float:
        try:
            return simple_bound(build_model(first_vehicles(self.problem, count)))
        except InputError as error:
            return _bound_after(error)

    def trial(self, count: int) -> Trial:
        if count not in self.tried:
            logging.getLogger(__name__).info(f"Trying {count} vehicle(s)")
            try:
                solution = self.solve(first_vehicles(self.problem, count))
                self.tried[count] = Trial(count, solution, solution.lower_bound)
            except InputError as error:
                self.tried[count] = Trial(count, None, _bound_after(error))
        return self.tried[count]

    def grow_until_in_time(self) -> int:
        count, least_growth = self.ruled_out + 1, 1
        while (makespan := self.trial(count).makespan) > self.limit and count < self.most:
            in_proportion = math.ceil(count * min(2, makespan / self.limit))
            count, least_growth = (
                min(self.most, max(count + least_growth, in_proportion)),
                2 * least_growth,
            )
        if makespan <= self.limit:
            return count
        self._refuse_if_beyond(self.trial(count).lower_bound)
        best = min(trial.makespan for trial in self.tried.values())
        found = f" The best ends after {format_duration(best)}." if best < math.inf else ""
        raise NoPlanFoundError(
            f"No plan was found that ends within {format_duration(self.limit)}, with up to "
            f"{self.most} vehicle(s).{found} Allow more time or more vehicles, or search longer."
        )

    def too_few(self) -> int:
        late = [count for count, trial in self.tried.items() if trial.makespan > self.limit]
        return max([self.ruled_out, *late])


def _bound_after(refusal: InputError) -> float:
    """A refusal proves that there is no plan, unless it only says that none was found."""
    return 0.0 if isinstance(refusal, NoPlanFoundError) else math.inf


def _least(holds: Callable[[int], bool], low: int, high: int) -> int:
    """Bisect between a size at which it doesn't hold and one at which it does."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _monotone(trials: list[Trial]) -> list[Trial]:
    """A smaller fleet's plan serves a larger fleet too, and a larger fleet's bound a smaller."""
    result = []
    for index, trial in enumerate(trials):
        best = min(reversed(trials[: index + 1]), key=lambda smaller: smaller.makespan)
        # The fleets may have split large demands differently, so a plan can beat another's bound.
        bound = min(best.makespan, max(larger.lower_bound for larger in trials[index:]))
        solution = best.solution and replace(best.solution, lower_bound=bound)
        result.append(Trial(trial.vehicles, solution, bound))
    return result
