import gzip
import json
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
import xlwt

from relief_routing.errors import InputError
from relief_routing.ingest.tables import limits
from tests.ingest.roads.servers import Answer, serving
from tests.ingest.samples import (
    NAMES,
    POSITIONS,
    ROWS,
    assert_at,
    column,
    depots,
    reasons,
    refusal,
    refusal_message,
    sites,
    text_file,
    workbook,
)
from tests.needs import shared
from tests.wording import said

HEADER = ["name", "lat", "lon"]


def layer(crs=4326):
    return gpd.GeoDataFrame({"name": NAMES}, geometry=shapely.points(POSITIONS), crs=4326).to_crs(
        crs
    )


def zipped(name, members):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return Path(name)


def written(name, crs=4326, **options):
    layer(crs).to_file(name, **options)
    return Path(name)


def recoded(path, encoding):
    _, text = path.read_text(encoding="utf-8").split("?>", 1)
    return text_file(f'<?xml version="1.0" encoding="{encoding}"?>{text}', path.name, encoding)


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    for row, cells in enumerate([HEADER, *ROWS]):
        for place, cell in enumerate(cells):
            sheet.write(row, place, cell)
    book.save("sites.xls")
    return Path("sites.xls")


def ods():
    pyogrio.write_dataframe(pd.DataFrame(ROWS, columns=HEADER), "sites.ods", driver="ODS")
    return Path("sites.ods")


def zipped_shapefile():
    written("a.shp", 31982)
    parts = {
        f"folder/Abrigos{part.suffix.upper()}": part.read_bytes() for part in Path().glob("a.*")
    }
    return zipped("sites.zip", parts | {"__MACOSX/folder/._Abrigos.shp": b"x"})


def gzipped_csv():
    text = pd.DataFrame(ROWS, columns=HEADER).to_csv(index=False)
    Path("sites.csv.gz").write_bytes(gzip.compress(text.encode()))
    return Path("sites.csv.gz")


def shapefile_without_its_code_page():
    written("a.shp")
    Path("a.cpg").unlink()
    return Path("a.shp")


SOURCES = {
    "xlsx": lambda: workbook(One=[["Shelters"], [], HEADER, *ROWS]),
    "xlsx named csv": lambda: workbook(One=[HEADER, *ROWS]).rename("book.csv"),
    "xls": xls,
    "ods": ods,
    "geojson": lambda: written("a.geojson"),
    "projected geojson": lambda: written("a.geojson", 32722),
    "geopackage": lambda: written("a.gpkg", 3857),
    "shapefile": lambda: written("a.shp", 31982),
    "shapefile without cpg": shapefile_without_its_code_page,
    "zipped shapefile": zipped_shapefile,
    "kml": lambda: written("a.kml", driver="LIBKML"),
    "kmz": lambda: zipped("a.kmz", {"doc.kml": written("a.kml", driver="KML").read_bytes()}),
    "gpx": lambda: written("a.gpx", driver="GPX"),
    "kml in cp1252": lambda: recoded(written("a.kml", driver="KML"), "cp1252"),
    "gpx in utf-16": lambda: recoded(written("a.gpx", driver="GPX"), "utf-16"),
    "gzip": gzipped_csv,
    "json records": lambda: text_file(
        pd.DataFrame(ROWS, columns=HEADER).to_json(orient="records"), "a.json"
    ),
    "DataFrame": lambda: pd.DataFrame(ROWS, columns=HEADER, index=[7, 7, 3]),
    "DataFrame indexed by name": lambda: pd.DataFrame(ROWS, columns=HEADER).set_index("name"),
    "GeoDataFrame": lambda: layer(32722).rename_geometry("shape"),
}


@pytest.mark.parametrize("make", SOURCES.values(), ids=SOURCES)
def test_every_format_gives_the_same_places(make):
    source = make()
    for places in (sites(source), depots(source)):
        assert_at(places, POSITIONS)
        assert column(places, "name") == NAMES
        assert list(places.extra) == []


