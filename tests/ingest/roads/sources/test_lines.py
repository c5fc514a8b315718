"""Roads from a GeoPackage, a shapefile or GeoJSON."""

import gzip
import os
import re
import zipfile
from math import inf

import numpy as np
import pyogrio
import pytest
from pytest import approx
from shapely import LineString, MultiLineString, Point

import relief_routing as rr
from relief_routing.ingest.earth import Box
from relief_routing.ingest.road_files import kind_of, osmium_file
from relief_routing.ingest.roads.network import roads_of
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.osm_data import Area
from tests.ingest.roads.maps import at, closure
from tests.needs import shared
from tests.wording import all_said, refused

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::UserWarning")

WEST, EAST = (0, 0), (1000, 0)
STREET = [WEST, EAST]


def layer(*lines, **columns):
    return closure(*map(LineString, lines), **columns)


@pytest.fixture
def save(tmp_path):
    def write(frame, name="roads.gpkg", **options):
        frame.to_file(tmp_path / name, **options)
        return tmp_path / name

    return write


def times(path, *points):
    return rr.load_roads(path).travel_times(at(*points))


def notes(path):
    return " ".join(all_said(road_file(path).read().notes))


def zipped(folder, pattern="*"):
    files = sorted(folder.glob(pattern))
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for file in files:
            archive.write(file, f"дані/{file.name}")
            archive.writestr(f"__MACOSX/._{file.name}", "junk")
    return folder / "all.zip"


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("name", "crs"), [("ç.gpkg", 32634), ("ç.shp", 3857), ("ç.geojson", 4326)])
def test_each_format_in_any_coordinate_system(save, tmp_path, name, crs, packed):
    roads = layer(
        STREET, [EAST, (2000, 0)], highway=["residential"] * 2, name="Šuma", maxspeed=45.0
    )
    path = save(roads.to_crs(crs), name)
    path = zipped(tmp_path) if packed else path
    assert times(path, WEST, (2000, 0))[0, 1] == approx(200, abs=0.5)
    assert road_file(path).read().way_tags[0]["name"] == "Šuma"


def test_geojson_in_utf16_or_compressed_under_any_name(save, tmp_path):
    text = save(layer(STREET, highway=["track"]), "roads.geojson").read_text()
    for content in (text.encode("utf-16"), gzip.compress(text.encode())):
        (tmp_path / "roads.dat").write_bytes(content)
        assert times(tmp_path / "roads.dat", WEST, EAST)[0, 1] == approx(360, abs=0.5)


@pytest.mark.parametrize(
    ("columns", "tags"),
    [
        (
            {"HIGHWAY": "track", "motor_vehicle": "private"},
            {"highway": "track", "motor_vehicle": "private"},
        ),
        (
            {"highway": "primary", "other_tags": '"oneway"=>"-1","ref"=>"A \\"1\\"","lit"=>"no"'},
            {"highway": "primary", "oneway": "-1", "ref": 'A "1"'},
        ),
        (
            {"highway": "road", "maxspeed:forward": 30},
            {"highway": "road", "maxspeed:forward": "30"},
        ),
        (
            {"highway": "road", "oneway": True, "bridge": False},
            {"highway": "road", "oneway": "yes", "bridge": "no"},
        ),
        (
            {"fclass": "track_grade4", "oneway": "F", "maxspeed": 0, "bridge": "T", "layer": 1},
            {"highway": "track", "tracktype": "grade4", "oneway": "yes", "bridge": "yes"},
        ),
        ({"fclass": "motorway", "oneway": "T"}, {"highway": "motorway", "oneway": "-1"}),
        ({"fclass": "unknown", "oneway": "B"}, {"highway": "road", "oneway": "no"}),
        (
            {
                "RD_CLASS": "Primary Road",
                "highway": "Pan-American",
                "construction": 1998,
                "ONE_WAY": "TF",
            },
            {"highway": "primary", "oneway": "-1"},
        ),
        ({"highway": "road", "damage:irma": "Total"}, {"highway": "road", "damage:irm": "total"}),
        (
            {"highway": "road", "maxheight": 3.5, "maxheight:physical": 4},
            {"highway": "road", "maxheight": "3.5", "maxheight:physical": "4"},
        ),
        ({"id": 7}, {"highway": "unclassified", "oneway": "no"}),
    ],
)
def test_the_columns_of_a_shapefile_become_tags(save, columns, tags):
    path = save(layer(STREET, **{name: [value] for name, value in columns.items()}), "roads.shp")
    assert road_file(path).read().way_tags == [tags]


