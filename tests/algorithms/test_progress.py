"""The progress callback and the stop signal of `solve` and of the search over fleet sizes.

Events put every step in its order, so no test depends on how fast the computer is.
"""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms import packing, solver
from relief_routing.algorithms.bounds import relaxation
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.search.run import AnnealingRun
from relief_routing.algorithms.sizing import Effort, try_sizes
from relief_routing.progress import watched
from tests.algorithms.brute import score, town

PROBLEM = town(0, 80, vehicles=5, capacity=6)
PATIENCE_S = 60  # Only a failing test waits this long.


@pytest.fixture(autouse=True)
def _compiled():
    """Otherwise the first test would hear of compiling, and see the toy problem's calls."""
    solver.compile_kernels()


@pytest.fixture(params=["main thread", "other thread"])
def call(request):
    """Calls a function in one thread or the other, and checks that it leaves no thread behind."""

    def checked(function, *arguments, **keywords):
        before = set(threading.enumerate())
        try:
            return function(*arguments, **keywords)
        finally:
            assert set(threading.enumerate()) <= before

    def in_a_thread(*arguments, **keywords):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(checked, *arguments, **keywords).result()

    return checked if request.param == "main thread" else in_a_thread


def at_report(number, action):
    """A callback that acts on that running figure. The first comes before the bound."""
    heard = []

    def callback(step):
        if step.code == "searching":
            heard.append(step)
            if len(heard) == number:
                action()

    return callback


def raising(error):
    def action():
        raise error

    return action


def after_each_call(monkeypatch, owner, name, action):
    original = getattr(owner, name)

    def wrapper(*arguments, **keywords):
        result = original(*arguments, **keywords)
        action(*arguments, **keywords)
        return result

    monkeypatch.setattr(owner, name, wrapper)


def codes(solution):
    return [warning.code for warning in solution.warning_messages]


def test_the_running_figure_reaches_the_callback_and_the_logger_in_the_calling_thread(call, caplog):
    steps, threads = [], set()

    def note(step):
        steps.append(step)
        threads.add(threading.get_ident())

    def solve():
        return threading.get_ident(), rr.solve(PROBLEM, iterations=2000, workers=2, progress=note)

    with caplog.at_level(logging.INFO, "relief_routing"):
        caller, solution = call(solve)
    assert threads == {caller}
    assert {step.code for step in steps} == {"searching"}
    assert caplog.messages == [str(step) for step in steps]
    assert all(record.repeats for record in caplog.records)
    last = steps[-1].values
    assert (last["makespan_s"], last["lower_bound_s"]) == (solution.makespan, solution.lower_bound)
    hours, minutes = divmod(round(solution.makespan / 60), 60)
    gap = 100 * (solution.makespan / solution.lower_bound - 1)
    assert str(steps[-1]) == f"Searching: best finish {hours} h {minutes:02} min, gap {gap:.1f}%"


def test_a_bound_of_zero_gives_no_gap():
    steps = []
    rr.solve(rr.Problem(np.zeros((20, 20)), vehicles=2), iterations=10, progress=steps.append)
    assert {str(step) for step in steps} == {"Searching: best finish 0 s"}


def test_a_callback_and_an_unset_signal_change_nothing(call):
    solve = partial(rr.solve, PROBLEM, iterations=2000, workers=2)
    assert call(solve, progress=lambda step: None, stop=threading.Event()) == solve()


def test_a_stopped_search_returns_its_best_plan_with_a_warning(call):
    stop = threading.Event()
    options = {"progress": at_report(2, stop.set), "stop": stop}
    solution = call(rr.solve, PROBLEM, iterations=10**6, workers=2, **options)
    assert 0 < solution.iterations <= 30_000  # no more than the first, quick run
    assert score(PROBLEM, solution)[1] < rr.approximate(PROBLEM).makespan
    assert codes(solution) == ["search_interrupted"]
    assert solution.warnings == (
        "The search was interrupted. This is the best plan that it had found by then.",
    )


@pytest.mark.parametrize("cause", ["signal", "exception"])
def test_workers_are_told_to_end_in_the_middle_of_a_stage(call, monkeypatch, cause):
    stop, working, told = threading.Event(), threading.Event(), []

    def endless(run, cooling, span, budget, cancelled):
        (stop if cause == "signal" else working).set()
        told.append(cancelled.wait(PATIENCE_S))

    def callback(step):
        if working.is_set():
            raise ZeroDivisionError

    monkeypatch.setattr(AnnealingRun, "advance", endless)
    solve = partial(rr.solve, PROBLEM, iterations=100, progress=callback, stop=stop)
    if cause == "signal":
        assert codes(call(solve)) == ["search_interrupted"]
    else:
        with pytest.raises(ZeroDivisionError):
            call(solve)
    assert told == [True]


