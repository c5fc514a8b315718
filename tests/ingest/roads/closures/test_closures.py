import re
from math import inf

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx
from shapely import LineString, Point, box

import relief_routing as rr
from relief_routing.ingest.roads.matrix.hazard_words import hazard_warnings
from relief_routing.ingest.roads.network import roads_of
from tests.ingest.roads.maps import at, closure, connected, in_metres, two_bridges
from tests.needs import shared
from tests.wording import said

SOUTH, NORTH = (-100, 0), (-100, 200)
NEAR_S, FAR_S = 40 + 7.5, 240
RIVER = box(-900, 20, 1900, 180)


@pytest.mark.parametrize(
    "shape",
    [
        Point(0, 100),
        Point(35, 100),
        LineString([(-30, 100), (30, 100)]),
        LineString([(-2, 100), (60, 100)]),
        LineString([(0, 0), (0, 200)]),
        LineString([(4, -5), (6, 90), (-3, 206)]),
        LineString([(0, 20), (0, 90), (0, 90), (0, 180)]),
        LineString([(0, 100), (0, 100)]),
        shapely.LinearRing([(-30, 90), (30, 90), (0, 120)]),
        shapely.GeometryCollection([shapely.MultiPoint([(0, 90), (0, 110)])]),
    ],
    ids=str,
)
def test_closing_one_of_two_bridges_changes_the_time_and_the_line(town, shape):
    before = two_bridges(town).connect([SOUTH], [NORTH])
    after = town.connect([SOUTH], [NORTH], closures=closure(shape))
    assert (before.seconds()[0, 1], after.seconds()[0, 1]) == approx((NEAR_S, FAR_S), abs=0.1)
    assert after.seconds()[1, 0] == approx(FAR_S, abs=0.1)
    furthest = [in_metres(each.legs([(0, 1)])[0].lonlat)[:, 0].max() for each in (before, after)]
    assert furthest == approx([0, 1000], abs=0.1)
    assert after.warnings == ()


def test_a_flood_leaves_bridges_open_and_says_so(town):
    joined = two_bridges(town).connect([SOUTH], [NORTH], closures=closure(RIVER))
    assert joined.seconds()[0, 1] == approx(NEAR_S, abs=0.1)
    (warning,) = hazard_warnings((met, None) for met in joined.likely_hazards())
    assert "1 bridge" in said(warning)
    assert (warning.code, warning.option) == ("bridges_assumed_open", "close_bridges")
    assert "all with --close-bridges, or" in said(warning)
    assert "all with `close_bridges=True`, or" in str(warning)


def test_a_flood_closes_bridges_when_told_to(town):
    flood = closure(RIVER, name=["River"])
    joined = two_bridges(town).connect([SOUTH], [NORTH, (0, 0)], closures=flood, close_bridges=True)
    assert list(joined.reasons) == [1]
    assert "Cut off from every depot by the closure River" in said(joined.reasons[1])
    assert joined.warnings == ()


@pytest.mark.parametrize("tags", [{"tunnel": "yes"}, {"route": "ferry"}, {"ford": "yes"}])
def test_a_flood_closes_every_other_crossing(town, tags):
    town.road((-1500, 0), (0, 0))
    town.road((0, 0), (0, 200), **tags)
    town.road((0, 200), (-1500, 200))
    assert town.time(SOUTH, NORTH, closures=closure(RIVER)) == inf


def test_only_the_covered_stretch_closes(town):
    town.road((0, 0), (3000, 0))
    sites = [(990, 0), (1100, 10), (1210, 0), (2000, 0)]
    joined = town.connect(
        [(0, 0)], sites, closures=closure(box(1000, -50, 1200, 50), name=["Lake"])
    )
    assert (joined.seconds()[0, 1], joined.seconds()[1, 0]) == approx((99, 99), abs=0.1)
    assert joined.seconds()[3, 4] == approx(79, abs=0.1)
    assert list(joined.reasons) == [2, 3, 4]
    assert said(joined.reasons[2]).startswith(
        "Inside the closure Lake (closure table 1 row 1, area"
    )
    assert said(joined.reasons[3]).startswith("Cut off from every depot by the closure Lake")
    assert [why.code for why in joined.reasons.values()] == [
        "place_inside_closure",
        "site_cut_off",
        "site_cut_off",
    ]
    assert joined.reasons[2].values["closure"].values["name"] == "Lake"


