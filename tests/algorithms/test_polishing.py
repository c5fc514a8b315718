"""After lateness and the makespan come the earliest deliveries on average, and then the driving."""

import math

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.decode import to_solution
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.search.improve import MultiStartSearch
from relief_routing.algorithms.spread import spread_over_fleet
from tests.algorithms.brute import aims, changed, every_plan, on_a_line, random_problem, score, town
from tests.algorithms.test_against_brute_force import MORE, first_routes


@pytest.mark.parametrize("has_people", [False, True])
def test_tiny_problems_get_the_best_plan_by_all_four_aims(has_people):
    for seed in range(60 * MORE):
        problem = random_problem(seed, 2 + seed % 3, kind=["plane", "metric"][seed % 2])
        if has_people:
            people = np.random.default_rng(seed).choice([0, 1, 5, 40], len(problem.travel))
            problem = changed(problem, people=people)
        if best := min((aims(problem, plan) for plan in every_plan(problem)), default=None):
            solution = rr.solve(problem, iterations=3000)
            assert score(problem, solution) == pytest.approx(best, abs=1e-5), seed


def mixed_town(seed):
    rng = np.random.default_rng(seed)
    fleet = [
        rr.Vehicle(count=int(rng.integers(1, 9)), capacity=60, depot=rng.choice([None, 0, 1])),
        rr.Vehicle(count=2, capacity=150, available_from=float(rng.choice([0, 900]))),
    ]
    return town(
        seed,
        14,
        2,
        vehicles=fleet,
        demand=rng.integers(0, 100, 16),
        deadline=rng.choice([np.inf, 1000, 2500], 16) if seed % 2 else None,
        split=["never", "large", "any"][seed % 3],
        return_to_depot=bool(rng.random() < 0.5),
    )


@pytest.mark.parametrize("rounds_before", [0, 1000])
def test_spreading_and_polishing_never_make_a_plan_worse(rounds_before):
    gains = 0
    for seed in range(24 * MORE):
        problem = mixed_town(seed)
        model = build_model(problem)
        search = MultiStartSearch(model, first_routes(model), seed, 1, lambda: None)
        search.quick_run(0, Budget(math.inf, rounds_before))
        plans = [search.routes(), spread_over_fleet(model, search.routes())]
        search.polish(plans[1], Budget(math.inf, 1000))
        before, spread, after = (
            score(problem, to_solution(model, routes, 0)) for routes in (*plans, search.routes())
        )
        assert all(np.less_equal(spread[:3], before[:3])), seed
        assert after[:3] <= spread[:3], seed
        gains += after[2] < spread[2]
    assert gains > 12 * MORE


@pytest.mark.parametrize(
    ("weights", "first"),
    [
        ({"demand": [0, 9, 1]}, 1),
        ({"demand": [0, 1, 9]}, 2),
        ({"demand": [0, 9, 1], "people": [0, 10, 500]}, 2),
        ({"demand": [0, 1, 9], "people": [0, 500, 10]}, 1),
        ({"demand": [0, 1, 9], "people": 0}, 2),
    ],
)
def test_the_site_with_more_people_or_else_more_demand_comes_first(weights, first):
    solution = rr.solve(on_a_line(0, -10, 10, vehicles=1, **weights), iterations=500)
    assert solution.routes == [[0, first, 3 - first]]


def test_people_do_not_come_before_the_makespan():
    solution = rr.solve(on_a_line(0, -10, 11, vehicles=1, people=[0, 1, 10**6]), iterations=500)
    assert solution.routes == [[0, 1, 2]]
