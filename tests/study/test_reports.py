"""What the command prints and exits with, and the page in a real browser."""

import csv
import sys
from pathlib import Path

import pytest

from relief_routing.cli.main import main
from relief_routing.errors import ServiceError
from relief_routing.study.jobs import PlanJob

SWEEP = '[sweep]\nvehicles = [1, 2, 3]\nclosures = [[], "cut.geojson"]\n'


@pytest.fixture
def command(write_study, engine, capsys):
    def run(text, *flags):
        status = main(
            ["batch", str(write_study(text)), "--out", "out", "--formats", "json", *flags]
        )
        return status, *capsys.readouterr()

    return run


def test_the_summary_warns_against_comparing_plans_that_serve_fewer(command):
    status, out, _ = command(SWEEP)
    assert status == 0
    assert "vehicles=1, closures=cut.geojson      23 min      23 min        2 of 3" in out
    assert "may end sooner without being better" in out
    status, out, _ = command(SWEEP, "--require-all")
    assert status == 1
    assert "6 scenarios: 6 planned earlier." in out


def test_one_cause_is_one_error_for_all_the_scenarios_that_it_fails(command):
    status, out, err = command(SWEEP.replace("cut.", "gone."))
    assert (status, err.count("Error: ")) == (2, 1)
    assert "Error: study.toml, scenario 'vehicles=1, closures=gone.geojson' and 2 more: " in err
    assert "6 scenarios: 3 planned and 3 failed." in out


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (ServiceError("Died."), 3, "Died."),
        (MemoryError(), 2, "memory"),
        (KeyError(7), 2, "KeyError: 7"),
    ],
)
def test_any_error_on_a_worker_is_a_result_and_no_traceback(
    command, monkeypatch, error, status, message
):
    def fail(*_):
        raise error

    monkeypatch.setattr(PlanJob, "__call__", fail)
    exited, _, err = command("vehicles = 1")
    assert exited == status
    assert message in err
    assert "Traceback" not in err


def test_a_bare_number_of_seconds_gets_a_warning(command, run, caplog):
    results = run("vehicles = 1\nsweep.service_time = [10, '10min']")
    assert results["warnings"].notna().tolist() == [True, False]
    assert "See the column warnings, for 1 of 2 scenarios" in caplog.text
    assert "service_time = 10 is read as seconds" in command("vehicles = 1\nservice_time = 10")[2]


@pytest.mark.parametrize(
    "flags", [("--workers", "0"), ("--scheduler", ""), ("--workers", "2", "--scheduler", "x")]
)
def test_bad_flags_are_refused_before_anything_is_written(command, flags):
    status, _, err = command("vehicles = 1", *flags)
    assert status == 2
    assert f"Error: {flags[0]} is" in err
    assert not Path("out").exists()


def test_without_dask_the_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = command("vehicles = 1", "--scheduler", "tcp://127.0.0.1:1")
    assert status == 2
    assert "[cluster]" in err


def test_the_page_charts_the_sweep_and_links_to_each_map(run, open_page):
    name = "=1+1 <img src=x onerror=alert(1)> {{ 2+3 }}"
    run(f'{SWEEP}[[scenario]]\nname = "{name}"\nvehicles = 1\n[[scenario]]\nvehicles = 0', "map")
    page = open_page(Path("out/index.html").resolve())
    assert page.locator("tbody th").all_inner_texts()[-2:] == [name, "vehicles=0"]
    assert "1 or more" in page.locator("tr.failed").inner_text()
    assert page.locator("tr.short").count() == page.locator("circle[fill='#fff']").count() == 3
    spots = [circle.bounding_box() for circle in page.locator("circle").all()]
    assert [spot["x"] for spot in spots[:3]] == sorted({spot["x"] for spot in spots})
    heights = [spot["y"] for spot in spots[:3]]  # 2300, 1400 and 1100 s
    assert (heights[1] - heights[0]) / (heights[2] - heights[1]) == pytest.approx(3, rel=0.02)
    bars = [bar.bounding_box()["width"] for bar in page.locator(".bar div:not(.bound)").all()]
    assert bars[1] / bars[0] == pytest.approx(1400 / 2300, rel=0.01)
    page.locator("circle").nth(3).click()
    assert page.url.endswith("/vehicles-1-closures-cut-geojson/map.html")
    page.go_back()
    page.get_by_role("link", name=name).click()
    assert "38 min" in page.locator("body").inner_text()
    with Path("out/results.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.DictReader(file))[-2]["scenario"] == f"'{name}"
