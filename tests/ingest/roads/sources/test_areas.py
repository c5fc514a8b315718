"""A large extract is clipped while it is read, and clipping never loses the only way round."""

from math import inf

import pytest
import shapely
from pytest import approx

from relief_routing.ingest.roads.load import OutsideRoadsError
from relief_routing.ingest.roads.sources import files
from tests.ingest.roads.maps import at, closure, connected
from tests.wording import said

NEAR_BRIDGE = closure(shapely.Point(0, 100))


@pytest.fixture(autouse=True)
def _every_extract_is_large(monkeypatch):
    monkeypatch.setitem(files.LARGE_EXTRACT, "osm", 0)


def valley(town, far_bridge=True, **tags):
    """Two banks, 60 km long in ways of 2 km, with a bridge at each end."""
    for y in (0, 200):
        for x in range(-2000, 60_000, 2000):
            town.road((x, y), (x + 2000, y), **tags)
    town.road((0, 0), (0, 200), bridge="yes")
    if far_bridge:
        town.road((60_000, 0), (60_000, 200), bridge="yes")
    return town


def reach_km(joined):
    return (joined.extent[2] - 20) * 78.6


def test_far_roads_are_left_out_and_main_roads_kept_further(town):
    joined = valley(town).connect([(-100, 0)], [(-100, 200)])
    assert joined.seconds()[0, 1] == approx(47.5, abs=0.1)
    assert 3 <= reach_km(joined) <= 7
    town.ways.clear()
    assert 18 <= reach_km(valley(town, highway="primary").connect([(0, 0)], [(0, 200)])) <= 23


def test_a_far_bridge_is_found_once_the_near_one_is_closed(town):
    joined = valley(town).connect([(-100, 0)], [(-100, 200)], closures=NEAR_BRIDGE)
    assert joined.seconds()[0, 1] == approx(12_040, abs=1)


def test_a_way_round_is_found_for_two_places_on_the_closed_road_itself(town):
    joined = valley(town).connect([(200, 0)], [(1000, 0)], closures=closure(shapely.Point(500, 0)))
    assert joined.seconds()[0, 1] == approx(11_960, abs=10)


def test_with_no_way_round_the_site_is_cut_off(town):
    joined = valley(town, far_bridge=False).connect([(-99, 0)], [(-99, 200)], closures=NEAR_BRIDGE)
    assert joined.seconds()[0, 1] == inf
    assert "Cut off" in said(joined.reasons[1])


def test_a_cut_off_dead_end_does_not_widen_the_area(town):
    valley(town).road((0, 0), (0, -900))
    joined = town.connect([(-99, 0)], [(0, -800)], closures=closure(shapely.Point(0, -400)))
    assert list(joined.reasons) == [1]
    assert reach_km(joined) <= 7


def test_an_islands_ferry_from_a_far_port_is_found(town):
    valley(town).road((0, 3000), (2000, 3000))
    town.way((2000, 3000), (40_000, 200), route="ferry", duration="01:00")
    joined = town.connect([(0, 200)], [(0, 3000)])
    assert joined.seconds()[0, 1] == approx(4000 + 3600 + 200, abs=10)


def test_a_one_way_road_whose_way_back_is_far_off(town):
    town.road((-2000, 0), (0, 0))
    for x in range(0, 30_000, 2000):
        town.road((x, 0), (x + 2000, 0), oneway="yes")
        town.road((x + 2000, 900), (x, 900), oneway="yes")
    town.road((30_000, 0), (30_000, 900), oneway="yes")
    town.road((0, 900), (0, 0), oneway="yes")
    assert town.connect([(-500, 0)], [(1000, 0)]).reasons == {}


def test_a_long_road_with_no_node_in_the_area_is_kept(town):
    town.road((-50_000, 0), (50_000, 0), highway="track")
    joined = town.connect([(0, 0)], [(1000, 0)])
    assert joined.seconds()[0, 1] == approx(360, abs=1)


def test_a_mistyped_position_does_not_undo_the_clipping(town):
    path = valley(town).save()
    bounds = '<bounds minlon="19.9" minlat="44.9" maxlon="21" maxlat="45.1"/>'
    path.write_text(path.read_text().replace("<node", f"{bounds}<node", 1))
    joined = connected(at((0, 0)), [at((0, 200))[0], (45, 20)], roads=path)
    assert list(joined.reasons) == [2]
    assert reach_km(joined) <= 7


def test_places_outside_a_large_extract(town):
    with pytest.raises(OutsideRoadsError) as caught:
        connected(at((0, 0))[:, ::-1], at((0, 200))[:, ::-1], roads=valley(town).save())
    assert caught.value.extent == approx((19.97, 45, 20.76, 45), abs=0.01)
