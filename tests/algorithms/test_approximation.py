"""The paper's four algorithms against brute force, and its hardness gadget."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relief_routing as rr
from relief_routing.algorithms.approximation.instance import Instance
from relief_routing.algorithms.approximation.paths import as_instance
from relief_routing.algorithms.approximation.tour_splitting import revised_weights, split_tour
from relief_routing.algorithms.approximation.variants import (
    algorithm_3,
    algorithm_4,
    algorithm_5,
    lemma_4,
)
from relief_routing.algorithms.model import build_model
from relief_routing.algorithms.spanning_tree import minimum_spanning_tree
from tests.algorithms.brute import closure, optimum, score, town

EPSILON = 0.01
# Several depots, reloads, the ratio, and the algorithm that tests one λ.
VARIANTS = {
    "algorithm 2": (False, True, 5, None),
    "algorithm 3": (False, False, 7, algorithm_3),
    "algorithm 4": (True, True, 7, algorithm_4),
    "algorithm 5": (True, False, 5, algorithm_5),
}


@st.composite
def metrics(draw, size):
    weights = np.zeros((size, size))
    for pair in combinations(range(size), 2):
        weights[pair] = draw(st.sampled_from([0, 0.1, 1, 3, 10, 30, 100, 100, 100]))
    return closure(weights + weights.T)


@st.composite
def problems(draw, several_depots, multi_trip):
    depots, sites, k = 1 + several_depots, draw(st.integers(1, 5)), draw(st.integers(1, 3))
    service = [0] * depots + [draw(st.sampled_from([0, 0, 1, 7, 500])) for _ in range(sites)]
    return rr.Problem(
        draw(metrics(depots + sites)),
        service=service,
        depots=depots,
        vehicles=k,
        capacity=draw(st.integers(1 if multi_trip else math.ceil(sites / k), 6)),
        multi_trip=multi_trip,
    )


def assert_feasible(problem, paths, most_paths):
    served = [row for path in paths for row in path if row >= problem.depots]
    assert sorted(served) == list(range(problem.depots, len(problem.travel)))
    assert len(paths) <= most_paths
    for path in paths:
        assert path[0] < problem.depots
        trips = "".join("s" if row >= problem.depots else " " for row in path).split()
        assert max(map(len, trips), default=0) <= problem.capacity
        assert problem.multi_trip or len(trips) <= 1


@pytest.mark.parametrize("variant", VARIANTS)
@settings(max_examples=120)
@given(data=st.data())
def test_feasibility_ratio_and_refusals(variant, data):
    several_depots, multi_trip, ratio, test = VARIANTS[variant]
    problem = data.draw(problems(several_depots, multi_trip))
    most_paths = problem.vehicles * (2 if test is algorithm_5 else 1)
    _, best = optimum(problem)

    solution = rr.approximate(problem, epsilon=EPSILON)
    assert_feasible(problem, solution.routes, most_paths)
    steps = problem.travel + problem.service
    ends = [steps[route[:-1], route[1:]].sum() for route in solution.routes]
    assert solution.makespan == pytest.approx(max(ends))
    assert solution.makespan <= (ratio + (EPSILON if test else 0)) * best + 1e-9
    assert solution.lower_bound <= best + 1e-9

    instance = as_instance(build_model(problem))
    if test is None:
        assert max(lemma_4(instance)) <= best + 1e-9
        return
    for λ in [best * share for share in (0, 0.1, 0.2, 0.3, 0.5, 0.8, 1 + 1e-12, 1.5, 4)]:
        paths = test(instance, λ)
        if paths is None:
            assert λ < best
        else:
            assert_feasible(problem, paths, most_paths)
            assert instance.cost(paths) <= ratio * λ + 1e-6


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_ratio_holds_where_a_known_optimum_has_long_routes(variant):
    """Eight spokes of twelve sites, a vehicle for each: the optimum is one spoke's length."""
    several_depots, multi_trip, ratio, _ = VARIANTS[variant]
    depots = 1 + several_depots
    spoke = np.array([-1] * depots + [site // 12 for site in range(96)])
    distance = np.array([0] * depots + [1 + site % 12 for site in range(96)])
    travel = np.where(
        spoke[:, None] == spoke, abs(distance[:, None] - distance), distance[:, None] + distance
    )
    problem = rr.Problem(travel, depots=depots, vehicles=8, capacity=12, multi_trip=multi_trip)
    assert rr.approximate(problem).makespan <= (ratio + EPSILON) * 12


@given(
    weights=metrics(8),
    h=st.lists(st.sampled_from([0, 1, 5]), min_size=7, max_size=7),
    B=st.integers(5, 90),
)
def test_lemma_1(weights, h, B):
    instance = Instance(weights, np.array([0, *h]), depots=1, k=1, Q=7)
    tour = np.arange(1, 8)
    segments = split_tour(instance, tour, B)
    assert [v for segment in segments for v in segment] == tour.tolist()
    assert instance.cost(segments) <= B + 1e-6
    assert len(segments) <= max(1, math.ceil(revised_weights(instance, tour).sum() / B))


@given(weights=metrics(8))
def test_the_spanning_tree_keeps_zero_edges_as_networkx_does(weights):
    graph = nx.Graph((u, v, {"weight": weights[u, v]}) for u, v in combinations(range(8), 2))
    expected = nx.minimum_spanning_tree(graph).size("weight")
    assert minimum_spanning_tree(weights).weight.sum() == pytest.approx(expected)


@given(weights=metrics(8), λ=st.sampled_from([0, 0.5, 3, 12]))
def test_component_tours_are_the_components_that_networkx_finds(weights, λ):
    graph = nx.empty_graph(range(2, 8))
    graph.add_edges_from(pair for pair in combinations(range(2, 8), 2) if weights[pair] <= λ)
    tours = Instance(weights, np.zeros(8), depots=2, k=1, Q=6).component_tours(λ)
    assert sorted(sorted(tour) for tour in tours) == sorted(
        map(sorted, nx.connected_components(graph))
    )


@pytest.mark.parametrize("test", [algorithm_3, algorithm_4, algorithm_5])
def test_a_long_service_time_refuses_a_small_lambda(test):
    instance = Instance(1 - np.eye(4), np.array([0, 100, 0, 0]), depots=1, k=3, Q=3)
    assert test(instance, 1) is None
    assert test(instance, 101) is not None


@pytest.mark.parametrize("depots", [1, 2])
@pytest.mark.parametrize("multi_trip", [True, False])
def test_an_optimum_of_zero_ends(depots, multi_trip):
    problem = rr.Problem(
        np.zeros((6, 6)), depots=depots, vehicles=3, capacity=2, multi_trip=multi_trip
    )
    assert rr.approximate(problem).makespan == 0


def test_a_tiny_epsilon_ends():
    problem = town(0, 40, vehicles=4, capacity=10, multi_trip=False)
    assert rr.approximate(problem, epsilon=1e-300).makespan <= rr.approximate(problem).makespan


def test_a_route_is_driven_in_its_quicker_direction():
    travel = [[0, 5, 6], [5, 0, 50], [6, 1, 0]]
    assert rr.approximate(rr.Problem(travel, vehicles=1, multi_trip=False)).routes == [[0, 2, 1]]


def test_algorithm_5_says_when_it_takes_more_vehicles_and_solve_does_not_take_them():
    # Two depots far apart, with 9 and 7 sites beside them. Two loads of 8 must cross over.
    side = np.array([0, 1] + [0] * 9 + [1] * 7)
    travel = np.where(side[:, None] == side, 1, 1000)
    problem = rr.Problem(travel, depots=2, vehicles=2, capacity=8, multi_trip=False)
    loose = rr.approximate(problem)
    assert len(loose.routes) == 4
    assert "uses 4 vehicles, though the fleet has 2" in loose.warnings[0]
    (warning,) = loose.warning_messages
    assert (warning.values, warning.option) == ({"used": 4, "vehicles": 2}, "method")
    assert score(problem, rr.solve(problem, iterations=500))[1] == 1007


def test_no_ratio_is_claimed_beyond_the_papers_problem():
    assert rr.approximate(town(0, 9, vehicles=2, capacity=3)).warnings == ()
    adapted = rr.approximate(town(0, 9, vehicles=2, capacity=3, return_to_depot=True))
    assert "no ratio" in adapted.warnings[0]


def gadget(triples, n, multi_trip):
    """Theorem 1's instance for a three-dimensional matching of n elements a side."""
    graph = nx.empty_graph(["r", *((side, element) for side in "wxy" for element in range(n))])
    for index, triple in enumerate(triples):
        w, x, y = zip("wxy", triple, strict=True)
        _, q1, q2, q3, q4, q5, q6 = ((index, j) for j in range(7))
        graph.add_edges_from([(q1, q2), (q4, q5), (q3, q6)], weight=0)
        graph.add_edges_from([("r", end) for end in (q1, q2, q4, q5, x)], weight=1)
        links = [(w, q1), (w, q2), (x, q3), (x, q6), (y, q4), (y, q5), (q2, q3), (q5, q6)]
        graph.add_edges_from(links, weight=1)
    travel = closure(nx.to_numpy_array(graph, nonedge=np.inf))
    return rr.Problem(travel, vehicles=2 * len(triples) + n, capacity=3, multi_trip=multi_trip)


@pytest.mark.parametrize("multi_trip", [False, True])
@pytest.mark.parametrize(
    "triples",
    [
        [(0, 0, 0), (1, 1, 1), (0, 1, 0)],
        [(0, 0, 0), (1, 1, 0), (0, 1, 1)],
        [(0, 1, 2), (1, 2, 0), (2, 0, 1), (0, 0, 0), (1, 1, 2)],
        [(0, 0, 0), (1, 1, 1), (2, 2, 1), (2, 0, 2), (1, 2, 0)],
    ],
)
def test_the_hardness_gadget_takes_2_exactly_when_there_is_a_perfect_matching(triples, multi_trip):
    n = 1 + max(map(max, triples))
    matchable = any(
        all(len(set(side)) == n for side in zip(*chosen, strict=True))
        for chosen in combinations(triples, n)
    )
    problem = gadget(triples, n, multi_trip)
    best, paper = 2 if matchable else 3, rr.approximate(problem)
    assert rr.solve(problem, iterations=20_000).makespan == best
    # No single trip here lasts over 10, so the ratio alone would hold for any plan without reloads.
    assert_feasible(problem, paper.routes, problem.vehicles)
    assert paper.lower_bound <= best <= paper.makespan <= 7.01 * best
