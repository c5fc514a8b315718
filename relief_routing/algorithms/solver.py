"""`solve`: a first plan from the paper's algorithm, then a lower bound, then the search."""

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
from relief_routing.algorithms.search.improve import MultiStartSearch
from relief_routing.algorithms.solution import Solution, with_warning
from relief_routing.errors import NoPlanFoundError, SearchInterrupted
from relief_routing.messages import Message, OptionRef
from relief_routing.options.declared import OPTIONS
from relief_routing.progress import ProgressCallback, StopSignal, notify, raise_if_stopped, watched
from relief_routing.support.compiling import announcing_compilation
from relief_routing.support.durations import Duration

_BOUND_SHARE = 0.25  # of the budget, at most
_INTERRUPTED = Message(
    "search_interrupted",
    "The search was interrupted. This is the best plan that it had found by then.",
)


def solve(
    problem: Problem,
    *,
    time_limit: Duration | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: ProgressCallback | None = None,
    stop: StopSignal | None = None,
) -> Solution:
    """Find routes with the least lateness, then the earliest finish, then the least driving.

    The routes never take more vehicles than the fleet has, and are never worse than those of
    `approximate` where these fit it. Up to 12 visits are solved exactly.

    Parameters
    ----------
    problem
        What to solve.
    time_limit
        The time for the plan and its lower bound: seconds, or a duration such as "2min". The
        default grows with the problem, from 1 s to 2 min. Compiling, on the first run, is not
        counted.
    iterations
        Rounds of search for each worker. Given without a time limit, the same `seed` and `workers`
        give the same solution every time.
    seed
        Starts the random choices.
    workers
        Searches to run side by side. The default is one for each core, or 1 with `iterations`.
    progress
        A function that is given a `Message` now and then, in the thread that made this call. One
        with the code ``"searching"`` has the values ``makespan_s`` and ``lower_bound_s``. An
        exception from the function ends the search, and is passed on.
    stop
        A `threading.Event`. Set it from any thread, and the call returns the best solution so far,
        with the warning ``"search_interrupted"``.

    Raises
    ------
    InputError
        If the fleet can't serve the sites; `NoPlanFoundError` if that is not proven.
    StoppedError
        If `stop` is set before there is a first plan.
    SearchInterrupted
        On Ctrl-C during the search. Its `best` is the best solution so far.
    """
    require_problem(problem)
    seconds, rounds = limits(time_limit, iterations, problem)
    # Not `checked`, which would take None for 0. A caller might expect None to give a random seed.
    seed = OPTIONS["seed"].type.check(seed, OptionRef("seed"))
    workers = OPTIONS["workers"].checked(workers) or (cores() if iterations is None else 1)
    with watched(progress, stop):
        compile_kernels()
        budget = Budget(seconds, rounds)
        model = build_model(problem)
        raise_if_stopped()
        if exact := exact_routes(model):
            return to_solution(model, *exact)
        return search_from(model, fit_to_fleet(model, paper_routes(model)), budget, seed, workers)


def search_from(
    model: Model, routes: list[Route], budget: Budget, seed: int, workers: int
) -> Solution:
    """Bound the makespan, and improve the routes for what is left of the budget.

    If the caller asks to stop, return the best solution so far, with a warning.
    """
    search = MultiStartSearch(model, routes, seed, workers)
    bound = simple_bound(model)
    try:
        _notify_best(search, bound)
        bound = trip_bound(model, bound, search.makespan, budget.part(_BOUND_SHARE))
        finished = search.run(bound, budget.part(1), lambda: _notify_best(search, bound))
    except KeyboardInterrupt:
        best = to_solution(model, search.routes(), bound)
        raise SearchInterrupted(with_warning(best, _INTERRUPTED)) from None
    try:
        solution = replace(to_solution(model, search.routes(), bound), iterations=search.rounds)
    except NoPlanFoundError:
        raise_if_stopped()  # A search that was cut short is no reason to blame the fleet.
        raise
    return solution if finished else with_warning(solution, _INTERRUPTED)


def _notify_best(search: MultiStartSearch, bound: float) -> None:
    """Give the running figure: the best makespan so far, and how far it is above the bound."""
    makespan = search.makespan  # Read once, since the workers go on improving it.
    gap = Message("search_gap", ", gap {share:.1%}", share=makespan / bound - 1) if bound else ""
    notify(
        Message(
            "searching",
            "Searching: best finish {makespan_s:duration}{gap}",
            makespan_s=makespan,
            lower_bound_s=bound,
            gap=gap,
        ),
        repeats=True,
    )


@cache
def compile_kernels() -> None:
    """Load the compiled code, or compile it, by running all of it on a toy problem."""
    model = build_model(Problem(1 - np.eye(4), vehicles=2))
    with announcing_compilation():
        exact_routes(model)
        trip_bound(model, 0, 3, Budget(np.inf, 400))
        # A stopped bound skips its kernels. Raising keeps `cache` from taking them for compiled.
        raise_if_stopped()
        MultiStartSearch(model, [[0, 1, 2, 3], []], seed=0, workers=1)
