"""An answer to a problem, and the one check that every answer passes.

The check works from the problem as the caller gave it and shares no code with the solvers.
"""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING, Fleet, Problem, matrices_of
from relief_routing.messages import Message

_TIME_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Routes that have passed the feasibility check. Times are seconds from the start.

    Attributes
    ----------
    routes
        A list of rows for each vehicle, in the fleet's order. It starts at a depot, and a depot
        inside it is a reload. With ``return_to_depot`` it ends with its first depot again. An
        idle vehicle's route is a depot alone.
    delivered
        For each entry of `routes`, the amount left there; 0 at depots.
    arrival_times, finish_times
        For each entry of `routes`, when the vehicle gets there, and when it is done there.
    makespan
        When the last service ends, or with ``return_to_depot`` when the last vehicle is back.
    lower_bound
        No plan with the problem's fleet has a smaller makespan, however it divides the demands
        that may be split.
    lateness
        The sum, over all sites, of the seconds by which the last visit ends after the deadline.
    mean_delivery_time
        When a delivery ends on average, weighted by the problem's ``people``, or else by amount.
    driving_time
        The travel time of all vehicles together.
    warnings
        What to know before using the routes or the bound, as text.
    warning_messages
        The same warnings as data: a `Message` for each, in the same order.
    iterations
        How many rounds the search ran, over all workers.
    """

    routes: list[list[int]] = field(repr=False)
    delivered: list[list[float]] = field(repr=False)
    arrival_times: list[list[float]] = field(repr=False)
    finish_times: list[list[float]] = field(repr=False)
    makespan: float
    lower_bound: float
    lateness: float
    mean_delivery_time: float
    driving_time: float
    warnings: tuple[str, ...] = ()
    warning_messages: tuple[Message, ...] = field(default=(), repr=False)
    iterations: int = 0


def with_warning(solution: Solution, warning: Message) -> Solution:
    """A copy with one more warning, both as text and as data."""
    return replace(
        solution,
        warnings=(*solution.warnings, str(warning)),
        warning_messages=(*solution.warning_messages, warning),
    )


def last_ends(problem: Problem, routes: list[list[int]], finishes: list[list[float]]) -> Floats:
    """By row: when its last visit ends. That is the time which a deadline is held against."""
    ends = np.zeros(len(problem.travel))
    np.maximum.at(ends, np.concatenate(routes), np.concatenate(finishes))
    return ends


class InfeasibleSolutionError(AssertionError):
    """A solver broke a rule of the problem. That is a fault of ours, never of the input."""


def checked_solution(
    problem: Problem,
    fleet: Fleet,
    routes: list[list[int]],
    delivered: list[list[float]],
    lower_bound: float,
) -> Solution:
    """Verify the routes, time each on its vehicle's own matrix, and return them as a Solution."""
    _require(len(routes) == fleet.size, "there is not one route for each vehicle")
    arrivals, finishes, driving, matrices = [], [], 0.0, matrices_of(problem)
    for vehicle, (route, left_there) in enumerate(zip(routes, delivered, strict=True)):
        _check_shape(problem, route, int(fleet.home[vehicle]))
        _check_loads(problem, route, left_there, float(fleet.capacity[vehicle]))
        travel = matrices[fleet.matrix[vehicle]]
        arrival, finish = _schedule(problem, travel, route, float(fleet.available[vehicle]))
        driving += travel[route[:-1], route[1:]].sum()
        arrivals.append(arrival)
        finishes.append(finish)
    rows, amounts, ends = (
        np.concatenate(routes),
        np.concatenate(delivered),
        np.concatenate(finishes),
    )
    _check_demands(problem, rows, amounts, fleet)

    makespan = max(finish[-1] for finish in finishes if len(finish) > 1)
    _require(makespan < np.inf, "a vehicle drives where there is no way")
    if abs(lower_bound - makespan) <= _TIME_ROUNDING * makespan:
        lower_bound = makespan
    _require(lower_bound <= makespan, "the lower bound is above the plan")
    last_end = last_ends(problem, routes, finishes)
    return Solution(
        routes=routes,
        delivered=delivered,
        arrival_times=arrivals,
        finish_times=finishes,
        makespan=makespan,
        lower_bound=float(lower_bound),
        lateness=float((last_end - problem.deadline)[problem.depots :].clip(0).sum()),
        mean_delivery_time=_mean_delivery_time(problem, rows, amounts, ends),
        driving_time=float(driving),
    )


def _require(holds: bool | np.bool_, fault: str) -> None:
    if not holds:
        raise InfeasibleSolutionError(f"The plan failed its final check: {fault}.")