@pytest.mark.parametrize("name", [name for name in SOURCES if "Frame" not in name])
def test_a_damaged_file_gives_places_or_an_input_error(name):
    path, rng = SOURCES[name](), np.random.default_rng(0)
    whole = path.read_bytes()
    refused = 0
    for cut in (0, 10, len(whole) // 2, None, None, None):
        damaged = np.frombuffer(whole[:cut], np.uint8).copy()
        if cut is None:
            damaged[rng.integers(len(whole), size=5)] = rng.integers(256, size=5)
        path.write_bytes(damaged.tobytes())
        try:
            sites(path)
        except InputError as error:
            assert path.name in str(error)
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("name", "rows", "unusable", "first"),
    [
        ("izmir_assembly_areas_semicolon.csv", 1643, 0, (27.065505, 38.882542)),
        ("kitakyushu_shelters_sjis.csv", 621, 0, (130.926239, 33.893108)),
        ("marikina_evacuation_centers.csv", 155, 0, (121.081943, 14.633452)),
        ("mocoa_shelters_demand.xlsx", 12, 0, (-76.651374, 1.157210)),
        ("porto_alegre_depots.csv", 2, 0, (-51.176073, -30.057972)),
        ("porto_alegre_shelters.csv", 97, 0, (-51.248, -30.112)),
        ("rondonia_health_units_decimal_comma.csv", 309, 16, (-62.684, -11.681)),
        ("syria_wfp_markets_hxl.csv", 128, 0, (36.3, 33.5)),
        ("turkoglu_camps_2023.geojson", 5, 0, (36.859311, 37.392333)),
        ("turkoglu_camps_2023.kmz", 5, 0, (36.859311, 37.392333)),
        ("turkoglu_camps_2023_shp.zip", 5, 0, (36.859311, 37.392333)),
    ],
)
def test_real_files_read_with_no_option(name, rows, unusable, first):
    places = sites(shared(f"sites/{name}"))
    assert (len(places.table), len(places.positions())) == (rows, rows - unusable)
    assert places.positions()[0] == pytest.approx(first, abs=1e-6)
    assert places.table["demand"].sum() == (36930 if "mocoa" in name else rows)


def test_a_workbook_keeps_its_row_numbers_and_its_stored_numbers():
    rows = [
        [],
        [],
        [None, "id", "lat", "lon", "demand"],
        [None, 7, 1, 2, 1.125],
        [],
        [None, "007", 1, 3, 2],
    ]
    places = sites(workbook(One=rows))
    assert column(places, "row") == [4, 6]
    assert (column(places, "id"), column(places, "demand")) == (["7", "007"], [1.125, 2])


def test_a_site_lies_on_its_shape():
    horseshoe = shapely.box(0, 0, 3, 3).difference(shapely.box(1, 1, 2, 3))
    islands = shapely.MultiPolygon([shapely.box(5, 5, 5.1, 5.1), shapely.box(7, 7, 8, 8)])
    bow_tie = shapely.Polygon([(1, 1), (2, 2), (2, 1), (1, 2)])
    shapes = [horseshoe, islands, shapely.LineString([(1, 1), (1, 2), (2, 2)]), bow_tie]
    shapes += [shapely.MultiPoint([(1, 1), (2, 2), (9, 9)]), shapely.Point(1, 2, 30)]
    places = sites(gpd.GeoDataFrame(geometry=[*shapes, None, shapely.Point()], crs=4326))
    assert shapely.intersects(shapes, shapely.points(places.positions())).all()
    assert places.positions()[1:3] == [(7.5, 7.5), (1, 2)]
    assert all("no position" in reason for reason in reasons(places)[-2:])


def test_geojson_keeps_mixed_ids_and_a_broken_feature():
    point = {"type": "Point", "coordinates": [1, 2]}
    features = [{"id": x, "properties": None, "geometry": point} for x in (1, "007", "A")]
    features.append({"id": 2**60, "geometry": {"type": "Point", "coordinates": ["x"]}})
    places = sites(text_file(json.dumps({"features": features}), "a.geojson"))
    assert column(places, "id") == ["1", "007", "A", str(2**60)]
    assert "not valid GeoJSON" in reasons(places)[3]


def test_kml_data_fields_and_folders():
    def folder(name, lon):
        data = '<ExtendedData><Data name="demand"><value>12</value></Data></ExtendedData>'
        point = f"<Point><coordinates>{lon},2,0</coordinates></Point>"
        placemark = f"<Placemark><name>A</name>{data}{point}</Placemark>"
        return f"<Folder><name>{name}</name>{placemark}</Folder>"

    document = f"<Document>{folder('North', 1)}{folder('South', 3)}</Document>"
    path = text_file(f'<kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>', "a.kml")
    assert "'North' and 'South'" in refusal(path)
    places = sites(path, sheet="south")
    assert (places.positions(), column(places, "demand")) == ([(3, 2)], [12])


def test_a_layer_in_metres_with_no_crs_or_a_wrong_one():
    path = written("a.shp", 32722)
    Path("a.prj").unlink()
    assert "--crs" in refusal(path)
    assert_at(sites(path, crs="EPSG:32722"), POSITIONS)
    mislabelled = layer(32722).set_crs(32723, allow_override=True)
    assert_at(sites(mislabelled, crs="sites:EPSG:32722"), POSITIONS)


def test_a_shapefile_without_its_table_is_refused():
    written("a.shp")
    assert "Give the .shp" in refusal(Path("a.dbf"))
    Path("a.dbf").unlink()
    assert "lacks its .dbf" in refusal(Path("a.shp"))


