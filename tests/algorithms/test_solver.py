"""What `solve` promises, each on a case that shows it."""

import dataclasses
import json
import logging
import math

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms import budget
from relief_routing.algorithms.model import build_model, path_of
from tests.algorithms.brute import on_a_line, random_problem, score, town
from tests.algorithms.test_against_brute_force import first_routes, searched
from tests.needs import shared


@pytest.fixture(params=["exact", "search"])
def solve(request):
    return rr.solve if request.param == "exact" else lambda problem: searched(problem, 3000)


def test_four_adjacent_sites_keep_two_vehicles_busy(solve):
    solution = solve(on_a_line(0, 100, 101, 102, 103, vehicles=2, service=600))
    assert [len(route) for route in solution.routes] == [3, 3]


def test_with_a_vehicle_for_each_site_the_farthest_sets_the_makespan():
    problem = town(1, 30, vehicles=30, capacity=4)
    solution = rr.solve(problem, iterations=3000)
    assert solution.makespan == solution.lower_bound == problem.travel[0].max() + 120


def test_a_vehicle_reloads_at_the_depot_beside_its_next_sites(solve):
    problem = on_a_line(
        0, 1000, 1, 2, 1001, 1002, depots=2, vehicles=[rr.Vehicle(depot=0)], capacity=2
    )
    assert solve(problem).routes == [[0, 2, 3, 1, 4, 5]]


def test_two_full_loads_make_two_trips(solve):
    solution = solve(on_a_line(0, 5, 9, vehicles=1, capacity=1000, demand=1000))
    assert (solution.routes, solution.delivered) == ([[0, 1, 0, 2]], [[0, 1000, 0, 1000]])


def test_fractions_that_add_up_to_the_capacity_fit(solve):
    problem = on_a_line(0, 5, 9, vehicles=1, capacity=0.3, demand=[0, 0.1, 0.2], multi_trip=False)
    assert solve(problem).routes == [[0, 1, 2]]


def test_a_large_demand_gets_several_visits_with_full_loads_first(solve):
    solution = solve(on_a_line(0, 50, 51, vehicles=1, capacity=10, demand=[0, 25, 5], service=7))
    assert (solution.routes, solution.makespan) == ([[0, 1, 0, 1, 0, 1, 2]], 251 + 4 * 7)
    assert solution.delivered == [[0, 10, 0, 10, 0, 5, 5]]


def test_warnings_are_plain_text_and_data_in_step_and_go_into_json():
    solution = rr.approximate(on_a_line(0, 50, vehicles=1, capacity=10, demand=25))
    codes = ["no_approximation_ratio"]
    assert [warning.code for warning in solution.warning_messages] == codes
    assert solution.warnings == tuple(map(str, solution.warning_messages))
    assert {type(text) for text in solution.warnings} == {str}
    stored = json.loads(json.dumps(dataclasses.asdict(solution)))
    assert stored["warnings"] == list(solution.warnings)
    assert [warning["code"] for warning in stored["warning_messages"]] == codes


def test_small_vehicles_help_with_a_large_demand(solve):
    fleet = [rr.Vehicle(capacity=100), rr.Vehicle(count=2, capacity=50)]
    solution = solve(on_a_line(0, 60, vehicles=fleet, demand=200, service=7))
    assert (solution.makespan, solution.delivered) == (67, [[0, 100], [0, 50], [0, 50]])


def test_large_demands_fill_a_single_trip_fleet_completely():
    problem = on_a_line(
        0, 1, 2, 3, vehicles=5, capacity=100, demand=[0, 170, 170, 160], multi_trip=False
    )
    solution = rr.solve(problem)
    score(problem, solution)
    assert [sum(amounts) for amounts in solution.delivered] == pytest.approx([100] * 5)


def test_demands_in_the_wrong_unit_are_refused():
    with pytest.raises(rr.InputError, match="same unit") as error:
        rr.solve(on_a_line(0, 1, vehicles=1, capacity=6, demand=5e6))
    assert (error.value.message.code, error.value.message.option) == ("too_many_visits", "capacity")


@pytest.mark.parametrize(("vehicles", "pieces"), [(4, 3), (10, 3), (8, 5), (20, 4)])
def test_a_tight_packing_is_found(vehicles, pieces):
    """Each vehicle's 100 is cut into random pieces, so they fit with nothing to spare."""
    rng = np.random.default_rng(vehicles)
    cuts = [
        np.sort(rng.choice(np.arange(1, 100), pieces - 1, replace=False)) for _ in range(vehicles)
    ]
    demand = rng.permutation(np.diff(cuts, prepend=0, append=100).ravel())
    problem = town(
        0, len(demand), vehicles=vehicles, capacity=100, demand=[0, *demand], multi_trip=False
    )
    solution = rr.solve(problem, iterations=500)
    score(problem, solution)
    assert [sum(amounts) for amounts in solution.delivered] == [100] * vehicles


