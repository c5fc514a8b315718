"""Find how many vehicles it takes to be in time, by solving with fleets of several sizes.

A fleet of some size is the first so many vehicles. It is *in time* if it has a plan that ends
within the limit, and keeps every deadline that a vehicle driving straight to the site could keep.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from relief_routing.algorithms.advice import freer_model
from relief_routing.algorithms.arrays import Flags
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.decode import to_solution
from relief_routing.algorithms.exact.optimum import exact_routes
from relief_routing.algorithms.model import Feature, Model, Route, Stop, build_model
from relief_routing.algorithms.problem import LOAD_ROUNDING, Problem
from relief_routing.algorithms.reachability import checked_access
from relief_routing.algorithms.solution import Solution, last_ends, with_warning
from relief_routing.algorithms.solver import compile_kernels, search_from, solve_model
from relief_routing.errors import InputError, NoPlanFoundError
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped, report

_SIZES_AROUND = 2  # so many sizes are tried on each side of the answer
_TIME_DECIMALS = 6
# A site that must be late is still urgent. It is made due at each of these shares of the makespan
# in turn, until that no longer costs another deadline or the finish.
_GRACE_SHARES = (0, 0.25, 0.5, 0.75)


@dataclass(frozen=True)
class Effort:
    """How each size is solved. The seconds and the rounds are for each one."""

    seconds: float
    rounds: float
    seed: int = 0
    workers: int = 1

    def solve(self, model: Model) -> Solution:
        return solve_model(model, self._budget(), self.seed, self.workers, advises=False)

    def improve(self, model: Model, routes: list[Route]) -> Solution:
        return search_from(model, routes, self._budget(), self.seed, self.workers)

    def _budget(self) -> Budget:
        compile_kernels()
        return Budget(self.seconds, self.rounds)


@dataclass(frozen=True)
class Trial:
    """What is known of a fleet of the first `vehicles` vehicles. Times are seconds."""

    vehicles: int
    lower_bound: float  # inf if there is no plan
    ruled_out: bool  # whether it is proven that no plan is in time
    solution: Solution | None = None  # None if none was found; it may leave the last vehicles out
    delays: tuple[float, ...] = ()  # of each site that is late, and need not be
    in_time: bool = False

    @property
    def makespan(self) -> float:
        return self.solution.makespan if self.solution else math.inf

    @property
    def rank(self) -> tuple[bool, float, float]:
        """Lower for a better plan."""
        return self.solution is None, sum(self.delays), self.makespan


@dataclass(frozen=True)
class Sizes:
    """The trials from small to large, and what follows from them."""

    trials: list[Trial]
    enough: Trial  # the smallest that is in time
    fewest_possible: int  # every smaller size is ruled out
    excused: list[int]  # the rows whose deadlines no size could keep


def try_sizes(problem: Problem, limit: float, effort: Effort) -> Sizes:
    """Solve with several sizes of fleet, to find the least that is in time for `limit` seconds.

    The problem's own fleet is the largest. The trials include the least size found to be in time,
    the least that is not ruled out, the sizes just below both, and a few around.

    Raises
    ------
    InputError
        If no size is in time; `NoPlanFoundError` if that is not proven.
    StoppedError
        If the caller asks to stop. A search that was cut short says nothing about its size.
    """
    search = _SizeSearch(build_model(problem), limit, effort)
    enough = next(filter(None, map(search.fewest_in_time, search.ranges)), None)
    if enough is None:
        raise search.refusal()
    most = search.model.fleet.size
    for count in range(max(1, enough - _SIZES_AROUND), min(most, enough + _SIZES_AROUND) + 1):
        search.trial(count)
    search.trial(max(1, search.fewest_possible() - 1))
    enough = min(count for count, trial in search.tried.items() if trial.in_time)
    search.improve(enough)
    trials = search.trials()
    chosen = next(trial for trial in trials if trial.vehicles == enough)
    return Sizes(trials, chosen, search.fewest_possible(), np.flatnonzero(search.excused).tolist())


class _SizeSearch:
    """The trials so far. Plans and proofs carry over between sizes only within one of `ranges`."""

    def __init__(self, model: Model, limit: float, effort: Effort) -> None:
        self.model, self.limit, self.effort = model, limit, effort
        self.ranges = _ranges_of_like_rules(model)
        self.excused = _late_with_any_fleet(model)
        # The search would else give up a deadline that counts for one that doesn't.
        self.lenient = replace(model, deadline=np.where(self.excused, np.inf, model.deadline))
        self.tried: dict[int, Trial] = {}
        self.quick_bounds: dict[int, float] = {}

    def fewest_in_time(self, sizes: range) -> int | None:
        """The least of these sizes that is found to be in time. Also rule out all that can be."""
        if self._quick_bound(sizes[-1]) > self.limit:
            return None
        first = _bisect(lambda count: self._quick_bound(count) <= self.limit, sizes)
        failed, count, least_growth = first - 1, first, 1
        while not (trial := self.trial(count)).in_time and count < sizes[-1]:
            in_proportion = math.ceil(count * min(2, trial.makespan / self.limit))
            failed, count = count, min(sizes[-1], max(count + least_growth, in_proportion))
            least_growth *= 2
        if not trial.in_time:
            return None
        enough = _bisect(lambda count: self.trial(count).in_time, range(failed + 1, count + 1))
        _bisect(lambda count: not self.trial(count).ruled_out, range(first, enough + 1))
        return enough

    def _quick_bound(self, count: int) -> float:
        """A lower bound for this size, without a search. It is inf if there is no plan."""
        raise_if_stopped()
        try:
            bound = simple_bound(_first_vehicles(self.lenient, count))
        except InputError as error:
            bound = _bound_after(error)
        self.quick_bounds[count] = bound
        return bound

    def trial(self, count: int) -> Trial:
        """The trial of this size, which is solved only the first time."""
        if count not in self.tried:
            report(Message("trying_fleet_size", "Trying {vehicles} vehicle(s)", vehicles=count))
            self.tried[count] = self._solved(count)
            raise_if_stopped()
        return self.tried[count]

    def _solved(self, count: int) -> Trial:
        try:
            model = _first_vehicles(self.lenient, count)
        except InputError as error:
            bound = _bound_after(error)
            return Trial(count, bound, ruled_out=bound > self.limit)
        try:
            trial = self._judged(count, self.effort.solve(model))
        except NoPlanFoundError:
            return Trial(count, 0.0, ruled_out=False)
        if trial.in_time or trial.ruled_out or Feature.DEADLINES not in model.features:
            return trial
        # The exact plan has the least lateness, and then the earliest end. If it fails, all do.
        exact = exact_routes(model)
        if exact and not self._judged(count, to_solution(model, *exact)).in_time:
            return replace(trial, ruled_out=True)
        return trial

    def _judged(self, count: int, solution: Solution) -> Trial:
        done = last_ends(self.model.problem, solution.routes, solution.finish_times)
        delays = (done - self.lenient.deadline).round(_TIME_DECIMALS)
        return Trial(
            count,
            solution.lower_bound,
            ruled_out=solution.lower_bound > self.limit,
            solution=solution,
            delays=tuple(delays[delays > 0].tolist()),
            in_time=bool(solution.makespan <= self.limit and delays.max() <= 0),
        )

    def improve(self, count: int) -> None:
        """Search on from a size's plan, for its excused deadlines and for advice on splitting."""
        model, first = _first_vehicles(self.model, count), self.tried[count].solution
        if first is None or not (self.excused.any() or freer_model(model)):
            return
        for share in _GRACE_SHARES:
            eased = np.maximum(model.deadline, share * first.makespan * self.excused)
            better = self.effort.improve(replace(model, deadline=eased), _routes_of(first, model))
            raise_if_stopped()
            if (trial := self._judged(count, _with_bound(better, first.lower_bound))).in_time:
                self.tried[count] = trial
                return

    def fewest_possible(self) -> int:
        """The least size that nothing so far rules out."""
        too_few = [count for count, bound in self.quick_bounds.items() if bound > self.limit]
        too_few += [count for count, trial in self.tried.items() if trial.ruled_out]
        for sizes in self.ranges:
            if sizes[-1] not in too_few:
                return max((count + 1 for count in too_few if count in sizes), default=sizes[0])
        return self.model.fleet.size + 1

    def trials(self) -> list[Trial]:
        """The trials in order, each with what the others in its range add to it."""
        tried = [self.tried[count] for count in sorted(self.tried)]
        groups = [[trial for trial in tried if trial.vehicles in sizes] for sizes in self.ranges]
        return [trial for group in groups for trial in _carried_over(group)]

    def refusal(self) -> InputError:
        """Say why no size is in time."""
        most = self.model.fleet.size
        bound = min(
            max(self.quick_bounds[last], self.tried[last].lower_bound if last in self.tried else 0)
            for last in (sizes[-1] for sizes in self.ranges)
        )
        if bound > self.limit:
            return InputError(_impossible(most, bound, self.limit))
        best = min(self.tried.values(), key=lambda trial: trial.rank)
        error = InputError if self.fewest_possible() > most else NoPlanFoundError
        return error((_deadlines_missed if best.delays else _too_slow)(most, best, self.limit))


