"""The solver: the paper's plan, a lower bound, and the search, wired together."""

import logging
from dataclasses import replace
from functools import cache

import numpy as np

from relief_routing.algorithms.approximation.paths import paper_routes
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.bounds.trips import trip_bound
from relief_routing.algorithms.budget import Budget, cores, limits
from relief_routing.algorithms.decode import to_solution
from relief_routing.algorithms.exact.optimum import exact_routes
from relief_routing.algorithms.model import Model, Route, build_model
from relief_routing.algorithms.problem import Problem, require_problem
from relief_routing.algorithms.repair import fit_to_fleet
from relief_routing.algorithms.search.improve import Improvement
from relief_routing.algorithms.solution import Solution
from relief_routing.errors import SearchInterrupted
from relief_routing.phrases import format_duration
from relief_routing.support import checks
from relief_routing.support.compiling import announcing_compilation
from relief_routing.support.durations import Duration

_BOUND_SHARE = 0.25


def solve(
    problem: Problem,
    *,
    time_limit: Duration | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Solution:
    """Find routes with the least lateness, then the earliest finish, then the least driving.

    The routes never take more vehicles than the fleet has, and are never worse than those of
    `approximate` where these fit it. Up to 12 visits are solved exactly.

    Parameters
    ----------
    problem
        What to solve.
    time_limit
        Seconds for the plan and its lower bound. The default grows with the problem, from 1 s to
        2 min. Compiling, on the first run, is not counted.
    iterations
        Rounds of search for each worker. Given without a time limit, the same `seed` and `workers`
        give the same solution every time.
    seed
        Starts the random choices.
    workers
        Searches to run side by side. The default is one for each core, or 1 with `iterations`.

    Raises
    ------
    InputError
        If the fleet can't serve the sites; `NoPlanFoundError` if that is not proven.
    SearchInterrupted
        On Ctrl-C during the search. Its `best` is the best solution so far.
    """
    require_problem(problem)
    seconds, rounds = limits(time_limit, iterations, problem)
    seed = checks.whole_number(seed, "The seed", least=0)
    if workers is None:
        workers = cores() if iterations is None else 1
    workers = checks.whole_number(workers, "The number of workers", least=1)
    compile_kernels()
    budget = Budget(seconds, rounds)
    model = build_model(problem)
    if exact := exact_routes(model):
        return to_solution(model, *exact)
    return search_from(model, fit_to_fleet(model, paper_routes(model)), budget, seed, workers)


def search_from(
    model: Model, routes: list[Route], budget: Budget, seed: int, workers: int
) -> Solution:
    """Bound the makespan, and improve the routes for what is left of the budget."""
    search = Improvement(model, routes, seed, workers)
    bound = simple_bound(model)
    try:
        _report(search, bound)
        bound = trip_bound(model, bound, search.makespan, budget.part(_BOUND_SHARE))
        search.run(bound, budget.part(1), lambda: _report(search, bound))
    except KeyboardInterrupt:
        best = to_solution(model, search.routes(), bound)
        caveat = "The search was interrupted. This is the best plan that it had found by then."
        raise SearchInterrupted(replace(best, warnings=(*best.warnings, caveat))) from None
    return replace(to_solution(model, search.routes(), bound), iterations=search.rounds)


def _report(search: Improvement, bound: float) -> None:
    gap = f", gap {search.makespan / bound - 1:.1%}" if bound else ""
    logging.getLogger(__name__).info(
        f"Searching: best finish {format_duration(search.makespan)}{gap}", extra={"repeats": True}
    )


@cache
def compile_kernels() -> None:
    """Load the compiled code, or compile it, by running all of it on a toy problem."""
    model = build_model(Problem(1 - np.eye(4), vehicles=2))
    with announcing_compilation():
        exact_routes(model)
        trip_bound(model, 0, 3, Budget(np.inf, 400))
        Improvement(model, [[0, 1, 2, 3], []], seed=0, workers=1)
