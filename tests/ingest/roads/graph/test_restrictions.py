import itertools
import random
from math import inf

import networkx as nx
import pytest
from pytest import approx

from tests.ingest.roads.maps import U_TURN_S

WEST, EAST, NORTH, CENTRE = (-500, 0), (500, 0), (0, 500), (0, 0)
TURN_S = 3.75


def crossroads(town):
    return [town.road(tip, CENTRE) for tip in (WEST, EAST, NORTH)]


def test_no_left_turn_binds_one_turn_alone(town):
    west, _, north = crossroads(town)
    town.restrict("no_left_turn", west, CENTRE, north)
    times = town.times(WEST, NORTH, EAST)
    assert times[0, 1] == approx(200 + U_TURN_S + TURN_S, abs=0.1)
    assert [times[1, 0], times[2, 1], times[0, 2]] == approx([103.75, 103.75, 100], abs=0.1)


def test_only_straight_on(town):
    west, east, _ = crossroads(town)
    town.restrict("only_straight_on", west, CENTRE, east)
    assert town.times(WEST, NORTH, EAST)[0, 1:] == approx([231.25, 100], abs=0.1)


@pytest.mark.parametrize(
    ("tags", "binds"),
    [
        ({"except": "bicycle;motorcar"}, False),
        ({"except": "bicycle"}, True),
        ({"restriction": "no_right_turn_on_red"}, False),
        ({"restriction": "", "restriction:motorcar": "no_left_turn"}, True),
        ({"restriction": "", "restriction:bicycle": "no_left_turn"}, False),
    ],
)
def test_whom_a_restriction_binds(town, tags, binds):
    west, _, north = crossroads(town)
    town.restrict("no_left_turn", west, CENTRE, north, **tags)
    assert town.time(WEST, NORTH) == approx(231.25 if binds else 103.75, abs=0.1)


@pytest.mark.parametrize("kind", ["no_left_turn", "only_left_turn"])
def test_a_restriction_whose_way_is_not_in_the_file_is_ignored(town, kind):
    west, _, _ = crossroads(town)
    town.restrict(kind, west, CENTRE, 999)
    assert town.time(WEST, NORTH) == approx(103.75, abs=0.1)


def test_no_u_turn_on_one_way_leaves_straight_on_open(town):
    through = town.road(WEST, CENTRE, EAST)
    town.road(CENTRE, NORTH)
    town.restrict("no_u_turn", through, CENTRE, through)
    assert town.time(WEST, EAST) == approx(100, abs=0.1)


def test_a_via_way_binds_only_trucks_that_came_the_whole_path(town):
    eastbound = town.road((-500, 0), (0, 0), oneway="yes")
    town.road((0, 0), (500, 0), (500, 100), (0, 100), oneway="yes")
    westbound = town.road((0, 100), (-500, 100), (-500, 0), oneway="yes")
    gap = town.road((0, 100), (0, 0), oneway="-1")
    town.road((0, 0), (0, -300))
    town.restrict("no_u_turn", eastbound, [gap], westbound)
    times = town.times((-400, 0), (-400, 100), (0, -300), (0, 50))
    assert times[0, 1] == approx(40 + 60 + U_TURN_S + 10 + 40 + 2 * TURN_S, abs=0.2)
    assert times[2, 1] == approx(30 + 10 + 40 + TURN_S, abs=0.2)
    assert times[0, 3] == approx(45 + TURN_S, abs=0.2)


def test_sites_with_no_turn_between_them_are_joined_by_way_of_the_depot(town):
    west, east, north = crossroads(town)
    town.restrict("no_left_turn", west, CENTRE, north)
    town.restrict("no_u_turn", east, EAST, east)
    town.restrict("no_u_turn", west, CENTRE, west)
    assert town.time(WEST, NORTH) == inf
    joined = town.connect([(450, 0)], [WEST, NORTH])
    assert joined.reasons == {}
    assert joined.seconds()[1, 2] == approx(190 + TURN_S, abs=0.1)
    assert joined.legs([(1, 2)])[0].metres == approx(1900, abs=1)


@pytest.mark.parametrize("seed", range(25))
def test_overlapping_restrictions_match_a_search_that_remembers_its_path(town, seed):
    rng = random.Random(seed)
    grid = nx.relabel_nodes(nx.grid_2d_graph(3, 3), lambda at: (at[0] * 200, at[1] * 200))
    nx.add_path(grid, [(0, 0), (-200, 0)])
    for corner, tip in [((400, 0), (600, 0)), ((0, 400), (-200, 400)), ((400, 400), (600, 400))]:
        grid.add_edge(corner, tip)
    way = {frozenset(pair): town.road(*pair) for pair in grid.edges}
    rules = {}
    while len(rules) < 14:
        path = [rng.choice(list(grid))]
        for _ in range(rng.choice([2, 3, 4])):
            path.append(rng.choice(list(grid[path[-1]])))
        if len(set(path)) == len(path):
            rules[tuple(path)] = rng.choice(["no_entry", "no_entry", "only_straight_on"])
    for path, kind in rules.items():
        first, *via, last = (way[frozenset(pair)] for pair in itertools.pairwise(path))
        town.restrict(kind, first, via or path[1], last)

    # A place on a road that the rules have made a trap is moved off it, so it can't be compared.
    joined = town.connect([], grid)
    unmoved = joined.road_distance_m < 0.1
    places = list(itertools.compress(grid, unmoved))
    assert len(places) >= 9
    for row, origin in zip(joined.seconds()[unmoved][:, unmoved], places, strict=True):
        best = remembering_search(grid, rules, origin)
        assert row == approx([best.get(node, inf) for node in places], abs=0.1)


def remembering_search(grid, rules, origin):
    """The least seconds to each junction, over states that hold the last four junctions."""

    def legal(trail):
        if any(kind == "no_entry" and trail[-len(path) :] == path for path, kind in rules.items()):
            return False
        for length in range(2, len(trail)):
            forced = [
                path[length]
                for path, kind in rules.items()
                if kind != "no_entry"
                and len(path) > length
                and path[:length] == trail[-length - 1 : -1]
            ]
            if forced and trail[-1] not in forced:
                return False
        return True

    def turning(trail):
        if len(trail) < 3:
            return 0
        (x0, y0), _, (x2, y2) = trail[-3:]
        return U_TURN_S if (x0, y0) == (x2, y2) else TURN_S * (x0 != x2 and y0 != y2)

    states, waiting = nx.DiGraph(), [(origin,)]
    while waiting:
        state = waiting.pop()
        for trail in filter(legal, ((*state, node) for node in grid[state[-1]])):
            waiting += [] if trail[-4:] in states else [trail[-4:]]
            states.add_edge(state, trail[-4:], weight=20 + turning(trail))
    reached = nx.single_source_dijkstra_path_length(states, (origin,))
    return {state[-1]: cost for state, cost in sorted(reached.items(), key=lambda item: -item[1])}


@pytest.mark.parametrize(
    ("kind", "banned"), [("no_left_turn", 1), ("no_right_turn", 2), ("only_left_turn", 2)]
)
def test_a_restriction_into_a_way_that_was_not_cut_holds_for_the_turn_it_names(town, kind, banned):
    top, stem = town.road((-1000, 0), (0, 0), (1000, 0)), town.road((0, -1000), (0, 0))
    town.restrict(kind, stem, (0, 0), top)
    times = town.times((0, -500), (-500, 0), (500, 0))[0]
    assert times[3 - banned] == approx(100 + TURN_S, abs=0.1)
    assert times[banned] > 300
