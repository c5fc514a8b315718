import pickle
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from relief_routing.ingest.roads.closures.counts import closure_summary
from relief_routing.ingest.tables import limits
from tests.ingest.roads.closures.reading.samples import SPOTS, json_file, layer, read, zipped
from tests.ingest.samples import NAMES, POSITIONS, text_file, workbook
from tests.ingest.tables.test_formats import SOURCES
from tests.wording import refused, said

LINE = "LINESTRING (8.7 49.4, 8.71 49.41)"
AREA = "POLYGON ((8.7 49.4, 8.71 49.4, 8.71 49.41, 8.7 49.4))"


@pytest.mark.parametrize("make", SOURCES.values(), ids=SOURCES)
def test_every_form_of_a_sites_file_gives_closures(make):
    found = read(make())
    assert (found.names, found.points, found.warnings) == (NAMES, POSITIONS, [])


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.fgb", 3035), ("a.gml", 32632), ("a.tab", 4326), ("a.geojsonl", 4326), ("a.gdb", 3857)],
)
@pytest.mark.filterwarnings("ignore")
def test_the_other_formats_of_gdal_alone_and_zipped(name, crs):
    Path("gis").mkdir()
    driver = {"driver": "OpenFileGDB"} if name == "a.gdb" else {}
    layer(name=["Mud"], speed_factor=[0.5]).to_crs(crs).to_file(f"gis/{name}", **driver)
    for source in (f"gis/{name}", zipped("gis")):
        found = read(source)
        assert (found.names, found.closures[0].speed_factor) == (["Mud"], 0.5)
        assert found.points == [pytest.approx(SPOTS[0], abs=2e-5)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Road closures\n\nnombre;latitud;longitud\nMühlbrücke;49,4089;8,70498\n", "cp1252"),
        ("name\tlat\tlon\nMühlbrücke\t49°24'32.04\"N\t8°42'17.93\"E\n", "utf-16"),
        ('name,link\nMühlbrücke,"https://maps.example/?q=49.4089,8.70498"\n', "utf-8-sig"),
        ("name lat lon\nMühlbrücke 49.4089 8.70498\n", "utf-8"),
        ("location,title,y,x\nnorth,Mühlbrücke,49.4089,8.70498\n", "utf-8"),
        ("name,lat,lon,lat_end,lon_end\nMühlbrücke,49.4089,8.70498,49.5,8.8\n", "utf-8"),
    ],
)
def test_tables_as_people_type_them(text, encoding):
    found = read(text_file(text, "a.csv", encoding))
    assert (found.names, found.points) == (["Mühlbrücke"], SPOTS[:1])


def test_check_can_show_how_a_table_was_read():
    found = read(text_file("Closures\n\nlat;lon\n49,4;8,7\n", "a.csv"))
    assert "semicolons" not in found.summary
    assert "semicolons, header in row 3" in said(*closure_summary(found.counts, with_notes=True))


def test_a_shape_in_a_cell_is_kept_whole_and_comes_before_its_centre():
    drawn = shapely.to_geojson(shapely.from_wkt(LINE))
    table = pd.DataFrame({"lat": 49.0, "lon": 8.0, "shape": [LINE, AREA, drawn, ""]})
    table.to_csv("a.csv", index=False)
    assert [c.shape.wkt for c in read("a.csv").closures] == [LINE, AREA, LINE, "POINT (8 49)"]
    named = read("a.csv", lat_column="closures:lat", lon_column="closures:lon")
    assert named.points == [(8, 49)] * 4


def test_only_an_option_that_is_aimed_at_the_closures_counts():
    path = text_file("name,lat,lon\nМіст,49.4089,8.70498\n", "a.csv", "koi8-u")
    for_sites = {"crs": 32632, "sheet": "X", "swap_lat_lon": "both", "lat_column": "lon"}
    found = read(path, encoding=["cp932", "closures:koi8-u"], **for_sites)
    assert (found.names, found.points, found.warnings) == (["Міст"], SPOTS[:1], [])
    assert read(path, encoding="koi8-u").codes == ["encoding_guessed"]
    for source in (path, layer()):
        assert read(source, swap_lat_lon="closures").points == [SPOTS[0][::-1]]


