"""Finding the bounds of a named place, against a server on this machine."""

import gzip
import hashlib
import json
import time

import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.sources.place import find_place
from tests.ingest.roads.servers import Answer, serving
from tests.needs import shared

pytestmark = pytest.mark.usefixtures("cache")


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


def result(name, tag, osm_type, reach, lon=20):
    """A result on the equator, whose box reaches so many degrees from its middle."""
    category, kind = tag.split("=")
    box = [str(edge) for edge in (-reach, reach, lon - reach, lon + reach)]
    names = {"display_name": name, "category": category, "type": kind, "osm_type": osm_type}
    return names | {"lat": "0", "lon": str(lon), "boundingbox": box}


def listed(*results):
    return Answer(json.dumps(results).encode())


def look_up(*results):
    with serving(listed(*results)) as server:
        return find_place("Westby", server.url, False)


TOWN = result("Westby, the town", "place=town", "node", 0.04)
NAMESAKE = result("Westby, abroad", "boundary=administrative", "relation", 0.1, lon=60)
PROVINCE = result("Westby Province", "boundary=administrative", "relation", 2)
DISTRICT = result("Westby District", "boundary=administrative", "relation", 0.2)
STATION = result("Westby, the station", "railway=station", "node", 0.005)
STREET = result("Westby, the street", "highway=primary", "way", 0.02)
HOTEL = result("Westby, the hotel", "tourism=hotel", "way", 0.0003)
CAMP = result("Westby, the camp", "amenity=refugee_site", "way", 0.01)


@pytest.mark.parametrize(
    ("results", "meant"),
    [
        ([TOWN], TOWN),
        ([TOWN, NAMESAKE], TOWN),
        ([STATION, STREET, HOTEL, TOWN], TOWN),
        ([CAMP, TOWN], CAMP),
        ([STATION, HOTEL], HOTEL),
        ([DISTRICT, TOWN], DISTRICT),
        ([PROVINCE, NAMESAKE, TOWN], TOWN),
        ([PROVINCE, NAMESAKE], PROVINCE),
    ],
)
def test_which_result_is_meant(results, meant):
    name, box = look_up(*results)
    south, north, west, east = map(float, meant["boundingbox"])
    assert (name, box) == (meant["display_name"], approx((west, south, east, north)))


@pytest.mark.parametrize(
    ("town", "km"),
    [
        (result("Westby", "place=village", "node", 0.00005), 4),
        (result("Westby", "place=city", "node", 1), 36),
        (TOWN | {"boundingbox": None}, 4),
        (TOWN | {"boundingbox": ["nan", "1", "x", []]}, 4),
    ],
)
def test_the_box_around_a_point_has_a_likely_size(town, km):
    box = look_up(town)[1]
    assert box.sides_m == approx([1000 * km] * 2, rel=0.01)
    assert box.corners.mean(axis=0) == approx([20, 0])


def test_a_street_or_a_station_is_no_town():
    with pytest.raises(rr.InputError, match="no town or district called 'Westby'"):
        look_up(STATION, STREET)


def test_a_real_reply():
    with serving(Answer(shared("roads/nominatim_marikina.json").read_bytes())) as server:
        name, box = find_place("Marikina", server.url, False)
    assert name.startswith("Marikina, Eastern Manila")
    assert box == (121.0744066, 14.6177381, 121.1350232, 14.6757895)
    assert server.requests[0].user_agent == f"relief-routing/{rr.__version__}"


def test_a_place_is_kept_for_good_until_it_is_refreshed(monkeypatch, pauses):
    with serving(listed(NAMESAKE), listed(TOWN)) as server:
        names = [find_place("Westby", server.url, refresh)[0] for refresh in (False, False, True)]
    assert (len(server.requests), len(pauses)) == (2, 1)
    monkeypatch.setattr(time, "time", lambda: 9e9)
    names.append(find_place("Westby", server.url, False)[0])
    assert names == ["Westby, abroad"] * 2 + ["Westby, the town"] * 2


def test_a_place_in_the_first_cache_format_needs_no_server(cache):
    with serving() as server:
        key = hashlib.sha256(f'[1, "{server.url}", "Westby"]'.encode()).hexdigest()
    (cache / "downloads").mkdir(parents=True)
    stored = gzip.compress(b'2026-01-05\n["Westby, Nowhere", [19.9, 44.9, 20.1, 45.1]]')
    (cache / "downloads" / f"{key}.gz").write_bytes(stored)
    assert find_place("Westby", server.url, False) == ("Westby, Nowhere", (19.9, 44.9, 20.1, 45.1))


def test_a_place_is_found_though_the_cache_cannot_be_written(cache):
    cache.write_text("")
    assert look_up(TOWN)[0] == "Westby, the town"