def test_a_geofabrik_zip_gives_its_roads_and_rivers_only(save, tmp_path):
    free = "gis_osm_{}_free_1.shp".format
    save(layer(STREET, [EAST, (9, 9)], fclass=["primary", "footway"], oneway="B"), free("roads"))
    save(layer(STREET, STREET, fclass=["river", "drain"], width=0), free("waterways"))
    save(layer(STREET, fclass=["rail"]), free("railways"))
    save(closure(Point(0, 0), fclass=["service"]), free("traffic"))
    data = road_file(zipped(tmp_path)).read()
    assert [tags.get("highway") or tags["waterway"] for tags in data.way_tags] == [
        "primary",
        "river",
    ]
    (note,) = all_said(data.notes)
    assert re.search("gis_osm_roads_free_1.*restrictions, barriers.*private.*ferries", note)
    assert "one-way" not in note


def test_among_layers_without_classes_the_name_decides(save):
    save(layer(STREET, id=[1]), layer="borders")
    path = save(layer(STREET, id=[1]), layer="pipes")
    with refused("none is clearly the roads: borders and pipes"):
        notes(path)
    save(layer(STREET, id=[1]), layer="Main_Roads")
    assert len(road_file(path).read().way_ids) == 1
    assert "not used: borders and pipes" in notes(path)


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"id": [1, 2]}, "no column of road classes.*unclassified.*--profile"),
        ({"id": [1, 2]}, "one-way streets.*speed limits.*surfaces"),
        ({"class": ["Primary", "Feeder"]}, r"driven as.*unclassified: 'Feeder' \(1\)"),
        ({"highway": ["primary", None]}, r"not taken as roads: no value \(1\)"),
        ({"highway": "primary", "oneway": ["sim", "no"]}, r"not understood.*'sim' \(1\)"),
        ({"highway": "primary", "other_tags": ['"a"=>"b","onew', None]}, "1 of the lines are cut"),
    ],
)
def test_what_was_assumed_is_said(save, columns, said):
    assert re.search(said, notes(save(layer(STREET, [EAST, (2000, 0)], **columns))))


def test_a_road_that_is_no_line_is_named(save):
    parts = MultiLineString([STREET, [EAST, (2000, 0)]])
    path = save(closure(parts, Point(5, 5), None, highway=["primary"] * 3), "roads.geojson")
    assert len(road_file(path).read().way_ids) == 2
    assert "not lines, and are left out: 2 and 3" in notes(path)


def test_a_feature_that_gdal_would_skip_is_an_error(save):
    path = save(layer(STREET, STREET, highway=["primary"] * 2), "roads.geojson")
    path.write_text(path.read_text().replace('"Feature"', '"feature"', 1))
    with refused("roads.geojson: 1 of its 2 features lack"):
        notes(path)


MIDDLE = [WEST, (500, 0), EAST]
ACROSS = [(500, -300), (500, 0), (500, 300)]


@pytest.mark.parametrize(
    ("lines", "bridges", "joined"),
    [
        ([MIDDLE, ACROSS], "FF", True),
        ([MIDDLE, [(500, -300), (500.05, 0.05), (500, 300)]], "FF", True),
        ([[WEST, (500, 0)], [(500.5, 0.5), (500, 300)]], "FT", True),
        ([STREET, [(500, 0.8), (500, 300)]], "FF", True),
        ([STREET, [(500, -0.8), (500, 300)]], "FT", True),
        ([STREET, ACROSS[:2], ACROSS[1:]], "FFF", True),
        ([MIDDLE, ACROSS[1:]], "TF", True),
        ([STREET, [(500, 3), (500, 300)]], "FF", False),
        ([STREET, ACROSS], "FF", False),
        ([MIDDLE, ACROSS], "FT", False),
        ([STREET, ACROSS[:2], ACROSS[1:]], "FTT", False),
        ([STREET, ACROSS[1:]], "TF", False),
    ],
)
def test_where_lines_join(save, lines, bridges, joined):
    ends = [[(-2000, 0), WEST], [(500, 300), (500, 2500)]]
    path = save(layer(*lines, *ends, fclass="residential", maxspeed=45, bridge=[*bridges, *"FF"]))
    assert times(path, (-100, 0), (500, 400))[0, 1] == approx(104 if joined else inf, abs=5)
    assert ("hardly connect" in notes(path)) != joined


