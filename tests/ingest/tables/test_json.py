import json

import geopandas as gpd
import pytest
import shapely

from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.sources import open_table
from tests.ingest.samples import (
    NAMES,
    POSITIONS,
    assert_at,
    column,
    reasons,
    refusal,
    sites,
    text_file,
)
from tests.ingest.tables.test_formats import layer, zipped
from tests.wording import all_said


def saved(document):
    return text_file(json.dumps(document), "a.json")


def table(path):
    return open_table(path, TableOptions(kind="sites"))


def reply(crs=4326, wkid=4326, **more):
    features = [
        {"attributes": {"NAME": name}, "geometry": {"x": point.x, "y": point.y}}
        for name, point in layer(crs).to_numpy()
    ]
    return {"spatialReference": {"wkid": wkid}, "features": features, **more}


@pytest.mark.parametrize(("crs", "wkid"), [(4326, 4326), (3857, 102100), ("ESRI:102033", 102033)])
def test_arcgis_points_in_any_crs(crs, wkid):
    one = reply(crs, wkid)
    for document in (one, [one], {"layers": [{"layerDefinition": {}, "featureSet": one}]}):
        places = sites(saved(document))
        assert_at(places, POSITIONS)
        assert (column(places, "name"), places.warnings) == (NAMES, ())


def test_arcgis_lines_and_rings_are_those_that_gdal_reads():
    def ring(low, high, *, is_hole=False):
        return list(shapely.box(low, low, high, high, ccw=is_hole).exterior.coords)

    rings = [ring(0, 9), ring(1, 8, is_hole=True), ring(2, 7), ring(3, 4, is_hole=True)]
    for kind, geometry in {
        "Polygon": {"rings": rings},
        "Polyline": {"paths": [[[1, 2], [3, 4]], [[5, 6], [7, 9]]]},
        "Multipoint": {"points": [[1, 2], [3, 4]]},
    }.items():
        features = [{"attributes": {"a": 1}, "geometry": geometry}]
        path = saved({"geometryType": f"esriGeometry{kind}", "features": features})
        assert table(path).shapes[0].equals(gpd.read_file(path).geometry[0])


def test_arcgis_aliases_codes_and_dates():
    codes = {"codedValues": [{"code": 1, "name": "Closed"}]}
    fields = [
        {"name": "F1", "alias": "Name"},
        {"name": "demand", "alias": "Kits to send"},
        {"name": "status", "domain": codes},
        {"name": "seen", "type": "esriFieldTypeDate"},
    ]
    attributes = {"F1": "A", "demand": 2, "status": 1, "seen": 86_400_000}
    assert table(saved({"fields": fields, "features": [{"attributes": attributes}]})).columns == {
        "Name": ["A"],
        "demand": ["2"],
        "status": ["Closed"],
        "seen": ["1970-01-02 00:00:00+00:00"],
    }


def test_an_arcgis_feature_with_no_usable_geometry_keeps_its_row():
    document = reply()
    elsewhere = {"x": 1, "y": 2, "spatialReference": {"wkid": 3857}}
    for geometry in (None, {"x": "NaN", "y": "NaN"}, {"curvePaths": [[]]}, elsewhere):
        document["features"].append({"attributes": {}, "geometry": geometry})
    found = reasons(sites(saved(document)))
    assert ["no position" in reason for reason in found[3:5]] == [True, True]
    assert ["Export the layer as GeoJSON" in reason for reason in found[5:]] == [True, True]


def test_a_reply_that_is_cut_off_or_an_error_says_so():
    geojson = json.loads(layer().to_json())
    for document in (
        reply(exceededTransferLimit=True),
        geojson | {"properties": {"exceededTransferLimit": True}},
        geojson | {"numberMatched": 4},
    ):
        assert "sent only 3 features" in all_said(sites(saved(document)).warnings)[0]
    error = {"error": {"code": 499, "message": "Token Required"}}
    assert "a server's error, 'Token Required'" in refusal(saved(error))


def test_geojson_as_pages_lines_bare_shapes_or_edited_by_hand():
    features = json.loads(layer().to_json())["features"]
    pages = [
        {"type": "FeatureCollection", "features": part} for part in (features[:1], features[1:])
    ]
    with_measures = [
        {"type": "Point", "coordinates": [*position, 0, 0, 0]} for position in POSITIONS
    ]
    for text in (
        json.dumps(pages),
        "\n".join(map(json.dumps, features)),
        json.dumps({"features": with_measures}),
        '{"note": "http://a,]", // kept\n"features": ' + json.dumps(features)[:-1] + ",]}",
    ):
        assert_at(sites(text_file(text, "a.json")), POSITIONS)


def test_what_a_gis_file_holds_besides_is_named():
    placemark = "<Placemark><Point><coordinates>1,2</coordinates></Point></Placemark>"
    link = "<NetworkLink><Link><href>more.kmz</href></Link></NetworkLink>"
    kml = f"<kml><Document>{placemark}{link}<Other>{placemark}</Other></Document></kml>"
    places = sites(zipped("a.zip", {"a.kml": kml, "more.json": "{}"}))
    assert [warning.code for warning in places.warnings] == [
        "network_link_not_followed",
        "placemarks_not_read",
        "archive_members_not_read",
    ]
    for name in ("Shelters", "Depots"):
        layer().to_file("a.gpkg", layer=name)
    assert "without 'Depots'" in all_said(table("a.gpkg").findings.notes)
