"""Shortest paths against SciPy's."""

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

import relief_routing as rr
from relief_routing.ingest.roads.network import roads_of
from relief_routing.ingest.roads.routing.dissection import cut_depths
from relief_routing.ingest.roads.routing.hierarchy import build_hierarchy
from relief_routing.ingest.roads.routing.metric import Ends, customize
from relief_routing.ingest.roads.routing.paths import PathFinder
from relief_routing.ingest.roads.routing.table import cost_table


@st.composite
def graphs(draw):
    """With loops, parallel links, zero and infinite weights, in any contraction order."""
    nodes = draw(st.integers(1, 14))
    node = st.integers(0, nodes - 1)
    weight = st.sampled_from([0, 0, 1, 2, 3, 5, 90, 360, np.inf])
    links = draw(st.lists(st.tuples(node, node, weight), min_size=1, max_size=45))
    return np.array(draw(st.permutations(range(nodes)))), links


def at_nodes(nodes):
    return Ends(np.arange(len(nodes)), nodes, np.zeros(len(nodes)))


@settings(max_examples=150)
@given(graphs())
def test_tables_and_paths_equal_scipys_on_any_graph(graph):
    order, links = graph
    tail, head, weight = map(np.array, zip(*links, strict=True))
    dense = np.full((len(order),) * 2, np.inf)
    np.minimum.at(dense, (tail, head), weight)
    expected = dijkstra(csgraph_from_dense(dense, null_value=np.inf))

    metric = customize(build_hierarchy(order, tail, head), weight.astype(float))
    ends = at_nodes(np.arange(len(order)))
    assert np.array_equal(cost_table(metric, ends, ends, len(order)), expected)
    finder = PathFinder(metric)
    for origin, destination in zip(order, order[::-1], strict=True):
        path = finder.find(ends.of(origin, origin + 1), ends.of(destination, destination + 1))
        if expected[origin, destination] == np.inf:
            assert path is None
        else:
            assert (path.nodes[0], path.nodes[-1]) == (origin, destination)
            assert dense[path.nodes[:-1], path.nodes[1:]].sum() == expected[origin, destination]


def test_the_first_cut_of_two_towns_is_the_bridges_between_them():
    towns = nx.disjoint_union(nx.grid_2d_graph(6, 6), nx.grid_2d_graph(6, 6))
    bridges = [(30, 36), (35, 41)]
    links = np.array([*towns.edges, *bridges])
    points = np.column_stack(np.divmod(np.arange(72.0), 6))
    depths = cut_depths(points, links, np.ones(len(links), dtype=int))
    assert [tuple(link) for link in links[depths == 0]] == bridges


@pytest.mark.parametrize("flooded", [False, True])
def test_the_table_equals_scipys_on_a_real_graph_of_turns(helsinki, flooded):
    pond = gpd.GeoSeries([shapely.Point(24.944, 60.168).buffer(0.002)], crs=4326)
    roads = roads_of(rr.load_roads(helsinki, pond if flooded else None))
    turns, states = roads.turns, len(roads.turns.state_arc)
    weights = turns.weights(roads.conditions.arc_seconds)
    assert np.isinf(weights).any() == flooded
    chosen = np.random.default_rng(1).choice(np.unique(turns.tail), 300)
    graph = csr_array((weights, (turns.tail, turns.head)), shape=(states, states))
    table = cost_table(roads.metric, at_nodes(chosen), at_nodes(chosen), 300)
    assert np.array_equal(table, dijkstra(graph, indices=chosen)[:, chosen])
    assert np.isfinite(table).mean() > 0.3
