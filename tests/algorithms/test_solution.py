"""The final check catches each kind of infeasible plan."""

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.problem import fleet_of
from relief_routing.algorithms.solution import InfeasibleSolutionError, checked_solution

TRAVEL = 10 - 10 * np.eye(5)
TRAVEL[4, 2] = np.inf


def check(routes, bound=0, delivered=None, **options):
    problem = rr.Problem(TRAVEL, **{"depots": 2, "vehicles": 2, "capacity": 2} | options)
    delivered = delivered or [[float(row >= 2) for row in route] for route in routes]
    return checked_solution(problem, fleet_of(problem), routes, delivered, bound)


@pytest.mark.parametrize(
    ("routes", "options", "fault"),
    [
        ([[0, 2, 3], [1]], {}, "not visited"),
        ([[0, 2, 3], [1, 3, 4]], {}, "demand"),
        ([[0, 2, 3], [1, 2, 4]], {"delivered": [[0, 0.5, 1], [0, 0.5, 1]]}, "is split"),
        ([[0, 2, 3, 4], [1]], {}, "over capacity"),
        ([[0, 2], [0, 3], [0, 4]], {}, "one route for each vehicle"),
        ([[2, 3], [0, 4]], {}, "start at a depot"),
        ([[0, 2, 3], [0, 4, 9]], {}, "doesn't exist"),
        ([[0, 2, 3, 0], [0, 4]], {}, "ends at a depot"),
        ([[0, 1, 2, 3], [0, 4]], {}, "serves no site"),
        ([[0, 2, 0, 3], [0, 4]], {"multi_trip": False}, "single-trip vehicle reloads"),
        ([[0, 2, 3, 1], [0, 4, 0]], {"return_to_depot": True}, "return to its depot"),
        ([[0, 2, 3], [1, 4]], {"vehicles": [rr.Vehicle(count=2, depot=0)]}, "home depot"),
        ([[0, 4, 2], [1, 3]], {}, "no way"),
        ([[0, 2, 3], [1, 4]], {"bound": 21}, "bound is above"),
    ],
)
def test_a_fault_is_caught(routes, options, fault):
    with pytest.raises(InfeasibleSolutionError, match=fault):
        check(routes, **options)


@pytest.mark.parametrize(
    ("split", "least_shared"), [("never", 5.25), ("large", 2.25), ("any", 1.25)]
)
def test_a_site_is_shared_only_if_the_rule_allows_it(split, least_shared):
    fleet = [rr.Vehicle(capacity=2), rr.Vehicle(capacity=5)]
    options = {"routes": [[0, 2, 0, 3], [1, 2, 0, 4]], "vehicles": fleet, "split": split}
    for demand in (1.25, 2, 2.25, 5, 5.25):
        given = {"delivered": [[0, 1, 0, 1], [0, demand - 1, 0, 1]], "demand": [0, 0, demand, 1, 1]}
        if demand >= least_shared:
            assert check(**options, **given).makespan == 30
        else:
            with pytest.raises(InfeasibleSolutionError, match="is split"):
                check(**options, **given)


@pytest.mark.parametrize(
    ("routes", "delivered", "fault"),
    [
        ([[0, 3], [1, 2, 4, 2]], [[0, 1], [0, 2, 1, 2]], "visits a site twice"),
        ([[0, 2, 3], [1, 2, 4]], [[0, 1, 1], [0, 2.9, 1]], "doesn't get its demand"),
        ([[0, 2, 3], [1, 2, 4]], [[0, 1, 1], [0, 3.1, 1]], "doesn't get its demand"),
        ([[0, 2, 3], [1, 2, 4]], [[0, 2, 1], [0, 2, 1]], "over capacity"),
        ([[0, 2, 3, 4], [1, 2]], [[0, -1, 1, 1], [0, 5]], "misplaced"),
        ([[0, 2, 3], [1, 2, 4]], [[1, 1, 1], [0, 3, 1]], "misplaced"),
        ([[0, 2, 3], [1, 2, 4]], [[0, 1, 1], [0, np.nan, 1]], "misplaced"),
    ],
)
def test_a_fault_in_the_amounts_is_caught(routes, delivered, fault):
    fleet = [rr.Vehicle(capacity=2), rr.Vehicle(capacity=5)]
    with pytest.raises(InfeasibleSolutionError, match=fault):
        check(routes, delivered=delivered, vehicles=fleet, demand=[0, 0, 4, 1, 1], split="any")


def test_without_demands_no_rule_lets_a_site_be_shared():
    with pytest.raises(InfeasibleSolutionError, match="is split"):
        check([[0, 2, 3], [1, 2, 4]], delivered=[[0, 0.5, 1], [0, 0.5, 1]], split="any")


@pytest.mark.parametrize(
    ("people", "mean"),
    [(None, (10 + 20 + 10 + 3 * 30) / 6), ([0, 0, 8, 0, 2], (2 * 10 + 6 * 30 + 2 * 10) / 10)],
)
def test_a_shared_site_is_as_late_as_its_last_visit_and_each_visit_has_its_weight(people, mean):
    solution = check(
        [[0, 2, 3], [1, 4, 0, 2]],
        delivered=[[0, 1, 1], [0, 1, 0, 3]],
        capacity=3,
        demand=[0, 0, 4, 1, 1],
        deadline=[0, 0, 4, 50, 50],
        people=people,
    )
    assert (solution.lateness, solution.mean_delivery_time) == (26, pytest.approx(mean))


def test_times_count_service_loading_and_a_late_start_but_no_loading_at_the_end():
    solution = check(
        [[0, 2, 3, 1, 4, 0], [1]],
        vehicles=[rr.Vehicle(available_from=100), rr.Vehicle(available_from=9999)],
        service=5,
        loading_time=7,
        deadline=140,
        return_to_depot=True,
    )
    assert solution.arrival_times[0] == [100, 110, 125, 140, 157, 172]
    assert solution.finish_times[0] == [100, 115, 130, 147, 162, 172]
    assert (solution.makespan, solution.lateness, solution.driving_time) == (172, 22, 50)
