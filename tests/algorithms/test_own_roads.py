"""Vehicles with their own travel times. Small random cases are in the `test_against` files."""

import math

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.bounds import simple
from relief_routing.algorithms.bounds.mixed import generation
from relief_routing.algorithms.feasibility import refuse_unsolvable
from relief_routing.algorithms.problem import fleet_of, matrices_of
from relief_routing.algorithms.sizing import Effort, try_sizes
from relief_routing.algorithms.solution import InfeasibleSolutionError, checked_solution
from tests.algorithms.brute import barred, changed, on_a_line, score, town
from tests.algorithms.oracle import solved_cases
from tests.algorithms.test_against_brute_force import MORE, bound_of

LORRY, PICKUPS = rr.Vehicle("Lorry", capacity=8000), rr.Vehicle("Pickup", count=4, capacity=800)


def with_lorry_barred(problem, rows):
    return changed(problem, travel_by_vehicle={"Lorry": barred(problem.travel, rows)})


def hamlet(**options):
    """A town that needs 5 t, and a hamlet that needs 3 t and that the lorry can't reach."""
    given = {"vehicles": [LORRY, PICKUPS], "demand": [0, 5000, 3000]} | options
    return with_lorry_barred(on_a_line(0, 50, -100, **given), [2])


def test_equal_matrices_are_stored_once():
    travel = 1 - np.eye(3)
    fleet = [rr.Vehicle(f"Lorry {number}", count=2) for number in range(500)]
    own = dict.fromkeys((line.name for line in fleet[1:]), 2 * travel)
    own |= {"Lorry 1": (2 * travel).tolist(), "Lorry 2": travel.copy()}
    problem = rr.Problem(travel, vehicles=fleet, travel_by_vehicle=own)
    assert [problem.travel_of(vehicle)[0, 1] for vehicle in range(7)] == [1, 1, 2, 2, 1, 1, 2]
    assert len({id(problem.travel_of(vehicle)) for vehicle in range(1000)}) == 2


def test_a_read_only_matrix_is_not_copied():
    travel = 1 - np.eye(3)
    travel.flags.writeable = False
    assert rr.Problem(travel, vehicles=1).travel is travel


def test_a_matrix_that_no_vehicle_drives_on_counts_for_nothing():
    problem = on_a_line(0, 1, 2, vehicles=[LORRY, rr.Vehicle("Pickup", count=0)])
    problem = changed(problem, travel_by_vehicle={"Lorry": 3 * problem.travel})
    assert len(matrices_of(problem)) == 1
    assert rr.solve(problem).lower_bound == rr.approximate(problem).makespan == 6


@pytest.mark.parametrize(
    ("options", "makespan"),
    [
        ({}, 100),
        ({"multi_trip": False}, 100),
        ({"return_to_depot": True, "deadline": 100}, 200),
        ({"vehicles": [LORRY, rr.Vehicle(count=2, capacity=800, available_from=7)]}, 307),
    ],
)
def test_a_site_that_only_pickups_reach_is_shared_among_them(options, makespan):
    problem = hamlet(**options)
    solution = rr.solve(problem, iterations=500)
    assert score(problem, solution)[:2] == (0, makespan)
    assert solution.lower_bound == makespan
    assert solution.delivered[0][:2] == [0, 5000]
    assert score(problem, rr.approximate(problem))[1] >= makespan


def test_on_one_matrix_too_a_lorry_on_the_wrong_side_keeps_no_site_whole():
    fleet = [rr.Vehicle(capacity=8000, depot=0), rr.Vehicle(capacity=800, depot=1)]
    problem = on_a_line(0, 0, 10, depots=2, vehicles=fleet, demand=3000)
    problem = changed(problem, travel=barred(problem.travel, [0]))
    assert score(problem, rr.solve(problem, iterations=100))[1] == 70


@pytest.mark.parametrize(
    ("routes", "delivered", "fault"),
    [
        ([[0, 1, 2], [0]], [[0, 5000, 3000], [0]], "no way"),
        ([[0, 1], [0, 2, 0, 1, 2]], [[0, 4000], [0, 2000, 0, 1000, 1000]], "is split"),
    ],
)
def test_the_final_check_holds_each_vehicle_to_its_own_roads(routes, delivered, fault):
    problem = hamlet(vehicles=[LORRY, rr.Vehicle(capacity=2000)])
    with pytest.raises(InfeasibleSolutionError, match=fault):
        checked_solution(problem, fleet_of(problem), routes, delivered, 0)


