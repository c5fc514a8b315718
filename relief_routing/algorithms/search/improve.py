"""Run the annealing on several workers, within a budget."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.search.anneal import anneal
from relief_routing.algorithms.search.schedule import set_schedule
from relief_routing.algorithms.search.state import Search, best_routes, new_search, put_routes


class Improvement:
    """A search from given routes. Its best plan can be read at any time, also after Ctrl-C."""

    def __init__(self, model: Model, routes: list[Route], seed: int, workers: int) -> None:
        used = [vehicle for vehicle, route in enumerate(routes) if route]
        self._vehicles = np.union1d(model.useful_vehicles, used)
        self._model, self._workers = model, workers
        self._searches = []
        for stream in np.random.SeedSequence(seed).generate_state(workers, np.uint64):
            search = new_search(model, self._vehicles, int(stream))
            put_routes(search, [routes[vehicle] for vehicle in self._vehicles])
            anneal(search, 0)
            self._searches.append(search)
        self._stop = threading.Event()

    def _leader(self) -> Search:
        return min(
            self._searches,
            key=lambda s: s.run[["best_lateness", "best_makespan", "best_work"]].item(),
        )

    @property
    def makespan(self) -> float:
        return float(self._leader().run["best_makespan"][0])

    @property
    def rounds(self) -> int:
        return sum(int(search.run["round"][0]) for search in self._searches)

    def routes(self) -> list[Route]:
        routes: list[Route] = [[] for _ in range(self._model.fleet.size)]
        for vehicle, route in zip(self._vehicles, best_routes(self._leader()), strict=True):
            routes[vehicle] = route
        return routes

    def run(self, bound: float, budget: Budget, report: Callable[[], None]) -> None:
        with ThreadPoolExecutor(self._workers) as pool:
            try:
                list(pool.map(lambda s: self._work(s, bound, budget), self._searches))
            finally:
                self._stop.set()

    def _work(self, search: Search, bound: float, budget: Budget) -> None:
        while (progress := budget.used(search.run["round"][0])) < 1 and not self._stop.is_set():
            set_schedule(search, self._model, bound, progress)
            anneal(search, 200)
