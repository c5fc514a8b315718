from math import inf

from pytest import approx


def test_a_missing_node_breaks_its_way_and_the_rest_is_used(town):
    town.road((0, 0), (1500, 0), (2000, 0), (2500, 0), (4000, 0))
    town.missing.add(town.node((2000, 0)))
    times = town.times((0, 0), (1500, 0), (2500, 0), (4000, 0))
    assert [times[0, 1], times[1, 2], times[2, 3]] == approx([150, inf, 150], abs=0.1)


def test_a_repeated_node_and_a_road_of_no_length_are_harmless(town):
    town.road((0, 0), (500, 0), (500, 0), (500, 0.001))
    town.road((500, 0.001), (1000, 0))
    assert town.time((0, 0), (1000, 0)) == approx(100, abs=0.1)
