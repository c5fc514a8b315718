import bz2
import gzip
import json
import threading
from pathlib import Path

import geopandas as gpd
import osmium
import osmnx
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from relief_routing.errors import StoppedError
from relief_routing.ingest.geocoding.gazetteer import GAZETTEER_KEYS, Gazetteer
from relief_routing.ingest.geocoding.map_features import read_features
from relief_routing.ingest.geocoding.matching import find
from relief_routing.ingest.geocoding.words import Query
from relief_routing.progress import watched
from tests.ingest.geocoding.town import SPOTS, look_up, spots, two_villages
from tests.ingest.roads.maps import Map
from tests.ingest.samples import column, reasons, refusal, sites, text_file
from tests.needs import shared
from tests.wording import said

ANCHOR = ("Fishermen's Hall",)


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return two_villages(tmp_path_factory.mktemp("map")).save()


@pytest.fixture(scope="module")
def gazetteer(extract):
    return Gazetteer(read_features(extract, GAZETTEER_KEYS))


@pytest.mark.parametrize(
    ("row", "spot"),
    [
        (("SAINT THERESE PRIMARY SCHOOL",), "school"),
        (("Primary School St. Thérèse",), "school"),
        (("saint terese primary shcool",), "school"),
        (("St Therese Prim. School", "", "Westby"), "school"),
        (("St Therese Primary School", "High St"), "school"),
        (("klinika hamrija",), "clinic"),
        (("Red Earth",), "clinic"),
        (("RedEarth clinic, Westby",), "clinic"),
        (("Fishermens Hall", "Unmapped Road 4"), "hall"),
        (("", "12 High Street, Westby"), "west 12"),
        (("", "High St 12 Ghar Lapsi"), "east 12"),
        (("Shelter 14", "12, High Street", "Westby"), "west 12"),
        (("14", "High Street 12", "Westby"), "west 12"),
        (("", "Muehlenstr. 3 A"), "mill 3a"),
        (("", "3a Mühlen Strasse"), "mill 3a"),
        (("Harbour Bank", "", "Westby"), (200, -30)),
        (("Pharmacy", "High Street", "Westby"), (500, 30)),
        (("Tent", "9 Short Lane"), (800, 60)),
        (("", "Mühlenstraße"), (0, 200)),
        (("Westby",), (400, 100)),
    ],
    ids=str,
)
def test_found(extract, row, spot):
    places = look_up(extract, row)
    assert spots(places) == [approx(SPOTS.get(spot, spot), abs=1)]
    assert "placed by name or address" in said(places.warnings[0])
    assert places.extra["geocode_match"].notna().all()


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("Harbour Bank",), "several places fit"),
        (("", "12 High Street"), "several places fit"),
        (("", "14 High Street"), "several places fit"),
        (("", "99 High Street, Westby"), "too large"),
        (("", "High Street, Westby"), "too large"),
        (("", "Mühlenstraße 3b"), "too large"),
        (("Saint Thérèse Secondary School",), "Saint Thérèse Primary School (school) at 45.0"),
        (("Fishermen's Hall", "", "Westby"), "Fishermen's Hall"),
        (("Fishermen's Hall", "", "Elsewhere"), "Fishermen's Hall"),
        (("Fishermen's Hall", "Mühlenstraße 3a"), "Mühlenstraße 3a"),
        (("Pharmacy",), "Pharmacy"),
        (("Block 8",), "no position"),
        (("Block",), "no position"),
        (("西門司小学校",), "not found"),
        (("Unmapped Camp", "", "Westby"), "no position"),
        (("Zzyzx",), "not found"),
    ],
    ids=str,
)
def test_a_doubtful_row_is_unserved(extract, row, words):
    places = look_up(extract, ANCHOR, row)
    assert len(places.positions()) == 1
    assert words in reasons(places)[1]


def test_a_number_decides_between_streets_once_the_list_shows_that_numbers_are_mapped(extract):
    mapped = [(f"Shelter {letter}", "Mühlenstraße 3a") for letter in "ABCD"]
    assert spots(look_up(extract, *mapped, ("", "14 High Street")))[-1] == list(SPOTS["east 14"])
    unmapped = [("", "Mühlenstraße 50")]
    places = look_up(extract, *mapped, *unmapped, ("", "14 High Street"))
    assert "several places fit" in reasons(places)[-1]


def test_a_map_of_roads_alone_cannot_vouch_for_an_unknown_site_in_an_unknown_town(tmp_path):
    roads = Map(tmp_path)
    roads.road((0, 0), (50, 0), (100, 0), name="Rua Vista Alegre")
    rows = [("", "Rua Vista Alegre 8", "Centro"), ("Posto Sul", "Rua Vista Alegre", "Centro")]
    places = look_up(roads.save(), *rows, ("", "Rua V 8", "Vista Alegre"))
    assert [bool(reason) for reason in reasons(places)] == [False, True, True]


def test_only_rows_with_no_coordinates_at_all_are_looked_up(extract):
    hall = "Fishermen's Hall"
    places = sites(
        f"name,lat,lon\n{hall},45,20\n{hall},0,0\n{hall},x,y\n{hall},,\n", extract=extract
    )
    assert spots(places) == [[0, 0], list(SPOTS["hall"])]
    assert [bool(reason) for reason in reasons(places)] == [False, True, True, False]


def test_a_list_of_one_column_keeps_its_commas(extract):
    places = sites(
        "Address\n12 High Street, Westby\n12, High Street, Ghar Lapsi\n", extract=extract
    )
    assert spots(places) == [list(SPOTS["west 12"]), list(SPOTS["east 12"])]


