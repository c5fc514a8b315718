"""The plugin and the GeoPackage's styles, in real QGIS with no screen. QGIS starts once."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import relief_routing as rr
from relief_routing.cli.qgis_plugin_command import qgis_plugin
from tests.export.plans import small_plan
from tests.needs import REPOSITORY, program

DEMO = REPOSITORY / "data" / "demo"
VEHICLE = 'O\'Neil <1> & "co"'
SILENT_PROGRAM = f"""#!{sys.executable}
import json, os, signal, sys
print(json.dumps({{"pid": os.getpid(), "variables": list(os.environ), "arguments": sys.argv[1:]}}))
signal.pause()
"""


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("qgis")


@pytest.fixture(scope="module")
def report(work):
    python = Path(program("qgis")).with_name("python3")
    qgis_plugin(out=work)
    small_plan(vehicle=VEHICLE).save(work / "small", formats="gpkg")
    (work / "silent").write_text(SILENT_PROGRAM)
    (work / "silent").chmod(0o755)
    done = subprocess.run(
        [python, Path(__file__).with_name("inside_qgis.py"), work, DEMO],
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(work)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return json.loads((work / "report.json").read_text())


def test_the_zip_installs_and_uninstalls_a_tool(report):
    assert (report["installed"], report["tool"]) == (True, "Plan relief routes")
    assert (report["unloaded"], report["tool_remains"]) == (True, False)


def test_it_plans_the_selected_sites_from_layers_in_other_crs(report):
    assert report["demo"].get("error") is None
    results = report["demo"]["results"]
    plan = rr.read_plan(results["OUTPUT"])
    assert (results["SITES_TOTAL"], results["SITES_SERVED"]) == (12, 11)
    assert results["MAKESPAN_S"] == plan.makespan
    assert plan.unserved["site_id"].tolist() == ["000"]
    stops, sites = plan.stops.sort_values("site_id"), pd.read_csv(DEMO / "sites.csv")[:12]
    assert stops["name"].tolist() == sites["name"].tolist()
    assert stops.get_coordinates().to_numpy() == pytest.approx(sites[["lon", "lat"]], abs=1e-6)
    assert plan.depots["name"].tolist() == ["Bodega Coquimbo", "Bodega La Serena"]
    assert plan.stops["delivered"].sum() == 22
    assert plan.vehicles["capacity"].tolist() == [6.5, 6.5]
    assert (plan.settings["return_to_depot"], plan.settings["seed"]) == (True, 7)
    assert (plan.settings["method"], plan.settings["speed_factor"]) == ("approximation", 0.5)


def test_it_adds_styled_layers_with_the_points_on_top(report):
    layers = dict(report["demo"]["layers"])
    assert list(layers) == ["Depots", "Stops", "Routes", "Closures (areas)", "Roads"]
    assert (layers["Depots"]["features"], layers["Stops"]["features"]) == (2, 12)
    assert layers["Routes"]["legend"] == {"Camión 1": "#004488", "Camión 2": "#d55e00"}
    assert {"#004488", "#d55e00"} <= set(layers["Routes"]["drawn"])


def test_it_shows_progress(report):
    steps = report["demo"]["progress"]
    assert len(steps) > 3
    assert (steps, steps[-1]) == (sorted(steps), 100)
    assert "Writing the files" in report["demo"]["log"]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("bad_input", "\"Service time at a site\": 'soon' is not a duration"),
        ("no_crs", "The layer depots has no CRS"),
        ("no_program", ".zip: Permission denied. Choose the program under Settings"),
        ("same_folder", "Remove those layers, or choose another folder"),
    ],
)
def test_an_error_is_shown_in_our_words(report, case, message):
    shown = "\n".join([report[case]["error"], *report[case]["log"]])
    assert message in shown
    assert "Traceback" not in shown


def test_the_programs_error_is_the_tools_error(report):
    shown = [report["bad_input"]["error"], *report["bad_input"]["log"]]
    assert any(line.startswith('"Service time at a site": ') for line in shown)


def test_cancel_stops_the_program_chosen_in_the_settings(report):
    assert "results" not in report["cancelled"]
    child = json.loads(next(line for line in report["cancelled"]["log"] if line.startswith("{")))
    with pytest.raises(ProcessLookupError):
        os.kill(child["pid"], 0)
    assert not {"PYTHONHOME", "PYTHONPATH", "GDAL_DRIVER_PATH"} & set(child["variables"])
    expected = {"--vehicles=3", "--capacity=1200.5", "--closures=closures-1.geojson"}
    assert expected < set(child["arguments"])


def test_the_geopackage_opens_styled(report):
    layers = report["geopackage"]
    assert layers["routes"]["legend"] == {VEHICLE: "#004488", "Truck 2": "#d55e00"}
    assert {"#004488", "#d55e00", "#ffc400", "#c4001a"} <= set(layers["stops"]["drawn"])
    assert "#14202b" in layers["depots"]["drawn"]
    assert "#c4001a" in layers["closed_points"]["drawn"]
    assert "#b87d00" in layers["closed_lines"]["drawn"]
    assert all(layer["drawn"] for layer in layers.values())
    assert [name for name, layer in layers.items() if layer["labelled"]] == [
        "depots",
        "stops",
        "roads",
    ]
