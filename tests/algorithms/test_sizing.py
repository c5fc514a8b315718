"""The search over fleet sizes."""

import math
from dataclasses import replace

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms import demands
from relief_routing.algorithms.sizing import Effort, try_sizes
from tests.algorithms.brute import optimum, town

QUICK = Effort(seconds=math.inf, rounds=300)


def star(*drives, **options):
    """Sites at these seconds from one depot, with every way between them leading past it."""
    out = np.array([0, *drives])
    return rr.Problem((out[:, None] + out) * (1 - np.eye(len(out))), **options)


def answer(sizes):
    return sizes.enough.vehicles, sizes.fewest_possible


@pytest.mark.parametrize("seed", range(6))
def test_the_fewest_vehicles_are_those_that_brute_force_needs(seed):
    def problem(count):
        return town(seed, 5, 2, vehicles=count, capacity=2, return_to_depot=seed % 2)

    best = {count: optimum(problem(count))[1] for count in range(1, 5)}
    limit = best[1 + seed % 4]
    sizes = try_sizes(problem(4), limit, QUICK)
    fewest = min(count for count in best if best[count] <= limit)
    assert answer(sizes) == (fewest, fewest)
    assert all(each.lower_bound == each.makespan == best[each.vehicles] for each in sizes.trials)


@pytest.mark.parametrize("seed", range(6))
def test_with_deadlines_too_the_fewest_are_those_that_brute_force_needs(seed):
    straight = town(seed, 4, vehicles=1).travel[0] + 120
    deadline = straight + np.random.default_rng(seed).integers(0, 900, 5)
    limit = straight.max() * (1.5 + seed)

    def is_in_time(count):
        lateness, makespan = optimum(town(seed, 4, vehicles=count, deadline=deadline))[0]
        return lateness == 0 and makespan <= limit

    fewest = next(filter(is_in_time, range(1, 5)))
    sizes = try_sizes(town(seed, 4, vehicles=4, deadline=deadline), limit, QUICK)
    assert fewest > 1
    assert answer(sizes) == (fewest, fewest)


def test_a_deadline_that_no_fleet_can_keep_asks_for_no_vehicle_but_still_orders_the_stops():
    sizes = try_sizes(star(100, 500, 100, vehicles=3, deadline=[0, 9999, 0, 9999]), 9999, QUICK)
    assert (answer(sizes), sizes.excused) == ((1, 1), [2])
    assert sizes.enough.solution.routes[0][1] == 2


def test_a_deadline_that_counts_is_not_given_up_for_ones_that_cannot_be_kept():
    deadline = [0, 0, 0, 500, *[9999] * 3]
    people = [0, 1, 1, 1, 900, 900, 900]
    problem = star(10, 10, 500, 300, 300, 400, vehicles=1, deadline=deadline, people=people)
    route = try_sizes(problem, 9999, QUICK).enough.solution.routes[0]
    assert (route[1], set(route[2:4])) == (3, {1, 2})


def test_a_deadline_is_excused_if_only_a_late_vehicle_may_serve_the_site():
    fleet = [rr.Vehicle(capacity=10, available_from=500), rr.Vehicle(capacity=5, count=2)]
    problem = star(100, vehicles=fleet, demand=10, deadline=200)
    assert try_sizes(problem, 9999, QUICK).excused == [1]


def test_too_few_vehicles_for_the_deadlines_are_refused():
    with pytest.raises(rr.InputError, match=r"up to 2 vehicle.*1 site\(s\) are late") as error:
        try_sizes(star(100, 100, 100, vehicles=2, deadline=100), 9999, QUICK)
    assert not isinstance(error.value, rr.NoPlanFoundError)


def test_a_larger_fleet_that_may_not_split_a_site_rules_no_smaller_one_out():
    fleet = [rr.Vehicle(capacity=5, count=2), rr.Vehicle(capacity=10, available_from=5000)]
    sizes = try_sizes(star(100, vehicles=fleet, demand=10, split="never"), 150, QUICK)
    assert answer(sizes) == (2, 2)
    assert [trial.makespan for trial in sizes.trials] == [300, 100, 5100]
    assert [trial.in_time for trial in sizes.trials] == [False, True, False]


def test_a_fleet_that_takes_too_many_visits_to_plan_is_not_ruled_out(monkeypatch):
    monkeypatch.setattr(demands, "MOST_EXTRA_VISITS", 3)
    fleet = [rr.Vehicle(capacity=1), rr.Vehicle(capacity=10)]
    assert answer(try_sizes(star(100, vehicles=fleet, demand=10), 9999, QUICK)) == (2, 1)


def test_the_chosen_plan_has_the_advice_on_a_freer_split():
    travel = [[0, 100, 100, 100], [100, 0, 1, 1], [100, 1, 0, 1], [100, 1, 1, 0]]
    problem = rr.Problem(travel, vehicles=2, capacity=3, demand=2)
    solution = try_sizes(problem, 350, QUICK).enough.solution
    assert solution.makespan == 300
    assert "freer_split_ends_sooner" in [each.code for each in solution.warning_messages]


def test_more_vehicles_never_show_a_later_finish_though_the_search_is_unlucky():
    class Unlucky(Effort):
        def solve(self, model):
            solution = super().solve(model)
            return replace(solution, makespan=solution.makespan * (1 + model.fleet.size % 2 / 2))

    trials = try_sizes(town(0, 40, vehicles=40, capacity=5), 3600, Unlucky(math.inf, 300)).trials
    finishes, bounds = [t.makespan for t in trials], [t.lower_bound for t in trials]
    assert len(trials) >= 5
    assert finishes == sorted(finishes, reverse=True)
    assert bounds == sorted(bounds, reverse=True)


def test_a_single_trip_fleet_that_is_too_small_is_ruled_out():
    sizes = try_sizes(town(0, 9, vehicles=9, capacity=3, multi_trip=False), 99_999, QUICK)
    assert [trial.vehicles for trial in sizes.trials if trial.lower_bound == math.inf] == [1, 2]


def test_a_packing_that_was_not_found_rules_nothing_out():
    problem = town(0, 3, vehicles=3, capacity=100, demand=60, multi_trip=False)
    assert answer(try_sizes(problem, 99_999, QUICK)) == (3, 2)


def test_a_time_that_no_fleet_can_keep_is_refused_with_the_bound():
    with pytest.raises(
        rr.InputError, match=r"Even with 9 vehicle.*no plan can end before \d+ min"
    ) as error:
        try_sizes(town(0, 9, vehicles=9), 60, QUICK)
    message = error.value.message
    assert (message.code, message.option) == ("finish_time_impossible", "finish_within")
    assert message.values["lower_bound_s"] > message.values["limit_s"] == 60


def test_a_time_that_no_plan_found_keeps_is_refused_with_the_best_finish():
    class Slow(Effort):
        def solve(self, model):
            return replace(super().solve(model), makespan=7200.0)

    text = r"within 1 h 00 min, with up to 3 vehicle\(s\)\. The best ends after 2 h 00 min\. Allow"
    with pytest.raises(rr.NoPlanFoundError, match=text) as error:
        try_sizes(town(0, 9, vehicles=3), 3600, Slow(math.inf, 300))
    assert error.value.message.option == "finish_within"
