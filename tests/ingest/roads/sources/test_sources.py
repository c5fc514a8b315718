import bz2
import gzip
import json
import pickle
from math import inf
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import osmium
import osmnx as ox
import pytest
import shapely
from matplotlib.figure import Figure
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.network import roads_of
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.osm_data import Area
from relief_routing.ingest.roads.sources.write import write_osm
from tests.ingest.roads.maps import at, closure, two_bridges
from tests.needs import shared
from tests.wording import refused

POINTS = at((-100, 0), (-100, 200), (900, 200))
ODD_NAME = 'Rua 5%20% de Março, =@ xy "شارع"\n🚚'


@pytest.fixture
def city(town):
    """A map in which a gate, a one-way bridge and a restriction all change the times."""
    two_bridges(town).node((1000, 0), barrier="gate")
    town.ways[3][1]["oneway"] = "yes"
    town.ways[0][1]["name"] = ODD_NAME
    town.restrict("no_left_turn", 1, (0, 0), 3)
    town.way((-500, 0), (-500, 200), waterway="river")
    return town


def as_pbf(city):
    with osmium.SimpleWriter(city.folder / "city.osm.pbf") as writer:
        osmium.apply(city.save(), writer)
    return (city.folder / "city.osm.pbf").read_bytes()


def as_reply(city):
    return json.dumps({"elements": list(city.elements())})


def as_reply_with_geometry(city):
    elements = list(city.elements())
    nodes = {each["id"]: each for each in elements if each["type"] == "node"}
    for way in (each for each in elements if each["type"] == "way"):
        way["geometry"] = [nodes[ref] for ref in way["nodes"]]
    return json.dumps({"elements": [each for each in elements if each["tags"]]}).encode()


def as_xml_with_geometry(city, refs=True):
    """As Overpass answers ``out geom``: no plain nodes, and positions inside ways and members."""
    tree = ElementTree.parse(city.save())
    root, nodes = tree.getroot(), {node.get("id"): node for node in tree.iter("node")}
    for nd in tree.iter("nd"):
        nd.attrib |= {key: nodes[nd.get("ref")].get(key) for key in ("lat", "lon")}
        if not refs:
            del nd.attrib["ref"]
    for member in tree.iter("member"):
        ElementTree.SubElement(member, "nd", lat="45", lon="20")
    for way in tree.iter("way"):
        ElementTree.SubElement(way, "bounds", minlat="45", minlon="20", maxlat="46", maxlon="21")
    root[:] = [ElementTree.Element("note"), *(each for each in root if len(each))]
    return ElementTree.tostring(root)


def with_skeletons(city):
    """As Overpass answers ``out body; >; out skel``: everything again, without its tags."""
    return [*city.elements(), *(each | {"tags": {}} for each in city.elements())]


def as_drawn_in_an_editor(city):
    text = city.save().read_text("utf-8")
    return text.replace('id="', 'id="-').replace('ref="', 'ref="-').encode()


