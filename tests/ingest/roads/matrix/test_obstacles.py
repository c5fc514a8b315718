"""No site is served across something that supplies can't be carried over."""

import pytest
import shapely

from tests.ingest.roads.maps import closure, stop
from tests.wording import said

SITE = (1000, 80)


def across_a_line(town, own_side=True, **tags):
    """The site is 80 m north of a road and 220 m south of another. A line runs at y = 40."""
    town.road((0, 0), (1000, 0), (3000, 0))
    if own_side:
        town.road((3000, 0), (3000, 300), bridge="yes")
        town.road((3000, 300), (1000, 300), (0, 300))
    if tags:
        town.way((-500, 40), (2900, 40), **tags)
    return town


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"waterway": "river", "name": "Bani"}, "a river (Bani)"),
        ({"waterway": "canal"}, "a canal"),
        ({"highway": "motorway", "ref": "A5"}, "a motorway (A5)"),
    ],
)
def test_a_site_gets_a_road_on_its_own_side_or_a_reason(town, tags, words):
    joined = across_a_line(town, own_side=False, **tags).connect([(0, 0)], [SITE])
    assert f"the nearest road is across {words}" in said(joined.reasons[1])
    town.road((3000, 0), (3000, 300), (1000, 300), (0, 300))
    joined = town.connect([(0, 0)], [SITE])
    assert (stop(joined, 1), joined.reasons) == ([1000, 300], {})


@pytest.mark.parametrize(
    "tags",
    [
        {"waterway": "river", "tunnel": "culvert"},
        {"waterway": "ditch"},
        {"highway": "motorway", "bridge": "viaduct"},
        {"natural": "coastline"},
    ],
)
def test_what_can_be_crossed_on_foot_moves_no_stop(town, tags):
    assert stop(across_a_line(town, **tags).connect([(0, 0)], [SITE]), 1) == [1000, 0]


def test_a_site_on_an_islet_is_not_served_from_the_shore(town):
    across_a_line(town, own_side=False, natural="coastline")
    town.way((950, 60), (1050, 60), (1000, 120), (950, 60), natural="coastline")
    assert "across open water" in said(town.connect([(0, 0)], [SITE]).reasons[1])


@pytest.mark.parametrize(("half_length", "north"), [(900, 300), (50, 0)])
def test_a_wide_river_or_a_lake_parts_a_site_from_its_road_but_a_pond_does_not(
    town, half_length, north
):
    west, east = 1000 - half_length, 1000 + half_length
    across_a_line(town).way(
        (west, 20), (east, 20), (east, 60), (west, 60), (west, 20), natural="water"
    )
    assert stop(town.connect([(0, 0)], [SITE]), 1) == [1000, north]


def test_a_closure_line_parts_a_site_from_the_road_beyond_it(town):
    across_a_line(town)
    short, long = (
        closure(shapely.LineString([(-500, 40), (east, 40)]), name=["Breach"])
        for east in (2900, 3500)
    )
    assert stop(town.connect([(0, 0)], [SITE], closures=short), 1) == [1000, 300]
    assert "by the closure Breach" in said(town.connect([(0, 0)], [SITE], closures=long).reasons[1])


@pytest.mark.parametrize("has_far_road", [True, False])
@pytest.mark.parametrize("is_mapped", [True, False])
def test_a_site_beyond_a_broken_bridge_is_not_served_from_this_bank(town, has_far_road, is_mapped):
    town.road((0, 0), (2000, 0))
    town.road((2000, 0), (2060, 0), bridge="collapsed" if is_mapped else "yes")
    if has_far_road:
        town.road((2060, 0), (2400, 0))
    closures = None if is_mapped else closure(shapely.Point(2030, 0))
    joined = town.connect([(100, 0)], [(2090, 10), (1990, 60)], closures=closures)
    assert list(joined.reasons) == [1]


def test_a_long_carry_says_if_the_rivers_are_not_known(town):
    town.road((0, 0), (3000, 0))
    assert "shows no river" in said(town.connect([(0, 0)], [(500, 200)]).warnings[-1])
    town.way((0, -900), (3000, -900), waterway="river")
    assert "river" not in said(town.connect([(0, 0)], [(500, 200)]).warnings[-1])


def test_a_point_on_one_half_of_a_divided_road_warns_of_the_other(town):
    town.road((0, 0), (1000, 0), oneway="yes", name="Avenue")
    town.road((1000, 73), (500, 73), oneway="yes", name="Avenue")
    town.road((500, 73), (0, 73), oneway="yes", name="Avenue")
    town.road((0, 0), (0, 73))
    town.road((1000, 0), (1000, 73))

    def warnings(*points):
        shut = closure(*map(shapely.Point, points))
        found = town.connect([(0, 30)], [(0, 50)], closures=shut).warnings
        return [said(each) for each in found if each.code == "other_half_open"]

    (warning,) = warnings((480, 0))
    assert "The other half, 73 m away, stays open" in warning
    assert "add a point at 45.00066, 20.00610" in warning
    assert not warnings((480, 0), (530, 73))
    assert not warnings((1000, 36))
