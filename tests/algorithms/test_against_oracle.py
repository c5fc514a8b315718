"""The solver and the bounds, where they choose the amounts, on seeded small cases.

Set RELIEF_ROUTING_CASES to a factor to run that many times more cases.
"""

import math
from contextlib import suppress
from functools import partial

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.model import build_model
from tests.algorithms import oracle
from tests.algorithms.brute import changed, score, town
from tests.algorithms.oracle import METRIC, smallest_amounts, solved_cases
from tests.algorithms.test_against_brute_force import MORE, bound_of

ROUNDS = 1500
optimum = partial(oracle.optimum, least_part=True)


def visits(problem, solution):
    """(site, amount) for each visit, with the sites counted from 0."""
    return [
        (row - problem.depots, amount)
        for route, amounts in zip(solution.routes, solution.delivered, strict=True)
        for row, amount in zip(route, amounts, strict=True)
        if row >= problem.depots
    ]


def assert_no_token_amount(problem, solution):
    least = smallest_amounts(problem)
    assert all(amount >= least[site] * (1 - 1e-8) for site, amount in visits(problem, solution))


def is_no_worse(new, old):
    """Compare two (lateness, makespan), allowing for rounding."""
    return tuple(np.round(new[:2], 5)) <= tuple(np.round(old[:2], 5))


@pytest.mark.parametrize("batch", range(4))
def test_no_bound_is_above_the_oracle(batch):
    """The oracle may deliver token amounts here, since a bound must hold for those plans too."""
    cases = solved_cases(range(batch, 2200 * MORE, 4))
    tight = 0
    for seed, problem, soonest in cases:
        # Column generation ends when it has converged. The other bound uses all that it is given.
        bound = bound_of(
            problem, soonest, 100_000 if build_model(problem).demands.splittable.any() else 800
        )
        assert bound <= soonest * (1 + 1e-9), seed
        tight += bound >= 0.9 * soonest
    assert len(cases) >= 500
    assert tight > len(cases) / 2


@pytest.mark.parametrize("deadlines", [False, True])
@pytest.mark.parametrize(("split", "first_seed"), [("never", 3000), ("large", 4000), ("any", 5000)])
def test_the_solver_finds_the_optimum_and_claims_no_more(split, first_seed, deadlines):
    seeds, proven = range(first_seed, first_seed + 30 * MORE), 0
    choices = {"split": split, "deadlines": deadlines, "kind": METRIC}
    for seed, problem, best in solved_cases(seeds, optimum, **choices):
        solution = rr.solve(problem, iterations=ROUNDS)
        assert score(problem, solution)[:2] == pytest.approx(best, abs=1e-5), seed
        assert_no_token_amount(problem, solution)
        with suppress(oracle.TooLargeError):
            assert solution.lower_bound <= oracle.least_makespan(problem) * (1 + 1e-9), seed
        proven += solution.lower_bound == solution.makespan
    assert proven > len(seeds) / 3


@pytest.mark.parametrize("kind", ["asymmetric", "gaps"])
def test_without_the_triangle_inequality_the_solver_nearly_always_finds_the_optimum(kind):
    """It adds no visit only to pass through a site, which the oracle does."""
    cases, missed = solved_cases(range(40 * MORE), optimum, kind=kind), 0
    for seed, problem, best in cases:
        try:
            found = score(problem, rr.solve(problem, iterations=ROUNDS))
        except rr.NoPlanFoundError:
            found = (math.inf, math.inf)
        assert is_no_worse(best, found), seed
        missed += not is_no_worse(found, best)
    assert missed <= len(cases) / 10


def test_a_first_plan_is_not_called_optimal_unless_it_is():
    claimed = beaten = 0
    for seed, problem, soonest in solved_cases(range(6000, 6000 + 200 * MORE), kind="plane"):
        solution = rr.solve(problem, iterations=0)
        assert solution.lower_bound <= soonest * (1 + 1e-9), seed
        assert soonest <= score(problem, solution)[1] + 1e-6, seed
        claimed += solution.lower_bound == solution.makespan
        beaten += solution.makespan > soonest + 1e-6
    assert min(claimed, beaten) > 10


def with_another_vehicle(problem, rng):
    capacity = problem.vehicles[0].capacity * rng.choice([0.5, 1, 2, 10])
    vehicle = rr.Vehicle(capacity=capacity, available_from=rng.choice([0, 30, 30_000.0]))
    return changed(problem, vehicles=[*problem.vehicles, vehicle])


def with_later_deadlines(problem, rng):
    delay = rng.choice([0, 10, 60, np.inf], len(problem.deadline))
    return changed(problem, deadline=problem.deadline + delay)


@pytest.mark.parametrize("relax", [with_another_vehicle, with_later_deadlines])
@pytest.mark.parametrize("split", ["large", "any"])
def test_more_freedom_never_makes_the_optimum_worse(split, relax):
    seeds, gains = range(7000, 7000 + 20 * MORE), 0
    choices = {"split": split, "deadlines": relax is with_later_deadlines or None, "kind": METRIC}
    for seed, problem, best in solved_cases(seeds, optimum, **choices):
        relaxed = relax(problem, np.random.default_rng(seed))
        with suppress(oracle.TooLargeError):
            assert is_no_worse(optimum(relaxed), best), seed
        before, after = (
            score(each, rr.solve(each, iterations=ROUNDS)) for each in (problem, relaxed)
        )
        assert is_no_worse(after, before), seed
        gains += not is_no_worse(before, after)
    assert gains > len(seeds) / 5


@pytest.mark.parametrize("multi_trip", [True, False])
@pytest.mark.parametrize("iterations", [0, 3000])
@pytest.mark.parametrize("scale", [1, 100, 7])
def test_amounts_are_as_round_as_the_inputs_and_never_a_token(scale, iterations, multi_trip):
    """The inputs are whole numbers over `scale`."""
    for seed in range(2 * MORE):
        demand = np.random.default_rng(seed).integers(1, 900, 26)
        count = 1 if multi_trip else math.ceil(1.03 * demand[1:].sum() / 1594)
        fleet = [rr.Vehicle(capacity=1000 / scale, count=count)]
        fleet += [rr.Vehicle(capacity=297 / scale, count=2 * count)]
        options = {"demand": demand / scale, "multi_trip": multi_trip, "split": "any"}
        problem = town(seed, 25, vehicles=fleet, service=5, **options)
        solution = rr.solve(problem, iterations=iterations)
        score(problem, solution)
        assert_no_token_amount(problem, solution)
        amounts = [amount for _, amount in visits(problem, solution)]
        assert len(amounts) > 25 or not iterations
        if scale != 7:
            assert amounts == [round(amount * scale) / scale for amount in amounts]