def _check_shape(problem: Problem, route: list[int], home: int) -> None:
    _require(all(0 <= row < len(problem.travel) for row in route), "a row doesn't exist")
    _require(bool(route) and route[0] < problem.depots, "a route doesn't start at a depot")
    _require(home in (ANY_DEPOT, route[0]), "a vehicle doesn't start at its home depot")
    if len(route) == 1:
        return
    if problem.return_to_depot:
        _require(route[-1] == route[0], "a vehicle doesn't return to its depot")
    else:
        _require(route[-1] >= problem.depots, "an open route ends at a depot")
    _require(all(max(leg) >= problem.depots for leg in pairwise(route)), "a trip serves no site")
    reloads = any(row < problem.depots for row in route[1:-1])
    _require(problem.multi_trip or not reloads, "a single-trip vehicle reloads")


def _check_loads(problem: Problem, route: list[int], amounts: list[float], capacity: float) -> None:
    load, seen = 0.0, set[int]()
    for row, amount in zip(route, amounts, strict=True):
        _require(amount >= 0 if row >= problem.depots else amount == 0, "an amount is misplaced")
        load = load + amount if row >= problem.depots else 0.0
        _require(row not in seen, "a trip visits a site twice")
        if row >= problem.depots:
            seen.add(row)
        else:
            seen.clear()
        # Squared, since the solvers allow the same rounding and may add in another order.
        _require(load <= capacity * LOAD_ROUNDING**2, "a trip is over capacity")


def _check_demands(problem: Problem, rows: np.ndarray, amounts: np.ndarray, fleet: Fleet) -> None:
    size, sites = len(problem.travel), slice(problem.depots, None)
    visits = np.bincount(rows, minlength=size)[sites]
    received = np.bincount(rows, weights=amounts, minlength=size)[sites]
    demand = problem.demand[sites]
    _require(visits.all(), "a site is not visited")
    _require(np.allclose(received, demand, rtol=1e-8, atol=0), "a site doesn't get its demand")
    if problem.split == "any" and problem.has_demand:
        return
    by_smallest = problem.split == "large" and problem.has_demand
    whole = demand <= (fleet.capacity.min() if by_smallest else fleet.capacity.max())
    if (whole & (visits > 1)).any() and not by_smallest:
        whole = demand <= _largest_that_gets_there(problem, fleet)[sites]
    _require((visits[whole] == 1).all(), "a site that must be served whole is split")


def _largest_that_gets_there(problem: Problem, fleet: Fleet) -> Floats:
    """By row: the largest capacity of a vehicle with a way there, and back if it must return."""
    largest = np.zeros(len(problem.travel))
    for matrix, travel in enumerate(matrices_of(problem)):
        ways = travel < np.inf
        for depot in range(problem.depots):
            starts_here = (fleet.matrix == matrix) & np.isin(fleet.home, (depot, ANY_DEPOT))
            if starts_here.any():
                rows = _rows_from(depot, ways)
                if problem.return_to_depot:
                    rows &= _rows_from(depot, ways.T)
                largest[rows] = largest[rows].clip(fleet.capacity[starts_here].max())
    return largest


def _rows_from(depot: int, ways: Flags) -> Flags:
    """The rows that the ways lead to from a depot, by any stops."""
    rows: Flags = ways[depot].copy()
    while (beyond := ways[np.ix_(rows, ~rows)].any(axis=0)).any():
        rows[~rows] = beyond
    return rows


def _mean_delivery_time(
    problem: Problem, rows: np.ndarray, amounts: np.ndarray, ends: np.ndarray
) -> float:
    """A visit counts by its site's weight, times the share of the demand that it brings."""
    at_sites = rows >= problem.depots
    rows, amounts, ends = rows[at_sites], amounts[at_sites], ends[at_sites]
    shares = np.divide(amounts, problem.demand[rows], out=np.ones(len(rows)), where=amounts > 0)
    choices = [] if problem.people is None else [problem.people[rows] * shares]
    weights = next(each for each in (*choices, amounts, shares) if each.any())
    return float(np.average(ends, weights=weights))


def _schedule(
    problem: Problem, travel: Floats, route: list[int], start: float
) -> tuple[list[float], list[float]]:
    """When the vehicle arrives at each row of its route, and when it is done there."""
    arrival, finish = [start], [start]
    for position, (origin, row) in enumerate(pairwise(route), start=1):
        stop_time = float(problem.service[row])
        if row < problem.depots:
            stop_time = stop_time + problem.loading_time if position < len(route) - 1 else 0.0
        arrival.append(finish[-1] + float(travel[origin, row]))
        finish.append(arrival[-1] + stop_time)
    return arrival, finish
