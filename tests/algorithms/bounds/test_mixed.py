"""The bound for mixed fleets and split demands."""

import itertools
import math
import threading

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

import relief_routing as rr
from relief_routing.algorithms.bounds.best import best_bound, compile_bounds
from relief_routing.algorithms.bounds.kinds import kinds_of
from relief_routing.algorithms.bounds.mixed import generation, units, walks
from relief_routing.algorithms.bounds.mixed.needs import Needs
from relief_routing.algorithms.bounds.mixed.pricing import Pricing, Rates, ways_of
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import build_model
from relief_routing.progress import watched
from tests.algorithms.brute import town

FLEET = [rr.Vehicle(capacity=4000), rr.Vehicle(capacity=700, count=4, available_from=600)]
DEMAND = np.random.default_rng(0).integers(5, 150, 41) * 10
MIXED = town(0, 40, vehicles=FLEET, demand=DEMAND, loading_time=300, split="any")


def bound_of(problem, upper, rounds=100_000):
    model = build_model(problem)
    return best_bound(model, simple_bound(model), [], upper, Budget(math.inf, rounds))


@pytest.mark.parametrize("most_units", [2, 5, 320])
def test_no_real_trip_earns_more_than_the_best_walk(most_units, monkeypatch):
    """Every order and every whole amount is tried, with visits for nothing, on any matrix."""
    monkeypatch.setattr(units, "_MOST_UNITS", most_units)
    matched = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        travel = rng.integers(1, 30, (4, 4)) ** 2 / 10 * (1 - np.eye(4))
        demand, capacity = rng.integers(1, 14, 4), int(rng.integers(6, 18))
        given = {"demand": demand, "capacity": capacity, "split": ["any", "large"][seed % 2]}
        model = build_model(rr.Problem(travel, vehicles=1, return_to_depot=True, **given))
        kinds = kinds_of(model, 1)
        (sizes,), _ = units.units_within(model, kinds, math.inf, math.inf)
        needs = Needs(model, [5], sizes.unit)
        prices = rng.uniform(0, 100, len(needs.site))
        pricing = Pricing(kinds[0], sizes, needs, ways_of(model, model.step, np.ones(3)))
        _, profit = pricing.best_trips(prices, Rates(1.0, 0.0, 0.0))

        amounts = np.array([*itertools.product(*(range(each + 1) for each in demand[1:]))], float)
        amounts = amounts[amounts.sum(axis=1) <= capacity]
        earnings = needs.shares(amounts)[:, needs.is_used] @ prices
        best = -math.inf
        for order in itertools.chain(*(itertools.permutations([1, 2, 3], k) for k in (1, 2, 3))):
            is_visited = np.isin([1, 2, 3], order)
            is_free = is_visited & model.demands.splittable[1:]
            fits = (is_free | (amounts == demand[1:] * is_visited)).all(axis=1)
            driving = travel[[0, *order], [*order, 0]].sum()
            best = max(best, earnings[fits].max(initial=-math.inf) - driving)
        assert profit >= best - 1e-9, seed
        matched += profit <= best + 1e-9
    assert matched >= (30 if most_units == 320 else 5)


def test_any_way_of_splitting_a_demand_meets_all_its_needs():
    rng = np.random.default_rng(0)
    model = build_model(MIXED)
    needs = Needs(model, [330, 700], 1)
    assert needs.is_used[1:].sum() > 30
    for parts in range(1, 6):
        amounts = rng.dirichlet([0.5] * parts, (200, 40)).swapaxes(1, 2) * DEMAND[1:]
        assert needs.shares(amounts).sum(axis=1)[:, needs.is_used].min() >= 1 - 1e-9


