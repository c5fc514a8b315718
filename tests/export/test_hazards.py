"""Each hazard that a route meets is on the sheet, on the map and in the GIS files.

The plan is the sample of format version 3. A lorry crosses a ford to a farm and back, and a pickup
of unknown weight crosses a weak bridge to a village.
"""

import json
from pathlib import Path

import pyogrio
import pytest

import relief_routing as rr

FORD = "ford 0.2 m deep on Farm Lane (44.99550, 20.02543)"


@pytest.fixture(scope="module")
def plan():
    return rr.read_plan(Path(__file__).with_name("version_3"))


@pytest.fixture(scope="module")
def folder(plan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hazards")
    plan.save(folder)
    return folder


def test_format_version_3_still_loads(plan):
    fords = plan.hazards[plan.hazards["kind"] == "ford"]
    assert (
        fords[["vehicle", "value", "description"]].to_numpy().tolist() == [["Lorry", 0.2, FORD]] * 2
    )
    assert fords["sequence"].isna().tolist() == [False, True]
    lorry, pickup = plan.vehicles.to_dict("records")
    assert (lorry["weight_t"], lorry["height_m"], pickup["four_wheel_drive"]) == (12, 3.6, True)
    assert plan.closures["max_weight_t"].tolist() == [20]
    assert plan.start.tzinfo.key == "America/Santiago"


def test_the_sheet_names_each_hazard_before_the_stop_that_it_leads_to(folder, open_page):
    page = open_page(folder / "sheets" / "Lorry.html")
    rows = page.locator("tr.hazard, tr.stop, tr.end").all_inner_texts()
    assert [FORD in row for row in rows] == [True, False, True, False]
    assert "Roads chosen for 12 t, 3.6 m high" in page.inner_text("header")
    assert page.locator(".sketch .hazard").count() == 1


def test_the_map_shows_each_hazard_once_and_then_only_the_chosen_vehicles(folder, open_page):
    page = open_page(folder / "map.html")
    markers = page.locator(".leaflet-marker-icon:has(.hazard)")
    assert markers.count() == 2
    page.locator("#timeline .vehicle").first.click()
    markers.click()
    assert page.inner_text(".card").split("\n")[0] == FORD[0].upper() + FORD[1:]
    page.locator("#show-all").click()
    page.get_by_title("Culvert").click()
    assert "closed to vehicles over 20 t" in page.locator(".card").last.inner_text()


def test_the_gis_files_have_the_hazards_if_there_are_any(folder, saved, plan):
    features = json.loads((folder / "route_hazards.geojson").read_text("utf-8"))["features"]
    layer = pyogrio.read_dataframe(folder / "plan.gpkg", layer="hazards")
    kinds = [feature["properties"]["kind"] for feature in features]
    assert kinds == layer["kind"].tolist() == ["ford", "ford", "weight_limit", "weight_limit"]
    assert not (saved / "route_hazards.geojson").exists()