def test_no_packing_found_is_not_called_impossible():
    with pytest.raises(
        rr.NoPlanFoundError, match=r"No way was found.*180 in all.*200 in all"
    ) as error:
        rr.solve(on_a_line(0, 1, 2, 3, vehicles=2, capacity=100, demand=60, multi_trip=False))
    assert "impossible" not in str(error.value)
    message = error.value.message
    assert (message.code, message.option) == ("no_packing_found", "split")
    assert message.values == {"demand": 180, "vehicles": 2, "capacity": 200}


def test_what_fits_no_packing_fits_if_sites_are_shared():
    options = {"vehicles": 2, "capacity": 100, "demand": 60, "multi_trip": False, "split": "any"}
    problem = on_a_line(0, 1, 2, 3, **options)
    assert score(problem, rr.solve(problem, iterations=500))[1] == 3


def test_a_deadline_comes_before_the_makespan(solve):
    solution = solve(on_a_line(0, -10, 100, vehicles=1, deadline=[0, math.inf, 90]))
    assert (solution.routes, solution.lateness, solution.makespan) == ([[0, 2, 1]], 10, 210)
    assert solution.lower_bound <= 120


def test_a_returning_vehicle_starts_where_it_is_least_late(solve):
    """The tour from the other depot is shorter, but reaches the first site too late."""
    travel = [[0, 99, 10, 99], [99, 0, 30, 99], [99, 99, 0, 10], [60, 10, 99, 0]]
    problem = rr.Problem(travel, depots=2, vehicles=1, return_to_depot=True, deadline=20)
    solution = solve(problem)
    assert (solution.routes, solution.lateness) == ([[0, 2, 3, 0]], 0)


def test_a_vehicle_that_is_free_too_late_stays_idle(solve):
    fleet = [rr.Vehicle(available_from="5h"), rr.Vehicle()]
    solution = solve(on_a_line(0, 10, 20, vehicles=fleet))
    assert (solution.routes, solution.makespan) == ([[0], [0, 1, 2]], 20)


def test_a_remote_site_does_not_leave_detours_in_the_other_routes():
    near = np.random.default_rng(0).permutation(np.arange(1, 41)) * 10
    solution = rr.solve(on_a_line(0, -5000, *near, vehicles=3, service=10), iterations=20_000)
    assert solution.makespan == solution.lower_bound == 5010
    # Two vehicles drive straight out, with 20 sites each. One of them ends halfway.
    waits = near.sum() + 2 * sum(10 * rank for rank in range(1, 21))
    assert solution.mean_delivery_time == pytest.approx((5010 + waits) / 41)
    assert solution.driving_time == 5000 + 400 + 200


def islands(sites, **options):
    """Two depots with these many sites each, and no way between the two sides."""
    side = np.array([0, 1] + [0] * sites[0] + [1] * sites[1])
    travel = np.where(side[:, None] == side, 10.0, np.inf)
    return rr.Problem(travel, depots=2, **options)


@pytest.mark.parametrize("multi_trip", [True, False])
@pytest.mark.parametrize(("sites", "vehicles"), [((30, 10), 4), ((39, 1), 4), ((10, 50), 6)])
def test_vehicles_are_shared_out_among_parts_that_are_cut_off(sites, vehicles, multi_trip):
    best = min(
        max(math.ceil(sites[0] / first), math.ceil(sites[1] / (vehicles - first)))
        for first in range(1, vehicles)
    )
    problem = islands(sites, vehicles=vehicles, capacity=best, multi_trip=multi_trip)
    assert rr.solve(problem, iterations=5000).makespan == 10 * best


def test_too_few_vehicles_for_the_parts_are_refused_with_the_numbers():
    with pytest.raises(
        rr.InputError, match=r"2 part.*at least 2 vehicles, and there are 1"
    ) as error:
        rr.solve(islands((3, 3), vehicles=1))
    assert (error.value.message.option, error.value.message.values["needed"]) == ("vehicles", 2)
    with pytest.raises(
        rr.InputError, match=r"no way to the site.* in rows 5, 6 and 7 from"
    ) as error:
        rr.solve(islands((3, 3), vehicles=[rr.Vehicle(count=2, depot=0)]))
    assert error.value.message.values == {"rows": [5, 6, 7]}


def test_a_site_with_no_way_back_is_refused_only_if_vehicles_must_return():
    travel = [[0, 5], [math.inf, 0]]
    assert rr.solve(rr.Problem(travel, vehicles=1)).makespan == 5
    with pytest.raises(rr.InputError, match=r"no way back from the site.* in row 1 to") as error:
        rr.solve(rr.Problem(travel, vehicles=1, return_to_depot=True))
    assert error.value.message.option == "return_to_depot"


