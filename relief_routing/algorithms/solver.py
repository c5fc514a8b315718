"""`solve`: a first plan from the paper's algorithm, then a lower bound, then the search."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, reduce

import numpy as np

from relief_routing.algorithms.advice import freer_model, gap_advice, split_advice
from relief_routing.algorithms.approximation.paths import paper_paths
from relief_routing.algorithms.bounds.best import Bound, best_bound, compile_bounds
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.budget import Budget, cores, limits
from relief_routing.algorithms.decode import to_solution
from relief_routing.algorithms.exact.optimum import exact_routes
from relief_routing.algorithms.model import Model, Route, build_model
from relief_routing.algorithms.problem import Problem, require_problem
from relief_routing.algorithms.repair import fit_to_fleet
from relief_routing.algorithms.search.improve import MultiStartSearch, SearchStoppedError
from relief_routing.algorithms.solution import Solution, with_warning
from relief_routing.algorithms.spread import spread_over_fleet
from relief_routing.errors import NoPlanFoundError, SearchInterrupted
from relief_routing.messages import Message, OptionRef
from relief_routing.options.declared import OPTIONS
from relief_routing.progress import ProgressCallback, StopSignal, notify, raise_if_stopped, watched
from relief_routing.support.compiling import announcing_compilation
from relief_routing.support.durations import Duration

# Each phase's share of the budget, at most. The main runs get all that the others leave.
_QUICK_RUN_SHARE, _BOUND_SHARE, _FREER_SPLIT_SHARE, _POLISHING_SHARE = 0.03, 0.25, 0.08, 0.05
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
    """Find routes with the least lateness, and then the earliest finish.

    After those, the aims are the earliest deliveries on average, and then the least driving. The
    routes never take more vehicles than the fleet has, and are never worse than those of
    `approximate` where these fit it. For up to 12 sites that are not split, the lateness and the
    finish are the best possible.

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
        budget = Budget(seconds, rounds)
        model = build_model(problem)  # A refusal need not wait for the compiler.
        seconds = budget.part(1).seconds
        compile_kernels()
        return solve_model(model, Budget(seconds, rounds), seed, workers)


def solve_model(
    model: Model, budget: Budget, seed: int, workers: int, *, advises: bool = True
) -> Solution:
    """`solve`, once the model is built. Only if it `advises` does it try a freer split too."""
    raise_if_stopped()
    if exact := exact_routes(model):
        return search_from(
            model, exact[0], budget, seed, workers, advises=advises, optimum=exact[1]
        )
    routes = spread_over_fleet(model, fit_to_fleet(model, paper_paths(model)))
    return search_from(model, routes, budget, seed, workers, advises=advises)


def search_from(
    model: Model,
    routes: list[Route],
    budget: Budget,
    seed: int,
    workers: int,
    *,
    advises: bool = True,
    optimum: float | None = None,
) -> Solution:
    """Bound the makespan, and improve the routes for what is left of the budget.

    If the `optimum` is known, the routes are the best already and are only polished. If the caller
    asks to stop, return the best solution so far, with a warning.
    """
    bound = Bound(simple_bound(model) if optimum is None else optimum)
    search = MultiStartSearch(
        model, routes, seed, workers, lambda: _notify_best(search, bound.seconds)
    )
    freer = freer_model(model) if advises else None
    kept_back = _POLISHING_SHARE + (_FREER_SPLIT_SHARE if freer else 0)
    warnings: list[Message] = []
    try:
        _notify_best(search, bound.seconds)
        if optimum is None:
            search.quick_run(bound.seconds, budget.part(_QUICK_RUN_SHARE))
            share = budget.part(_BOUND_SHARE)
            with suppress(MemoryError):  # The plan needs less memory than the stronger bounds.
                bound = best_bound(model, bound.seconds, search.routes(), search.makespan, share)
            search.main_runs(bound.seconds, budget.leaving(kept_back, _QUICK_RUN_SHARE))
        rounds = search.rounds if optimum is None else np.inf
        warnings += gap_advice(model, search.makespan, bound, rounds, budget)
        is_early = optimum is not None or search.is_optimal(bound.seconds)
        if freer:
            share = budget.slice(0.5 if is_early else _FREER_SPLIT_SHARE)
            warnings += split_advice(model, freer, search, share, seed, workers)
        share = budget.part(1) if is_early else budget.slice(_POLISHING_SHARE)
        search.polish(spread_over_fleet(model, search.routes()), share)
    except KeyboardInterrupt:
        raise SearchInterrupted(_finished(model, search, bound, [_INTERRUPTED])) from None
    except SearchStoppedError:
        warnings = [_INTERRUPTED]
    return _finished(model, search, bound, warnings)


def _finished(
    model: Model, search: MultiStartSearch, bound: Bound, warnings: list[Message]
) -> Solution:
    try:
        solution = to_solution(model, search.routes(), bound.seconds)
    except NoPlanFoundError:
        raise_if_stopped()  # A search that was cut short is no reason to blame the fleet.
        raise
    return reduce(with_warning, warnings, replace(solution, iterations=search.rounds))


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
    routes = [model.route_along([0, 1, 2, 3]), []]
    with announcing_compilation():
        exact_routes(model)
        compile_bounds()
        # A stopped bound skips its kernels. Raising keeps `cache` from taking them for compiled.
        raise_if_stopped()
        MultiStartSearch(model, routes, seed=0, workers=1, report=lambda: None)
