"""No work is done twice, within a run or between runs, and no old plan passes for a new one."""

import shutil
from collections import Counter
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import relief_routing as rr
from relief_routing.study.folders import sole_use_of
from tests.ingest.roads.maps import Map, at, closure
from tests.ingest.roads.servers import Answer, reply, serving
from tests.street import depots, table

SWEEP = """
[sweep]
vehicles = [1, 2]
closures = [[], "slow.geojson"]
"""


def planned(engine):
    return engine.done.count("PlanJob")


def test_each_network_and_each_table_is_made_once(run, engine, inputs, caplog, monkeypatch):
    monkeypatch.setenv("RELIEF_ROUTING_CACHE", str(inputs / "sites.csv" / "no cache here"))
    (inputs / "speeds.toml").write_text("[speeds]\nresidential = 20")
    with caplog.at_level("INFO", "relief_routing"):
        run(f"""
            vehicles = 1
            {SWEEP}
            depots = ["depots.csv", "both.csv"]
            service_time = ["1min", "2min"]
            [[scenario]]
            profile = "speeds.toml"
        """)
    assert Counter(engine.done) == {"Prepared": 2, "TableJob": 5, "PlanJob": 17, "closed": 1}
    assert caplog.messages.count("Reading roads") == 2
    assert caplog.messages.count("Reading sites and depots") == 2


def test_a_rerun_with_nothing_new_starts_no_worker_and_touches_no_plan(
    run, engine, inputs, monkeypatch
):
    first = run(SWEEP + "seed = [0]")
    stamps = {path: path.stat().st_mtime_ns for path in Path("out").glob("*/plan.json")}
    (inputs / "sites.csv").touch()
    monkeypatch.setenv("RELIEF_ROUTING_OVERPASS_URL", "http://127.0.0.1:1")
    pd.testing.assert_frame_equal(run("service_time = 600\n" + SWEEP + "seed = [0]"), first)
    assert engine.done == []
    assert {path: path.stat().st_mtime_ns for path in stamps} == stamps


def test_a_study_that_was_moved_is_still_done(run, engine, inputs):
    run(SWEEP)
    shutil.copytree(inputs, "elsewhere")
    shutil.copytree("out", "elsewhere/out", ignore=shutil.ignore_patterns(".*"))
    for name in ("results.csv", "index.html"):
        Path("elsewhere/out", name).unlink()
    results = rr.batch("elsewhere/study.toml", out="elsewhere/out", formats="json")
    assert (planned(engine), set(results["status"])) == (4, {"ok"})


def test_only_what_is_new_changed_missing_or_damaged_is_planned(run, engine, inputs):
    run(SWEEP)
    run(SWEEP.replace("[1, 2]", "[1, 2, 3]"))
    assert planned(engine) == 2
    slower = closure(shapely.box(-10, -50, 1000, 50), speed_factor=[0.25])
    slower.to_file(inputs / "slow.geojson")
    assert run(SWEEP)["makespan_s"].tolist() == pytest.approx([2300, 2600, 1400, 1700], abs=0.5)
    assert planned(engine) == 2
    shutil.rmtree("out/vehicles-1-closures-none")
    Path("out/vehicles-2-closures-none/tables.json.gz").write_bytes(b"half")
    assert set(run(SWEEP)["status"]) == {"ok"}
    assert planned(engine) == 2


def test_a_change_in_a_shapefiles_attributes_is_seen(run, inputs):
    text = "vehicles = 1\nclosures = 'slow.shp'"
    for factor, makespan in ((0.5, 2400), (0.25, 2600)):
        slow = closure(shapely.box(-10, -50, 1000, 50), speed_fact=[factor])
        slow.to_file(inputs / "slow.shp")
        assert run(text)["makespan_s"].item() == pytest.approx(makespan, abs=0.5)


def test_a_lost_file_or_a_new_format_is_written_from_the_same_plan(run, engine):
    run("vehicles = 1", formats="gpx")
    Path("out/base/gpx/Vehicle-1.gpx").unlink()
    run("vehicles = 1", formats="gpx")
    assert Path("out/base/gpx/Vehicle-1.gpx").exists()
    run("vehicles = 1", formats="csv")
    assert Path("out/base/manifest.csv").exists()
    assert engine.done == []