@pytest.mark.filterwarnings("error")
def test_a_flooded_road_of_no_length_is_shut_like_any_other(town):
    town.road((0, 0), (500, 0))
    town.road((500, 0), (500, 0.0001))
    town.road((500, 0.0001), (1000, 0))
    times = town.times((0, 0), (400, 0), (1000, 0), closures=closure(box(490, -9, 510, 9)))
    assert times[0] == approx([0, 40, inf], abs=0.1)


def test_both_sides_of_a_cut_street_are_reached_from_their_own_ends(town):
    town.road((0, 0), (1000, 0))
    town.road((0, 0), (0, 300), (1000, 300), (1000, 0))
    times = town.times((400, 0), (600, 0), closures=closure(Point(500, 0)))
    assert times[0, 1] == approx(240, abs=0.1)


def test_the_dry_end_of_a_one_way_street_is_served_from_its_corner(town):
    town.road((-1000, 0), (0, 0), (1000, 0), (1000, 800), (0, 800))
    town.road((0, 0), (0, 800), oneway="yes")
    flood = closure(box(-50, 380, 50, 420))
    joined = town.connect([(-1000, 0)], [(0, 100), (0, 700), (0, 350)], closures=flood)
    assert in_metres(joined.snapped[1:3]) == approx(np.array([[0, 0], [0, 800]]), abs=0.1)
    assert joined.road_distance_m[1:3] == approx([100, 100], abs=0.1)
    assert list(joined.reasons) == [3]
    assert said(joined.reasons[3]).startswith("Cut off")


def test_a_cut_off_site_never_snaps_to_an_open_road_nearby(town):
    town.road((0, 0), (500, 0), (3000, 0))
    town.road((500, 0), (500, 40), (700, 40))
    joined = town.connect([(0, 0)], [(600, 35)], closures=closure(Point(500, 20)))
    assert said(joined.reasons[1]).startswith("Cut off from every depot")


def test_a_site_never_snaps_across_the_water(town):
    town.road((0, 0), (3000, 0))
    moat = Point(1000, 200).buffer(120) - Point(1000, 200).buffer(60)
    joined = town.connect([(0, 0)], [(1000, 200)], closures=closure(moat))
    assert said(joined.reasons[1]).startswith("Cut off by the closure")
    assert joined.seconds()[0, 1] == inf


def test_a_dry_site_uses_its_dry_street_when_the_nearest_is_flooded(town):
    town.road((3000, 0), (0, 0), (0, 50), (3000, 50))
    joined = town.connect([(0, 0)], [(1000, 20)], closures=closure(box(800, -10, 1200, 10)))
    assert joined.reasons == {}
    assert in_metres(joined.snapped[1])[0] == approx([1000, 50], abs=0.2)


def test_a_site_on_a_street_closed_by_a_line(town):
    town.road((0, 0), (3000, 0))
    street = closure(LineString([(1000, 3), (2000, 3)]))
    assert "Cut off by" in said(town.connect([(0, 0)], [(1500, 20)], closures=street).reasons[1])


def test_a_line_closes_the_road_that_it_follows_for_only_part_of_its_length(town):
    town.road((0, 0), (3000, 0))
    line = closure(LineString([(1000, 4), (1300, 4), (1300, 900)]))
    assert town.time((0, 0), (2000, 0), closures=line) == inf


