"""One annealing run, driven from Python in short bursts."""

import threading
import time

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.search.anneal import anneal
from relief_routing.algorithms.search.cooling import Schedule
from relief_routing.algorithms.search.state import best_routes, new_search, put_routes

_MOST_ROUNDS_A_BURST = 512
_BURST_SECONDS = 0.004


class Run:
    """A current plan that wanders, and the best plan that it has passed."""

    def __init__(self, model: Model, vehicles: Rows, routes: list[Route], seed: int) -> None:
        self._search = new_search(model, vehicles, seed)
        self._burst = 8
        self.level = 0.0  # how good the current plan was, on average, in the last stretch
        self.restart_from(routes)

    def restart_from(self, routes: list[Route]) -> None:
        put_routes(self._search, routes)
        anneal(self._search, 0)

    def follow(self, leader: "Run") -> None:
        """Go on from where another run is."""
        self._search.nodes[:] = leader._search.nodes
        self._search.run["fresh"] = True
        anneal(self._search, 0)

    @property
    def best(self) -> tuple[float, float, float]:
        """The best plan's lateness, makespan and work."""
        run = self._search.run
        return float(run["best_lateness"]), float(run["best_makespan"]), float(run["best_work"])

    @property
    def rounds(self) -> int:
        return int(self._search.run["round"])

    def best_routes(self) -> list[Route]:
        return best_routes(self._search)

    def advance(
        self, schedule: Schedule, span: tuple[float, float], budget: Budget, stop: threading.Event
    ) -> None:
        """Cool over a span of the schedule, for as long as the budget lasts."""
        run, done, levels = self._search.run, 0, []
        while (used := budget.used(done)) < 1 and not stop.is_set():
            schedule.apply(self._search, span[0] + used * (span[1] - span[0]))
            rounds = int(np.ceil(min(self._burst, budget.rounds - done)))
            started = time.perf_counter()
            anneal(self._search, rounds)
            # Without a time limit, nothing may depend on the clock.
            slow = budget.seconds < np.inf and time.perf_counter() - started > _BURST_SECONDS
            self._burst = (
                max(1, self._burst // 2) if slow else min(_MOST_ROUNDS_A_BURST, 2 * self._burst)
            )
            done += rounds
            levels.append(
                run["lateness"] + run["makespan"] + run["work"] / len(self._search.vehicles)
            )
        self.level = float(np.mean(levels)) if levels else self.level
