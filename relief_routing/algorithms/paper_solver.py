"""The paper's algorithms alone, as a solver."""

from dataclasses import replace

import numpy as np

from relief_routing.algorithms.approximation.paths import EPSILON, counts_stops, paper_routes
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.decode import to_solution
from relief_routing.algorithms.model import Model, Route, build_model
from relief_routing.algorithms.problem import Problem, require_problem
from relief_routing.algorithms.repair import fit_to_fleet
from relief_routing.algorithms.solution import Solution
from relief_routing.support import checks


def approximate(problem: Problem, *, epsilon: float = EPSILON) -> Solution:
    """Solve with Xu and Xu's approximation algorithm for the problem's variant, and no search.

    On a symmetric metric, with like vehicles and demands and open routes, the makespan is within
    5 times the optimum for one depot with reloads, and 7 + `epsilon` times for one depot without
    or several with. For several depots without reloads it is within 5 + `epsilon` times, but up
    to twice the vehicles may be used: `routes` is then longer than the fleet, and `warnings` says
    so. On any other problem the paper's plan is repaired to fit, and no ratio holds.
    """
    require_problem(problem)
    epsilon = checks.amount(epsilon, "epsilon", positive=True)
    model = build_model(problem)
    routes = paper_routes(model, epsilon)
    if counts_stops(model) and len(routes) > model.fleet.size:
        return _with_extra_vehicles(model, routes)
    solution = to_solution(model, fit_to_fleet(model, routes), simple_bound(model))
    if _is_the_papers_problem(model):
        return solution
    caveat = "The paper's assumptions don't hold here, so its plan was adapted and has no ratio."
    return replace(solution, warnings=(*solution.warnings, caveat))


def _with_extra_vehicles(model: Model, routes: list[Route]) -> Solution:
    larger = replace(model, fleet=model.fleet.take(np.zeros(len(routes), dtype=np.int64)))
    solution = to_solution(larger, routes, simple_bound(larger))
    caveat = (
        f"This plan uses {len(routes)} vehicles, though the fleet has {model.fleet.size}: the "
        "paper's algorithm for single trips from several depots may take up to twice as many. "
        f"The lower bound is for {len(routes)} too. The default method keeps to the fleet."
    )
    return replace(solution, warnings=(*solution.warnings, caveat))


def _is_the_papers_problem(model: Model) -> bool:
    return counts_stops(model) and not (
        model.problem.return_to_depot
        or model.has_deadlines
        or model.splits_demand
        or model.stay[: model.depots].any()
    )