FORMS = {
    "pbf": as_pbf,
    "gz": lambda city: gzip.compress(city.save().read_bytes()),
    "bz2": lambda city: bz2.compress(city.save().read_bytes()),
    "bom": lambda city: b"\xef\xbb\xbf" + city.save().read_bytes(),
    "ways first": lambda city: city.save(list(city.elements())[::-1]).read_bytes(),
    "twice over": lambda city: city.save(2 * list(city.elements())).read_bytes(),
    "negative ids": as_drawn_in_an_editor,
    "json": lambda city: as_reply(city).encode(),
    "json utf-16": lambda city: as_reply(city).encode("utf-16"),
    "json gz": lambda city: gzip.compress(as_reply(city).encode()),
    "xml geom": as_xml_with_geometry,
    "xml geom gz": lambda city: gzip.compress(as_xml_with_geometry(city)),
    "xml skeletons": lambda city: city.save(with_skeletons(city)).read_bytes(),
    "json skeletons": lambda city: json.dumps({"elements": with_skeletons(city)}).encode(),
    "json geom": as_reply_with_geometry,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_map_gives_the_same_roads_whatever_it_is_called(city, tmp_path, form):
    (tmp_path / "são.dat").write_bytes(FORMS[form](city))
    network = rr.load_roads(tmp_path / "são.dat")
    times = network.travel_times(POINTS)
    assert times == approx(rr.load_roads(city.save()).travel_times(POINTS), abs=0.01)
    assert (times[0, 2], times[2, 0]) == approx((140 + 60, 120 + 7.5), abs=0.1)
    assert times[0, 1] > 100
    assert ODD_NAME in dict(nx.get_edge_attributes(network.to_networkx(), "name")).values()


def test_ways_that_give_only_positions_meet_where_those_are_equal(town, tmp_path):
    expected = rr.load_roads(two_bridges(town).save()).travel_times(POINTS)
    reply = json.loads(as_reply_with_geometry(town))
    for way in reply["elements"]:
        del way["nodes"]
    for content in (as_xml_with_geometry(town, refs=False), json.dumps(reply).encode()):
        (tmp_path / "export").write_bytes(content)
        assert rr.load_roads(tmp_path / "export").travel_times(POINTS) == approx(expected)


@pytest.mark.parametrize("form", ["pbf", "gz", "json"])
@pytest.mark.parametrize("clipped", [False, True])
def test_water_former_roads_and_lorry_turns_are_read_and_saved(city, tmp_path, form, clipped):
    city.way((0, 50), (900, 50), **{"destroyed:highway": "primary"})
    city.way((0, 60), (900, 60), natural="coastline")
    city.way((0, 70), (900, 70), natural="tree_row")
    city.way((9000, 0), (9000, 90), waterway="canal")
    for vehicle in ("hgv", "bus", "bicycle"):
        city.restrict("no_right_turn", 3, (0, 200), 2, type=f"restriction:{vehicle}")
    (tmp_path / "roads").write_bytes(FORMS[form](city))
    box = Box.around(POINTS).widened(1000)
    area = Area(box, box.widened(20_000)) if clipped else None
    data = road_file(tmp_path / "roads").read(area)
    write_osm(data, tmp_path / "saved.osm.pbf")
    for each in (data, road_file(tmp_path / "saved.osm.pbf").read()):
        assert each.way_ids.tolist() == [1, 2, 3, 4, 5, 6, 7, *([] if clipped else [9])]
        assert each.way_tags[4] == {"waterway": "river"}
        assert [(turn.kind, turn.heavy_only) for turn in each.restrictions] == [
            ("no_left_turn", False),
            ("no_right_turn", True),
        ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda _: b"", "is empty"),
        (lambda _: b"lat,lon\n1,2\n", "not a road file"),
        (lambda _: b"<html><body>Busy</body></html>", "not a road file"),
        (lambda _: b'{"type": "FeatureCollection", "features": []}', "no lines of roads"),
        (lambda _: b'{"version": 0.6}', "not OpenStreetMap data"),
        (lambda _: b'{"elements": [{"type": "way", "tags": {"highway": "road"}}]}', "malformed"),
        (lambda _: b'{"elements": [], "remark": "out of memory"}', "incomplete.*out of memory"),
        (lambda _: b'<osm version="0.6"><remark> timed out </remark></osm>', "incomplete"),
        (lambda _: gzip.compress(b'<osm version="0.6"><remark>x</remark></osm>'), "incomplete"),
        (lambda _: b'<osm version="0.6"><way id="1" action="delete"/><way', "cut short"),
        (lambda _: b'<osm version="0.6"></osm>', "has no street"),
        (lambda _: b"<graphml><graph", "not GraphML"),
        (lambda city: city.save().read_bytes()[:700], "cut short"),
        (lambda city: as_pbf(city)[:-40], "cut short"),
        (lambda city: as_reply(city)[:-40].encode(), "cut short"),
        (lambda city: FORMS["gz"](city)[:-40], "can't read"),
    ],
)
def test_a_bad_road_file_is_explained(city, tmp_path, content, message):
    (tmp_path / "roads.osm").write_bytes(content(city))
    with refused(f"roads.osm.*{message}|{message}.*roads.osm") as caught:
        rr.load_roads(tmp_path / "roads.osm")
    assert caught.value.message.option == "roads"
    assert pickle.loads(pickle.dumps(caught.value)).message == caught.value.message


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("nowhere.pbf", "no file"),
        (".", "is a folder"),
        (None, "NoneType"),
        (nx.Graph(), "undirected"),
    ],
)
def test_a_source_that_is_no_road_file(source, message):
    with pytest.raises(rr.InputError, match=message):
        rr.load_roads(source)


def graph_of(*edges):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for tail, head, attributes in edges:
        for point in (tail, head):
            graph.add_node(point, **dict(zip("xy", at(point)[0], strict=True)))
        graph.add_edge(tail, head, **attributes)
    return graph


@pytest.mark.parametrize(
    ("crs", "node", "code"),
    [
        (4326, {"x": 20}, "graph_malformed"),
        ("no such system", {"x": 20, "y": 45}, "graph_crs_unknown"),
        (4326, {"x": 500_000, "y": 4_000_000}, "graph_crs_missing"),
    ],
)
def test_a_bad_graph_is_explained(crs, node, code):
    graph = nx.MultiDiGraph([(1, 2)], crs=crs)
    graph.add_nodes_from([1, 2], **node)
    with refused("^The graph ") as caught:
        rr.load_roads(graph)
    assert caught.value.message.code == code


