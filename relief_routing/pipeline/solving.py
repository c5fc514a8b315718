"""Solve a problem by the method and within the limits of the settings."""

import math

from relief_routing.algorithms.budget import limits
from relief_routing.algorithms.paper_solver import approximate
from relief_routing.algorithms.problem import Problem
from relief_routing.algorithms.solution import Solution
from relief_routing.algorithms.solver import solve
from relief_routing.messages import Message
from relief_routing.options.declared import Settings

PLANNING = Message("planning", "Planning the routes")


def solve_with(settings: Settings, problem: Problem) -> Solution:
    """Run the search, or the paper's algorithm alone."""
    if settings.method == "approximation":
        return approximate(problem)
    return solve(
        problem,
        time_limit=settings.time_limit,
        iterations=settings.iterations,
        seed=settings.seed,
        workers=settings.workers,
    )


def search_seconds(settings: Settings, problem: Problem) -> float | None:
    """The time limit that `solve_with` keeps to, if it has one."""
    seconds, _ = limits(settings.time_limit, settings.iterations, problem)
    return seconds if settings.method != "approximation" and seconds < math.inf else None