def test_a_stop_during_the_bound_keeps_what_was_proven_and_ends_the_search(call, monkeypatch):
    stop, too_late = threading.Event(), []

    def stop_after_a_full_pass(*_, full):
        if full:
            stop.set()

    after_each_call(monkeypatch, relaxation.Relaxation, "price", stop_after_a_full_pass)
    after_each_call(
        monkeypatch, relaxation, "extend_walks", lambda *_: too_late.append(stop.is_set())
    )
    solution = call(rr.solve, PROBLEM, iterations=10_000, stop=stop)
    assert set(too_late) == {False}
    quick_run = 300  # 3% of the rounds, which come before the bound
    assert (codes(solution), solution.iterations) == (["search_interrupted"], quick_run)
    assert simple_bound(build_model(PROBLEM)) < solution.lower_bound < score(PROBLEM, solution)[1]


def test_the_bound_is_the_same_however_often_it_looks_at_the_signal(monkeypatch):
    whole = rr.solve(PROBLEM, iterations=2000)
    monkeypatch.setattr(relaxation, "_LEGS_A_CALL", 1)
    assert rr.solve(PROBLEM, iterations=2000) == whole


def test_a_stop_before_there_is_a_plan_raises(call):
    stop = threading.Event()
    stop.set()
    with pytest.raises(rr.StoppedError):
        call(rr.solve, PROBLEM, stop=stop)


def test_a_stop_ends_the_attempts_to_pack(monkeypatch):
    stop, attempts = threading.Event(), []
    after_each_call(monkeypatch, packing, "_repack", lambda *_: (attempts.append(1), stop.set()))
    problem = town(0, 3, vehicles=2, capacity=100, demand=[0, 70, 70, 40], multi_trip=False)
    with pytest.raises(rr.StoppedError):
        rr.solve(problem, stop=stop)
    assert len(attempts) == 1


def test_a_stop_before_any_usable_plan_does_not_blame_the_fleet():
    travel = np.full((20, 20), np.inf)
    travel[0] = 5
    solve, stop = partial(rr.solve, rr.Problem(travel, vehicles=2), iterations=9), threading.Event()
    with pytest.raises(rr.NoPlanFoundError):
        solve()
    with pytest.raises(rr.StoppedError):
        solve(progress=at_report(1, stop.set), stop=stop)


def test_compiling_that_was_stopped_does_not_count_as_done(monkeypatch):
    stop = threading.Event()
    after_each_call(monkeypatch, solver, "exact_routes", lambda _: stop.set())
    solver.compile_kernels.cache_clear()
    with pytest.raises(rr.StoppedError):
        rr.solve(PROBLEM, stop=stop)
    assert solver.compile_kernels.cache_info().currsize == 0


def test_solve_keeps_the_callback_and_the_signal_of_an_outer_block():
    stop = threading.Event()
    with watched(at_report(1, stop.set), stop):
        assert codes(rr.solve(PROBLEM, iterations=2000)) == ["search_interrupted"]


@pytest.mark.parametrize("number", [1, 2, 5])
@pytest.mark.parametrize("kind", [ZeroDivisionError, rr.StoppedError, rr.NoPlanFoundError])
def test_an_exception_from_the_callback_is_passed_on(call, number, kind):
    error = kind("mine")
    with pytest.raises(kind) as caught:
        call(
            rr.solve, PROBLEM, iterations=500, workers=2, progress=at_report(number, raising(error))
        )
    assert caught.value is error


def test_ctrl_c_still_raises_beside_a_stop_signal(call):
    options = {"progress": at_report(3, raising(KeyboardInterrupt)), "stop": threading.Event()}
    with pytest.raises(rr.SearchInterrupted) as caught:
        call(rr.solve, PROBLEM, iterations=2000, workers=2, **options)
    assert codes(caught.value.best) == ["search_interrupted"]


def sized(progress, stop=None):
    with watched(progress, stop):
        return try_sizes(town(0, 40, vehicles=40, capacity=5), 3600, Effort(np.inf, 300)).trials


def test_each_trial_of_a_fleet_size_is_announced(call):
    steps = []
    trials = call(sized, steps.append)
    tried = [step for step in steps if step.code == "trying_fleet_size"]
    assert sorted(step.values["vehicles"] for step in tried) == [each.vehicles for each in trials]
    assert str(tried[0]) == f"Trying {tried[0].values['vehicles']} vehicle(s)"


@pytest.mark.parametrize("which", [0, -1], ids=["first trial", "last trial"])
def test_no_conclusion_is_drawn_from_a_stopped_trial(call, which):
    steps, stop = [], threading.Event()
    sized(steps.append)
    chosen = [step for step in steps if step.code == "trying_fleet_size"][which]
    heard = []

    def stop_in_the_chosen_trial(step):
        heard.append(step)
        if step.code == "searching" and chosen in heard:
            stop.set()

    with pytest.raises(rr.StoppedError):
        call(sized, stop_in_the_chosen_trial, stop)
    assert [step for step in heard if step.code == "trying_fleet_size"][-1] == chosen


def test_an_input_error_from_the_callback_rules_no_size_out():
    error = rr.InputError("mine")
    with pytest.raises(rr.InputError) as caught:
        sized(at_report(1, raising(error)))
    assert caught.value is error