def test_a_lorry_that_reaches_nothing_stays_idle_and_leaves_the_bound_as_it_is():
    alone = town(0, 20, vehicles=[PICKUPS], demand=300)
    problem = with_lorry_barred(changed(alone, vehicles=[LORRY, PICKUPS]), [0])
    without, beside = (rr.solve(each, iterations=5000) for each in (alone, problem))
    assert beside.routes[0] == [0]
    assert beside.lower_bound == pytest.approx(without.lower_bound, rel=0.02)


def test_the_bound_knows_what_the_lorry_cannot_do():
    problem = town(0, 21, vehicles=[LORRY, PICKUPS], demand=500, split="large")
    slow = barred(2 * problem.travel, range(1, 8))
    plain, own = (
        rr.solve(each, iterations=10_000)
        for each in (problem, changed(problem, travel_by_vehicle={"Lorry": slow}))
    )
    assert plain.makespan < own.lower_bound <= own.makespan <= 1.15 * own.lower_bound


def test_the_bounds_hold_where_classes_are_merged_into_one_kind(monkeypatch):
    for module in (simple, generation):
        monkeypatch.setattr(module, "_MOST_KINDS", 1)
    for seed, problem, soonest in solved_cases(range(0, 60 * MORE, 3)):
        assert bound_of(problem, soonest, 800) <= soonest * (1 + 1e-9), seed


def divided_town(seed, **options):
    """Three districts with a depot each. Pickups can cross one bridge, and the others none.

    Each class is also barred from some sites, and only the lorries can get about the last district.
    """
    rng, size = np.random.default_rng(seed), 63
    district = np.arange(size) % 3
    travel, only_pickups = town(seed, size - 3, 3, vehicles=1).travel, rng.random(size) < 0.2
    only_pickups[:3] = only_pickups[district == 2] = False
    apart = np.where(district[:, None] == district, travel, np.inf)
    homes = [rng.choice([None, depot]) for depot in range(3)]
    fleet = [
        rr.Vehicle("Pickup", count=14, capacity=800, depot=homes[0]),
        rr.Vehicle("Van", count=2, capacity=2000, depot=homes[1], available_from=600),
        rr.Vehicle("Lorry", capacity=20_000, depot=homes[2]),
        rr.Vehicle("Lorry", capacity=20_000),
    ]
    own = {
        "Pickup": barred(travel, district == 2),
        "Van": barred(0.9 * apart, only_pickups | (district == 2)),
        "Lorry": barred(1.3 * apart, only_pickups),
    }
    given = {"demand": rng.integers(1, 900, size), "service": 60, "travel_by_vehicle": own}
    return rr.Problem(travel, depots=3, vehicles=fleet, **given | options)


@pytest.mark.parametrize("split", ["never", "large"])
@pytest.mark.parametrize("options", [{}, {"return_to_depot": True}, {"multi_trip": False}], ids=str)
def test_the_first_plan_keeps_to_each_vehicles_roads(options, split):
    for seed in range(3):
        problem = divided_town(seed, split=split, **options)
        first = rr.approximate(problem)
        assert first.warning_messages[0].code == "no_approximation_ratio"
        spread = rr.solve(problem, iterations=0)
        assert first.lower_bound <= score(problem, spread)[1] <= score(problem, first)[1], seed


def test_sizing_counts_only_the_vehicles_that_can_help():
    problem = hamlet(vehicles=[rr.Vehicle("Lorry", count=2, capacity=8000), PICKUPS])
    sizes = try_sizes(problem, 300, Effort(seconds=math.inf, rounds=300))
    assert (sizes.enough.vehicles, sizes.fewest_possible) == (4, 4)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"vehicles": [LORRY]}, "no_way_to_sites"),
        ({"demand": [0, 1, 800 * 9000]}, "too_many_visits"),
        ({"demand": [0, 1, 3300], "multi_trip": False}, "single_trip_overloaded_in_zone"),
    ],
)
def test_the_quick_check_refuses_what_the_solvers_refuse(options, code):
    for call in (refuse_unsolvable, rr.solve, rr.approximate):
        with pytest.raises(rr.InputError) as error:
            call(hamlet(**options))
        assert error.value.message.code == code


def test_one_lorry_cannot_be_on_both_sides_of_a_river():
    problem = on_a_line(0, 100, 1, 101, 50, depots=2, vehicles=[PICKUPS, LORRY])
    side = np.array([0, 1, 0, 1, 0])
    own = {
        "Lorry": np.where(side[:, None] == side, problem.travel, np.inf),
        "Pickup": barred(problem.travel, [2, 3]),
    }
    with pytest.raises(rr.InputError, match=r"Only 1 vehicle.*Lorry.*2 parts.*at least 1"):
        refuse_unsolvable(changed(problem, travel_by_vehicle=own))
