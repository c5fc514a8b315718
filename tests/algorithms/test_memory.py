"""The estimate of memory, held to what is really allocated."""

import tracemalloc

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms import solver
from relief_routing.algorithms.memory import least_peak_bytes
from tests.algorithms.brute import score, town


@pytest.mark.parametrize("classes", [1, 3])
def test_the_estimate_is_a_little_below_the_peak(classes):
    at = np.random.default_rng(0).random(700) * 1000
    own = {str(number): abs(at[:, None] - at) * (1 + number) for number in range(classes)}
    travel, fleet = own["0"], [rr.Vehicle(name) for name in own]
    del own["0"]
    tracemalloc.start()
    try:
        rr.approximate(rr.Problem(travel, vehicles=fleet, travel_by_vehicle=own))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 0.8 * peak <= least_peak_bytes(700, classes, workers=0) <= peak


def test_a_plan_is_made_if_the_stronger_bound_gets_no_memory(monkeypatch):
    calls = []

    def refuse(*arguments):
        calls.append(arguments)
        raise MemoryError

    monkeypatch.setattr(solver, "best_bound", refuse)
    problem = town(0, 20, vehicles=3, capacity=4)
    solution = rr.solve(problem, iterations=200)
    assert calls
    assert 0 < solution.lower_bound < score(problem, solution)[1]
