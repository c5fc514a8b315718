"""Mixed fleets and large demands, each on a case with a known answer. Times here are minutes."""

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.model import build_model
from relief_routing.messages import OptionRef
from tests.algorithms.brute import changed, score, town

PICKUPS = rr.Vehicle(count=6, capacity=800)


def cluster(sites, minutes_out, **options):
    """Sites that are 5 minutes apart, and take 10 minutes to serve."""
    travel = np.full((sites + 1, sites + 1), 5)
    travel[0] = travel[:, 0] = minutes_out
    return rr.Problem(60 * travel, service=600, **options)


def solved(problem, iterations=5000):
    solution = rr.solve(problem, iterations=iterations)
    score(problem, solution)
    return solution


def codes(solution):
    return [warning.code for warning in solution.warning_messages]


@pytest.mark.parametrize("lorries", [[], [rr.Vehicle(capacity=8000, available_from=8 * 3600)]])
def test_pickups_do_not_wait_for_a_late_lorry(lorries):
    solution = solved(cluster(3, 30, demand=1000, vehicles=[PICKUPS, *lorries], split="large"))
    assert solution.makespan == solution.lower_bound == 40 * 60


def test_if_sites_are_kept_whole_the_wait_for_the_lorry_comes_with_advice():
    fleet = [PICKUPS, rr.Vehicle(capacity=8000, available_from=8 * 3600)]
    solution = solved(cluster(3, 30, demand=1000, vehicles=fleet, split="never"))
    assert solution.makespan == 550 * 60
    (advice,) = solution.warning_messages
    assert (advice.code, advice.values["makespan_s"]) == ("freer_split_ends_sooner", 40 * 60)
    assert advice.values["freer"] == OptionRef("split", "large")


@pytest.mark.parametrize("split", ["never", "large", "any"])
def test_a_lorry_and_ten_pickups_serve_a_camp_in_one_trip_each(split):
    fleet = [rr.Vehicle(capacity=8000), rr.Vehicle(count=10, capacity=800)]
    solution = solved(cluster(1, 60, demand=16_000, vehicles=fleet, split=split))
    assert solution.makespan == solution.lower_bound == 70 * 60
    assert solution.delivered == [[0, 8000], *[[0, 800]] * 10]


@pytest.mark.parametrize("deadline", [None, 3600])
@pytest.mark.parametrize("split", ["never", "large", "any"])
def test_a_deadline_does_not_keep_pickups_from_helping(split, deadline):
    fleet = [PICKUPS, rr.Vehicle(capacity=2000)]
    solution = solved(cluster(1, 30, demand=6000, vehicles=fleet, deadline=deadline, split=split))
    assert (solution.lateness, solution.makespan) == (0, 40 * 60)


def test_two_vehicles_share_the_third_site_if_they_may():
    solution = solved(cluster(3, 60, demand=600, vehicles=2, capacity=1000, split="any"))
    assert solution.makespan == 85 * 60
    assert "freer_split_ends_sooner" not in codes(solution)


@pytest.mark.parametrize("split", ["never", "large"])
def test_if_they_may_not_the_planner_is_told_that_sharing_ends_sooner(split):
    solution = solved(cluster(3, 60, demand=600, vehicles=2, capacity=1000, split=split))
    assert solution.makespan == 200 * 60
    (advice,) = solution.warning_messages
    assert advice.code == "freer_split_ends_sooner"
    assert (advice.values["makespan_s"], advice.values["saved_s"]) == (85 * 60, 115 * 60)
    assert advice.values["freer"] == OptionRef("split", "any")


def test_a_remote_site_does_not_keep_the_town_waiting():
    alone = town(0, 40, vehicles=9, service=600)
    travel = np.pad(alone.travel, (0, 1), constant_values=8 * 3600)
    solution = solved(
        changed(alone, travel=travel, service=600, deadline=None, vehicles=10), 40_000
    )
    assert solution.makespan == solution.lower_bound == 490 * 60
    assert min(map(len, solution.routes)) > 1
    town_ends = sorted(times[-1] for times in solution.finish_times)[:-1]
    by_nine = solved(alone, 40_000)
    assert max(town_ends) <= 1.25 * by_nine.makespan
    assert (41 * solution.mean_delivery_time - 490 * 60) / 40 <= 1.01 * by_nine.mean_delivery_time


@pytest.mark.parametrize("sites", [8, 20])
def test_along_a_street_the_nearest_site_is_served_first(sites):
    at = 60.0 * np.array([0, *np.random.default_rng(0).permutation(sites) + 1])
    problem = rr.Problem(abs(at[:, None] - at), service=600, vehicles=1, return_to_depot=True)
    assert solved(problem, 20_000).routes == [[*np.argsort(at), 0]]


def test_a_lorry_that_is_free_too_late_leaves_the_gap_as_it_is():
    problem = town(0, 60, demand=400, vehicles=[PICKUPS], service=600, split="large")
    late = changed(problem, vehicles=[PICKUPS, rr.Vehicle(capacity=8000, available_from=48 * 3600)])
    without, beside = (solved(each, 30_000) for each in (problem, late))
    assert without.makespan <= 1.03 * without.lower_bound
    assert beside.lower_bound == pytest.approx(without.lower_bound, rel=0.005)
    assert beside.makespan == pytest.approx(without.makespan, rel=0.005)


def test_a_site_of_8000_loads_is_one_row_of_the_matrix():
    problem = cluster(1, 30, demand=8000 * 800, vehicles=4, capacity=800)
    assert build_model(problem).step.shape[0] == 2
    solution = solved(problem, 20)
    assert solution.makespan == solution.lower_bound == (2000 * 70 - 30) * 60
    assert [sum(map(bool, amounts)) for amounts in solution.delivered] == [2000] * 4


def test_a_first_plan_uses_a_large_fleet_and_says_that_time_ran_out():
    problem = town(0, 400, vehicles=80, capacity=6, service=600)
    solution = solved(problem, 0)
    assert sum(len(route) > 1 for route in solution.routes) >= 76
    assert solution.makespan <= 1.75 * solution.lower_bound
    assert codes(solution) == ["search_cut_short"]
