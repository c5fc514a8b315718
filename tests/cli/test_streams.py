"""A closed or full standard output or error costs no work, and leaves the exit status true."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from relief_routing.cli.main import main
from tests.street import depots, street, table

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's /dev/full")
COMMAND = [sys.executable, "-m", "relief_routing"]


@pytest.fixture(autouse=True)
def _inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    street(tmp_path).rename("roads.osm")
    depots().to_csv("depots.csv", index=False)
    table(1000, (0, -3000)).to_csv("sites.csv", index=False)


def pipe_without_reader():
    reading, writing = os.pipe()
    os.close(reading)
    return os.fdopen(writing, "w", buffering=1)


def full_disk():
    return Path("/dev/full").open("w")


def closed_file():
    with Path(os.devnull).open("w") as file:
        return file


@pytest.mark.parametrize("stream", [pipe_without_reader, full_disk, closed_file, lambda: None])
def test_the_plan_is_written_and_the_status_is_its_own(stream, monkeypatch):
    words = "plan sites.csv --depots depots.csv --roads roads.osm --vehicles 1 --formats json"
    with ExitStack() as stack, monkeypatch.context() as patch:
        for name in ("stdout", "stderr"):
            patch.setattr(sys, name, broken := stream())
            if broken:
                stack.callback(broken.close)
        statuses = [main(each.split()) for each in (f"{words} --require-all", "plan", "--help")]
    assert statuses == [1, 2, 0]
    assert Path("out/plan.json").exists()


def test_a_full_output_is_told_of_and_python_exits_cleanly():
    with full_disk() as full:
        done = subprocess.run([*COMMAND, "--version"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 0
    assert done.stderr == b"Warning: what was printed is cut short, since its disk is full.\n"


def test_a_studys_workers_run_with_every_descriptor_closed():
    Path("study.toml").write_text(
        'sites = "sites.csv"\ndepots = "depots.csv"\nroads = "roads.osm"\nvehicles = 1'
    )
    words = ["batch", "study.toml", "--formats", "json", "--require-all"]
    done = subprocess.run([*COMMAND, *words], preexec_fn=lambda: os.closerange(0, 3))
    assert done.returncode == 1
    assert Path("study/base/plan.json").exists()
