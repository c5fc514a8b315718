from xml.etree import ElementTree

import geopandas as gpd

from tests.export.plans import AWKWARD_NAMES, small_plan

GPX = "{http://www.topografix.com/GPX/1/1}"


def tags(element):
    return [child.tag.removeprefix(GPX) for child in element]


def test_elements_come_in_the_order_of_the_schema(saved):
    root = ElementTree.parse(saved / "gpx" / "Truck-1.gpx").getroot()
    assert (root.tag, root.attrib) == (f"{GPX}gpx", {"version": "1.1", "creator": "relief-routing"})
    assert tags(root) == ["metadata", *["wpt"] * 5, "rte", "rte", "trk", "trk"]
    assert tags(root[3]) == ["name", "desc", "type"]
    assert tags(root[6]) == ["name", "number", *["rtept"] * 4]
    assert tags(root[8]) == ["name", "number", "trkseg"]


def test_gdal_reads_the_stops_in_order_and_the_track_along_the_roads(saved):
    path = saved / "gpx" / "Truck-1.gpx"
    points = gpd.read_file(path, layer="route_points")
    assert list(points["name"]) == [
        *["North", "1. Clinic São José", "2. School", "South"],
        *["South", "3. Site A"],
    ]
    assert (points.geometry[1].x, points.geometry[1].y) == (10.01, 45.02)
    tracks = gpd.read_file(path, layer="tracks").explode()
    assert list(tracks.geometry) == list(small_plan().routes.geometry[:2])


def test_names_stay_text_and_control_characters_cannot_break_the_file(tmp_path):
    name = " ".join(AWKWARD_NAMES)
    small_plan(site=f"{name}\x0b").save(tmp_path, formats="gpx")
    root = ElementTree.parse(tmp_path / "gpx" / "Truck-1.gpx").getroot()
    assert root[3].findtext(f"{GPX}name") == f"1. {name}\ufffd"
