"""Each piece of advice appears when it is true, and only then."""

import math

import pytest

import relief_routing as rr
from relief_routing.algorithms.advice import gap_advice
from relief_routing.algorithms.bounds.best import Bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import build_model
from tests.algorithms.brute import changed, on_a_line, town
from tests.algorithms.oracle import METRIC, solved_cases
from tests.algorithms.test_against_brute_force import MORE
from tests.algorithms.test_against_oracle import optimum

GAP_CODES = {"search_cut_short", "bound_cut_short", "gap_from_deadlines", "gap_from_weak_bound"}


def advice(solution, codes):
    return [warning for warning in solution.warning_messages if warning.code in codes]


@pytest.mark.parametrize("split", ["never", "large"])
def test_a_freer_split_is_advised_exactly_when_it_ends_much_sooner(split):
    choices, advised = {"split": split, "deadlines": False, "kind": METRIC}, 0

    def makespans(problem):
        best = optimum(problem)
        return best and (best[1], optimum(changed(problem, split="any"))[1])

    for seed, problem, (makespan, freest) in solved_cases(range(250 * MORE), makespans, **choices):
        if freest == makespan and seed % 25:
            continue  # Most cases gain nothing, and a sample of those will do.
        given = advice(rr.solve(problem, iterations=4000), {"freer_split_ends_sooner"})
        assert len(given) == (freest < 0.95 * makespan), seed
        for message in given:
            _, promised = optimum(changed(problem, split=message.values["freer"].value))
            assert promised - 1e-6 <= message.values["makespan_s"] < 0.95 * makespan, seed
        advised += len(given)
    assert advised >= 3


def test_no_split_is_advised_where_there_are_no_demands():
    counted = on_a_line(0, 60, 61, 62, vehicles=2, capacity=1.5)
    assert rr.solve(counted, iterations=5000).warnings == ()


@pytest.mark.parametrize(
    ("makespan", "rounds", "cut_short", "deadline", "expected"),
    [
        (109, 0, True, 50, []),
        (111, 100, True, 50, ["search_cut_short"]),
        (111, 10**6, True, 50, ["bound_cut_short"]),
        (111, 10**6, False, 50, ["gap_from_deadlines"]),
        (111, 10**6, False, None, ["gap_from_weak_bound"]),
    ],
)
def test_a_wide_gap_is_put_down_to_its_cause(makespan, rounds, cut_short, deadline, expected):
    model = build_model(town(0, 20, vehicles=2, deadline=deadline))
    given = gap_advice(model, makespan, Bound(100, cut_short), rounds, Budget(10, math.inf))
    assert [message.code for message in given] == expected


@pytest.mark.parametrize(("limit", "value"), [("iterations", 0), ("time_limit", 0)])
def test_the_limit_to_raise_is_the_one_that_was_given(limit, value):
    solution = rr.solve(town(0, 60, vehicles=5, capacity=6), **{limit: value})
    (message,) = solution.warning_messages
    assert (message.code, message.values["limit"].name) == ("search_cut_short", limit)


@pytest.mark.parametrize("iterations", [0, 8000])
def test_a_solution_speaks_of_its_gap_exactly_when_that_is_wide(iterations):
    for seed in range(6):
        deadline = [None, 1500][seed % 2]
        problem = town(seed, 14, vehicles=2 + seed, capacity=3, deadline=deadline)
        solution = rr.solve(problem, iterations=iterations)
        is_wide = solution.makespan > 1.1 * solution.lower_bound
        assert len(advice(solution, GAP_CODES)) == is_wide, seed
