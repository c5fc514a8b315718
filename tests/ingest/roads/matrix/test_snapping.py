"""Where the truck stops: the faults that users of other tools have met."""

from math import inf

import numpy as np
import pytest
from pytest import approx

from tests.ingest.roads.maps import (
    connected,
    islands,
    stop,
)
from tests.wording import said


def test_a_site_snaps_along_a_long_road_and_not_to_a_nearer_junction(town):
    town.road((0, 0), (2000, 0))
    town.road((0, 0), (0, 60), (1000, 60), (1000, 500))
    town.road((1000, 60), (1100, 300))
    joined = town.connect([(0, 0)], [(1000, 10)])
    assert stop(joined, 1) == (1000, 0)
    assert joined.seconds()[0, 1] == approx(100, abs=0.1)
    assert joined.road_distance_m == approx([0, 10], abs=0.1)


def test_a_site_beside_a_stray_way_snaps_to_the_main_road(town):
    town.road((0, 0), (600, 0))
    town.road((280, 85), (320, 85))
    joined = town.connect([(0, 0)], [(300, 80)])
    assert (stop(joined, 1), joined.reasons) == ((300, 0), {})


@pytest.mark.parametrize(
    "tags", [{"highway": "motorway"}, {"tunnel": "yes"}, {"bridge": "viaduct"}, {"route": "ferry"}]
)
def test_a_site_snaps_to_a_street_where_a_truck_can_stop(town, tags):
    town.road((0, 100), (0, 0), (2000, 0), (2000, 100))
    town.road((0, 100), (2000, 100), **tags)
    assert stop(town.connect([(0, 0)], [(1000, 98)]), 1) == (1000, 0)


@pytest.mark.parametrize("oneway", ["yes", "-1"])
def test_a_one_way_stub_traps_no_truck(town, oneway):
    town.road((0, 0), (2000, 0))
    town.road((2000, 0), (3000, 0), oneway=oneway)
    joined = town.connect([(0, 0)], [(2100, 0), (2900, 0), (1000, 0)])
    assert stop(joined, 1) == (2000, 0)
    assert list(joined.reasons) == [2]
    assert "one-way" in said(joined.reasons[2])
    assert joined.reasons[2].code == "site_on_one_way_stub"
    assert np.isfinite(joined.seconds()[np.ix_([0, 1, 3], [0, 1, 3])]).all()


def test_a_cut_off_village_does_not_snap_to_the_mainland(town):
    joined = islands(town).connect([(0, 0)], [(1000, 0), (1000, 390)])
    assert list(joined.reasons) == [2]
    assert said(joined.reasons[2]).startswith("Not connected to any depot")
    assert joined.reasons[2].code == "site_not_connected"


def test_a_small_island_with_a_depot_keeps_the_sites_on_its_shore(town):
    town.road((0, 0), (5000, 0))
    town.road((1000, 150), (1000, 750))
    joined = town.connect([(0, 0), (1000, 750)], [(1000, 150), (500, 0)])
    assert joined.seconds()[:2, 2] == approx([inf, 60], abs=0.1)


def test_all_places_may_be_on_a_small_island_far_from_the_rest(town):
    town.road((0, 0), (5000, 0))
    town.road((0, 20_000), (600, 20_000))
    assert town.connect([(0, 20_000)], [(500, 20_000)]).seconds()[0, 1] == approx(50, abs=0.1)


def test_nearness_holds_in_the_far_north(town):
    """At 70° north, 0.002° of longitude is 76 m, and 0.001° of latitude is 111 m."""
    town.road((0, 0), (1, 0), (2, 0))
    nodes = [(20.002, 69.99), (20.002, 70.001), (19.99, 70.001)]
    elements = list(town.elements())
    for element, (lon, lat) in zip(elements, nodes, strict=False):
        element.update(lon=lon, lat=lat)
    joined = connected([nodes[0]], [(20.0, 70.0)], roads=town.save(elements))
    assert joined.snapped[1] == approx([20.002, 70])
    assert joined.road_distance_m[1] == approx(76.06, abs=0.05)
