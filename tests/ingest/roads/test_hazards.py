"""Damage, hazards and limits: which vehicle takes a short link, and what it is told of it."""

import networkx as nx
import pytest
import shapely
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.matrix.hazard_words import called, hazard_warnings
from relief_routing.ingest.roads.profile.hazards import UNSIZED, VehicleSize
from tests.ingest.roads.maps import at, closure, in_metres, two_bridges
from tests.ingest.roads.profile.test_rules import tags_of
from tests.wording import said

LINK_M, ROUND_M = 2400, 8400
PICKUP, LORRY = VehicleSize(2.8, 1.9, 1.8, True), VehicleSize(12, 3.6, 2.5, False)


def with_link(town, tags, way_round=True):
    """A link of 400 m, in two ways. Tags that start with ``node:`` are on its middle."""
    town.road((-1500, 0), (0, 0))
    town.road((400, 0), (1900, 0))
    on_node = tags.startswith("node:")
    for ends in [(0, 0), (200, 0)], [(200, 0), (400, 0)]:
        town.road(*ends, name="Link", **{} if on_node else tags_of(tags))
    town.node((200, 0), **tags_of(tags.removeprefix("node:")) if on_node else {})
    if way_round:
        town.road((0, 0), (0, 3000), (400, 3000), (400, 0))
    return town


def drive(town, size=UNSIZED, pair=(0, 1), **options):
    """The metres from west to east, and what the driver is told."""
    joined = town.connect([(-1000, 0)], [(1400, 0)], sizes=[size], **options)
    (leg,) = joined.legs([pair], size)
    return round(leg.metres), [str(called(met.hazard)) for met in leg.hazards]


@pytest.mark.parametrize(
    "tags",
    [
        "impassable=yes",
        "status=impassable",
        "practicability=non-motorized traffic",
        "bridge=collapsed",
        "bridge=yes,damage=destroyed",
        "damage:Chido=complete",
        "typhoon:damage=Destroyed",
        "destroyed:highway=residential",
        "destroyed:bridge=yes",
        "barrier=debris",
        "node:barrier=debris,access=yes",
        "node:impassable=yes",
        "node:obstacle=landslide",
        "node:bridge=collapsed",
    ],
)
def test_a_destroyed_road_is_shut_even_if_it_is_the_only_way(town, tags):
    joined = with_link(town, tags, way_round=False).connect([(-1000, 0)], [(1400, 0)])
    assert joined.reasons[1].code == "place_behind_impassable_road"
    assert "on Link (45.00000, 20.00" in said(joined.reasons[1])
    town.road((0, 0), (0, 3000), (400, 3000), (400, 0))
    assert drive(town) == (ROUND_M, [])


@pytest.mark.parametrize(
    "tags",
    [
        "damage=none",
        "impassable=no",
        "damage:assessed=yes",
        "status=open",
        "node:amenity=drinking_water,operational_status=broken",
        "ford=no,seasonal=no",
    ],
)
def test_a_tag_that_says_all_is_well_changes_nothing(town, tags):
    assert drive(with_link(town, tags)) == (LINK_M, [])


@pytest.mark.parametrize(
    ("tags", "words", "is_doubtful"),
    [
        ("ford=yes", "ford", False),
        ("node:ford=yes,depth=0.2", "ford 0.2 m deep", False),
        ("bridge=low_water_crossing", "ford", False),
        ("seasonal=dry_season", "seasonal road", False),
        ("access:conditional=no @ (Nov-Apr)", "seasonal road", False),
        ("flood_prone=yes", "flood-prone road", False),
        ("4wd_only=yes", "road for four-wheel drive (4WD)", False),
        ("node:barrier=border_control", "border control", False),
        ("ford=yes,depth=1.5", "ford 1.5 m deep", True),
        ("ice_road=yes", "ice or winter road", True),
        ("winter_road=yes", "ice or winter road", True),
        ("node:barrier=gate,locked=yes", "locked gate", True),
        ("damage=partial", "damaged road or bridge", True),
    ],
)
def test_a_hazard_is_named_once_and_a_doubtful_one_is_a_last_resort(town, tags, words, is_doubtful):
    assert drive(with_link(town, tags, way_round=False)) == (LINK_M, [words])
    town.road((0, 0), (0, 3000), (400, 3000), (400, 0), access="private" if is_doubtful else "yes")
    assert drive(town) == ((ROUND_M, []) if is_doubtful else (LINK_M, [words]))


@pytest.mark.parametrize("tags", ["bridge=collapsed", "node:barrier=debris"])
def test_a_graph_of_the_network_has_no_way_over_what_is_destroyed(town, tags):
    graph = rr.load_roads(with_link(town, tags, way_round=False).save()).to_networkx()
    assert not nx.has_path(graph, town.nodes[-1500, 0], town.nodes[1900, 0])


