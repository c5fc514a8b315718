"""The line of a leg is the drive that was timed."""

import itertools

import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from relief_routing.ingest.roads.network import roads_of
from tests.ingest.roads.maps import (
    closure,
    connected,
    in_metres,
    line,
)

SPHERE = pyproj.Geod(a=6371009, b=6371009)


def test_the_route_goes_round_to_a_site_behind_on_a_one_way_street(town):
    town.road((0, 0), (1000, 0), (1000, 200), (0, 200), (0, 0), oneway="yes")
    joined = town.connect([(700, 0)], [(300, 0)])
    assert joined.seconds() == approx(np.array([[0, 200], [40, 0]]), abs=0.1)
    round_the_block, ahead = joined.legs([(0, 1), (1, 0)])
    assert line(round_the_block) == [[700, 0], [1000, 0], [1000, 200], [0, 200], [0, 0], [300, 0]]
    assert line(ahead) == [[300, 0], [700, 0]]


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
    assert (joined.seconds()[0, 1], leg.metres) == approx((90, 1500), abs=0.1)
    assert (line(leg)[1], leg.roads) == ([0, 250], ("Quick",))


def test_two_places_at_one_point(town):
    town.road((0, 0), (1000, 0), (1000, 200), (0, 0), oneway="yes")
    joined = town.connect([(300, 0)], [(300, 0)])
    assert not joined.seconds().any()
    assert [line(leg) for leg in joined.legs([(0, 1), (1, 1)])] == [[[300, 0], [300, 0]]] * 2


def test_legs_follow_real_roads_and_are_as_long_as_reported(helsinki):
    roads = roads_of(helsinki)
    points = np.random.default_rng(2).uniform(*roads.edges.extent.corners, (25, 2))
    joined = connected(points[:2], points[2:], roads=helsinki)
    usable = [place for place in range(25) if place not in joined.reasons]
    pairs = list(itertools.permutations(usable[:12], 2))
    assert len(pairs) > 100
    streets = shapely.multilinestrings(roads.edges.lines(np.arange(len(roads.edges)))).buffer(
        1e-7, 1
    )
    shapely.prepare(streets)
    for pair, leg in zip(pairs, joined.legs(pairs), strict=True):
        assert leg.lonlat[[0, -1]] == approx(joined.snapped[list(pair)], abs=2e-6)
        assert SPHERE.line_length(*leg.lonlat.T) == approx(leg.metres, abs=0.05)
        assert streets.covers(shapely.LineString(leg.lonlat))


@pytest.mark.parametrize("seed", range(12))
def test_no_truck_is_trapped_and_each_line_is_the_one_timed(town, seed):
    """Every road runs at 10 m/s, so a line's time is its length plus at most 27.5 s a junction."""
    rng = np.random.default_rng(seed)
    for x, y, (east, north) in itertools.product(range(6), range(6), [(1, 0), (0, 1)]):
        if rng.random() < 0.85:
            oneway = str(rng.choice(["no", "no", "yes", "-1"]))
            town.road((200 * x, 200 * y), (200 * (x + east), 200 * (y + north)), oneway=oneway)
    ponds = [shapely.Point(rng.uniform(0, 1200, 2)).buffer(90) for _ in range(4)]
    points = rng.uniform(0, 1200, (22, 2))
    joined = town.connect(points[:2], points[2:], closures=closure(*ponds))

    round_trip = np.isfinite(joined.seconds() + joined.seconds().T)
    depots = [depot for depot in (0, 1) if depot not in joined.reasons]
    for site in range(2, 22):
        assert round_trip[depots, site].any() == (site not in joined.reasons)
    pairs = [tuple(pair) for pair in np.argwhere(np.isfinite(joined.seconds()))[::3]]
    water = shapely.union_all(ponds).buffer(-0.1)
    for pair, leg in zip(pairs, joined.legs(pairs), strict=True):
        delays = joined.seconds()[pair] - leg.metres / 10
        assert -0.01 <= delays <= 27.51 * (len(leg.lonlat) - 2) + 0.01
        assert pair[0] == pair[1] or not water.intersects(shapely.LineString(in_metres(leg.lonlat)))
