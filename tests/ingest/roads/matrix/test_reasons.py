"""Why a place can't be used."""

from pytest import approx
from shapely import Point

from tests.ingest.roads.maps import (
    closure,
    islands,
)
from tests.wording import said


def test_all_sites_far_from_any_road_are_named_at_once(town):
    town.road((0, 0), (2000, 0))
    sites = [(500, 3000), (500, 0), (500, -4500), (9000, 0)]
    joined = town.connect([(0, 0)], sites)
    assert {place: said(reason)[:6] for place, reason in joined.reasons.items()} == {
        1: "3.0 km",
        3: "4.5 km",
        4: "7.0 km",
    }
    assert "--max-road-distance" in said(joined.reasons[1])
    assert (joined.reasons[1].code, joined.reasons[1].option) == (
        "place_too_far",
        "max_road_distance",
    )
    assert joined.reasons[1].values == approx({"metres": 3000, "limit_m": 500}, abs=0.5)
    relaxed = town.connect([(0, 0)], sites, max_road_distance=3500)
    assert list(relaxed.reasons) == [3, 4]
    assert "1 of the places, and at most 3.0 km" in said(relaxed.warnings[0])


def test_a_depot_that_reaches_no_site_is_reported(town):
    joined = islands(town).connect([(0, 0), (0, 400), (0, 3000)], [(1000, 0)])
    assert said(joined.reasons[1]).startswith("Not connected to any site")
    assert joined.reasons[1].code == "depot_not_connected"
    assert said(joined.reasons[2]).startswith("2.6 km")
    assert list(joined.reasons) == [1, 2]


def test_a_depot_that_a_closure_cuts_off_is_told_of_sites_and_not_of_depots(town):
    town.road((0, 0), (3000, 0))
    slide = closure(Point(2500, 0), name=["Slide"])
    (reason,) = town.connect([(0, 0), (3000, 0)], [(1000, 0)], closures=slide).reasons.values()
    assert (reason.code, reason.option) == ("depot_cut_off", None)
    assert said(reason) == (
        "Cut off from every site by the closure Slide (closure table 1 row 1, point at 45.00000, "
        "20.03180), alone or with others. If it can be reached after all, correct the closure."
    )


def test_a_site_whose_only_depot_is_far_from_any_road(town):
    town.road((0, 0), (3000, 0))
    reasons = town.connect([(0, 900)], [(1000, 0)]).reasons
    assert [reason.code for reason in reasons.values()] == [
        "place_too_far",
        "site_without_usable_depot",
    ]
