"""A study on the demo city that takes long enough to be cut short, and what must come of it."""

import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import relief_routing as rr
from relief_routing.demo import demo_folder

SIZES = (3, 4, 5, 6, 7)
ITERATIONS = 40_000
STUDY = f"""
sites = "sites.csv"
depots = "depots.csv"
roads = "roads.osm.pbf"
capacity = 6
iterations = {ITERATIONS}
sweep.vehicles = {list(SIZES)}
"""


def write_study(folder):
    shutil.copytree(demo_folder(), folder, dirs_exist_ok=True)
    (folder / "study.toml").write_text(STUDY)
    return folder / "study.toml"


@contextmanager
def client(study, *flags):
    """The command, running. It is killed at the end of the block."""
    command = ["batch", study, "--out", study.parent / "out", "--formats", "json", *flags]
    with subprocess.Popen(
        [sys.executable, "-m", "relief_routing", *command],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def await_first_plan(process):
    assert any("Planned: " in line for line in process.stderr)


def eventually(condition, within_s=120):
    """The condition's value, once it is true. The limit only ends a test that would hang."""
    deadline = time.monotonic() + within_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def saved_plans(study):
    return {path: path.stat().st_mtime_ns for path in study.parent.glob("out/*/plan.json")}


def assert_whole(study):
    """Every plan is there, and is the one that `rr.plan` makes with no workers at all."""
    out = study.parent / "out"
    results = pd.read_csv(out / "results.csv")
    assert results["status"].tolist() == ["ok"] * len(SIZES)
    for row in results.itertuples():
        saved, direct = rr.read_plan(Path(out, row.folder)), _planned_directly(row.vehicles)
        assert saved.makespan == direct.makespan == pytest.approx(row.makespan_s)
        pd.testing.assert_frame_equal(saved.routes, direct.routes)


@cache
def _planned_directly(vehicles):
    sites, depots, roads = (demo_folder() / n for n in ("sites.csv", "depots.csv", "roads.osm.pbf"))
    return rr.plan(sites, depots, roads=roads, vehicles=vehicles, capacity=6, iterations=ITERATIONS)
