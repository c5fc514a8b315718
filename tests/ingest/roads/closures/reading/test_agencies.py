import zipfile
from math import inf
from pathlib import Path

import pytest
from pytest import approx

from tests.ingest.roads.closures.reading.samples import (
    OPEN,
    SHUT,
    SLOW,
    json_file,
    layer,
    read,
    zipped,
)
from tests.needs import shared

ROAD = "211-Highways, Streets and Roads"


def test_the_turkoglu_package_holds_one_barrier_in_each_of_its_formats():
    package = shared("hazards/turkoglu_copernicus_package.zip")
    found = read(package)
    assert (found.names, found.warnings) == (["Blocked road / interruption"], [])
    assert found.points == [(36.8508, 37.38941)]
    assert (found.counts[0].closed, found.counts[0].left_open) == (1, 202 + 5)
    with zipfile.ZipFile(package) as archive:
        archive.extractall("package")
    assert read("package").points == found.points
    for ending in ("json", "kmz", "shp"):
        assert read(sorted(Path("package").glob(f"*.{ending}"))).points == found.points


@pytest.fixture
def package():
    Path("package").mkdir()
    layers = {
        "areaOfInterestA": layer(name=["town"]),
        "builtUpP": layer(name=["house"], damage_gra=["Destroyed"]),
        "observedEventA": layer(notation=["Flooded area"]),
        "floodDepthA": layer(2, name=["puddle", "pool"], value=["0.15 - 0.50", "0.50 - 1.00"]),
        "ancillaryCrisisInfoP": layer(2, obj_desc=["Temporary camp", "Debris"]),
        "transportationL": layer(
            3,
            name=["road", "railway", "clouded"],
            obj_type=[ROAD, "212-Railways", ROAD],
            damage_gra=["Damaged", "Destroyed", "Not Analysed"],
        ),
    }
    for name, frame in layers.items():
        for ending in ("shp", "json"):
            frame.to_file(f"package/EMSR999_AOI01_GRA_PRODUCT_{name}_v1.{ending}")
    layers["observedEventA"].to_file("package/EMSR999_v1.gpkg", layer="observedEventA_v1")
    return zipped("package")


def test_only_events_barriers_and_damaged_roads_close(package):
    found = read(package, max_water_depth=0.5)
    assert found.names == ["Debris", "pool", "Flooded area", "road"]
    assert "1 road has no grade of damage, and is left open. Check row 3." in found.warned
    assert "deeper than 0.5 m" in found.summary
    assert "Passed over: areaOfInterest and builtUp." in found.summary
    assert "puddle" in read(package).names
    assert read(package, closure_layers=["builtUp", "observedEvent"]).names == [
        "house",
        "Flooded area",
    ]
    Path("all").mkdir()
    package.rename("all/product.zip")
    assert read(zipped("all", "all.zip"), max_water_depth=0.5).names == found.names


def test_a_layer_of_ones_own_is_not_taken_for_one_of_a_package():
    for name in ("transportation", "facilities", "EMSR999_transportation_blocked"):
        layer(name=["A"]).to_file(f"{name}.geojson")
        assert read(f"{name}.geojson").names == ["A"]
    renamed = read(layer(emsr_id=["EMSR999"], area_id=["01"], map_type=["Grading"]))
    assert (renamed.closures, renamed.codes) == ([], ["closures_all_open"])


def feed(events):
    line = {"type": "LineString", "coordinates": [[8.7, 49.4], [8.71, 49.4]]}
    return json_file({"features": [{"properties": event, "geometry": line} for event in events]})


def event(impact=None, kind="work-zone", **more):
    core = {"event_type": kind, "road_names": ["I-80"], "description": "Culvert"}
    return {"core_details": core, "vehicle_impact": impact, **more}


def test_a_wzdx_feed():
    weight = {"type": "gross-weight-limit", "value": 10, "unit": "tons"}
    height = {"type": "reduced-height", "value": 12, "unit": "feet"}
    lanes = [{"status": "closed"}, {"status": "open", "type": "general", "restrictions": [height]}]
    cases = [
        (event("all-lanes-closed", end_date="2001-01-01T00:00:00Z"), SHUT),
        (event("all-lanes-open-shift-left", restrictions=[{"type": "no-parking"}]), OPEN),
        (event("some-lanes-closed-merge-right"), SLOW),
        (event("alternating-one-way"), SLOW),
        (event(kind="detour"), OPEN),
        (event("all-lanes-closed", event_status="completed"), OPEN),
        (event("unknown"), SHUT),
        (event("all-lanes-open", restrictions=[weight]), approx((1, 9.072, inf), abs=1e-3)),
        (event(kind="restriction", restrictions=[height]), approx((1, inf, 3.658), abs=1e-3)),
        (event("some-lanes-closed", lanes=lanes), approx((0.5, inf, 3.658), abs=1e-3)),
        (event("all-lanes-open", restrictions=[height, {"type": "reduced-weight"}]), SHUT),
        (event("all-lanes-closed", restrictions=[weight]), SHUT),
    ]
    found = read(feed([given for given, _ in cases]))
    assert found.effects(len(cases)) == [effect for _, effect in cases]
    assert found.names[0] == "I-80: Culvert"
    assert sorted(found.codes) == [
        "closure_dates_not_read",
        "closure_restricted_without_limit",
        "closure_status_unknown",
    ]


def test_an_older_wzdx_feed():
    given = {"road_event_id": "7", "road_name": "US 6", "vehicle_impact": "all-lanes-open"}
    found = read(feed([given, given | {"restrictions": ["no-trucks"]}]))
    assert (found.names, found.effects(2)) == (["US 6"], [OPEN, (1, 3.5, inf)])
