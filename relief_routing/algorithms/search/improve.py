"""Multi-start search: several annealing runs on several threads, within one budget."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager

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
_QUICK_ROUNDS_A_VISIT = 400
_POLISHING_ROUNDS_A_VISIT = 400
_POLISHING_FROM = (0.9, 0.3)  # the point of progress with few rounds, and with all that it can use
_POLL_SECONDS, _POLLS_A_REPORT = 0.05, 5


class SearchStoppedError(Exception):
    """The caller's stop signal is set."""


class MultiStartSearch:
    """A search from given routes. Its best plan can be read at any time, also after Ctrl-C.

    It has three phases: one quick run, the main runs, and polishing of the best plan. Each raises
    `SearchStoppedError` if the caller's stop signal ends it. `report` is called a few times a
    second, in the calling thread. However a phase ends, its threads have ended too.

    With time to spare there are several main runs for each worker, since the broad shape of a plan
    is fixed early and by luck. As they cool, the worse ones are dropped. Once each worker has one
    left and the temperature is low, all go on from the best of them after every stage.
    """

    def __init__(
        self, model: Model, routes: list[Route], seed: int, workers: int, report: Callable[[], None]
    ) -> None:
        used = [vehicle for vehicle, route in enumerate(routes) if route]
        self._vehicles = np.union1d(model.useful_vehicles, used)
        self._model, self._workers = model, workers
        self._seeds = np.random.default_rng(seed)
        self._report, self._start = report, routes
        self._visits = int(model.least_visits.sum())
        self._runs = [self._new_run(routes)]
        self._polishing: list[AnnealingRun] = []

    @property
    def makespan(self) -> float:
        """That of the best plan so far, in seconds."""
        return self._best_run().best.makespan

    @property
    def lateness(self) -> float:
        """That of the best plan so far, in seconds."""
        return self._best_run().best.lateness

    @property
    def rounds(self) -> int:
        """How many all runs have made together."""
        return sum(run.rounds for run in (*self._runs, *self._polishing))

    def routes(self) -> list[Route]:
        """The best plan so far, with a route for each vehicle of the fleet."""
        routes: list[Route] = [[] for _ in range(self._model.fleet.size)]
        for vehicle, route in zip(self._vehicles, self._best_run().best_routes(), strict=True):
            routes[vehicle] = route
        return routes

    def is_optimal(self, bound: float) -> bool:
        """Whether the best plan is on time and meets the lower `bound`."""
        best = self._best_run().best
        return best.lateness == 0 and best.makespan <= bound * (1 + 1e-9)

    def quick_run(
        self, bound: float, budget: Budget, rounds_a_visit: int = _QUICK_ROUNDS_A_VISIT
    ) -> None:
        """Cool one run fast, to have a good plan early.

        The slow main runs have none until late. This one is there for the lower bound to start
        from, and for a caller who stops the search. It may meet the bound already.
        """
        rounds = min(budget.rounds, rounds_a_visit * self._visits)
        with self._pool() as pool:
            pool.advance(
                self._runs, Cooling(self._model, bound), (0, 1), Budget(budget.seconds, rounds)
            )

    def main_runs(self, bound: float, budget: Budget) -> None:
        """Cool new runs from the first routes, stage by stage, until the bound is met."""
        if self.is_optimal(bound) or budget.used() == 1:
            return
        each = budget.expected_rounds / (_ROUNDS_A_PAIR * self._visits**2)
        count = self._workers * int(np.clip(each, 1, _MOST_RUNS_A_WORKER))
        active = [self._new_run(self._start) for _ in range(count)]
        cooling = Cooling(self._model, bound)
        self._runs += active
        with self._pool() as pool:
            for stage in range(_STAGES):
                if self.is_optimal(bound):
                    return
                share = Budget(budget.part(1 / (_STAGES - stage)).seconds, budget.rounds / _STAGES)
                pool.advance(active, cooling, (stage / _STAGES, (stage + 1) / _STAGES), share)
                active = self._select(active, count, (stage + 1) / _STAGES)

    def polish(self, routes: list[Route], budget: Budget) -> None:
        """Bring deliveries forward, and then cut the driving, in the best plan or one as good.

        It starts from a temperature as high as the budget leaves time to cool down from.
        """
        wanted = _POLISHING_ROUNDS_A_VISIT * self._visits
        first = np.interp(budget.expected_rounds / wanted, (0.1, 1), _POLISHING_FROM)
        self._polishing = [self._new_run(routes, polishing=True) for _ in range(self._workers)]
        cooling = Cooling(self._model, self.makespan, polishing=True)
        with self._pool() as pool:
            share = Budget(budget.part(1).seconds, min(budget.rounds, wanted))
            pool.advance(self._polishing, cooling, (float(first), 1), share)

    @contextmanager
    def _pool(self) -> Iterator["_WorkerPool"]:
        with ThreadPoolExecutor(self._workers) as executor:
            pool = _WorkerPool(executor, self._workers, self._report)
            try:
                yield pool
            finally:
                pool.cancel()

    def _new_run(self, routes: list[Route], *, polishing: bool = False) -> AnnealingRun:
        own, seed = (
            [routes[vehicle] for vehicle in self._vehicles],
            int(self._seeds.integers(2**63)),
        )
        return AnnealingRun(self._model, self._vehicles, own, seed, polishing=polishing)

    def _best_run(self) -> AnnealingRun:
        return min(self._polishing or self._runs, key=lambda run: run.best)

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
        raise SearchStoppedError
