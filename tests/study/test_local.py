"""Studies on real processes of this machine, some of which are killed."""

import os
import signal
import subprocess
import sys
from contextlib import closing, suppress

import pandas as pd
import psutil
import pytest

import relief_routing as rr
from relief_routing.study.engines.local import LocalEngine
from tests.study import processes

unix_only = pytest.mark.skipif(os.name == "nt", reason="sends Unix signals")


def workers_of(client):
    children = psutil.Process(client.pid).children()
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


def are_gone(workers):
    for worker in workers:
        with suppress(psutil.NoSuchProcess):
            if worker.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def test_a_script_needs_no_main_guard(write_study):
    study = write_study("sweep.vehicles = [1, 2]")
    script = study.with_name("script.py")
    script.write_text(
        "import relief_routing as rr\n"
        f"print(rr.batch({str(study)!r}, out='out', formats='json')['vehicles_used'].tolist())"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout == "[1, 2]\n"


def test_a_job_that_kills_its_process_fails_alone():
    with closing(LocalEngine(1)) as engine:
        number = engine.share(-7)
        deadly, next_one = engine.submit(os._exit, number), engine.submit(abs, number)
        orphan = engine.submit(abs, engine.derive(chr, number))
        with pytest.raises(rr.ServiceError, match="died twice"):
            engine.collect(deadly)
        assert engine.collect(next_one) == 7
        with pytest.raises(ValueError, match="chr"):
            engine.collect(orphan)


@unix_only
def test_a_killed_worker_loses_nothing(tmp_path):
    study = processes.write_study(tmp_path)
    with processes.client(study, "--workers", "2") as client:
        processes.await_first_plan(client)
        workers = workers_of(client)
        assert len(workers) == 2
        workers[0].kill()
        assert client.wait() == 0
    processes.assert_whole(study)


@unix_only
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_client_leaves_no_worker_and_goes_on_where_it_was(tmp_path, monkeypatch, stop):
    study = processes.write_study(tmp_path)
    (tmp_path / "temp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temp"))
    with processes.client(study, "--workers", "1") as client:
        processes.await_first_plan(client)
        (worker,) = workers_of(client)
        if stop == "SIGKILL":
            client.kill()
        else:
            os.killpg(client.pid, signal.SIGINT)  # as a terminal does
            assert client.wait() == 130
            message = client.stderr.read()
            assert "Traceback" not in message
            assert "Run the same command to go on.\nInterrupted." in message
            statuses = pd.read_csv(tmp_path / "out/results.csv")["status"].tolist()
            assert (statuses[0], statuses[-1]) == ("ok", "pending")
        processes.eventually(lambda: are_gone([worker]))
    assert not list(tmp_path.glob("temp/*/*.pickle"))
    kept = processes.saved_plans(study)
    assert 0 < len(kept) < len(processes.SIZES)
    rr.batch(study, out=tmp_path / "out", formats="json")
    assert kept.items() <= processes.saved_plans(study).items()
    processes.assert_whole(study)