def _impossible(most: int, bound: float, limit: float) -> Message:
    return Message(
        "finish_time_impossible",
        "Even with {vehicles} vehicle(s), no plan can end before "
        "{lower_bound_s:duration down}, so none ends within {limit_s:duration}. "
        "Allow more time, add a depot nearer the farthest sites, or raise any limit "
        "on the fleet.",
        vehicles=most,
        lower_bound_s=bound,
        limit_s=limit,
        settled_by="finish_within",
    )


def _too_slow(most: int, best: Trial, limit: float) -> Message:
    found = Message(
        "best_finish_found", "The best ends after {makespan_s:duration}.", makespan_s=best.makespan
    )
    return Message(
        "no_plan_in_time_found",
        "No plan was found that ends within {limit_s:duration}, with up to {vehicles} "
        "vehicle(s).{best:optional} Allow more time or more vehicles, or search longer.",
        limit_s=limit,
        vehicles=most,
        best=found if best.solution else None,
        settled_by="finish_within",
    )


def _deadlines_missed(most: int, best: Trial, limit: float) -> Message:
    return Message(
        "no_fleet_keeps_deadlines",
        "No plan was found that keeps the deadlines and ends within {limit_s:duration}, with up to "
        "{vehicles} vehicle(s). In the best, {late} site(s) are late, by up to {late_s:duration}. "
        "Allow more vehicles, or give {@deadline_column:none} to size by the finish alone.",
        limit_s=limit,
        vehicles=most,
        late=len(best.delays),
        late_s=max(best.delays),
    )


