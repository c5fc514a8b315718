"""Snapping, legs and reasons: the faults that users of other tools have met."""

import pickle
from math import inf

import numpy as np
import pytest
import shapely
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.background import background, closure_shapes
from relief_routing.ingest.roads.load import OutsideRoadsError
from tests.ingest.roads.maps import at, closure, connected, in_metres, two_bridges


def stop(joined, place):
    return approx(in_metres(joined.snapped[place])[0], abs=0.1)


def line(leg):
    return np.round(in_metres(leg.lonlat)).astype(int).tolist()


def test_a_site_snaps_along_a_long_road_and_not_to_a_nearer_junction(town):
    town.road((0, 0), (2000, 0))
    town.road((0, 0), (0, 60), (1000, 60), (1000, 500))
    town.road((1000, 60), (1100, 300))
    joined = town.connect([(0, 0)], [(1000, 10)])
    assert stop(joined, 1) == (1000, 0)
    assert joined.seconds[0, 1] == approx(100, abs=0.1)
    assert joined.road_distance_m == approx([0, 10], abs=0.1)


def test_the_route_goes_round_to_a_site_behind_on_a_one_way_street(town):
    town.road((0, 0), (1000, 0), (1000, 200), (0, 200), (0, 0), oneway="yes")
    joined = town.connect([(700, 0)], [(300, 0)])
    assert joined.seconds == approx(np.array([[0, 200], [40, 0]]), abs=0.1)
    round_the_block, ahead = joined.legs([(0, 1), (1, 0)])
    assert line(round_the_block) == [[700, 0], [1000, 0], [1000, 200], [0, 200], [0, 0], [300, 0]]
    assert line(ahead) == [[300, 0], [700, 0]]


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
    assert "one-way" in joined.reasons[2]
    assert np.isfinite(joined.seconds[np.ix_([0, 1, 3], [0, 1, 3])]).all()


def test_all_sites_far_from_any_road_are_named_at_once(town):
    town.road((0, 0), (2000, 0))
    sites = [(500, 3000), (500, 0), (500, -4500), (9000, 0)]
    joined = town.connect([(0, 0)], sites)
    assert {place: reason[:6] for place, reason in joined.reasons.items()} == {
        1: "3.0 km",
        3: "4.5 km",
        4: "7.0 km",
    }
    assert "--max-road-distance" in joined.reasons[1]
    relaxed = town.connect([(0, 0)], sites, max_road_distance=3500)
    assert list(relaxed.reasons) == [3, 4]
    assert "1 of the places, and at most 3.0 km" in relaxed.warnings[0]


def test_swapped_coordinates_leave_no_place_near_a_road(town):
    town.road((0, 0), (2000, 0))
    with pytest.raises(OutsideRoadsError, match="no road near any") as caught:
        connected(at((0, 0))[:, ::-1], at((500, 0))[:, ::-1], roads=town.save())
    assert pickle.loads(pickle.dumps(caught.value)).extent == approx((20, 45, 20.025, 45), abs=1e-3)


def test_a_u_shaped_road_driven_against_its_node_order(town):
    town.road((0, 0), (0, 500), (100, 600), (200, 500), (200, 0), name="Horseshoe")
    town.road((200, 0), (700, 0), name="East Street")
    town.road((0, 0), (-500, 0), name="West Street")
    joined = town.connect([(600, 0)], [(-400, 0), (0, 100)])
    across, back = joined.legs([(0, 1), (1, 2)])
    assert line(across) == [[600, 0], [200, 0], [200, 500], [100, 600], [0, 500], [0, 0], [-400, 0]]
    assert across.metres == approx(1800 + 200 * 2**0.5, abs=0.1)
    assert across.roads == ("East Street", "Horseshoe", "West Street")
    assert np.array_equal(across.lonlat[-1], back.lonlat[0])


def test_of_parallel_roads_the_quicker_is_timed_and_drawn(town):
    town.road((0, 0), (1000, 0), maxspeed="12.5", name="Short")
    town.road((0, 0), (0, 250), (1000, 250), (1000, 0), maxspeed="75", name="Quick")
    joined = town.connect([(0, 0)], [(1000, 0)])
    (leg,) = joined.legs([(0, 1)])
    assert (joined.seconds[0, 1], leg.metres) == approx((90, 1500), abs=0.1)
    assert (line(leg)[1], leg.roads) == ([0, 250], ("Quick",))


def test_a_missing_node_breaks_its_way_and_the_rest_is_used(town):
    town.road((0, 0), (1500, 0), (2000, 0), (2500, 0), (4000, 0))
    town.missing.add(town.node((2000, 0)))
    times = town.times((0, 0), (1500, 0), (2500, 0), (4000, 0))
    assert [times[0, 1], times[1, 2], times[2, 3]] == approx([150, inf, 150], abs=0.1)