@pytest.mark.parametrize("depots", [1, 3])
@pytest.mark.parametrize("multi_trip", [True, False])
@pytest.mark.parametrize("iterations", [0, 1, 2000])
def test_never_worse_than_the_paper_and_never_more_vehicles(depots, multi_trip, iterations):
    # Algorithm 5 keeps to the fleet only if that is ample. The next test has the other case.
    vehicles = 12 if depots > 1 and not multi_trip else 6
    problem = town(depots, 60, depots, vehicles=vehicles, capacity=11, multi_trip=multi_trip)
    paper, solution = rr.approximate(problem), rr.solve(problem, iterations=iterations)
    assert len(paper.routes) == len(solution.routes) == vehicles
    assert score(problem, solution)[1] <= paper.makespan


@pytest.mark.parametrize("iterations", [0, 1, 2000])
def test_where_the_paper_takes_more_vehicles_never_worse_than_its_repaired_plan(iterations):
    problem = town(3, 60, 3, vehicles=6, capacity=11, multi_trip=False)
    assert len(rr.approximate(problem).routes) > 6
    model, solution = build_model(problem), rr.solve(problem, iterations=iterations)
    repaired = max(model.duration(path_of(route), model.step) for route in first_routes(model))
    assert len(solution.routes) == 6
    assert score(problem, solution)[1] <= repaired


def test_the_search_matches_the_exact_method_with_every_option():
    for seed in range(12):
        problem = random_problem(seed, 9, kind=["plane", "metric"][seed % 2])
        exact = score(problem, rr.solve(problem, iterations=0))
        assert score(problem, searched(problem, 20_000))[:2] == pytest.approx(
            exact[:2], abs=1e-5
        ), seed


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_with_an_iteration_limit_repeats(workers):
    problem = town(0, 80, 2, vehicles=5, capacity=6)
    first, again, other = (
        rr.solve(problem, iterations=2000, seed=seed, workers=workers) for seed in (7, 7, 8)
    )
    assert first == again
    assert first.routes != other.routes


def test_the_clock_ends_the_search(monkeypatch):
    """The clock here moves on by a millisecond each time that it is read."""
    looks = iter(range(10**9))
    monkeypatch.setattr(budget, "_now", lambda: next(looks) / 1000)
    solution = rr.solve(town(0, 80, vehicles=5, capacity=6), time_limit=1, workers=1)
    assert solution.iterations > 0
    assert 950 < next(looks) < 1050


def test_meeting_the_bound_ends_the_search_early():
    solution = rr.solve(town(1, 30, vehicles=30), iterations=10**6)
    assert solution.makespan == solution.lower_bound
    assert solution.iterations < 10**5


def test_the_default_time_limit_grows_with_the_problem():
    limits = [budget.default_time_limit(town(0, sites, vehicles=2)) for sites in (5, 40, 250)]
    assert limits == [1, 2, 10]


def test_ctrl_c_hands_over_the_best_plan_so_far(caplog):
    class Interrupter(logging.Handler):
        seen = 0

        def emit(self, record):
            self.seen += "best finish" in record.getMessage()
            if self.seen == 4:
                raise KeyboardInterrupt

    problem, log, handler = (
        town(0, 80, vehicles=5, capacity=6),
        logging.getLogger("relief_routing"),
        Interrupter(),
    )
    log.addHandler(handler)
    try:
        with caplog.at_level("INFO", "relief_routing"), pytest.raises(rr.SearchInterrupted) as stop:
            rr.solve(problem, iterations=50_000, workers=2)
    finally:
        log.removeHandler(handler)
    assert score(problem, stop.value.best)[1] < rr.approximate(problem).makespan
    assert "interrupted" in stop.value.best.warnings[0]


@pytest.mark.parametrize(
    ("case", "best_known"),
    [
        ("poa-60-sd-multi", 8977),
        ("poa-100-sd-single", 5330),
        ("mopti-120-md-multi", 14867),
        ("andorra-100-md-single", 4412),
    ],
)
def test_real_cases_come_close_to_the_best_known_with_a_useful_bound(case, best_known):
    with np.load(shared(f"instances/{case}.npz")) as stored:
        problem = rr.Problem(**{key: stored[key] for key in stored if key != "lonlat"})
    solution = rr.solve(problem, iterations=150_000)
    assert score(problem, solution)[1] <= 1.03 * best_known
    assert best_known / 1.1 <= solution.lower_bound <= best_known


def test_the_bound_counts_each_vehicle_at_its_own_capacity():
    """A truck of 10 and four carts of 1 serve 14 sites in each round trip."""
    fleet = [rr.Vehicle(capacity=10), rr.Vehicle(count=4, capacity=1)]
    problem = on_a_line(0, *[100] * 140, vehicles=fleet, return_to_depot=True)
    assert rr.approximate(problem).lower_bound == 140 / 14 * 200
