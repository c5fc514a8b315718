"""The oracle agrees with two slower methods that are easier to believe."""

from itertools import count

import numpy as np
import pytest

from tests.algorithms import brute, oracle
from tests.algorithms.brute import aims, every_plan, on_a_line


def test_it_agrees_with_brute_force_where_nothing_is_split():
    for seed in range(200):
        problem = brute.random_problem(seed, 1 + seed % 4)
        best, soonest = brute.optimum(problem)
        assert oracle.optimum(problem) == (best and pytest.approx(best, abs=1e-5)), seed
        assert oracle.least_makespan(problem) == (soonest and pytest.approx(soonest)), seed


@pytest.mark.parametrize(("part", "most_units"), [(1, 4), (2, 7)])
def test_it_agrees_with_a_list_of_all_amounts(monkeypatch, part, most_units):
    """A tenth of so few units is always 1, so a larger least part is put in its place."""
    smallest = oracle.smallest_amounts

    def raised(problem, _=True):
        demand = problem.demand[problem.depots :]
        return np.minimum(demand, np.maximum(smallest(problem), part)).tolist()

    monkeypatch.setattr(oracle, "smallest_amounts", raised)
    cases, split = (oracle.small_case(seed) for seed in count()), 0
    while split < 20:
        problem = next(cases)
        numbers = [*problem.demand, *(vehicle.capacity for vehicle in problem.vehicles)]
        units = problem.demand[problem.depots :].clip(part).sum()
        if any(number % 1 for number in numbers) or units > most_units:
            continue
        plans = [(aims(problem, plan), plan) for plan in every_plan(problem, raised(problem))]
        if not plans:
            assert oracle.optimum(problem) is None
            continue
        best, plan = min(plans)
        assert oracle.optimum(problem) == pytest.approx(best[:2], abs=1e-5)
        assert oracle.least_makespan(problem) == pytest.approx(min(each[1] for each, _ in plans))
        visits = sum(row >= problem.depots for route in plan for row, _ in route)
        split += visits > len(problem.travel) - problem.depots


def test_a_token_amount_is_used_only_without_the_least_part():
    """With 95 for the far site, the vehicle that goes there has room for only 5 more."""
    problem = on_a_line(0, 100, 10, vehicles=2, capacity=100, demand=[0, 95, 105], service=500)
    assert oracle.smallest_amounts(problem) == [95, 10]
    assert oracle.least_makespan(problem) == 1030
    single = brute.changed(problem, multi_trip=False)
    assert oracle.least_makespan(single) == 1100
    assert oracle.least_makespan(single, least_part=True) is None