def test_the_closure_named_is_the_one_that_cuts_the_site_off(town):
    town.road((0, 0), (1000, 0), (3000, 0), (3000, 100))
    town.road((1000, 0), (1000, 200), (2900, 200), (3000, 200))
    blocks = closure(Point(2950, 200), Point(1500, 0), name=["Nearby", "Slide"])
    assert "Slide" in said(town.connect([(0, 0)], [(3000, 90)], closures=blocks).reasons[1])


def test_parts_that_a_flood_separates_are_served_from_their_own_depots(town):
    town.road((0, 0), (3000, 0))
    flood = closure(box(1400, -50, 1600, 50))
    joined = town.connect([(0, 0), (3000, 0), (1500, 0)], [(1000, 0), (2500, 0)], closures=flood)
    assert list(joined.reasons) == [2]
    assert joined.seconds()[:2, 3:] == approx(np.array([[100, inf], [inf, 50]]), abs=0.1)


def test_a_point_closes_both_halves_of_a_dual_carriageway(town):
    town.road((0, 0), (1000, 0), (1000, 20), oneway="yes", name="Avenue")
    town.road((1000, 20), (0, 20), (0, 0), oneway="yes", name="Avenue")
    times = town.times((0, 0), (1000, 0), closures=closure(Point(500, -2)))
    assert (times[0, 1], times[1, 0]) == (inf, inf)


def test_a_point_leaves_the_next_street_open(town):
    two_bridges(town, far=25)
    assert town.time(SOUTH, NORTH, closures=closure(Point(0, 100))) == approx(45, abs=0.1)


@pytest.mark.parametrize(
    ("shapes", "factors", "seconds"),
    [
        ([box(200, -9, 400, 9)], [0.5], 120),
        ([box(200, -9, 400, 9)], ["0,25"], 160),
        ([box(200, -9, 400, 9), box(300, -9, 500, 9)], [0.5, 0.25], 170),
        ([box(200, -9, 400, 9), box(300, -9, 310, 9)], [0.5, None], inf),
        ([box(900, -9, 2500, 9)], [0.5], 110),
        ([LineString([(190, 2), (410, 2)])], [0.5], 120),
        ([Point(500, 0)], [0.5], 200),
    ],
)
def test_a_closure_may_slow_a_road(town, shapes, factors, seconds):
    town.road((0, 0), (2000, 0))
    joined = town.connect(
        [(0, 0)], [(1000, 0)], closures=closure(*shapes, **{"Speed Factor": factors})
    )
    assert (joined.seconds()[0, 1], joined.seconds()[1, 0]) == approx((seconds, seconds), abs=0.1)


def test_a_feature_that_is_open_changes_no_time(town, tmp_path):
    (near, far) = (f"{lat};{lon}".replace(".", ",") for lon, lat in at((0, 100), (1000, 100)))
    (tmp_path / "blocks.csv").write_text(f"Lat;Lon;Status\n{near};closed\n{far};reopened\n")
    seconds = two_bridges(town).time(SOUTH, NORTH, closures=tmp_path / "blocks.csv")
    assert seconds == approx(FAR_S, abs=0.1)


def test_closures_add_up_and_leave_the_first_network_as_it_was(town):
    near, far = closure(Point(0, 100)), closure(Point(1000, 100))
    first = rr.load_roads(two_bridges(town).save(), near, speed_factor=0.5)
    assert rr.load_roads(first, far).travel_times(at(SOUTH, NORTH))[0, 1] == inf
    assert first.travel_times(at(SOUTH, NORTH))[0, 1] == approx(2 * FAR_S, abs=0.2)
    assert town.time(SOUTH, NORTH, closures=[near, far]) == inf


def test_the_only_depot_is_flooded_though_no_road_is(town):
    town.road((0, 0), (3000, 0))
    yard = closure(box(-10, 40, 10, 60), name=["Yard"])
    reasons = town.connect([(0, 50)], [(1000, 0)], closures=yard).reasons
    assert said(reasons[0]).startswith("Inside the closure Yard")
    assert said(reasons[1]).startswith("Cut off from every depot by the closure Yard")


