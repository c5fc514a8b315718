"""The exact method, the search and the bounds, on seeded small cases with every option.

Set RELIEF_ROUTING_CASES to a factor to run that many times more cases.
"""

import math
import os

import pytest

import relief_routing as rr
from relief_routing.algorithms.approximation.paths import paper_paths
from relief_routing.algorithms.bounds.best import best_bound
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.repair import fit_to_fleet
from relief_routing.algorithms.solver import search_from
from tests.algorithms.brute import OPTIONS, optimum, random_problem, score

MORE = int(os.environ.get("RELIEF_ROUTING_CASES", "1"))


def first_routes(model):
    return fit_to_fleet(model, paper_paths(model))


def bound_of(problem, soonest, rounds):
    """The upper end is well above the optimum, so that it can't hide too high a bound."""
    model = build_model(problem)
    simple, budget = simple_bound(model), Budget(math.inf, rounds)
    best = best_bound(model, simple, first_routes(model), 2 * soonest + 9, budget).seconds
    assert best >= simple
    return best


def searched(problem, rounds):
    """`solve` would take the exact method for a problem this small."""
    model = build_model(problem)
    budget = Budget(math.inf, rounds)
    return search_from(model, first_routes(model), budget, seed=0, workers=1, advises=False)


def solvable(seeds, sites, options=None):
    """Problems with their optima. One that has no plan must be refused."""
    found = 0
    for seed in seeds:
        problem = random_problem(seed, sites(seed), options)
        best, soonest = optimum(problem)
        if best is None:
            with pytest.raises(rr.InputError):
                rr.solve(problem, iterations=200)
        else:
            found += 1
            yield seed, problem, best, soonest
    assert found > len(seeds) / 2, "too few cases have a plan for the test to show much"


@pytest.mark.parametrize("options", [[], *([option] for option in OPTIONS), OPTIONS, None], ids=str)
def test_small_problems_are_solved_exactly(options):
    cases = range((150 if options is None else 15) * MORE)
    for seed, problem, best, soonest in solvable(cases, lambda seed: 1 + seed % 5, options):
        solution = rr.solve(problem, iterations=100)
        assert score(problem, solution)[:2] == pytest.approx(best, abs=1e-5), seed
        assert solution.lower_bound == pytest.approx(soonest), seed


@pytest.mark.parametrize("options", [[], *([option] for option in OPTIONS), OPTIONS, None], ids=str)
def test_the_search_finds_the_optimum_of_small_problems(options):
    cases = range(1000, 1000 + (60 if options is None else 6) * MORE)
    for seed, problem, best, _ in solvable(cases, lambda seed: 2 + seed % 4, options):
        assert score(problem, searched(problem, 4000))[:2] == pytest.approx(best, abs=1e-5), seed


def test_no_bound_is_above_the_optimum():
    """`test_against_oracle.py` has many more cases, but with at most 4 sites."""
    seeds = range(10_000, 10_000 + 200 * MORE)
    tight = total = 0
    for seed, problem, _, soonest in solvable(seeds, lambda seed: 3 + seed % 3):
        bound = bound_of(problem, soonest, 400)
        assert bound <= soonest * (1 + 1e-9), seed
        tight, total = tight + (bound >= 0.9 * soonest), total + 1
    assert tight > total / 2


def test_no_bound_is_above_the_exact_optimum_of_larger_problems():
    refused = 0
    for seed in range(60 * MORE):
        problem = random_problem(seed, 7 + seed % 4, kind=["plane", "asymmetric"][seed % 2])
        try:
            soonest = rr.solve(problem, iterations=0).lower_bound
        except rr.NoPlanFoundError:
            refused += 1
            continue
        assert bound_of(problem, soonest, math.inf) <= soonest * (1 + 1e-9), seed
    assert refused <= 3 * MORE


def test_the_repaired_plan_of_the_paper_is_feasible_under_every_option():
    refused = 0
    for seed in range(300 * MORE):
        problem = random_problem(seed, 1 + seed % 15, kind=["plane", "asymmetric"][seed % 2])
        try:
            solution = searched(problem, 0)
        except rr.NoPlanFoundError:  # the tests above hold such refusals to brute force
            refused += 1
        else:
            assert score(problem, solution)[1] >= solution.lower_bound - 1e-6, seed
    assert refused <= 15 * MORE