def test_parallel_edges_of_a_graph_are_not_added_up():
    a, b = (0, 0), (1000, 0)
    slow = {"highway": "residential", "maxspeed": "12.5"}
    quick = {"highway": "residential", "maxspeed": "75", "length": 1500.0}
    times = rr.load_roads(graph_of((a, b, slow), (a, b, quick), (b, a, slow))).travel_times(
        at(a, b)
    )
    assert (times[0, 1], times[1, 0]) == approx((90, 360), abs=0.1)


def test_a_graph_goes_through_the_same_profile():
    a, b, c, d = (0, 0), (1000, 0), (2000, 0), (3000, 0)
    graph = graph_of(
        (a, b, {"highway": "track", "speed_kph": 100, "travel_time": 36}),
        (b, c, {"highway": ["primary", "residential"], "osmid": [1, 2]}),
        (c, d, {"highway": "primary", "access": "no"}),
    )
    graph.add_edges_from([(head, tail, edge) for tail, head, edge in graph.edges(data=True)])
    times = rr.load_roads(graph).travel_times(at(a, b, c, d, (500, 0)))
    assert [times[0, 1], times[2, 1], times[2, 3], times[4, 0]] == approx(
        [360, 144, inf, 180], abs=0.1
    )


def test_an_edge_that_only_includes_a_bridge_is_closed_by_a_flood():
    a, b = (0, 0), (1000, 0)
    merged = {"highway": "primary", "bridge": "yes", "osmid": [1, 2]}
    network = rr.load_roads(
        graph_of((a, b, merged), (b, a, merged)), closure(shapely.box(90, -9, 99, 9))
    )
    assert network.travel_times(at(a, b))[0, 1] == inf


def test_a_graph_in_memory_projected_or_saved_gives_the_same_times(town, tmp_path):
    source = two_bridges(town).save()
    expected = rr.load_roads(source).travel_times(POINTS)
    graph = ox.graph_from_xml(source, simplify=False)
    ox.save_graphml(ox.simplify_graph(graph), tmp_path / "town.graphml")
    for roads in (graph, ox.project_graph(graph), tmp_path / "town.graphml"):
        assert rr.load_roads(roads).travel_times(POINTS) == approx(expected, abs=0.1)


def test_osmnx_can_plot_and_route_on_the_open_roads(town):
    two_bridges(town).node((-500, 0), barrier="bollard")
    town.road((-500, 0), (-500, 200))
    graph = rr.load_roads(town.save(), closure(shapely.Point(0, 100))).to_networkx()
    south, north = town.node((0, 0)), town.node((0, 200))
    assert nx.shortest_path_length(graph, south, north, "travel_time") == approx(220, abs=0.1)
    route = ox.routing.route_to_gdf(graph, ox.shortest_path(graph, north, south))
    assert route["name"].tolist() == ["North Bank", "Far Bridge", "South Bank"]
    assert (
        shapely.line_merge(shapely.multilinestrings(route.geometry), directed=True).geom_type
        == "LineString"
    )
    _, axes = ox.plot_graph(graph, ax=Figure().subplots(), show=False)
    assert len(axes.collections[0].get_paths()) == len(graph.edges)


@pytest.mark.parametrize(
    "name",
    [
        "andorra.osm.pbf",
        "campo_grande.osm.gz",
        "heidelberg.osm.pbf",
        "malta.osm.pbf",
        "mopti_mali.osm.pbf",
        "overpass_marikina_manila.json",
        "porto_alegre.osm.pbf",
        "porto_portugal.osm.pbf",
        "sao_paulo_centre.osm.pbf",
        "turkoglu_osmnx.graphml",
    ],
)
def test_a_real_road_file_loads(name):
    network = rr.load_roads(shared(f"roads/{name}"))
    edges = roads_of(network).edges
    points = edges.lonlat[np.random.default_rng(0).choice(len(edges.lonlat), 30)]
    assert np.isfinite(network.travel_times(points)).mean() > 0.7


@pytest.mark.parametrize(
    "tags", [{"bridge": ["yes", "collapsed"]}, {"maxweight": ["30", "7.5"]}, {"hgv": ["yes", "no"]}]
)
def test_a_merged_edge_has_the_worst_of_its_ways(tags):
    a, b, c, d = (0, 0), (2000, 0), (2100, 0), (4000, 0)
    road = {"highway": "primary"}
    graph = graph_of((a, b, road), (b, c, road | tags | {"osmid": [1, 2]}), (c, d, road))
    graph.add_edges_from([(head, tail, edge) for tail, head, edge in graph.edges(data=True)])
    times = rr.load_roads(graph).travel_times(at(a, d), vehicle=rr.Vehicle(weight_t=12))
    assert times[0, 1] == float("inf")
