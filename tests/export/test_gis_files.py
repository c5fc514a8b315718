"""The GeoJSON and the GeoPackage, as RFC 7946 and the system's own GDAL see them."""

import json
import re
import subprocess
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest

from tests.export.plans import across_the_antimeridian, nothing_served, small_plan
from tests.needs import program


def features(path):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    collection = json.loads(path.read_text("utf-8"), parse_constant=refuse)
    assert collection.keys() == {"type", "features"}
    return collection["features"]


def ogrinfo(path, layer):
    done = subprocess.run(
        [program("ogrinfo"), "-ro", "-so", path, layer], capture_output=True, text=True, check=True
    )
    assert done.stderr == ""
    lines = re.findall(r"^([\w ]+): ([A-Za-z ]*[a-z]|\d+)", done.stdout, re.MULTILINE)
    return dict(lines)


@pytest.mark.parametrize("container", ["{}.geojson", "plan.gpkg"])
@pytest.mark.parametrize(
    ("layer", "expected"),
    [
        ("routes", {"Geometry": "Line String", "Feature Count": "3", "vehicle": "String"}),
        ("routes", {"trip": "Integer", "duration_s": "Real", "distance_m": "Real"}),
        ("stops", {"Geometry": "Point", "Feature Count": "6", "site_id": "String"}),
        ("stops", {"sequence": "Integer", "arrival_s": "Real", "people": "Integer"}),
        ("depots", {"Geometry": "Point", "Feature Count": "3", "load": "Real"}),
    ],
)
def test_gdal_sees_the_right_types(saved, container, layer, expected):
    assert ogrinfo(saved / container.format(layer), layer).items() >= expected.items()


def test_longitude_comes_first_and_the_users_columns_last(saved):
    stops = features(saved / "stops.geojson")
    assert stops[0]["geometry"] == {"type": "Point", "coordinates": [10.01, 45.02]}
    assert list(stops[0]["properties"])[-2:] == ["contact", "people"]
    assert [stop["properties"]["site_id"] for stop in stops[:3]] == ["007", "1", "A"]
    assert (stops[5]["geometry"], stops[5]["properties"]["arrival_s"]) == (None, None)


def test_a_site_at_the_depot_has_a_line_of_two_positions(saved):
    line = features(saved / "routes.geojson")[2]["geometry"]
    assert line == {"type": "LineString", "coordinates": [[10.02, 45], [10.02, 45]]}


def test_lines_are_cut_at_the_antimeridian(tmp_path):
    across_the_antimeridian().save(tmp_path, formats="geojson,gpkg")
    lines = [route["geometry"] for route in features(tmp_path / "routes.geojson")]
    assert {line["type"] for line in lines} == {"MultiLineString"}
    assert lines[0]["coordinates"] == [
        [[179.985, 45.02], [179.995, 45.02], [180, 45.02]],
        [[-180, 45.02], [-179.995, 45.02], [-179.995, 45.01], [-179.995, 45]],
    ]
    assert lines[1]["coordinates"][1] == [[180, 45.01], [179.995, 45.01]]
    assert gpd.read_file(tmp_path / "plan.gpkg", layer="roads").geometry.map(
        lambda road: road.length
    ).max() == pytest.approx(0.03)


def test_whatever_the_users_columns_hold_each_has_one_type(tmp_path):
    plan = small_plan()
    stops = plan.stops.assign(
        mixed=[1, "A", None, 2.5, [1], np.nan],
        endless=[np.inf, 1, 2, 3, 4, np.nan],
        seen=pd.to_datetime(["2026-05-06"] * 5 + [None]),
        id=[1] * 6,
        fid=[1] * 6,
        geom="x",
        NAME="y",
    )
    replace(plan, stops=stops).save(tmp_path)
    values = [stop["properties"] for stop in features(tmp_path / "stops.geojson")]
    assert [value["mixed"] for value in values] == ["1", "A", None, "2.5", "[1]", None]
    assert [value["endless"] for value in values] == [None, 1, 2, 3, 4, None]
    assert [value["seen"] for value in values[4:]] == ["2026-05-06 00:00:00", None]
    assert len(gpd.read_file(tmp_path / "stops.geojson", columns=["id"])) == 6
    packed = gpd.read_file(tmp_path / "plan.gpkg", layer="stops")
    assert packed.loc[5, ["input_fid", "input_geom", "input_NAME"]].tolist() == [1, "x", "y"]


def test_without_deadlines_no_number_field_turns_into_text(tmp_path):
    plan = small_plan()
    empty = pd.array([None] * 6, dtype="Float64")
    replace(plan, stops=plan.stops.assign(deadline_s=empty, late_s=empty)).save(tmp_path)
    fields = ogrinfo(tmp_path / "stops.geojson", "stops")
    assert {kind for name, kind in fields.items() if name.endswith("_s")} == {"Real"}


def test_more_columns_than_a_geopackage_holds_do_not_cost_the_plan(tmp_path):
    plan = small_plan()
    answers = pd.DataFrame(1, index=plan.depots.index, columns=[f"q{n}" for n in range(2000)])
    replace(plan, depots=plan.depots.join(answers)).save(tmp_path, formats="gpkg")
    assert len(pyogrio.read_info(tmp_path / "plan.gpkg", layer="depots")["fields"]) == 1990


def test_the_geopackage_has_every_layer(saved):
    assert dict(pyogrio.list_layers(saved / "plan.gpkg").tolist()) == {
        "depots": "Point",
        "stops": "Point",
        "routes": "LineString",
        "closed_points": "MultiPoint",
        "closed_lines": "MultiLineString",
        "closed_areas": "MultiPolygon",
        "roads": "LineString",
        "vehicles": None,
        "layer_styles": None,
    }
    vehicles = gpd.read_file(saved / "plan.gpkg", layer="vehicles")
    assert vehicles["trips"].tolist() == [2, 1, 0]


def test_a_plan_with_no_routes_has_empty_layers(tmp_path):
    nothing_served().save(tmp_path)
    assert features(tmp_path / "routes.geojson") == []
    expected = {"Geometry": "Line String", "Feature Count": "0", "trip": "Integer"}
    assert ogrinfo(tmp_path / "plan.gpkg", "routes").items() >= expected.items()
