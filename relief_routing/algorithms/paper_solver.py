"""`approximate`: Xu and Xu's algorithms alone, without the search."""

from dataclasses import replace

import numpy as np

from relief_routing.algorithms.approximation.paths import EPSILON, is_homogeneous, paper_paths
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.decode import to_solution
from relief_routing.algorithms.model import Model, Path, build_model
from relief_routing.algorithms.problem import Problem, require_problem
from relief_routing.algorithms.repair import fit_to_fleet
from relief_routing.algorithms.solution import Solution, with_warning
from relief_routing.messages import Message, OptionRef
from relief_routing.support import checks


def approximate(problem: Problem, *, epsilon: float = EPSILON) -> Solution:
    """Solve with Xu and Xu's approximation algorithm for the problem's variant, and no search.

    On a symmetric metric, with identical vehicles, equal demands and open routes, the makespan is
    within 5 times the optimum for one depot with reloads, and 7 + `epsilon` times for one depot
    without or several with. For several depots without reloads it is within 5 + `epsilon` times,
    but up to twice the vehicles may be used: `routes` is then longer than the fleet, and `warnings`
    says so. On any other problem the paper's plan is repaired to fit, and no ratio holds.

    Parameters
    ----------
    problem
        What to solve.
    epsilon
        A number above 0, which is added to the ratio. A smaller one takes a little longer.

    Raises
    ------
    InputError
        If the fleet can't serve the sites; `NoPlanFoundError` if that is not proven.
    """
    require_problem(problem)
    epsilon = checks.amount(epsilon, OptionRef("epsilon"), positive=True)
    model = build_model(problem)
    paths = paper_paths(model, epsilon)
    if is_homogeneous(model) and len(paths) > model.fleet.size:
        return _with_extra_vehicles(model, paths)
    solution = to_solution(model, fit_to_fleet(model, paths), simple_bound(model))
    if _is_the_papers_problem(model):
        return solution
    warning = Message(
        "no_approximation_ratio",
        "The paper's assumptions don't hold here, so its plan was adapted and has no ratio.",
    )
    return with_warning(solution, warning)


def _with_extra_vehicles(model: Model, paths: list[Path]) -> Solution:
    """The solution for a fleet that is enlarged to have a vehicle for each route."""
    larger = replace(model, fleet=model.fleet.take(np.zeros(len(paths), dtype=np.int64)))
    solution = to_solution(larger, [*map(model.route_along, paths)], simple_bound(larger))
    warning = Message(
        "more_vehicles_than_fleet",
        "This plan uses {used} vehicles, though the fleet has {vehicles}: the "
        "paper's algorithm for single trips from several depots may take up to twice as many. "
        "The lower bound is for {used} too. The default method keeps to the fleet.",
        used=len(paths),
        vehicles=model.fleet.size,
        settled_by="method",
    )
    return with_warning(solution, warning)


def _is_the_papers_problem(model: Model) -> bool:
    return is_homogeneous(model) and not (
        model.problem.return_to_depot or model.features or model.stop_time[: model.depots].any()
    )