def test_a_crs_is_for_the_files_that_need_one():
    point = layer().to_crs(32632).geometry[0]
    typed = text_file(f"x,y\n{point.x},{point.y}\n", "a.csv")
    drawn = text_file(f"wkt\n{point.wkt}\n", "b.csv")
    for source in (typed, drawn):
        with refused("--crs closures:EPSG"):
            read(source, crs=32632)
    sources = [typed, drawn, layer(), layer().to_crs(3857)]
    assert read(sources, crs="closures:EPSG:32632").points == SPOTS[:1] * 4
    assert read(text_file(f"wkt\nSRID=32632;{point.wkt}\n", "c.csv")).points == SPOTS[:1]


def test_no_row_that_should_close_a_road_is_lost_in_silence():
    found = read(
        text_file(
            "name,lat,lon,status\nA,49.4,8.7,\nB,49.4x,8.7,\nC,,,closed\nD,,,open\nE,0,0,\n"
            "F,49.4,8.7,open,no\n",
            "a.csv",
        )
    )
    assert found.names == ["A", "F"]
    for words in ("for B (a.csv row 3). '49.4x'", "position for row 4", "for E (a.csv row 6)"):
        assert words in found.warned
    assert "a.csv row 7: only the position was read" in found.warned
    assert "2 closed" in found.summary
    assert "1 left open. 3 more have no position" in found.summary
    cut = read(text_file(f'wkt\n"{LINE}"\n"{AREA[:30]}"\n', "b.csv"))
    assert "b.csv row 3. 'POLYGON" in cut.warned


def test_a_total_and_a_coordinate_that_is_no_number_are_named():
    found = read(text_file("name,lat,lon\nA,49.4,8.7\nB,49.5,8.8\nTotal,98.9,17.5\n", "a.csv"))
    assert (found.names, found.codes) == (["A", "B"], ["totals_left_out"])
    points = [{"type": "Point", "coordinates": [x, 49]} for x in (8, float("nan"))]
    found = read(json_file({"features": [{"geometry": point} for point in points]}))
    assert found.points == [(8, 49)]
    assert "no shape or position for row 2" in found.warned


def test_every_layer_counts_unless_some_are_chosen():
    Path("gis").mkdir()
    for name in ("north bridges", "south bridges", "facilities"):
        layer(name=[name]).to_file("all.gpkg", layer=name)
        layer(name=[name]).to_file(f"gis/{name}.shp")
    for source in ("all.gpkg", zipped("gis"), "gis"):
        assert sorted(read(source).names) == ["facilities", "north bridges", "south bridges"]
        found = read([source, layer(name=["other"])], closure_layers="Bridges")
        assert found.names == ["north bridges", "south bridges", "other"]
        assert "Passed over: facilities." in found.summary
    found = read("all.gpkg", closure_layers=["north"], sheet="closures:facilities")
    assert found.names == ["north bridges", "facilities"]
    with refused("has the layer 'east'. Their layers are north bridges"):
        read("all.gpkg", closure_layers=["north", "east"])


def test_what_lies_beside_the_gis_files_is_named_and_not_read():
    Path("gis/old").mkdir(parents=True)
    layer(name=["new"]).to_file("gis/a.shp")
    layer(name=["new"]).to_file("gis/a.geojson")
    layer(name=["old"]).to_file("gis/old/b.shp")
    text_file("name,lat,lon\nschool,49.4,8.7\n", "gis/schools.csv")
    json_file({"licence": "free"}, "gis/about.json")
    found = read("gis")
    assert found.names == ["new"]
    assert "also has 'schools' and 'b'" in found.warned
    assert "about.json closes no road" in found.warned
    assert read("gis", closure_layers=["a", "schools"]).names == ["new", "school"]