def test_several_ends_join_one_segment_in_their_order(save):
    sides = [[(x, 0.3), (x, 100)] for x in (700, 200, 400)]
    path = save(layer(STREET, *sides, highway=["residential"] * 4, maxspeed=45))
    assert times(path, WEST, (200, 50), (400, 50), (700, 50))[0, 1:] == approx([29, 49, 79], abs=4)


@pytest.mark.parametrize(
    ("side", "classes", "signals"),
    [
        (ACROSS, ["tertiary", "residential"], 1),
        (ACROSS, ["residential", "residential"], 0),
        (ACROSS, ["primary", "service"], 0),
        (ACROSS[1:], ["primary", "primary"], 0),
    ],
)
def test_signals_are_assumed_at_the_crossroads_of_main_roads(save, side, classes, signals):
    assert len(road_file(save(layer(MIDDLE, side, highway=classes))).read().node_tags) == signals


def test_a_layer_can_be_clipped(save):
    path = save(layer(STREET, [(90_000, 0), (91_000, 0)], highway=["track", "road"]))
    box, nowhere = Box.around(at(*STREET)).widened(100), Box(0, 0, 1, 1)
    assert road_file(path).read(Area(box, box)).way_tags == [{"highway": "track"}]
    assert road_file(path).read(Area(nowhere, nowhere)).way_tags == []


def test_a_change_in_a_side_file_is_not_hidden_by_the_cache(save, tmp_path):
    path = save(layer(STREET, highway=["track"]), "roads.shp")
    slow = times(path, WEST, EAST)[0, 1]
    save(layer(STREET, highway=["residential"]), "other.shp")
    (tmp_path / "other.dbf").replace(tmp_path / "roads.dbf")
    assert (slow, times(path, WEST, EAST)[0, 1]) == approx((360, 144), abs=0.5)


@pytest.mark.parametrize(
    ("lost", "said"),
    [("dbf", r"roads.shp.*lacks \.dbf"), ("shx", r"lacks \.shx"), ("prj", "coordinate system")],
)
def test_a_shapefile_that_lacks_a_part(save, lost, said):
    path = save(layer(STREET, highway=["track"]).to_crs(32634), "roads.shp")
    path.with_suffix(f".{lost}").unlink()
    with refused(said):
        rr.load_roads(path)


@pytest.mark.parametrize(
    "name", ["roads.gpkg", "roads.shp", "roads.dbf", "roads.geojson", "all.zip"]
)
def test_a_file_that_is_cut_short(save, tmp_path, name):
    roads = layer(*([(n, 0), (n + 9, 0)] for n in range(0, 180, 9)), highway=["track"] * 20)
    path = save(roads, name.replace("all.zip", "roads.shp").replace("dbf", "shp"))
    path = zipped(tmp_path) if name == "all.zip" else path
    os.truncate(tmp_path / name, (tmp_path / name).stat().st_size // 2)
    with refused(f"{path.name}.*cut short"):
        rr.load_roads(path)


@pytest.mark.parametrize("packed", [False, True])
def test_a_virtual_layer_is_refused(save, tmp_path, packed):
    real = save(layer(STREET, highway=["track"]))
    (path := tmp_path / "roads.geojson").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="roads"><SrcDataSource>{real}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    with refused("not a road file|no lines of roads"):
        rr.load_roads(zipped(tmp_path, "*.geojson") if packed else path)


def test_places_are_not_looked_up_in_lines(save):
    path = save(layer(STREET, highway=["track"]))
    with refused("can't be looked up in roads.gpkg"), osmium_file(path, kind_of(path)):
        pass


def test_an_export_by_gdal_gives_the_times_of_its_extract(save):
    extract = shared("roads/sao_paulo_centre.osm.pbf")
    network = rr.load_roads(extract)
    vertices = roads_of(network).edges.lonlat
    points = vertices[np.random.default_rng(0).choice(len(vertices), 40)]
    export = save(pyogrio.read_dataframe(extract, layer="lines"))
    expected, found = network.travel_times(points), rr.load_roads(export).travel_times(points)
    compared = np.isfinite(expected) & (expected > 0)
    assert compared.mean() > 0.7
    assert np.median(np.abs(found[compared] / expected[compared] - 1)) < 0.05
