"""Multi-start search: several annealing runs on several threads, within one budget."""

import itertools
import math
import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor, wait

import numpy as np

from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.search.cooling import Cooling
from relief_routing.algorithms.search.run import AnnealingRun
from relief_routing.progress import is_stopped

_STAGES = 40  # the main runs are compared after each
# One run can use this many rounds for each pair of visits. A larger budget goes to more runs.
_ROUNDS_A_PAIR = 7
_MOST_RUNS_A_WORKER = 16
_DROPPING_SPAN = (0.4, 0.8)  # the worse runs are dropped between these points of progress
_SHARING_FROM = 0.75  # earlier, at a high temperature, it is mostly luck which run is ahead
_QUICK_RUN_SHARE, _POLISHING_SHARE = 0.03, 0.03  # of the budget
_QUICK_ROUNDS_A_VISIT = 400
_POLL_SECONDS, _POLLS_A_REPORT = 0.05, 5


class _SearchStoppedError(Exception):
    """The caller's stop signal is set. It never leaves this module."""


class MultiStartSearch:
    """A search from given routes. Its best plan can be read at any time, also after Ctrl-C.

    It has three phases: one quick run, the main runs, and polishing of the best plan.

    With time to spare there are several main runs for each worker, since the broad shape of a plan
    is fixed early and by luck. As they cool, the worse ones are dropped. Once each worker has one
    left and the temperature is low, all go on from the best of them after every stage.
    """

    def __init__(self, model: Model, routes: list[Route], seed: int, workers: int) -> None:
        used = [vehicle for vehicle, route in enumerate(routes) if route]
        self._vehicles = np.union1d(model.useful_vehicles, used)
        self._model, self._workers = model, workers
        self._seeds = np.random.default_rng(seed)
        self._runs = [self._new_run([routes[vehicle] for vehicle in self._vehicles])]

    @property
    def makespan(self) -> float:
        """That of the best plan so far, in seconds."""
        return self._best_run().best[1]

    @property
    def rounds(self) -> int:
        """How many all runs have made together."""
        return sum(run.rounds for run in self._runs)

    def routes(self) -> list[Route]:
        """The best plan so far, with a route for each vehicle of the fleet."""
        routes: list[Route] = [[] for _ in range(self._model.fleet.size)]
        for vehicle, route in zip(self._vehicles, self._best_run().best_routes(), strict=True):
            routes[vehicle] = route
        return routes

    def run(self, bound: float, budget: Budget, report: Callable[[], None]) -> bool:
        """Search until the budget is spent or the makespan meets the lower `bound`.

        Return False if the caller's stop signal ended the search before that. `report` is called
        a few times a second, in this thread. However the call ends, its threads have ended too.
        """
        start = self._runs[0].best_routes()
        with ThreadPoolExecutor(self._workers) as executor:
            pool = _WorkerPool(executor, self._workers, report)
            try:
                self._quick_run(pool, bound, budget)
                self._main_runs(pool, start, bound, budget.part(1 - _POLISHING_SHARE))
                self._polish(pool, bound, budget)
            except _SearchStoppedError:
                return False
            finally:
                pool.cancel()
        return True

    def _new_run(self, routes: list[Route]) -> AnnealingRun:
        return AnnealingRun(self._model, self._vehicles, routes, int(self._seeds.integers(2**63)))

    def _best_run(self) -> AnnealingRun:
        return min(self._runs, key=lambda run: run.best)

    def _is_optimal(self, bound: float) -> bool:
        lateness, makespan, _ = self._best_run().best
        return lateness == 0 and makespan <= bound * (1 + 1e-9)

    def _quick_run(self, pool: "_WorkerPool", bound: float, budget: Budget) -> None:
        """Cool one run fast, to have a good plan early.

        The slow main runs have none until late. This one is there for a caller who stops the
        search, and it may meet the bound already.
        """
        share = budget.part(_QUICK_RUN_SHARE)
        rounds = min(share.rounds, _QUICK_ROUNDS_A_VISIT * self._model.visits)
        pool.advance(self._runs, Cooling(self._model, bound), (0, 1), Budget(share.seconds, rounds))

    def _main_runs(
        self, pool: "_WorkerPool", start: list[Route], bound: float, budget: Budget
    ) -> None:
        """Cool new runs from the `start` routes, stage by stage."""
        each = budget.expected_rounds / (_ROUNDS_A_PAIR * self._model.visits**2)
        count = self._workers * int(np.clip(each, 1, _MOST_RUNS_A_WORKER))
        active = [self._new_run(start) for _ in range(count)]
        cooling = Cooling(self._model, bound)
        self._runs += active
        for stage in range(_STAGES):
            if self._is_optimal(bound):
                return
            rounds = (1 - _QUICK_RUN_SHARE) * budget.rounds / _STAGES
            share = Budget(budget.part(1 / (_STAGES - stage)).seconds, rounds)
            pool.advance(active, cooling, (stage / _STAGES, (stage + 1) / _STAGES), share)
            active = self._select(active, count, (stage + 1) / _STAGES)

    def _select(
        self, active: list[AnnealingRun], count: int, progress: float
    ) -> list[AnnealingRun]:
        """The runs that go on to the next stage, best first. There were `count` at the start."""
        active = sorted(active, key=lambda run: run.mean_objective)
        if len(active) == self._workers and progress > _SHARING_FROM:
            for run in active[1:]:
                run.continue_from(active[0])
        first, last = _DROPPING_SPAN
        dropping = np.clip((progress - first) / (last - first), 0, 1)
        return active[: self._workers * round((count / self._workers) ** (1 - dropping))]

    def _polish(self, pool: "_WorkerPool", bound: float, budget: Budget) -> None:
        """Cut the driving of the best plan, with its makespan as the target."""
        rounds, first = budget.rounds * _POLISHING_SHARE, 1 - _POLISHING_SHARE
        if self._is_optimal(bound):
            rounds, first = min(budget.rounds, _QUICK_ROUNDS_A_VISIT * self._model.visits), 0.3
        routes, runs = self._best_run().best_routes(), self._runs[-self._workers :]
        for run in runs:
            run.restart_from(routes)
        cooling = Cooling(self._model, self.makespan, polishing=True)
        pool.advance(runs, cooling, (first, 1), Budget(budget.part(1).seconds, rounds))


