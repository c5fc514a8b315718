"""The exact method, the search and the bounds, on seeded small cases with every option.

Set RELIEF_ROUTING_CASES to a factor to run that many times more cases.
"""

import math
import os

import pytest

import relief_routing as rr
from relief_routing.algorithms.approximation.paths import paper_paths
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.bounds.trips import trip_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.repair import fit_to_fleet
from relief_routing.algorithms.solver import search_from
from tests.algorithms.brute import OPTIONS, optimum, random_problem, score

MORE = int(os.environ.get("RELIEF_ROUTING_CASES", "1"))


def searched(problem, rounds):
    """`solve` would take the exact method for a problem this small."""
    model = build_model(problem)
    start = fit_to_fleet(model, paper_paths(model))
    return search_from(model, start, Budget(math.inf, rounds), seed=0, workers=1)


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
        solution = rr.solve(problem)
        assert score(problem, solution) == pytest.approx(best, abs=1e-5), seed
        assert solution.lower_bound == pytest.approx(soonest), seed


@pytest.mark.parametrize("options", [[], *([option] for option in OPTIONS), OPTIONS, None], ids=str)
def test_the_search_finds_the_optimum_of_small_problems(options):
    cases = range(1000, 1000 + (60 if options is None else 6) * MORE)
    for seed, problem, best, _ in solvable(cases, lambda seed: 2 + seed % 4, options):
        assert score(problem, searched(problem, 4000))[:2] == pytest.approx(best[:2], abs=1e-5), (
            seed
        )


@pytest.mark.parametrize("batch", range(4))
def test_no_bound_is_above_the_optimum(batch):
    seeds = range(10_000 + batch, 10_000 + 2000 * MORE, 4)
    tight = total = 0
    for seed, problem, _, soonest in solvable(seeds, lambda seed: 2 + seed // 4 % 3):
        model = build_model(problem)
        # The upper end is well above the optimum, so that it can't hide too high a bound.
        bound = trip_bound(model, simple_bound(model), 2 * soonest + 9, Budget(math.inf, 400))
        assert bound <= soonest * (1 + 1e-9), seed
        tight, total = tight + (bound >= 0.9 * soonest), total + 1
    assert tight > total / 2


def test_no_bound_is_above_the_exact_optimum_of_larger_problems():
    refused = 0
    for seed in range(60 * MORE):
        problem = random_problem(seed, 7 + seed % 4, kind=["plane", "asymmetric"][seed % 2])
        try:
            soonest = rr.solve(problem).lower_bound
        except rr.NoPlanFoundError:
            refused += 1
            continue
        model = build_model(problem)
        bound = trip_bound(model, simple_bound(model), 2 * soonest + 9, Budget(math.inf, math.inf))
        assert bound <= soonest * (1 + 1e-9), seed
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
            assert score(problem, solution)[1] >= solution.lower_bound, seed
    assert refused <= 15 * MORE