def _first_vehicles(model: Model, count: int) -> Model:
    return model.varied(fleet=model.fleet.take(np.arange(count)))


def _kept_whole(model: Model) -> Iterator[tuple[int, Flags]]:
    """Each vehicle that is unlike those before it, and the places kept whole once it has joined.

    Under the rule "never", a vehicle forbids splitting the sites that it can reach and carry whole.
    """
    fleet, amount = model.fleet, model.demands.amount / LOAD_ROUNDING
    access, is_whole = checked_access(model.problem, fleet), np.zeros(model.places, dtype=bool)
    for vehicle, *_ in fleet.identical_groups():
        if model.split == "never":
            is_whole = is_whole | (access.of(fleet, vehicle) & (amount <= fleet.capacity[vehicle]))
        yield vehicle, is_whole


def _ranges_of_like_rules(model: Model) -> list[range]:
    """The sizes, in ranges within which a larger fleet may drive any plan of a smaller one."""
    changes = [
        vehicle + 1
        for (_, before), (vehicle, after) in pairwise(_kept_whole(model))
        if (before != after).any()
    ]
    return [range(*ends) for ends in pairwise([1, *changes, model.fleet.size + 1])]


def _late_with_any_fleet(model: Model) -> Flags:
    """By place: whether every vehicle that may serve it is late, even if it drives straight."""
    fleet, amount = model.fleet, model.demands.amount / LOAD_ROUNDING
    earliest = np.full(model.places, np.inf)
    for vehicle, is_whole in _kept_whole(model):
        drive = model.step_of(vehicle)[model.starts(vehicle), : model.places]
        may_serve = ~is_whole | (amount <= fleet.capacity[vehicle])
        done = fleet.available[vehicle] + drive.min(axis=0)
        np.minimum(earliest, done, out=earliest, where=may_serve)
    return np.asarray(earliest.round(_TIME_DECIMALS) > model.deadline.round(_TIME_DECIMALS))


def _routes_of(solution: Solution, model: Model) -> list[Route]:
    """A solution's routes as the search takes them: without the drive back, and empty if idle."""
    end = -1 if model.problem.return_to_depot else None
    return [
        [*map(Stop, rows, amounts)][:end] if len(rows) > 1 else []
        for rows, amounts in zip(solution.routes, solution.delivered, strict=True)
    ]


def _with_bound(solution: Solution, bound: float) -> Solution:
    """Raise a solution's lower bound. Its advice on the gap to the weaker one is then dropped."""
    if bound <= solution.lower_bound:
        return solution
    kept = [warning for warning in solution.warning_messages if warning.option == "split"]
    bound = min(bound, solution.makespan)
    plain = replace(solution, lower_bound=bound, warnings=(), warning_messages=())
    return reduce(with_warning, kept, plain)


def _bound_after(refusal: InputError) -> float:
    """The lower bound that the refusal of a fleet proves: inf, or 0 if a plan may still exist."""
    gave_up = isinstance(refusal, NoPlanFoundError) or refusal.message.code == "too_many_visits"
    return 0.0 if gave_up else math.inf


def _bisect(holds: Callable[[int], bool], sizes: range) -> int:
    """The least size at which `holds` is true, if it is true at the last."""
    low, high = sizes[0] - 1, sizes[-1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _carried_over(trials: list[Trial]) -> list[Trial]:
    """Give each size the best plan of any smaller fleet, and the proofs of any larger one."""
    result = []
    for index, trial in enumerate(trials):
        best = min(reversed(trials[: index + 1]), key=lambda smaller: smaller.rank)
        bound = min(best.makespan, max(larger.lower_bound for larger in trials[index:]))
        result.append(
            replace(
                best,
                vehicles=trial.vehicles,
                lower_bound=bound,
                ruled_out=any(larger.ruled_out for larger in trials[index:]),
                solution=best.solution and replace(best.solution, lower_bound=bound),
            )
        )
    return result