def test_it_reaches_the_linear_program_over_all_trips():
    """Each demand is more than a load and the sites are far apart, so a trip has one visit."""
    out, demand = np.array([0, 300, 500, 1100]), np.array([0, 120, 240, 180])
    travel = (out[:, None] + out + 50) * (1 - np.eye(4))
    travel[0] = travel[:, 0] = out
    capacity, count, start = np.array([20, 60]), np.array([3, 1]), np.array([0, 900])
    fleet = [
        rr.Vehicle(capacity=int(a), count=int(b), available_from=int(c))
        for a, b, c in zip(capacity, count, start, strict=True)
    ]
    problem = rr.Problem(travel, vehicles=fleet, demand=demand, return_to_depot=True, split="any")
    # The variables are the trips of each kind to each site, and then the finish.
    carried = np.hstack([-np.kron(capacity, np.eye(3)), np.zeros((3, 1))])
    time = np.hstack([np.kron(np.eye(2), 2 * out[1:]), -count[:, None]])
    program = linprog(np.eye(7)[-1], [*carried, *time], [*-demand[1:], *-count * start])
    bound = generation.mixed_bound(build_model(problem), 0, [], 20_000, Budget(math.inf, 100_000))
    assert bound == (pytest.approx(program.fun, abs=1), False)


def test_it_comes_near_a_plan_where_the_quick_bounds_do_not():
    makespan = rr.solve(MIXED, iterations=20_000).makespan
    # The upper end is well above the plan, so that it can't hide too high a bound.
    bound = bound_of(MIXED, 2 * makespan).seconds
    assert simple_bound(build_model(MIXED)) < 0.75 * makespan
    assert 0.85 * makespan < bound <= makespan


@pytest.mark.parametrize("split", ["never", "large", "any"])
def test_a_lorry_that_is_free_after_the_plan_changes_nothing(split):
    pickups, lorry = (
        rr.Vehicle(capacity=800, count=6),
        rr.Vehicle(capacity=8000, available_from="48h"),
    )
    without, beside = (
        bound_of(town(0, 60, demand=400, vehicles=fleet, split=split), 30_000, 20_000)
        for fleet in ([pickups], [pickups, lorry])
    )
    assert beside == without


@pytest.mark.parametrize(
    "problem", [MIXED, town(0, 40, vehicles=4, capacity=5)], ids=["mixed", "plain"]
)
def test_it_says_whether_a_larger_budget_would_help(problem):
    none, enough, more = (bound_of(problem, 20_000, rounds) for rounds in (10, 50_000, 500_000))
    assert [each.was_cut_short for each in (none, enough, more)] == [True, False, False]
    assert 1.03 * none.seconds < enough.seconds == pytest.approx(more.seconds, rel=0.01)


def test_a_budget_of_rounds_gives_the_same_bound_and_prints_nothing(capfd):
    assert bound_of(MIXED, 20_000, 2000) == bound_of(MIXED, 20_000, 2000)
    assert capfd.readouterr() == ("", "")


def test_a_stop_keeps_what_was_proven(monkeypatch):
    full, stop, calls, best_trips = (
        bound_of(MIXED, 20_000),
        threading.Event(),
        [],
        Pricing.best_trips,
    )

    def counted(*arguments):
        calls.append(best_trips(*arguments))
        if len(calls) == 16:
            stop.set()
        return calls[-1]

    monkeypatch.setattr(Pricing, "best_trips", counted)
    with watched(None, stop):
        stopped = bound_of(MIXED, 20_000)
    assert (len(calls), stopped.was_cut_short) == (16, True)
    assert simple_bound(build_model(MIXED)) < stopped.seconds < full.seconds


def test_it_works_in_a_program_that_has_given_highs_more_threads():
    expected = bound_of(MIXED, 20_000)
    highspy.Highs.resetGlobalScheduler(True)
    try:
        theirs = highspy.Highs()
        theirs.setOptionValue("output_flag", False)
        theirs.setOptionValue("threads", 2)
        theirs.addVar(0, 1)
        theirs.run()
        assert bound_of(MIXED, 20_000) == expected
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_its_kernels_are_compiled_up_front():
    compile_bounds()
    kernels = (walks.allow_detours, walks.extend_walks, walks.trace_walks)
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1]
    bound_of(MIXED, 20_000)
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1]
