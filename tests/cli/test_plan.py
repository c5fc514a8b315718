"""The commands `plan`, `demo` and `size-fleet`: what they print, write and exit with."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from relief_routing.cli.main import main
from relief_routing.cli.summary import print_plan
from relief_routing.result import read_plan
from tests.street import depots, street, table

COMMAND = [sys.executable, "-m", "relief_routing"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    inputs = ["sites.csv", "--depots", "depots.csv", "--roads", str(street(tmp_path))]
    depots().to_csv("depots.csv", index=False)
    table(1000, 2000, (0, -3000), name=["A", "B", "Far\x1b[2J"]).to_csv("sites.csv", index=False)

    def run_(words, command="plan"):
        status = main([command, *inputs, "--formats", "geojson", *words.split()])
        return status, *capsys.readouterr()

    return run_


def test_the_summary_gives_the_result_the_unserved_the_defaults_and_the_files(run):
    status, out, err = run("--vehicles 1")
    assert status == 0
    assert "Last delivery ends after 23 min. This is optimal" in out
    assert "Vehicle 1  West           1      2  2.0 km  23 min" in out
    assert "Unserved: 1 site\n  row 4 (Far" in out
    assert "\x1b" not in out + err
    assert "10 min at each site; no limit on a load" in out
    assert "Files in out: " in out
    assert "Working out travel times" in err
    assert json.loads(Path("out/plan.json").read_text())["sites_served"] == 2


def test_require_all_exits_with_1_and_still_writes(run):
    assert run("--vehicles 1 --require-all")[0] == 1
    assert Path("out/routes.geojson").exists()


def test_a_missed_deadline_is_reported_in_minutes_and_fails_nothing(run):
    table(3000, name=["Clinic"], deadline=["07:10"]).to_csv("sites.csv", index=False)
    Path("fleet.csv").write_text("name,capacity,depot,available\nTruck,5,West,07:30\n")
    status, out, _ = run("--fleet fleet.csv --start 2026-05-06T07:00 --service-time 9.5min")
    assert status == 0
    assert "Late: 1 site\n  row 2 (Clinic): 35 min late" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--vehicles 0", "1 or more"),
        ("--vehicles many", "--vehicles"),
        ("--vehicles 1 --capacity nan", "--capacity is nan"),
        ("--vehicles 1 --service-time=-5min", "--service-time"),
        ("--vehicles 1 --time-limit 10", "with its unit"),
        ("--vehicles 1 --capacity 1 --single-trip", "at least 2 vehicles"),
        ("--vehicles 1 --vehicels 2", "--vehicels"),
        ("--fleet missing.csv", "missing.csv"),
        ("--vehicles 1 --out sites.csv", "sites.csv"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(run, words, message):
    status, out, err = run(words)
    assert (status, out, err.count("Error: ")) == (2, "", 1)
    assert message in err.partition("Error: ")[2]
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("text", "message"), [("name,lat,lon\n", "no "), ("name,lat\nA,45\n", "longitude")]
)
def test_a_table_without_sites_or_a_column_is_named(run, text, message):
    Path("sites.csv").write_text(text)
    status, _, err = run("--vehicles 1")
    assert status == 2
    assert "Error: sites.csv" in err
    assert message in err.partition("Error: ")[2]


def test_size_fleet_prints_both_counts_and_a_table(run):
    status, out, _ = run("--finish-within 15min", command="size-fleet")
    assert status == 0
    assert "found to finish within 15 min: 2.\nFewest that the lower bound allows: 2" in out
    assert "       1      23 min      23 min       no  ####" in out
    assert Path("fleet-sizes/fleet-sizes.svg").exists()


def test_size_fleet_shows_that_a_size_fails_by_its_deadlines(run):
    table(1000, 1100, 1200, deadline=["15min", "15min", "1min"]).to_csv("sites.csv", index=False)
    status, out, err = run("--finish-within 2h", command="size-fleet")
    assert status == 0
    assert "and keep the deadlines that can be kept: 2.\n" in out
    assert "allows: 2, so that is the minimum" in out
    assert "       1      32 min      32 min           1       no" in out
    assert "1 site(s) are late even if a vehicle drives straight there" in err
    assert ">1 late<" in Path("fleet-sizes/fleet-sizes.svg").read_text("utf-8")


def test_the_summary_names_the_people_and_the_sites_that_may_be_shared(run):
    table(1000, 2000, demand=[8, 1], Pessoas=[10, 90]).to_csv("sites.csv", index=False)
    out = run("--vehicles 3 --capacity 5 --iterations 300")[1]
    assert "Half of the people are served within 13 min, and nine tenths within 13 min." in out
    assert "a site that needs more than 5 may be shared" in out
    assert "Column 'Pessoas' was used as the number of people" in out
    out = run("--vehicles 3 --capacity 9 --iterations 300 --people-column none")[1]
    assert "Half of the amount" in out
    assert "shared" not in out
    assert "Pessoas" not in out


def test_a_plan_saved_before_sites_could_be_shared_still_prints(capsys):
    plan = read_plan(Path(__file__).parents[1] / "export" / "version_2")
    del plan.settings["split"], plan.settings["shared_above"]
    print_plan(plan)
    assert "a load is 400 in the demand's unit; reloads at" in capsys.readouterr().out


def test_the_demo_runs_on_a_console_that_knows_only_ascii(tmp_path):
    done = subprocess.run(
        [*COMMAND, "demo", "--iterations", "300"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "60 of 60 sites served" in done.stdout
    assert all(word in done.stdout for word in ("made up", "OpenStreetMap", "AequilibraE"))
    assert (tmp_path / "demo-plan/map.html").exists()


def test_copying_the_demo_spares_a_file_that_was_edited(tmp_path, capsys):
    command = ["demo", "--copy-to", str(tmp_path / "mine")]
    assert main(command) == main(command) == 0
    (tmp_path / "mine/sites.csv").write_text("mine")
    assert main(command) == 2
    assert "sites.csv is in the way" in capsys.readouterr().err
    assert (tmp_path / "mine/sites.csv").read_text() == "mine"


@pytest.mark.skipif(os.name == "nt", reason="Windows can't send Ctrl-C to one process")
def test_ctrl_c_during_the_search_writes_the_best_plan_so_far(tmp_path):
    command = [*COMMAND, "demo", "--time-limit", "5min", "--formats", "json"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "best finish" in line)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.stderr.read()
    assert process.returncode == 130
    assert json.loads((tmp_path / "demo-plan/plan.json").read_text())["sites_served"] == 60


@pytest.mark.parametrize("words", [[], ["plan"], ["batch"]])
def test_help_imports_no_heavy_library_and_fits_an_ascii_console(words):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *words, "--help"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=ascii_only)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Usage: relief-routing" in done.stdout
    assert "\\u25" not in done.stdout  # a box's corner, spelt out
    assert "cyclopts" in imported
    assert not imported & {"numpy", "pandas", "numba", "shapely", "folium", "requests", "dask"}
