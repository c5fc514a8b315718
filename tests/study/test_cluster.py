"""Studies on a real Dask scheduler with two worker processes, all on loopback."""

import json
import os
import socket
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path

import dask
import pytest
from distributed import Client

import relief_routing as rr
from relief_routing.study.engines import cluster as engine
from tests.study import processes

pytestmark = pytest.mark.skipif(os.name == "nt", reason="starts its client in a Unix way")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.workers = folder / "cluster", stack, {}
        self.folder.mkdir()
        self.study = processes.write_study(folder / "client")
        contact = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", contact)
        processes.eventually(lambda: contact.exists() and contact.read_text().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]
        self.observer = stack.enter_context(Client(self.address, set_as_default=False))

    def add_workers(self, *names, threads=1):
        guard = Path(__file__).with_name("no_shared_disk.py")
        flags = ["--no-nanny", "--nthreads", str(threads), "--preload", guard]
        for name in names:
            self.workers[name] = self._start("worker", self.address, "--name", name, *flags)
        self.observer.wait_for_workers(len(names), timeout=120)

    def _start(self, *words):
        environment = os.environ | {
            "CLIENT_FOLDER": str(self.study.parent),
            "RELIEF_ROUTING_CACHE": str(self.folder / "cache"),
            "DASK_TEMPORARY_DIRECTORY": str(self.folder),
        }
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        process = subprocess.Popen(command, cwd=self.folder, env=environment)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


@pytest.mark.parametrize("killed", [["one"], ["one", "two"]], ids=["one", "all"])
def test_killed_workers_lose_nothing(cluster, killed):
    cluster.add_workers("one", "two")
    with processes.client(cluster.study, "--scheduler", cluster.address) as client:
        processes.await_first_plan(client)
        for name in killed:
            cluster.workers[name].kill()
        assert len(processes.saved_plans(cluster.study)) < len(processes.SIZES)
        if len(killed) == 2:  # and with them the roads and the travel times
            cluster.add_workers("three")
        assert client.wait() == 0
    processes.assert_whole(cluster.study)
    assert not (cluster.folder / "cache").exists()


def test_a_killed_client_goes_on_where_it_was(cluster):
    cluster.add_workers("one", "two")
    with processes.client(cluster.study, "--scheduler", cluster.address) as client:
        processes.await_first_plan(client)
    kept = processes.saved_plans(cluster.study)
    assert 0 < len(kept) < len(processes.SIZES)
    rr.batch(
        cluster.study, out=cluster.study.parent / "out", scheduler=cluster.address, formats="json"
    )
    assert kept.items() <= processes.saved_plans(cluster.study).items()
    processes.assert_whole(cluster.study)


def test_threads_share_one_table_and_a_callers_client_is_left_open_and_empty(cluster):
    cluster.add_workers("one", threads=3)
    cluster.observer.get_task_stream()  # starts the recording
    rr.batch(
        cluster.study, out=cluster.study.parent / "out", scheduler=cluster.observer, formats="json"
    )
    processes.assert_whole(cluster.study)
    kinds = Counter(task["key"].partition("-")[0] for task in cluster.observer.get_task_stream())
    assert kinds == {"roads": 1, "table": 1, "plan": len(processes.SIZES)}
    processes.eventually(lambda: not cluster.observer.who_has())


def test_another_release_is_refused_and_a_lost_scheduler_ends_the_study(cluster, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(engine, "__version__", "9.9")
        with pytest.raises(
            rr.ServiceError, match=r"Install relief-routing 9\.9.*the scheduler has"
        ):
            engine.ClusterEngine(cluster.address)
    with pytest.raises(rr.ServiceError, match=r"sent by 9\.9"):
        engine._run("9.9", b"")
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "3s")
    cluster.observer.close()
    with processes.client(cluster.study, "--scheduler", cluster.address) as client:
        assert any("no workers yet" in line for line in client.stderr)
        assert any("Planning" in line for line in client.stderr)
        cluster.scheduler.kill()
        message = client.stderr.read()
        assert client.wait() == 3
    assert "The scheduler was lost" in message
    assert "Traceback" not in message


def test_a_scheduler_that_is_not_there_is_a_service_error(write_study):
    with (
        closing(socket.socket()) as unused,
        dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}),
    ):
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(rr.ServiceError, match="No Dask scheduler answers"):
            rr.batch(write_study("vehicles = 1"), out="out", scheduler=address)


@pytest.mark.parametrize("address", ["tpc://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_bad_input(write_study, address):
    with pytest.raises(rr.InputError, match="Write it like tcp://"):
        rr.batch(write_study("vehicles = 1"), out="out", scheduler=address)