def test_a_house_number_in_its_own_column(extract):
    places = sites("street,house number,city\nHigh Street,12,Westby\n", extract=extract)
    assert spots(places) == [list(SPOTS["west 12"])]


def test_a_table_in_which_nothing_can_be_placed_is_refused(extract):
    assert "--roads or --geocoder" in refusal("name\nSchool\n")
    assert "--lat-column" in refusal("name,a,b\nZzyzx,45.01,20.01\n", extract=extract)


@pytest.mark.parametrize("last_step", ["reading_names", "looking_up_row"])
def test_the_stop_signal_ends_a_look_up(extract, last_step):
    stop, steps = threading.Event(), []

    def note(step):
        steps.append(step.code)
        if step.code == last_step:
            stop.set()

    with watched(note, stop), pytest.raises(StoppedError):
        look_up(extract, ANCHOR, ("Pharmacy",))
    assert steps.index(last_step) == len(steps) - 1


@given(st.text(), st.text("12 ,aHighStreet-"), st.sampled_from(["", "Westby", ","]))
def test_any_text_gives_a_match_or_none(gazetteer, name, address, town):
    match = find(Query(name, address, town), gazetteer)
    assert (match.position is not None) == (match.confidence > 0.5)


def converted(extract, form):
    if form == "pbf":
        with osmium.SimpleWriter("map.pbf") as writer:
            for item in osmium.FileProcessor(extract):
                writer.add(item)
        return Path("map.pbf").rename("map.data")
    if form == "overpass":
        elements = list(two_villages(Path()).elements())
        return text_file(json.dumps({"elements": elements[::-1]}), "map.json")
    Path("map.packed").write_bytes({"gz": gzip, "bz2": bz2}[form].compress(extract.read_bytes()))
    return Path("map.packed")


@pytest.mark.parametrize("form", ["pbf", "gz", "bz2", "overpass"])
def test_every_kind_of_extract(extract, form):
    places = look_up(converted(extract, form), ("St Therese Primary School",), ANCHOR)
    assert spots(places) == [list(SPOTS["school"]), list(SPOTS["hall"])]


def test_streets_in_an_osmnx_graph():
    path = shared("roads/turkoglu_osmnx.graphml")
    edges = osmnx.convert.graph_to_gdfs(osmnx.load_graphml(path), nodes=False).to_crs(32637)
    edges = edges[[isinstance(name, str) for name in edges["name"]]]
    streets = edges.dissolve("name").geometry
    places = look_up(path, *(("", name.upper()) for name in streets.index))
    found = places.table.dropna(subset="lon")
    points = gpd.points_from_xy(found["lon"], found["lat"], crs=4326).to_crs(32637)
    assert len(found) >= 5
    assert shapely.distance(streets.iloc[found.index].array, points).max() < 100


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "map.osm is empty"),
        (b"{}", "can't be looked up in map.osm"),
        (b"<osm><node", "can't be looked up in map.osm"),
        (b"\x1f\x8bxx", "can't read map.osm"),
        (b"<graphml", "map.osm is not a road file"),
    ],
)
def test_a_damaged_extract(content, message):
    Path("map.osm").write_bytes(content)
    assert message in refusal("name\nA\n", extract=Path("map.osm"))


def test_sites_by_tag(extract):
    for query in ("osm:school,clinic", Path("osm:amenity=school+amenity=clinic")):
        places = sites(query, extract=extract)
        assert sorted(spots(places)) == [list(SPOTS["school"]), list(SPOTS["clinic"]), [1000, 40]]
        assert places.extra["amenity"].tolist() == ["clinic", "school", "school"]
        assert [name.partition("/")[0] for name in column(places, "id")] == ["node", "node", "way"]
    assert len(sites("osm:place=*", extract=extract).table) == 2
    assert "nothing is tagged shcool" in said(
        sites("osm:clinic,shcool", extract=extract).warnings[0]
    )


def test_a_school_mapped_as_a_relation_and_again_as_a_point():
    corners = [(45, 20), (45, 20.001), (45.001, 20.001), (45.001, 20)]
    tags = '<tag k="amenity" v="school"/><tag k="name" v="Ring"/>'
    nodes = "".join(f'<node id="{i}" lat="{y}" lon="{x}"/>' for i, (y, x) in enumerate(corners, 1))
    path = text_file(
        f'<osm version="0.6">{nodes}<node id="5" lat="45.0001" lon="20.0001">{tags}</node>'
        '<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/></way>'
        '<way id="2"><nd ref="3"/><nd ref="4"/><nd ref="1"/></way>'
        '<relation id="1"><member type="way" ref="1" role="outer"/>'
        f'<member type="way" ref="2" role="outer"/><tag k="type" v="multipolygon"/>{tags}'
        "</relation></osm>",
        "map.osm",
    )
    places = sites("osm:school", extract=path)
    assert places.positions()[1] == approx((20.0005, 45.0005))
    assert "mapped twice: rows 1 = 2" in said(places.warnings[0])


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("osm:", "not a list of tags"),
        ("osm:=x", "not a list of tags"),
        ("osm:zoo", "nothing tagged"),
    ],
)
def test_bad_tags(extract, query, words):
    assert words in refusal(query, extract=extract)


def test_tags_need_an_extract():
    assert "--roads" in refusal("osm:school")


def test_every_school_of_malta():
    path = shared("roads/malta.osm.pbf")
    schools = osmium.FileProcessor(path).with_filter(osmium.filter.TagFilter(("amenity", "school")))
    assert len(sites("osm:amenity=school", extract=path).positions()) == sum(1 for _ in schools)
