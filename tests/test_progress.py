"""The progress callback and the stop signal, from threads other than the main one."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import relief_routing as rr
from relief_routing import progress
from tests.street import depots, street, table

SITES = table(*range(100, 5900, 150))


@pytest.fixture
def options(tmp_path):
    return {"roads": street(tmp_path), "vehicles": 3, "capacity": 4}


def in_a_thread(function, *arguments, **keywords):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments, **keywords).result()


def stopping_at(code):
    """A callback and a signal. Yet another thread sets the signal when the step is reported."""
    stop = threading.Event()
    return {"stop": stop, "progress": lambda step: step.code == code and in_a_thread(stop.set)}


def test_the_callback_and_the_logger_hear_the_same_steps(options, caplog):
    steps = []
    with caplog.at_level(logging.INFO, "relief_routing"):
        plan = in_a_thread(
            rr.plan, SITES, depots(), iterations=500, progress=steps.append, **options
        )
    assert [str(step) for step in steps] == caplog.messages
    codes = [step.code for step in steps]
    assert (codes[0], codes[-1]) == ("reading_places", "searching")
    assert steps[-1].values["makespan_s"] == pytest.approx(plan.makespan)


def test_plans_side_by_side_each_have_their_own_callback_and_signal(options):
    both_started, heard = threading.Barrier(2), {"stopped": set(), "finished": set()}

    def plan(name):
        stop = threading.Event()

        def note(step):
            heard[name].add(threading.get_ident())
            if step.code == "reading_places":
                if name == "stopped":
                    stop.set()
                both_started.wait(60)

        return rr.plan(SITES, depots(), iterations=50, progress=note, stop=stop, **options)

    with ThreadPoolExecutor(2) as pool:
        stopped, finished = (pool.submit(plan, name) for name in heard)
    assert isinstance(stopped.exception(), rr.StoppedError)
    assert finished.result().sites_served == len(SITES)
    assert "search_interrupted" not in [each.code for each in finished.result().warning_messages]
    assert len(heard["stopped"] ^ heard["finished"]) == 2


def test_a_stopped_search_gives_its_best_plan_with_a_warning(options):
    plan = in_a_thread(
        rr.plan, SITES, depots(), time_limit="1h", **stopping_at("searching"), **options
    )
    assert plan.sites_served == len(SITES)
    assert [warning.code for warning in plan.warning_messages] == ["search_interrupted"]


def test_a_stopped_sizing_claims_nothing(options):
    with pytest.raises(rr.StoppedError):
        in_a_thread(
            rr.size_fleet,
            SITES,
            depots(),
            finish_within="9h",
            **stopping_at("searching"),
            **options,
        )


def test_a_stopped_study_keeps_its_plans_and_fails_none(options, tmp_path):
    study = {"sites": SITES, "depots": depots(), **options, "iterations": 50}
    study["scenario"] = [{"name": "quick"}, {"name": "endless", "time_limit": "1h"}]
    out = tmp_path / "study"
    with pytest.raises(rr.StoppedError):
        in_a_thread(
            rr.batch, study, out=out, workers=1, formats="json", **stopping_at("scenario_planned")
        )
    assert rr.read_plan(out / "quick").sites_served == len(SITES)
    assert "pending" in (out / "results.csv").read_text("utf-8").splitlines()[2]


def test_a_pause_ends_when_the_signal_is_set():
    stop = threading.Event()
    with progress.watched(None, stop), pytest.raises(rr.StoppedError):
        threading.Thread(target=stop.set).start()
        progress.pause(3600)


@pytest.mark.parametrize("name", ["progress", "stop"])
def test_what_is_no_callback_or_signal_is_refused(options, name):
    with pytest.raises(rr.InputError) as caught:
        rr.plan(SITES, depots(), **{name: True}, **options)
    assert caught.value.message.option == name
