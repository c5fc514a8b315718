"""Several annealing runs on several workers, within one budget."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor, wait

import numpy as np

from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.search.cooling import Schedule
from relief_routing.algorithms.search.run import Run

_STAGES = 40
_ROUNDS_A_PAIR = 7  # of visits: what one run can put to use. A larger budget goes to more runs.
_MOST_RUNS_A_WORKER = 16
_THINNING = (0.4, 0.8)  # the span of the schedule over which runs are dropped
_SHARING_FROM = 0.75  # while it is hot, which run is ahead is mostly noise
_SCOUTING_SHARE, _TIDYING_SHARE = 0.03, 0.03
_QUICK_ROUNDS_A_VISIT = 400


class Improvement:
    """A search from given routes. Its best plan can be read at any time, also after Ctrl-C.

    With time to spare it starts several runs for each worker, since the broad shape of a plan
    freezes early and by luck. As they cool, the worse ones are dropped. Once each worker has one
    left and it is cold, all go on from the best after every stage.
    """

    def __init__(self, model: Model, routes: list[Route], seed: int, workers: int) -> None:
        used = [vehicle for vehicle, route in enumerate(routes) if route]
        self._vehicles = np.union1d(model.useful_vehicles, used)
        self._model, self._workers = model, workers
        self._seeds = np.random.default_rng(seed)
        self._runs = [self._new_run([routes[vehicle] for vehicle in self._vehicles])]
        self._stop = threading.Event()

    def _new_run(self, routes: list[Route]) -> Run:
        return Run(self._model, self._vehicles, routes, int(self._seeds.integers(2**63)))

    def _leader(self) -> Run:
        return min(self._runs, key=lambda run: run.best)

    @property
    def makespan(self) -> float:
        return self._leader().best[1]

    @property
    def rounds(self) -> int:
        return sum(run.rounds for run in self._runs)

    def routes(self) -> list[Route]:
        routes: list[Route] = [[] for _ in range(self._model.fleet.size)]
        for vehicle, route in zip(self._vehicles, self._leader().best_routes(), strict=True):
            routes[vehicle] = route
        return routes

    def run(self, bound: float, budget: Budget, report: Callable[[], None]) -> None:
        """Search until the budget is spent or the bound is met. `report` is called now and then."""
        start = self._runs[0].best_routes()
        with ThreadPoolExecutor(self._workers) as pool:
            crew = _Crew(pool, self._workers, self._stop, report)
            try:
                self._scout(crew, bound, budget)
                self._cool(crew, start, bound, budget.part(1 - _TIDYING_SHARE))
                self._tidy(crew, bound, budget)
            finally:
                self._stop.set()

    def _is_optimal(self, bound: float) -> bool:
        lateness, makespan, _ = self._leader().best
        return lateness == 0 and makespan <= bound * (1 + 1e-9)

    def _scout(self, crew: "_Crew", bound: float, budget: Budget) -> None:
        """One quick run. A slow one has no good plan to hand over, or to stop at, until late."""
        share = budget.part(_SCOUTING_SHARE)
        rounds = min(share.rounds, _QUICK_ROUNDS_A_VISIT * self._model.visits)
        crew.advance(
            self._runs, Schedule(self._model, bound), (0, 1), Budget(share.seconds, rounds)
        )

    def _cool(self, crew: "_Crew", start: list[Route], bound: float, budget: Budget) -> None:
        each = budget.expected_rounds / (_ROUNDS_A_PAIR * self._model.visits**2)
        count = self._workers * int(np.clip(each, 1, _MOST_RUNS_A_WORKER))
        active = [self._new_run(start) for _ in range(count)]
        schedule = Schedule(self._model, bound)
        self._runs += active
        for stage in range(_STAGES):
            if self._is_optimal(bound):
                return
            rounds = (1 - _SCOUTING_SHARE) * budget.rounds / _STAGES
            share = Budget(budget.part(1 / (_STAGES - stage)).seconds, rounds)
            crew.advance(active, schedule, (stage / _STAGES, (stage + 1) / _STAGES), share)
            active = self._selected(active, count, (stage + 1) / _STAGES)

    def _selected(self, active: list[Run], count: int, progress: float) -> list[Run]:
        active = sorted(active, key=lambda run: run.level)
        if len(active) == self._workers and progress > _SHARING_FROM:
            for run in active[1:]:
                run.follow(active[0])
        thinning = np.clip((progress - _THINNING[0]) / (_THINNING[1] - _THINNING[0]), 0, 1)
        return active[: self._workers * round((count / self._workers) ** (1 - thinning))]

    def _tidy(self, crew: "_Crew", bound: float, budget: Budget) -> None:
        """From the best plan, and with its makespan as the target, cut the driving."""
        rounds, first = budget.rounds * _TIDYING_SHARE, 1 - _TIDYING_SHARE
        if self._is_optimal(bound):
            rounds, first = min(budget.rounds, _QUICK_ROUNDS_A_VISIT * self._model.visits), 0.3
        routes, runs = self._leader().best_routes(), self._runs[-self._workers :]
        for run in runs:
            run.restart_from(routes)
        schedule = Schedule(self._model, self.makespan, tidying=True)
        crew.advance(runs, schedule, (first, 1), Budget(budget.part(1).seconds, rounds))


class _Crew:
    """The worker threads. The compiled search releases the GIL."""

    def __init__(
        self, pool: Executor, workers: int, stop: threading.Event, report: Callable[[], None]
    ) -> None:
        self.pool, self.workers, self.stop, self.report = pool, workers, stop, report

    def advance(
        self, runs: list[Run], schedule: Schedule, span: tuple[float, float], budget: Budget
    ) -> None:
        """Take each run over the span. The runs of one worker share its budget."""
        turns = math.ceil(len(runs) / self.workers)

        def work(own: list[Run]) -> None:
            for turn, run in enumerate(own):
                share = Budget(budget.part(1 / (turns - turn)).seconds, budget.rounds / turns)
                run.advance(schedule, span, share, self.stop)

        tasks = [
            self.pool.submit(work, runs[first :: self.workers]) for first in range(self.workers)
        ]
        # Waking up lets Ctrl-C through on Windows too.
        while wait(tasks, timeout=0.25).not_done:
            self.report()
        for task in tasks:
            task.result()
        self.report()
