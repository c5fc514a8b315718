import json
import shutil
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pandas as pd
import pytest
from geopandas.testing import assert_geodataframe_equal

import relief_routing as rr
from tests.export.plans import AWKWARD_NAMES, nothing_served, small_plan
from tests.wording import said

VERSION_1 = Path(__file__).parent / "version_1"


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "plan")


def test_plan_json(saved):
    summary = json.loads((saved / "plan.json").read_text("utf-8"))
    expected = {"format_version": 3, "makespan_s": 3900, "lower_bound_s": 3659}
    assert summary.items() >= {**expected, "sites_total": 6, "sites_served": 4}.items()
    assert summary["unserved"][1] == {
        "row": 7,
        "site_id": "D",
        "name": "Nowhere",
        "reason": "It has no position.",
    }
    assert [(site["site_id"], site["late_s"]) for site in summary["late"]] == [("A", 900)]
    assert [vehicle["finish_s"] for vehicle in summary["vehicles"]] == [3900, 2400, None]
    assert summary["warnings"] == ["Clinic São José is listed twice."]
    assert (summary["version"], summary["settings"]["capacity"]) == (rr.__version__, 10)


@pytest.mark.parametrize(
    "plan",
    [
        small_plan(site=" ".join(AWKWARD_NAMES), vehicle="007"),
        replace(small_plan(), start=datetime(2026, 5, 6, 7, tzinfo=timezone(timedelta(hours=-3)))),
        nothing_served(),
    ],
    ids=["awkward", "clock", "empty"],
)
def test_a_plan_comes_back_whole_whatever_the_formats(tmp_path, plan):
    plan.save(tmp_path, formats="json")
    loaded = rr.read_plan(tmp_path)
    for name in ("routes", "stops", "depots", "roads", "closures"):
        assert_geodataframe_equal(getattr(loaded, name), getattr(plan, name).reset_index(drop=True))
    pd.testing.assert_frame_equal(loaded.vehicles, plan.vehicles.reset_index(drop=True))
    for name in (
        "makespan",
        "lower_bound",
        "start",
        "settings",
        "warnings",
        "warning_messages",
        "site_reasons",
        "depot_reasons",
    ):
        assert getattr(loaded, name) == getattr(plan, name)


def test_a_file_name_that_is_no_text_does_not_stop_any_format(tmp_path):
    plan, name = small_plan(), "caf\udce9.csv"
    stops = plan.stops.assign(reason=pd.Series([name] * 6, dtype=object))
    replace(plan, stops=stops, warnings=(name,), settings={"sites": name}).save(tmp_path)
    loaded = rr.read_plan(tmp_path)
    assert (loaded.settings["sites"], loaded.stops["reason"][5]) == (name, "caf?.csv")


def test_the_same_plan_gives_the_same_plan_json(saved, tmp_path):
    rr.read_plan(saved).save(tmp_path, formats="json")
    assert (tmp_path / "plan.json").read_bytes() == (saved / "plan.json").read_bytes()


def test_format_version_1_still_loads_and_saves(tmp_path):
    plan = rr.read_plan(VERSION_1)
    assert (plan.makespan, plan.lower_bound, plan.sites_served) == (3900, 3659, 4)
    assert plan.stops.loc[0, ["site_id", "name", "people"]].tolist() == [
        "007",
        "Clinic São José",
        120,
    ]
    assert plan.routes.geometry[1].wkt == "LINESTRING (10.02 45, 10.02 45.01, 10.01 45.01)"
    assert tmp_path / "gpx" / "Truck-1.gpx" in plan.save(tmp_path)
    again = rr.read_plan(tmp_path)
    assert [(each.code, str(each)) for each in again.warning_messages] == [
        ("uncoded", "Clinic São José is listed twice.")
    ]
    assert {row: str(why) for row, why in again.site_reasons.items()} == {
        6: "A closure covers it.",
        7: "It has no position.",
    }


def test_format_version_2_still_loads_with_its_codes():
    plan = rr.read_plan(VERSION_1.with_name("version_2"))
    far = plan.site_reasons[3]
    assert (plan.sites_served, far.code, far.option) == (1, "place_too_far", "max_road_distance")
    assert plan.unserved["reason"].tolist() == [said(far)]
    assert "--max-road-distance" in said(far)
    assert [each.code for each in plan.warning_messages] == ["depot_not_used"]
    assert plan.warning_messages[0].values["reason"] == plan.depot_reasons[3]
    assert (plan.settings["split"], plan.site_people[2]) == ("large", 120)
    assert plan.stops["delivered"].dropna().tolist() == [400, 400]


@pytest.mark.parametrize(
    "damage", [{"template": "{absent}"}, {"template": "{name:rows"}, {"values": 5}, {"template": 5}]
)
def test_a_damaged_message_is_explained(folder, damage):
    summary = json.loads((folder / "plan.json").read_bytes())
    summary["messages"]["warnings"][0] |= damage
    (folder / "plan.json").write_text(json.dumps(summary))
    with pytest.raises(rr.InputError, match="damaged"):
        rr.read_plan(folder)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_plan_json_may_have_been_through_an_editor(folder, encoding):
    path = folder / "plan.json"
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert rr.read_plan(folder).warnings == ("Clinic São José is listed twice.",)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("plan.json", None, "Give the folder that holds plan.json"),
        ("tables.json.gz", None, "tables.json.gz"),
        ("plan.json", b'{"format_version": 1, "makes', "damaged"),
        ("plan.json", b'{"format_version": 1, "makespan_s": NaN}', "NaN is not a number"),
        ("plan.json", b"[]", "not a saved plan"),
        ("plan.json", b'{"format_version": 4}', "version 4.*Upgrade"),
        ("tables.json.gz", b"\x1f\x8b", "belongs to another plan"),
    ],
)
def test_a_damaged_folder_is_explained(folder, name, content, message):
    (folder / name).unlink()
    if content:
        (folder / name).write_bytes(content)
    with pytest.raises(rr.InputError, match=message):
        rr.read_plan(folder)