def test_a_vehicle_that_wades_deeper_takes_the_ford(town):
    with_link(town, "ford=yes,depth=0.6")
    assert drive(town, VehicleSize(wading_m=0.7)) == (LINK_M, ["ford 0.6 m deep"])


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ("maxweight=3.5", "weight limit of 3.5 t"),
        ("maxweight=30,maxweightrating:hgv=7.5", "weight limit of 7.5 t"),
        ("maxaxleload=6", "weight limit of 9 t"),
        ("access:conditional=no @ (weight>7.5)", "weight limit of 7.5 t"),
        ("practicability=light truck less than 10MT", "weight limit of 10 t"),
        ("maxheight=2.2", "height limit of 2.2 m"),
        ("node:barrier=height_restrictor,maxheight=10'", "height limit of 3.05 m"),
        ("maxwidth=2", "width limit of 2 m"),
        ("width=2.2", "width limit of 2.2 m"),
        ("hgv=no", "ban on lorries over 3.5 t (hgv)"),
        ("node:hgv=no", "ban on lorries over 3.5 t (hgv)"),
    ],
)
def test_a_limit_stops_only_those_over_it_and_is_named_if_no_size_is_given(town, tags, words):
    joined = with_link(town, tags, way_round=False).connect(
        [(-1000, 0)], [(1400, 0)], sizes=[LORRY]
    )
    assert f"No vehicle fits the roads to it: {words} on Link" in said(joined.reasons[1])
    town.road((0, 0), (0, 3000), (400, 3000), (400, 0))
    found = [drive(town, size) for size in (PICKUP, LORRY, UNSIZED)]
    assert found == [(LINK_M, []), (ROUND_M, []), (LINK_M, [words])]


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ("hgv=delivery", "3.5 t except for deliveries"),
        ("maxweight=7.5,maxweight:conditional=none @ destination", "7.5 t except for deliveries"),
        ("hgv:conditional=no @ (19:00-6:00)", "3.5 t at times"),
        ("access:conditional=no @ (7:30-19:00 AND weight>7.5)", "7.5 t at times"),
        ("maxweight:conditional=10 @ (Mo-Fr 07:00-19:00; Sa 07:00-14:00)", "10 t at times"),
    ],
)
def test_a_limit_with_exceptions_is_passed_only_if_there_is_no_other_way(town, tags, words):
    assert drive(with_link(town, tags, False), LORRY) == (LINK_M, [f"weight limit of {words}"])
    town.road((0, 0), (0, 3000), (400, 3000), (400, 0))
    assert [drive(town, size) for size in (PICKUP, LORRY)] == [(LINK_M, []), (ROUND_M, [])]


def test_a_vehicle_just_at_the_limit_passes_and_a_high_limit_is_not_named(town):
    with_link(town, "maxweight=30,maxheight=4.5")
    assert drive(town, VehicleSize(30, 4.5)) == drive(town) == (LINK_M, [])


@pytest.mark.parametrize("tags", ["hgv:backward=no", "maxweight:backward=5", "oneway:hgv=yes"])
def test_a_limit_in_one_direction(town, tags):
    with_link(town, tags)
    assert [drive(town, LORRY, pair)[0] for pair in [(0, 1), (1, 0)]] == [LINK_M, ROUND_M]


def test_four_wheel_drive(town):
    network = rr.load_roads(with_link(town, "4wd_only=yes").save())
    times = [
        network.travel_times(at((-1000, 0), (1400, 0)), vehicle=rr.Vehicle(four_wheel_drive=has))
        for has in (True, False)
    ]
    assert [each[0, 1] for each in times] == approx([240, 847.5], abs=0.2)


def test_a_turn_that_only_lorries_may_not_make(town):
    entry, _ = town.road((-1500, 0), (0, 0)), town.road((400, 0), (1900, 0))
    link = town.road((0, 0), (400, 0))
    town.road((0, 0), (0, 3000), (400, 3000), (400, 0))
    town.restrict("no_straight_on", entry, (0, 0), link, type="restriction:hgv")
    assert [drive(town, size)[0] for size in (PICKUP, LORRY)] == [LINK_M, ROUND_M]


def test_a_reason_names_the_limit_that_has_no_way_round(town):
    with_link(town, "maxweight=3.5")
    town.node((1000, 0), maxheight="3")
    town.ways[1][0].insert(1, town.node((1000, 0)))
    reason = said(town.connect([(-1000, 0)], [(1400, 0)], sizes=[LORRY]).reasons[1])
    assert "height limit of 3 m" in reason
    assert "weight" not in reason


def test_a_stop_at_a_limit_is_no_way_through_it(town):
    with_link(town, "node:maxheight=3", way_round=False)
    joined = town.connect([(-1000, 0), (1400, 0)], [(200, 0)], sizes=[LORRY])
    assert sorted(joined.seconds(LORRY)[:2, 2]) == approx([120, float("inf")], abs=0.1)


def test_a_closure_with_a_limit_shuts_only_its_own_stretch_for_those_over_it(town):
    weak = closure(shapely.Point(300, 0), name=["Weak bridge"], max_weight_t=[5])
    with_link(town, "")
    found = [drive(town, size, closures=weak) for size in (PICKUP, LORRY, UNSIZED)]
    assert found == [(LINK_M, []), (ROUND_M, []), (LINK_M, ["weight limit of 5 t"])]
    near_side = town.connect([(-1000, 0)], [(250, 0)], closures=weak, sizes=[LORRY, UNSIZED])
    assert near_side.seconds(LORRY)[0, 1] == approx(125, abs=0.1)
    assert not near_side.legs([(0, 1)])[0].hazards


def test_only_the_bridges_that_are_driven_are_named(town):
    river = closure(shapely.box(-900, 50, 1500, 150))
    joined = two_bridges(town).connect([(-400, 0)], [(-400, 200)], closures=river)
    (met,) = joined.legs([(0, 1)])[0].hazards
    assert in_metres(met.lonlat)[0] == approx([0, 100], abs=0.1)
    (warning,) = hazard_warnings([(met, "Truck")])
    assert "The routes of Truck cross 1 bridge that is taken to be open" in said(warning)
    assert "Near Bridge" in said(warning)
    assert not [each for each in joined.warnings if each.code == "bridges_assumed_open"]


def test_sizes_that_have_the_same_roads_share_one_table(town):
    sizes = [PICKUP, UNSIZED, LORRY, LORRY._replace(weight_t=18)]
    joined = with_link(town, "maxweight=7.5").connect([(-1000, 0)], [(1400, 0)], sizes=sizes)
    pickup, unsized, lorry, heavier = map(joined.seconds, sizes)
    assert pickup is unsized
    assert lorry is heavier is not pickup