class _WorkerPool:
    """The worker threads, which run in parallel since the compiled search releases the GIL.

    Only the calling thread has the caller's callback and stop signal. So it waits for the workers,
    reports for them, and tells them when to end.
    """

    def __init__(self, executor: Executor, workers: int, report: Callable[[], None]) -> None:
        self._executor, self._workers, self._report = executor, workers, report
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        """Have each worker end after its current batch of rounds."""
        self._cancelled.set()

    def advance(
        self, runs: list[AnnealingRun], cooling: Cooling, span: tuple[float, float], budget: Budget
    ) -> None:
        """Take each run over a span of progress. The runs of one worker share its budget."""
        turns = math.ceil(len(runs) / self._workers)

        def work(own: list[AnnealingRun]) -> None:
            for turn, run in enumerate(own):
                share = Budget(budget.part(1 / (turns - turn)).seconds, budget.rounds / turns)
                run.advance(cooling, span, share, self._cancelled)

        _end_if_stopped()
        tasks = [
            self._executor.submit(work, runs[first :: self._workers])
            for first in range(self._workers)
        ]
        polls = itertools.count(1)
        # Waking up also lets Ctrl-C through on Windows.
        while wait(tasks, timeout=_POLL_SECONDS).not_done:
            if next(polls) % _POLLS_A_REPORT == 0:
                self._report()
            _end_if_stopped()
        for task in tasks:
            task.result()
        self._report()


def _end_if_stopped() -> None:
    if is_stopped():
        raise _SearchStoppedError
