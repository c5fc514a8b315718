"""One annealing run, driven from Python.

The compiled loop is called for a short batch of rounds at a time. Between batches the temperature
is lowered, and the clock and the stop signal are checked.
"""

import threading
import time
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.search.anneal import anneal
from relief_routing.algorithms.search.cooling import Cooling
from relief_routing.algorithms.search.setup import best_routes, new_search, put_routes

_MOST_ROUNDS_A_BATCH = 512
_BATCH_SECONDS = 0.004  # with a time limit, a batch that takes longer is halved


class Score(NamedTuple):
    """What a plan is judged by, in order. All are seconds."""

    lateness: float
    makespan: float
    latency: float  # the mean delivery time; 0 if the run doesn't keep track of it
    work: float


class AnnealingRun:
    """A current plan, which the moves keep changing, and the best plan that it has been."""

    def __init__(
        self,
        model: Model,
        vehicles: Rows,
        routes: list[Route],
        seed: int,
        *,
        polishing: bool = False,
    ) -> None:
        visits = sum(stop.place >= model.depots for route in routes for stop in route)
        self._search = new_search(model, vehicles, max(visits, model.most_visits), seed)
        self._search.run["timed"] |= polishing
        self._batch, self._progress = 8, 0.0
        # Lateness + makespan + mean work of the current plan, averaged over the last `advance`.
        self.mean_objective = 0.0
        put_routes(self._search, routes)
        anneal(self._search, 0)

    def continue_from(self, other: "AnnealingRun") -> None:
        """Make another run's current plan this one's too."""
        self._search.nodes[:] = other._search.nodes
        self._search.run["visits_top"] = other._search.run["visits_top"]
        self._search.run["needs_update"] = True
        anneal(self._search, 0)

    @property
    def best(self) -> Score:
        run = self._search.run
        return Score(*(float(run[f"best_{name}"]) for name in Score._fields))

    @property
    def rounds(self) -> int:
        return int(self._search.run["round"])

    def best_routes(self) -> list[Route]:
        return best_routes(self._search)

    def advance(
        self, cooling: Cooling, span: tuple[float, float], budget: Budget, stop: threading.Event
    ) -> None:
        """Anneal over a span of progress, until the budget is spent or `stop` is set."""
        run, done, objectives = self._search.run, 0, []
        while (used := budget.used(done)) < 1 and not stop.is_set():
            progress = span[0] + used * (span[1] - span[0])
            cooling.apply(self._search, progress, progress - self._progress)
            self._progress = progress
            rounds = int(np.ceil(min(self._batch, budget.rounds - done)))
            started = time.perf_counter()
            anneal(self._search, rounds)
            # Without a time limit, nothing may depend on the clock.
            slow = budget.seconds < np.inf and time.perf_counter() - started > _BATCH_SECONDS
            self._batch = (
                max(1, self._batch // 2) if slow else min(_MOST_ROUNDS_A_BATCH, 2 * self._batch)
            )
            done += rounds
            objectives.append(
                run["lateness"] + run["makespan"] + run["work"] / len(self._search.vehicles)
            )
        self.mean_objective = float(np.mean(objectives)) if objectives else self.mean_objective