def test_when_several_sheets_or_layers_could_be_meant_we_ask():
    book = workbook(
        Notes=[["Read me"], ["x"]], North=[HEADER, *ROWS[:1]], South=[HEADER, *ROWS[1:]]
    )
    layer().iloc[:1].to_file("a.gpkg", layer="North")
    layer().iloc[1:].to_file("a.gpkg", layer="South")
    for path in (book, Path("a.gpkg")):
        assert "'North' and 'South'. Choose one with --sheet NAME" in refusal(path)
        assert "--sheet depots:NAME" in refusal(path, depots, sheet="North")
        assert "It has" in refusal(path, sheet="East")
        missing = refusal_message(path, sheet="East")
        assert (missing.code, missing.option) == ("sheet_not_found", "sheet")
        assert_at(sites(path, sheet="South"), POSITIONS[1:])
        assert_at(depots(path, sheet=["South", "depots:North"]), POSITIONS[:1])
    assert said(sites(book, sheet=3).label(0)) == "book.xlsx [South] row 2 (Clinic, north)"


def test_the_depots_sheet_never_stands_in_for_sites_that_cannot_be_read():
    path = workbook(Depots=[HEADER, *ROWS], Shelters=[["a", "b"], [1.5, 2.5]])
    assert "[Shelters] has no latitude" in refusal(path)


def test_named_columns_outrank_a_layers_shapes_and_its_crs():
    frame = layer(32722).assign(gate_lat=-30.0, gate_lon=-51.0)
    assert_at(sites(frame), POSITIONS)
    assert_at(sites(frame, lat_column="gate_lat", lon_column="gate_lon"), [(-51, -30)] * 3)


def test_one_workbook_can_hold_all_the_tables():
    path = workbook(
        Depósitos=[HEADER, ROWS[0]],
        Frota=[["nome", "capacidade"], ["Truck", 5]],
        Abrigos=[HEADER, *ROWS[1:]],
        Old=[HEADER, *ROWS],
        Empty=[],
    )
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    assert_at(sites(path), POSITIONS[1:])
    assert_at(depots(path), POSITIONS[:1])


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (Path("nothing.csv"), "nothing.csv was not found"),
        (Path(), "not a file"),
        ([1], "not a list"),
    ],
)
def test_what_is_no_source(source, words):
    assert words in refusal(source)


def test_a_file_cannot_make_us_fetch_anything():
    with serving(Answer(b"lat,lon\n1,2\n")) as server:
        source = f"<SrcDataSource>/vsicurl/{server.url}/a.csv</SrcDataSource>"
        vrt = f'<OGRVRTDataSource><OGRVRTLayer name="a">{source}</OGRVRTLayer></OGRVRTDataSource>'
        for text in (vrt, f"<kml>{vrt}</kml>"):
            assert "not a kind of table" in refusal(text_file(text, "a.kml"))
        link = f"<NetworkLink><Link><href>{server.url}/a.kml</href></Link></NetworkLink>"
        assert "no sites" in refusal(text_file(f"<kml><Document>{link}</Document></kml>", "a.kml"))
        crs = {"type": "link", "properties": {"href": server.url}}
        point = json.dumps({"type": "Point", "coordinates": [1, 2], "crs": crs})
        assert_at(sites(text_file(point, "a.geojson")), [(1, 2)])
    assert server.requests == []


def test_a_zip_member_stays_in_its_folder(tmp_path):
    escape = tmp_path / "escaped.csv"
    assert_at(sites(zipped("a.zip", {f"../../../../..{escape}": "lat,lon\n2,1\n"})), [(1, 2)])
    assert not escape.exists()


def test_too_many_rows_or_columns():
    assert "100,000 rows" in refusal("lat,lon\n" + "1,2\n" * (limits.MOST_ROWS + 1))
    assert "100,000 rows" in refusal(pd.DataFrame(np.ones((limits.MOST_ROWS + 1, 2))))
    assert "100,000 rows" in refusal("lat,lon" + "\n" * 3_000_000)
    assert "5,000 columns" in refusal("lat,lon" + ",a" * limits.MOST_COLUMNS + "\n1,2\n")


def test_too_large_a_file():
    with Path("a.csv").open("wb") as stream:
        stream.truncate(limits.MOST_FILE_BYTES + 1)
    assert "100 MB" in refusal(Path("a.csv"))


def test_too_much_when_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 10**6)
    zeros = bytes(10**6 + 1)
    Path("a.gz").write_bytes(gzip.compress(zeros))
    bombs = [zipped("a.kmz", {"doc.kml": zeros}), zipped("a.xlsx", {"xl/workbook.xml": zeros})]
    for path in (*bombs, Path("a.gz")):
        assert "unpacks to more than the limit of 1 MB" in refusal(path)


def test_one_cell_in_a_far_corner_is_refused_before_the_sheet_is_built():
    book = openpyxl.load_workbook(workbook(One=[HEADER, *ROWS]))
    book["One"]["XFD1048576"].number_format = "0.00"
    book.save("book.xlsx")
    assert_at(sites(Path("book.xlsx")), POSITIONS)
    book["One"]["XFD1048576"] = 1
    book.save("book.xlsx")
    assert "limit" in refusal(Path("book.xlsx"))


def test_an_ods_cell_repeated_without_end_is_refused():
    with zipfile.ZipFile(ods()) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        b'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
        b"</table:table-row></table:table>"
    )
    members["content.xml"] = members["content.xml"].replace(b"</table:table>", row)
    assert "limit" in refusal(zipped("sites.ods", members))
