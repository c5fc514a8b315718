"""The quick bounds, on cases whose optimum can be worked out by hand. Times are minutes."""

from dataclasses import replace

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.bounds.best import best_bound
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import build_model
from tests.algorithms.brute import town

PICKUPS = rr.Vehicle(capacity=800, count=6)
LATE_LORRY = rr.Vehicle(capacity=8000, available_from="8h")


def minutes(sites, out, **options):
    """The bound for sites that are 5 apart and take 10 to serve."""
    travel = 5.0 * (1 - np.eye(1 + sites))
    travel[0, 1:] = travel[1:, 0] = out
    return simple_bound(build_model(rr.Problem(60 * travel, service=600, **options))) / 60


def test_a_late_lorry_counts_only_if_a_whole_demand_needs_it():
    given = {"demand": 1000, "vehicles": [PICKUPS, LATE_LORRY]}
    assert minutes(3, 30, split="large", **given) == 40
    assert minutes(3, 30, split="never", **given) == 8 * 60 + 40 + 15 + 15


@pytest.mark.parametrize(("tonnes", "optimum"), [(16, 70), (16.001, 200), (32, 200), (33, 330)])
def test_a_camp_takes_whole_trips_of_the_fleet(tonnes, optimum):
    fleet = [rr.Vehicle(capacity=8000), rr.Vehicle(capacity=800, count=10)]
    assert minutes(1, 60, demand=1000 * tonnes, vehicles=fleet, split="large") == optimum


def test_with_more_sites_than_vehicles_one_makes_two_visits():
    assert minutes(3, 60, demand=600, vehicles=2, capacity=1000, split="any") == 85


def test_a_vehicle_starts_from_its_own_home():
    at = 60.0 * np.array([0, 100, 10])
    fleet = [rr.Vehicle(capacity=1, depot=0), rr.Vehicle(capacity=50, depot=1)]
    problem = rr.Problem(abs(at[:, None] - at), depots=2, vehicles=fleet, demand=40, split="any")
    assert simple_bound(build_model(problem)) == 90 * 60


def test_a_huge_fleet_of_many_kinds_is_bound_by_the_farthest_site():
    fleet = [
        rr.Vehicle(capacity=size, count=100, available_from=size - 1) for size in range(1, 1001)
    ]
    problem = town(0, 50, vehicles=fleet)
    assert simple_bound(build_model(problem)) == problem.travel[0].max() + 120


def test_no_bound_is_claimed_for_a_feature_that_it_does_not_know():
    model = build_model(town(0, 10, vehicles=2, demand=3, capacity=5, split="any"))
    part_loaded = replace(model, fleet=model.fleet._replace(on_board=np.full(2, 0.5)))
    assert simple_bound(part_loaded) == 0 < simple_bound(model)
    assert best_bound(part_loaded, 0, [], 9000, Budget(np.inf, 10_000)) == (0, False)
