"""Every front end follows from the one declaration of each option."""

import inspect
import re
import subprocess
import sys

import pytest

import relief_routing as rr
from relief_routing.cli.flags import flag_of, flag_wording
from relief_routing.cli.main import app
from relief_routing.options.declared import OPTIONS, Settings
from relief_routing.qgis_plugin.dialog import dialog_fields
from relief_routing.study.spec import KEYS
from tests.needs import REPOSITORY, unavailable


@pytest.mark.parametrize("function", [rr.plan, rr.size_fleet])
def test_each_option_is_in_the_signature_with_its_default_and_in_the_docstring(function):
    parameters = inspect.signature(function).parameters
    defaults = {name: parameters[name].default for name in OPTIONS}
    assert Settings(**defaults).values == Settings().values
    entries = dict(re.findall(r"^(\w+)\n((?:    .*\n)+)", inspect.getdoc(function), re.MULTILINE))
    assert entries.keys() >= OPTIONS.keys()
    assert "seconds" in entries["service_time"]
    assert "metres" in entries["max_road_distance"]


def test_each_option_is_a_flag_a_key_and_a_field():
    flags = {argument.name for argument in app["plan"].assemble_argument_collection()}
    assert flags >= set(map(flag_of, OPTIONS))
    assert set(KEYS) == {"sites", "depots", *OPTIONS}
    without_a_field = OPTIONS.keys() - {field["option"] for field in dialog_fields(flag_wording)}
    assert without_a_field == {
        "lat_column",
        "lon_column",
        "position_column",
        "sheet",
        "crs",
        "encoding",
        "status_column",
        "speed_factor_column",
        "max_weight_column",
        "max_height_column",
    }


def test_mypy_sees_a_wrong_type_and_a_misspelt_keyword(tmp_path):
    try:
        import mypy  # noqa: F401
    except ImportError:
        unavailable("needs mypy")
    (tmp_path / "script.py").write_text(
        "import relief_routing as rr\n"
        "rr.plan('s', 'd', vehicles=[rr.Vehicle()], service_time='5min', closures=['a', 'b'])\n"
        "rr.plan('s', 'd', seed='one')\n"
        "rr.size_fleet('s', 'd', finish_within='1h', sead=1)\n"
    )
    command = [sys.executable, "-m", "mypy", tmp_path / "script.py"]
    said = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True).stdout
    assert re.findall(r'script.py:(\d): error: Argument "(\w+)"', said) == [
        ("3", "seed"),
        ("4", "sead"),
    ]


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [("servce_time", "Did you mean service_time?"), ("single_trip", "set multi_trip to false.")],
)
def test_a_misspelt_keyword_gets_advice(keyword, advice):
    for call in (rr.plan, lambda *a, **k: rr.size_fleet(*a, finish_within="1h", **k)):
        with pytest.raises(rr.InputError) as caught:
            call("sites.csv", "depots.csv", **{keyword: None})
        assert str(caught.value).endswith(advice)
        assert caught.value.message.code == "unknown_option"


@pytest.mark.parametrize(
    "name", [name for name in OPTIONS if name not in ("fleet", "roads", "closures")]
)
def test_a_value_that_fails_its_check_names_its_option(name):
    with pytest.raises(rr.InputError) as caught:
        Settings(**{name: [" "]})
    assert caught.value.message.option == name
    assert f"`{name}`" in str(caught.value)


def test_the_settings_of_a_plan_are_json_values_that_name_no_folder_and_no_key():
    settings = Settings(
        capacity=float("inf"),
        service_time="1.5min",
        roads="/home/me/city.osm.pbf",
        closures="/home/me/flood.geojson",
        sheet=["A", "depots:B"],
        crs=32722,
        geocoder="https://me:secret@example.org/geo?key=secret",
    )
    assert settings.record == {
        "split": "large",
        "capacity": None,
        "multi_trip": True,
        "return_to_depot": False,
        "service_time_s": 90,
        "loading_time_s": 0,
        "roads": "city.osm.pbf",
        "place": None,
        "closures": ["flood.geojson"],
        "close_bridges": False,
        "profile": None,
        "speed_factor": 1,
        "max_road_distance_m": 500,
        "method": "best",
        "iterations": None,
        "seed": 0,
        "sheet": ["A", "depots:B"],
        "crs": "32722",
        "geocoder": "https://example.org/geo",
    }
    sent = settings.without_sources()
    assert (sent.record, sent.service_time) == (settings.record, 90)
    assert not re.search("home|secret", repr(sent.values))


def test_the_water_depth_is_saved_only_if_it_is_not_the_default():
    assert "max_water_depth_m" not in Settings(max_water_depth=0.3).record
    assert Settings(max_water_depth=0).record["max_water_depth_m"] == 0
