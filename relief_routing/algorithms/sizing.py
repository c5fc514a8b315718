"""Find how many vehicles it takes to finish in time, by solving with fleets of several sizes."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.problem import Problem, fleet_of, refuse_overloaded
from relief_routing.algorithms.solution import Solution
from relief_routing.errors import InputError, NoPlanFoundError, StoppedError
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped, report
from relief_routing.vehicle import Vehicle, fleet_lines

_SIZES_AROUND = 2  # so many sizes are tried on each side of the answer


@dataclass(frozen=True)
class Trial:
    """What is known of a fleet of the first `vehicles` vehicles. Times are seconds."""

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
    refuse_overloaded(smaller, fleet_of(smaller))
    return smaller


def try_sizes(problem: Problem, limit: float, solve: Callable[[Problem], Solution]) -> list[Trial]:
    """Solve with several sizes of fleet, to find the least that finishes within `limit` seconds.

    The problem's own fleet is the largest. The trials come from small to large, and neither the
    makespan nor the bound ever rises along them. They include the least size found to finish in
    time, the least that the bounds allow, the sizes just below both, and a few around.

    Raises
    ------
    InputError
        If even the whole fleet can't finish in time; `NoPlanFoundError` if that is not proven.
    StoppedError
        If the caller asks to stop. A search that was cut short says nothing about its size.
    """
    sizes = _SizeSearch(problem, limit, solve)
    enough = sizes.grow_until_in_time()
    enough = _bisect(lambda count: sizes.trial(count).makespan <= limit, sizes.too_few(), enough)
    _bisect(lambda count: sizes.trial(count).lower_bound <= limit, sizes.ruled_out, enough)
    for count in range(max(1, enough - _SIZES_AROUND), min(sizes.most, enough + _SIZES_AROUND) + 1):
        sizes.trial(count)
    sizes.trial(max(1, sizes.ruled_out))
    return _monotone([sizes.tried[count] for count in sorted(sizes.tried)])


class _SizeSearch:
    """The trials so far. Sizes up to `ruled_out` are too small by the quick bound alone."""

    def __init__(
        self, problem: Problem, limit: float, solve: Callable[[Problem], Solution]
    ) -> None:
        self.problem, self.limit, self.solve = problem, limit, solve
        self.most = sum(line.count for line in fleet_lines(problem.vehicles))
        self.tried: dict[int, Trial] = {}
        self._refuse_if_beyond(simple_bound(build_model(problem)))
        self.ruled_out = _bisect(lambda count: self._quick_bound(count) <= limit, 0, self.most) - 1

    def _refuse_if_beyond(self, bound: float) -> None:
        if bound > self.limit:
            raise InputError(
                Message(
                    "finish_time_impossible",
                    "Even with {vehicles} vehicle(s), no plan can end before "
                    "{lower_bound_s:duration down}, so none ends within {limit_s:duration}. "
                    "Allow more time, add a depot nearer the farthest sites, or raise any limit "
                    "on the fleet.",
                    vehicles=self.most,
                    lower_bound_s=bound,
                    limit_s=self.limit,
                    settled_by="finish_within",
                )
            )

    def _quick_bound(self, count: int) -> float:
        """A lower bound for this size, without a search. It is inf if there is no plan."""
        raise_if_stopped()
        try:
            return simple_bound(build_model(first_vehicles(self.problem, count)))
        except InputError as error:
            return _bound_after(error)

    def trial(self, count: int) -> Trial:
        """The trial of this size, which is solved only the first time."""
        if count not in self.tried:
            report(Message("trying_fleet_size", "Trying {vehicles} vehicle(s)", vehicles=count))
            trial = self._solved(count)
            _require_finished(trial)
            self.tried[count] = trial
        return self.tried[count]

    def _solved(self, count: int) -> Trial:
        try:
            solution = self.solve(first_vehicles(self.problem, count))
        except InputError as error:
            bound = _bound_after(error)
            if bound == math.inf and self._quick_bound(count) < math.inf:
                raise  # The fleet is not the cause. The caller's callback may have raised it.
            return Trial(count, None, bound)
        return Trial(count, solution, solution.lower_bound)

    def grow_until_in_time(self) -> int:
        """Try ever larger fleets, and return the first size that finishes in time."""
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
        found = Message(
            "best_finish_found", "The best ends after {makespan_s:duration}.", makespan_s=best
        )
        raise NoPlanFoundError(
            Message(
                "no_plan_in_time_found",
                "No plan was found that ends within {limit_s:duration}, with up to {vehicles} "
                "vehicle(s).{best:optional} Allow more time or more vehicles, or search longer.",
                limit_s=self.limit,
                vehicles=self.most,
                best=found if best < math.inf else None,
                settled_by="finish_within",
            )
        )

    def too_few(self) -> int:
        """The largest size that is ruled out, or for which no plan in time was found."""
        late = [count for count, trial in self.tried.items() if trial.makespan > self.limit]
        return max([self.ruled_out, *late])


def _require_finished(trial: Trial) -> None:
    """Raise if the trial may have been cut short: by our caller's signal, or by `solve`'s own."""
    raise_if_stopped()
    warnings = trial.solution.warning_messages if trial.solution else ()
    if any(warning.code == "search_interrupted" for warning in warnings):
        raise StoppedError(
            Message(
                "fleet_trial_stopped",
                "Stopped while trying {vehicles} vehicle(s).",
                vehicles=trial.vehicles,
            )
        )


def _bound_after(refusal: InputError) -> float:
    """The lower bound that a refusal proves: inf, or 0 if it only says that no plan was found."""
    return 0.0 if isinstance(refusal, NoPlanFoundError) else math.inf


def _bisect(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The least size at which `holds` is true, if it is false at `low` and true at `high`."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _monotone(trials: list[Trial]) -> list[Trial]:
    """Give each size the best plan of any smaller fleet, and the best bound of any larger one."""
    result = []
    for index, trial in enumerate(trials):
        best = min(reversed(trials[: index + 1]), key=lambda smaller: smaller.makespan)
        # The fleets may have split large demands differently, so a plan can beat another's bound.
        bound = min(best.makespan, max(larger.lower_bound for larger in trials[index:]))
        solution = best.solution and replace(best.solution, lower_bound=bound)
        result.append(Trial(trial.vehicles, solution, bound))
    return result
