"""What a study's file means, and how its mistakes are named."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import relief_routing as rr
from relief_routing.ingest.roads.profile.speeds import read_profile
from relief_routing.study.spec import read_spec
from tests.ingest.roads.maps import Map
from tests.study.conftest import BASE


def seconds(*values):
    return pytest.approx(list(values), abs=0.5)


def test_the_sweep_is_crossed_and_single_cases_follow(run):
    results = run("""
        vehicles = 3
        [sweep]
        vehicles = [1, 2]
        closures = [[], "cut.geojson", ["cut.geojson", "slow.geojson"]]
        [[scenario]]
        name = "east_too"
        depots = "both.csv"
    """)
    assert results["vehicles"].tolist() == [1, 1, 1, 2, 2, 2, 3]
    assert results["closures"].tolist()[:3] == ["none", "cut.geojson", "cut.geojson + slow.geojson"]
    assert results["depots"].tolist() == ["depots.csv"] * 6 + ["both.csv"]
    assert results["makespan_s"].tolist() == seconds(2300, 1400, 1500, 1400, 800, 900, 800)
    assert results["lower_bound_s"].tolist() == results["makespan_s"].tolist()
    assert results["sites_served"].tolist() == [3, 2, 2, 3, 2, 2, 3]
    assert results.index[[1, 6]].tolist() == ["vehicles=1, closures=cut.geojson", "east_too"]
    assert rr.read_plan("out/east_too").depots["vehicles"].tolist() == [2, 1]
    saved = pd.read_csv("out/results.csv", index_col="scenario")
    pd.testing.assert_frame_equal(
        saved.iloc[:, :-2], results.iloc[:, :-2], check_dtype=False, check_index_type=False
    )


def test_a_study_of_version_1_opens_whole(inputs, engine):
    shutil.copy(Path(__file__).with_name("version_1.toml"), inputs)
    (inputs / "fleet.csv").write_text("name,count,capacity\nVan,3,1\n")
    results = rr.batch(inputs / "version_1.toml", out="out", formats="json")
    assert results["makespan_s"].tolist() == seconds(1400, 1500, 800, 900, 800, 3200, 1900)
    assert results["folder"].tolist()[-4:] == [
        *("vehicles-2-closures-slow-geojson", "vans", "Late-truck", "return_to_depot-true"),
    ]
    late = rr.read_plan("out/Late-truck")
    assert (late.vehicles["vehicle"].tolist(), late.start.hour) == (["Truck"], 7)


def test_a_study_with_nothing_to_vary_is_one_plan(run):
    assert run("vehicles = 1")["folder"].to_dict() == {"base": "base"}


def test_each_scenario_keeps_to_the_roads_that_fit_its_vehicles(run, inputs):
    town = Map(inputs)
    town.road((0, 0), (1000, 0), (2000, 0), (3000, 0))
    town.road((3000, 0), (3100, 0), bridge="yes", maxweight="3.5")
    town.road((3100, 0), (5000, 0))
    town.save().replace(inputs / "roads.osm")
    results = run("""
        vehicles = 1
        sweep.vehicle_weight = [2, 12]
        scenario = [{ vehicles = [{ weight_t = 12 }] }]
    """)
    assert results["sites_served"].tolist() == [3, 2, 2]


def test_an_empty_text_restores_the_default(run):
    results = run('vehicles = 1\ncapacity = 1\n[sweep]\ncapacity = [1, ""]')
    assert results["makespan_s"].to_dict() == pytest.approx(
        {"capacity=1": 2900, "capacity=default": 2300}, abs=0.5
    )
    assert Path("out/results.csv").read_text("utf-8").splitlines()[1].startswith("capacity=1,1,ok")


def test_none_is_no_file_as_in_the_results(run):
    results = run("vehicles = 1\nsweep.closures = ['none', ['cut.geojson', '']]")
    assert results["sites_served"].tolist() == [3, 2]


def test_a_scenarios_own_limit_on_the_search_is_its_only_one(run):
    run("vehicles = 1\ntime_limit = '1s'\n[[scenario]]\nname = 'rounds'\niterations = 9")
    run("vehicles = 1\niterations = 9\n[[scenario]]\nname = 'clock'\ntime_limit = '1s'")
    for folder, limits in (("outdated/rounds", (None, 9)), ("clock", (1, None))):
        settings = rr.read_plan(Path("out", folder)).settings
        assert (settings["time_limit_s"], settings["iterations"]) == limits


def test_a_count_never_silently_replaces_a_fleet_table(run, inputs):
    (inputs / "fleet.csv").write_text("name,capacity\nVan,1\n")
    results = run("""
        fleet = "fleet.csv"
        scenario = [{name = "unclear", vehicles = 2}, {name = "clear", vehicles = 2, fleet = ""}]
    """)
    assert results["status"].tolist() == ["failed", "ok"]
    assert "both vehicles and fleet" in results["error"]["unclear"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vehicels = 2", "study.toml line 4: there is no key vehicels. Did you mean vehicles?"),
        ("time-limit = '1s'", "Did you mean time_limit?"),
        ("VEHICLES = 2", "Did you mean vehicles?"),
        ("[sweep]\ncapcity = [1]", "line 5: there is no key capcity. Did you mean capacity?"),
        ("[[scenario]]\nnmae = 'a'", "Did you mean name?"),
        ("[[scenarios]]\nname = 'a'", "line 4: there is no key scenarios. Did you mean scenario?"),
        ("[sweeps]\nseed = [1]", "Did you mean sweep?"),
        ("vehicles = [{cuont = 2}]", "a vehicle has no key cuont. Did you mean count?"),
        ("single_trip = true", "set multi_trip to false"),
        ("out = 'there'", "give it as `out`"),
        ("vehicles = [4, 8]", "line 4: vehicles takes one value. To try several, put it under"),
        ("[sweep]\nseed = 3", "A value for every scenario goes above"),
        ("[sweep]\nseed = []", "one value or more"),
        ("[[sweep]]\nseed = [1]", "write [sweep] once"),
        ("[scenario]\nname = 'a'", "double brackets"),
        ("[sweep]\nseed = [1, 1]", "2 scenarios called 'seed=1'"),
        ("time_limit = 10s", "line 4, column 16). Put texts and durations in straight quotes"),
        ('closures = "maps\\flood.json"', "Write paths with /"),
        ('closures = "C:\\Users"', "write paths with /"),
        ("seed =\xa01", "It has no-break spaces"),
        ("format_version = 2", "needs a newer relief-routing"),
        (f"[sweep]\nseed = {list(range(101))}\nvehicles = {list(range(100))}", "10,100 scenarios"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_in_the_file_is_named_and_nothing_is_written(run, text, message):
    with pytest.raises(rr.InputError) as error:
        run(text)
    assert message in str(error.value)
    assert not Path("out").exists()


def test_every_misspelt_key_is_named_at_once(run):
    with pytest.raises(rr.InputError, match=r"line 4.*vehicles\?\n.*line 6.*seed\?"):
        run("vehicle = 1\n[sweep]\nseeds = [1]")


def test_a_fault_has_its_own_line_among_the_keys_other_lines(run):
    with pytest.raises(rr.InputError) as error:
        run("""capacity = 1  # seed = [1, 2]
            [sweep]
            capacity = [1, 2]
            vehicles = [
                [{ count = 1 }],
                [{ count = 1 },
                 { cuont = 1 }],
            ]
            seed = 3
            [[scenario]]
            name = "seed = [1]"
            seed = 1
            [[scenario]]
            "seed" = [1, 2]
            [[scenario.vehicles]]
            cuont = 2
            [[scenario]]
            seed = [1, 2]
        """)
    assert [part.file for part in error.value.message.parts] == [
        f"study.toml line {number}" for number in (10, 12, 17, 19, 21)
    ]


@pytest.mark.parametrize(
    ("text", "encoding", "message"),
    [
        (f'{BASE}name = "予備の案"', "cp932", "not in the encoding UTF-8. It may be in cp932"),
        ('name = "成功"', "cp950", "not in the encoding UTF-8"),
        ("[speeds]\nгрунт = 5", "cp1251", "not in the encoding UTF-8"),
        ("seed = 1", "utf-16-le", "not in the encoding UTF-8"),
        ("time_limit = 10s  # camión", "cp1252", "not valid TOML"),
    ],
)
@pytest.mark.parametrize("read", [read_spec, read_profile])
def test_a_syntax_error_is_blamed_on_the_encoding_if_that_is_its_cause(
    tmp_path, read, text, encoding, message
):
    (tmp_path / "file.toml").write_text(text, encoding=encoding)
    with pytest.raises(rr.InputError, match=message):
        read(tmp_path / "file.toml")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("vehicles = 0", "1 or more"),
        ("vehicles = '2'", "1 or more, without quotes"),
        ("vehicles = {count = -1}", "count is -1"),
        ("service_time = '10'", "`service_time`: '10' is not a duration"),
        ("close_bridges = 'no'", "`close_bridges` is 'no'"),
        ("geocoder_area = 5", "`geocoder_area` must be a text"),
        ("start = 2026-05-06", "`start`"),
        ("sites = ''", "It has no sites"),
        ("sites = 3", "must be a file's path"),
        ("roads = 3", "roads must be the path"),
        ("closures = [3]", "closures takes paths"),
        ("depots = 'none.csv'", "none.csv was not found"),
        ("closures = 'none.gpkg'", "there is no file"),
        ("capacity = 1\nmulti_trip = false", "at least 3 vehicles"),
    ],
)
def test_a_bad_scenario_stops_no_other(run, line, message):
    results = run(f"vehicles = 1\n[[scenario]]\nname = 'bad'\n{line}\n[[scenario]]\nname = 'good'")
    assert results["status"].to_dict() == {"bad": "failed", "good": "ok"}
    assert message in results["error"]["bad"]
    assert not Path("out/bad").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows(inputs, engine, encoding):
    (inputs / "data").mkdir()
    (inputs / "sites.csv").rename(inputs / "data/sites.csv")
    text = BASE.replace('"sites.csv"', "'data\\sites.csv'") + "vehicles = 1 # camión\n"
    (inputs / "study.toml").write_text(text, encoding=encoding, newline="\r\n")
    results = rr.batch(inputs / "study.toml", out="out", formats="json")
    assert results["makespan_s"].tolist() == seconds(2300)


def test_a_name_in_a_legacy_code_page_is_refused(inputs):
    (inputs / "study.toml").write_text("depots = 'depósitos.csv'", encoding="cp1252")
    with pytest.raises(rr.InputError, match=r"line 1: .* Save the file as UTF-8"):
        rr.batch(inputs / "study.toml", out="out")


def test_names_become_distinct_folders_inside_the_output(run):
    names = ["../up", "A", "a", "outdated", "CON", "results.csv", "洪水" * 60]
    results = run("vehicles = 1\n" + "".join(f"[[scenario]]\nname = '{name}'\n" for name in names))
    assert results["folder"].tolist() == [
        *("up", "A", "a_2", "outdated_2", "scenario-CON", "results-csv", "洪水" * 30),
    ]
    assert len(list(Path().rglob("plan.json"))) == len(list(Path("out").glob("*/plan.json"))) == 7