def test_a_repeated_node_and_a_road_of_no_length_are_harmless(town):
    town.road((0, 0), (500, 0), (500, 0), (500, 0.001))
    town.road((500, 0.001), (1000, 0))
    assert town.time((0, 0), (1000, 0)) == approx(100, abs=0.1)


def test_two_places_at_one_spot(town):
    town.road((0, 0), (1000, 0), (1000, 200), (0, 0), oneway="yes")
    joined = town.connect([(300, 0)], [(300, 0)])
    assert not joined.seconds.any()
    assert [line(leg) for leg in joined.legs([(0, 1), (1, 1)])] == [[[300, 0], [300, 0]]] * 2


def islands(town):
    town.road((0, 0), (5000, 0))
    town.road((0, 400), (2000, 400))
    return town


def test_a_cut_off_village_does_not_snap_to_the_mainland(town):
    joined = islands(town).connect([(0, 0)], [(1000, 0), (1000, 390)])
    assert list(joined.reasons) == [2]
    assert joined.reasons[2].startswith("Not connected to any depot")


def test_each_part_is_served_from_its_own_depot(town):
    joined = islands(town).connect([(0, 0), (0, 400)], [(1000, 0), (2000, 400)])
    assert joined.reasons == {}
    assert joined.seconds[:2, 2:] == approx(np.array([[100, inf], [inf, 200]]), abs=0.1)


def test_a_small_island_with_a_depot_keeps_the_sites_on_its_shore(town):
    town.road((0, 0), (5000, 0))
    town.road((1000, 150), (1000, 750))
    joined = town.connect([(0, 0), (1000, 750)], [(1000, 150), (500, 0)])
    assert joined.seconds[:2, 2] == approx([inf, 60], abs=0.1)


def test_all_places_may_be_on_a_small_island_far_from_the_rest(town):
    town.road((0, 0), (5000, 0))
    town.road((0, 20_000), (600, 20_000))
    assert town.connect([(0, 20_000)], [(500, 20_000)]).seconds[0, 1] == approx(50, abs=0.1)


def test_a_depot_that_reaches_no_site_is_reported(town):
    joined = islands(town).connect([(0, 0), (0, 400), (0, 3000)], [(1000, 0)])
    assert joined.reasons[1].startswith("Not connected to any site")
    assert joined.reasons[2].startswith("2.6 km")
    assert list(joined.reasons) == [1, 2]


def test_a_ferry_is_named_only_when_it_is_needed(town):
    islands(town).way((0, 0), (0, 400), route="ferry", duration="00:20", name="Gull")
    assert not list(town.connect([(500, 0)], [(1000, 0)]).ferry_warnings())
    joined = town.connect([(500, 0)], [(1000, 400)])
    assert joined.seconds[0, 1] == approx(1350, abs=0.1)
    assert "rely on Gull (ferry)" in next(joined.ferry_warnings())
    assert joined.legs([(0, 1)])[0].roads == ("Gull (ferry)",)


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


@pytest.mark.parametrize("bad", [[20, 45], [[20, np.nan]], [[20, 95]], [["a", "b"]], [[1, 2, 3]]])
def test_bad_points_are_refused(town, bad):
    with pytest.raises(rr.InputError, match="lonlat"):
        rr.load_roads(islands(town).save()).travel_times(bad)


def test_tables_of_no_points_and_of_unusable_ones(town):
    network = rr.load_roads(islands(town).save())
    assert network.travel_times([]).shape == (0, 0)
    assert network.travel_times([[0, 0], [1, 1]]).tolist() == [[0, inf], [inf, 0]]


def test_a_network_pickles_without_what_it_derived(town):
    network = rr.load_roads(two_bridges(town).save(), closure(shapely.Point(0, 100)))
    unused = pickle.dumps(network)
    times = network.travel_times(at((0, 0), (0, 200)))
    assert len(pickle.dumps(network)) == len(unused)
    assert np.array_equal(pickle.loads(unused).travel_times(at((0, 0), (0, 200))), times)


def test_the_background_has_each_street_once_within_the_bounds(town):
    flood = closure(
        shapely.box(0, 0, 9, 9), shapely.Point(5, 5), name=["Pond", None], speed_factor=[0.5, None]
    )
    network = rr.load_roads(two_bridges(town).save(), flood)
    streets = background(network, at((-200, -50), (300, 250)).ravel())
    assert streets.crs == 4326
    assert set(streets["highway"]) == {"residential"}
    metres = shapely.length(shapely.transform(streets.geometry.array, in_metres))
    assert sorted(zip(streets["name"], np.round(metres), strict=True)) == [
        ("Near Bridge", 200),
        ("North Bank", 500),
        ("South Bank", 500),
    ]
    assert background(network, (0, 0, 1, 1)).empty
    shapes = closure_shapes(network)
    assert shapes["name"].tolist() == ["Pond", "closure table 1 feature 2"]
    assert shapes["speed_factor"].tolist() == [0.5, 0]
    assert closure_shapes(rr.load_roads(town.save())).empty