def test_files_of_one_name_both_count_if_they_differ():
    Path("gis").mkdir()
    layer(status=["open"]).to_file("gis/a.shp")
    layer(status=["closed"]).to_file("gis/a.geojson")
    assert read(zipped("gis")).points == SPOTS[:1]


def test_the_sheets_of_other_inputs_close_no_road():
    sheets = {n: [["name", "lat", "lon"], [n, 49.4, 8.7]] for n in ("Sites", "Depots", "A", "B")}
    found = read(workbook(**sheets, Notes=[["Read me"], ["Soon"]]))
    assert found.names == ["A", "B"]
    assert "also has 'Sites' and 'Depots'" in found.warned
    assert "layer Notes holds no shapes" in found.warned


def test_a_gpx_track_is_one_line():
    points = "".join(f'<trkpt lon="{lon}" lat="{lat}"/>' for lon, lat in SPOTS)
    path = text_file(f'<gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>', "a.gpx")
    found = read(path)
    assert (len(found.closures), found.points) == (1, SPOTS)


def test_what_is_too_large_or_too_bare_for_sites_will_do_for_closures(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 2)
    layer(3).to_file("a.shp")
    layer(3).to_file("a.geojson")
    Path("a.dbf").unlink()
    for source in ("a.shp", "a.geojson", layer(3).geometry):
        assert read(source).points == SPOTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_in_any_encoding_and_with_a_misspelt_type(encoding):
    text = layer(2, name=["São João", "B"]).to_json(ensure_ascii=False)
    path = text_file(text.replace('"Feature"', '"feature"', 1), "a.geojson", encoding)
    assert read(path).names == ["São João", "B"]


def test_a_label_says_what_and_where():
    flood = shapely.box(8, 49, 9, 50)
    columns = {"name": ["A\nB", "", "", ""], "description": ["x", "<b>Mud</b>", "", ""]}
    frame = gpd.GeoDataFrame(columns | {"id": [1, 2, 3, None]}, geometry=[flood] * 4, crs=4326)
    found = pickle.loads(pickle.dumps(read(frame)))
    assert [said(closure.label) for closure in found.closures] == [
        "A B (closure table 1 row 1, area at 49.50000, 8.50000)",
        "Mud (closure table 1 row 2, area at 49.50000, 8.50000)",
        "id 3 (closure table 1 row 3, area at 49.50000, 8.50000)",
        "area at 49.50000, 8.50000 (closure table 1 row 4)",
    ]
    assert "area at 49.20000, 9.00000" in said(found.closures[0].label_near((9.5, 49.2)))
    assert "area at 49.20000, 8.10000" in said(found.closures[0].label_near((8.1, 49.2)))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.vrt", "<OGRVRTDataSource></OGRVRTDataSource>", "virtual layer"),
        ("a.csv", "road,km\nA1,12\n", "no shapes or positions. Its columns are 'road'"),
        ("a.csv", "", "a.csv holds no shapes"),
        ("a.csv", "lat,lon\n49,8\n49,8\n94,181\n", "a.csv row 4: Latitude 94"),
        ("a.csv", "lat,lon,speed_factor\n49,8,50\n", "a.csv row 2: speed_factor is '50'"),
        ("a.geojson", '{"features": [{"geo', "can't read a.geojson.*cut short"),
        ("a.zip", "PK\3\4 cut", "can't read a.zip.*damaged"),
        ("a.pdf", "%PDF-1.4", "not a GIS file"),
    ],
)
def test_a_bad_file_is_explained(name, text, message):
    with refused(message):
        read(text_file(text, name))


@pytest.mark.parametrize(
    ("closures", "message"),
    [
        ("nowhere.geojson", "no file nowhere.geojson"),
        (42, "not this int"),
        (gpd.GeoSeries([shapely.Point(500_000, 4_000_000)]), "not longitude and latitude"),
        (layer(speed_factor=["slow"]), "speed_factor is 'slow'"),
    ],
)
def test_a_bad_source_is_explained(closures, message):
    with refused(message):
        read(closures)