def test_a_renamed_scenario_keeps_its_plan(run, engine):
    def named(one, two):
        return run(
            f"scenario = [{{name = '{one}', vehicles = 1}}, {{name = '{two}', vehicles = 2}}]"
        )

    named("a", "b")
    assert named("b", "a")["vehicles_used"].to_dict() == {"b": 1, "a": 2}
    assert engine.done == []
    assert not Path("out/outdated").exists()


def test_an_outdated_plan_is_set_aside_and_comes_back_when_the_mistake_is_mended(run, engine):
    run("vehicles = 1")
    assert run("vehicles = 1\nclosures = 'typo.json'")["status"].item() == "failed"
    assert [path.parent.as_posix() for path in Path().rglob("plan.json")] == ["out/outdated/base"]
    assert "outdated/ holds 1 plan" in Path("out/index.html").read_text("utf-8")
    assert run("vehicles = 1")["folder"].item() == "base"
    assert engine.done == []


def test_a_users_own_files_survive(run):
    run("vehicles = 1")
    Path("out/base/notes.txt").write_text("mine")
    Path("out/results.csv").write_text("my sums")
    run("vehicles = 2")
    assert Path("out/base/notes.txt").read_text() == "mine"
    assert [path.read_text() for path in Path("out/edited").iterdir()] == ["my sums"]
    assert len(rr.read_plan("out/base").vehicles) == 2
    assert not Path("out/outdated").exists()


@pytest.mark.parametrize(
    ("name", "message"), [("index.html", "in the way"), ("plan.json", "single")]
)
def test_a_folder_with_something_else_in_it_is_refused(run, name, message):
    Path("out").mkdir()
    Path("out", name).write_text("mine")
    with pytest.raises(rr.InputError, match=message):
        run("vehicles = 1")
    assert [path.name for path in Path("out").iterdir()] == [name]


def test_two_runs_cannot_share_a_folder(run):
    with sole_use_of(Path("out")), pytest.raises(rr.InputError, match="Another run"):
        run("vehicles = 1")


def test_tables_and_networks_from_python_are_known_by_their_content(inputs, engine):
    def study(east=2000, factor=0.5):
        slow = closure(shapely.box(-10, -50, 1000, 50), speed_factor=[factor])
        sites = table(1000, east)
        points = gpd.GeoDataFrame(geometry=gpd.points_from_xy(sites["lon"], sites["lat"]), crs=4326)
        network = rr.load_roads(inputs / "roads.osm")
        engine.done.clear()
        return rr.batch(
            {
                "sites": points,
                "depots": depots()[:1],
                "vehicles": [rr.Vehicle("Van")],
                "sweep": {"roads": [network, network.to_networkx()], "closures": [None, slow]},
            },
            out="out",
            formats="json",
        )

    first = study()
    # The graph has no speed limits, so it is driven at 25 km/h.
    assert first["makespan_s"].tolist() == pytest.approx([1400, 1500, 1488, 1632], abs=0.5)
    assert first["scenario"][1] == "roads=RoadNetwork 1, closures=GeoDataFrame 1"
    assert engine.done.count("Prepared") == 2
    for changes, count in (({}, 0), ({"factor": 0.25}, 2), ({"factor": 0.25, "east": 2001}, 4)):
        study(**changes)
        assert planned(engine) == count


@pytest.mark.parametrize("status", [200, 403])
def test_a_server_is_asked_once_for_all_scenarios(run, inputs, monkeypatch, status):
    town = Map(inputs)
    town.road((0, 0), (6000, 0))
    answer = reply(town.elements()) if status == 200 else Answer(status=status)
    with serving(answer) as server:
        monkeypatch.setenv("RELIEF_ROUTING_OVERPASS_URL", server.url)
        for runs in (1, 2):
            results = run(SWEEP, base="sites = 'sites.csv'\ndepots = 'depots.csv'\nrefresh = true")
            assert set(results["status"]) == {"ok" if status == 200 else "failed"}
            assert len(server.requests) == runs


def test_scenarios_share_travel_times_only_if_their_vehicles_and_closures_are_read_alike(
    run, inputs
):
    ((lon, lat),) = at((3000, 0))
    (inputs / "weak.csv").write_text(f"lat,lon,max_weight_t\n{lat},{lon},5\n")
    results = run("""
        vehicles = 1
        closures = "weak.csv"
        [[scenario]]
        vehicle_weight = 3
        [[scenario]]
        vehicle_weight = 12
        [[scenario]]
        vehicle_weight = 12
        swap_lat_lon = "closures"
    """)
    assert results["sites_served"].tolist()[-3:] == [3, 2, 3]
