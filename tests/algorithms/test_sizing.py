"""The search over fleet sizes."""

import math
from dataclasses import replace

import pytest

import relief_routing as rr
from relief_routing.algorithms.sizing import first_vehicles, try_sizes
from tests.algorithms.brute import optimum, town


@pytest.mark.parametrize("seed", range(6))
def test_the_fewest_vehicles_are_those_that_brute_force_needs(seed):
    problem = town(seed, 5, 2, vehicles=4, capacity=2, return_to_depot=seed % 2)
    best = {count: optimum(first_vehicles(problem, count))[1] for count in range(1, 5)}
    limit = best[1 + seed % 4]
    trials = try_sizes(problem, limit, rr.solve)
    fewest = min(count for count in best if best[count] <= limit)
    assert min(trial.vehicles for trial in trials if trial.makespan <= limit) == fewest
    assert all(trial.lower_bound == trial.makespan == best[trial.vehicles] for trial in trials)


def test_more_vehicles_never_show_a_later_finish_though_the_search_is_unlucky():
    def unlucky(problem):
        solution = rr.solve(problem, iterations=300)
        odd = len(solution.routes) % 2
        return replace(solution, makespan=solution.makespan * (1.5 if odd else 1))

    trials = try_sizes(town(0, 40, vehicles=40, capacity=5), 3600, unlucky)
    finishes, bounds = [t.makespan for t in trials], [t.lower_bound for t in trials]
    assert len(trials) >= 5
    assert finishes == sorted(finishes, reverse=True)
    assert bounds == sorted(bounds, reverse=True)


def test_a_single_trip_fleet_that_is_too_small_is_ruled_out():
    trials = try_sizes(town(0, 9, vehicles=9, capacity=3, multi_trip=False), 99_999, rr.solve)
    assert [trial.vehicles for trial in trials if trial.lower_bound == math.inf] == [1, 2]


def test_a_packing_that_was_not_found_rules_nothing_out():
    problem = town(0, 3, vehicles=3, capacity=100, demand=60, multi_trip=False)
    two = next(trial for trial in try_sizes(problem, 99_999, rr.solve) if trial.vehicles == 2)
    assert two.solution is None
    assert two.lower_bound < 99_999


def test_a_time_that_no_fleet_can_keep_is_refused_with_the_bound():
    with pytest.raises(
        rr.InputError, match=r"Even with 9 vehicle.*no plan can end before \d+ min"
    ) as error:
        try_sizes(town(0, 9, vehicles=9), 60, rr.solve)
    message = error.value.message
    assert (message.code, message.option) == ("finish_time_impossible", "finish_within")
    assert message.values["lower_bound_s"] > message.values["limit_s"] == 60


def test_a_time_that_no_plan_found_keeps_is_refused_with_the_best_finish():
    def slow(problem):
        return replace(rr.approximate(problem), makespan=7200.0)

    text = r"within 1 h 00 min, with up to 3 vehicle\(s\)\. The best ends after 2 h 00 min\. Allow"
    with pytest.raises(rr.NoPlanFoundError, match=text) as error:
        try_sizes(town(0, 9, vehicles=3), 3600, slow)
    assert error.value.message.option == "finish_within"