def test_overlapping_parts_of_one_flood_leave_no_hole(town):
    town.road((0, 0), (2000, 0))
    flood = shapely.MultiPolygon([box(500, -90, 1100, 90), box(900, -80, 1500, 80)])
    assert "Inside" in said(town.connect([(0, 0)], [(1000, 0)], closures=closure(flood)).reasons[1])


def test_a_self_crossing_polygon_closes_both_its_halves(town):
    town.road((0, 0), (2000, 0))
    bow_tie = shapely.Polygon([(500, -50), (1500, 70), (1500, -50), (500, 70)])
    joined = town.connect([(0, 0)], [(600, 0), (1400, 0)], closures=closure(bow_tie))
    assert [said(reason)[:6] for reason in joined.reasons.values()] == ["Inside", "Inside"]


@pytest.mark.parametrize(
    ("frame", "warning"),
    [
        (closure(Point(500, 100)), "closes no road.*within 50 m"),
        (closure(Point(0, 100), Point(500, 100)), r"No road is closed by point at .* row 2\)"),
        (closure(Point(0, 0).buffer(9)).affine_transform([0, 1, 1, 0, 0, 0]), "look swapped"),
        (closure(Point(0, 100)).iloc[:0], "has no features"),
        (closure(Point(0, 100), None), "no shape or position for row 2"),
        (closure(Point(0, 100)).set_crs(None, allow_override=True), "no coordinate system"),
    ],
)
def test_a_doubtful_closure_is_never_silent(town, frame, warning):
    (given,) = two_bridges(town).connect([SOUTH], [NORTH], closures=frame).warnings
    assert re.search(warning, said(given))


@pytest.mark.filterwarnings("ignore:Several features with id")
def test_the_porto_alegre_flood():
    sites, depots = (
        pd.read_csv(shared(f"sites/porto_alegre_{n}.csv")) for n in ("shelters", "depots")
    )
    points = depots[["lon", "lat"]].to_numpy(), sites[["lon", "lat"]].to_numpy()
    roads, flood = (
        shared("roads/porto_alegre.osm.pbf"),
        shared("hazards/porto_alegre_flood.geojson"),
    )
    dry, wet = connected(*points, roads=roads), connected(*points, roads=roads, closures=flood)
    inside = [
        sites["id"][place - 2]
        for place, why in wet.reasons.items()
        if why.code == "place_inside_closure"
    ]
    assert (inside, dry.reasons) == ([4, 8, 11, 40], {})

    served = [place for place in range(2, 99) if place not in wet.reasons]
    assert len(served) >= 90
    water = shapely.multipolygons(gpd.read_file(flood).force_2d().explode().geometry.array)
    edges = roads_of(rr.load_roads(roads)).edges
    bridges = shapely.STRtree(edges.lines(np.flatnonzero(edges.bridge)))

    def points_under_water(joined):
        lines = [LineString(leg.lonlat) for leg in joined.legs([(0, site) for site in served])]
        points = np.unique(shapely.get_coordinates(shapely.segmentize(lines, 2e-5)), axis=0)
        sunk = shapely.points(points[shapely.contains_xy(water, *points.T)])
        return len(sunk) - len(set(bridges.query(sunk, "dwithin", 1e-7)[0]))

    assert points_under_water(dry) > 0 == points_under_water(wet)


def test_the_turkoglu_roadblock():
    roads = shared("roads/turkoglu_osmnx.graphml")
    block = shared("hazards/turkoglu_blocked_road_2023.geojson")
    spot = gpd.read_file(block).geometry[0]
    lines = [edge["geometry"] for *_, edge in rr.load_roads(roads).to_networkx().edges(data=True)]
    ends = shapely.get_coordinates(min(lines, key=spot.distance))[[0, -1]]
    before, after = (connected(ends[:1], ends[1:], roads=roads, closures=c) for c in (None, block))
    assert before.seconds()[0, 1] + 5 < after.seconds()[0, 1] < inf
    assert len(after.warnings) == 1
