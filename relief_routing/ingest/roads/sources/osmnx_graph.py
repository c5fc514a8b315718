"""Read an OSMnx graph, in memory or saved as GraphML."""

from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import pyproj
import shapely

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Floats, offsets
from relief_routing.ingest.earth import on_earth
from relief_routing.ingest.roads.profile.hazard_tags import hazards_of
from relief_routing.ingest.roads.profile.hazards import LIMITED, Kind
from relief_routing.ingest.roads.profile.rules import is_way_key, node_rule, way_rule
from relief_routing.ingest.roads.profile.tag_values import Tags
from relief_routing.ingest.roads.sources.osm_data import OsmData
from relief_routing.messages import Message

_Attributes = Mapping[str, Any]
_NOTE = Message(
    "osmnx_graph_is_rough",
    "An OSMnx graph holds no turn restrictions, and often no tracks, barriers or surfaces, so "
    "these times are rougher than those from an .osm.pbf extract.",
)


class _Way(NamedTuple):
    tail: Hashable
    head: Hashable
    line: Floats
    tags: dict[str, str]
    metres: float


def read_graphml(path: Path) -> OsmData:
    """The roads in a file written by ``osmnx.save_graphml``."""
    import osmnx

    try:
        graph = osmnx.load_graphml(path)
    except (ParseError, nx.NetworkXError, shapely.GEOSException, ValueError, KeyError) as error:
        raise InputError(
            Message(
                "graphml_unreadable",
                "{name} is not GraphML as OSMnx saves it ({cause}). Save it again with "
                "osmnx.save_graphml.",
                name=path.name,
                cause=error,
                settled_by="roads",
            )
        ) from error
    return read_graph(graph, path.name)


def read_graph(graph: "nx.Graph[Any]", name: str | Message) -> OsmData:
    """The roads in a graph, which an error calls `name`.

    Each edge becomes a way. Two opposite edges become a single two-way road, so that a truck can
    turn round on it.
    """
    if not graph.is_directed():
        raise InputError(
            Message(
                "graph_undirected",
                "{name} is undirected, so its one-way streets are lost. Use the original.",
                name=name,
                settled_by="roads",
            )
        )
    try:
        ways = list(_ways(graph))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            Message(
                "graph_malformed",
                "{name} is not as OSMnx makes it: each node needs numbers x and y, and an edge's "
                "geometry must be a line ({cause}).",
                name=name,
                cause=repr(error),
                settled_by="roads",
            )
        ) from error
    number = {node: index for index, node in enumerate(graph, start=1)}
    start = offsets(np.array([len(way.line) for way in ways], dtype=np.int64))
    node_ids = np.arange(start[-1]) + len(number) + 1
    node_ids[start[:-1]] = [number[way.tail] for way in ways]
    node_ids[start[1:] - 1] = [number[way.head] for way in ways]
    node_tags = ((number[node], _node_tags(values)) for node, values in graph.nodes(data=True))
    return OsmData(
        way_ids=np.arange(1, len(ways) + 1),
        way_tags=[way.tags for way in ways],
        way_start=start,
        node_ids=node_ids,
        lonlat=_to_lonlat([way.line for way in ways], graph.graph.get("crs", 4326), name),
        node_tags={node: tags for node, tags in node_tags if node_rule(tags)},
        way_metres=np.array([way.metres for way in ways]),
        notes=(_NOTE,),
    )


def _ways(graph: "nx.Graph[Any]") -> Iterator[_Way]:
    unpaired: dict[tuple[Hashable, ...], _Way] = {}
    for tail, head, values in graph.edges(data=True):
        line = _line(graph.nodes[tail], graph.nodes[head], values)
        way = _Way(tail, head, line, _way_tags(values), float(values.get("length", np.nan)))
        tags = frozenset(item for item in way.tags.items() if not item[0].startswith("maxspeed"))
        traits = (tags, f"{way.metres:.0f}")
        opposite = unpaired.pop((head, tail, line[::-1].tobytes(), traits), None)
        if opposite is None:
            key = (tail, head, line.tobytes(), traits)
            if key in unpaired:
                yield unpaired[key]
            unpaired[key] = way
        else:
            back = way.tags.get("maxspeed:forward", way.tags.get("maxspeed", ""))
            yield opposite._replace(
                tags=opposite.tags | {"oneway": "no", "maxspeed:backward": back}
            )
    yield from unpaired.values()


def _line(tail: _Attributes, head: _Attributes, edge: _Attributes) -> Floats:
    """An edge's vertices from its tail to its head, whichever way its geometry is stored."""
    ends = np.array([[tail["x"], tail["y"]], [head["x"], head["y"]]], dtype=float)
    line = shapely.get_coordinates(edge.get("geometry"))
    if len(line) < 2:
        return ends
    if np.abs(line[[-1, 0]] - ends).sum() < np.abs(line[[0, -1]] - ends).sum():
        line = line[::-1]
    return np.vstack([ends[0], line[1:-1], ends[1]])


def _way_tags(edge: _Attributes) -> dict[str, str]:
    """An edge's tags, as those of a one-way way in the edge's direction.

    A simplified edge lists the values of all the ways that it merges, but not how long each was.
    It gets the worst of them, and is a bridge or a tunnel only if it is a single way or a hazard.
    """
    given = {key: _values(edge[key]) for key in sorted(map(str, edge)) if is_way_key(key)}
    choices = {key: values for key, values in given.items() if values}
    if len(_values(edge.get("osmid"))) > 1:
        for key in ("bridge", "tunnel"):
            choices[key] = [value for value in choices.get(key, []) if hazards_of({key: value})]
        choices = {key: values for key, values in choices.items() if values}
    if edge.get("reversed") is True:
        choices = {_turned_round(key): values for key, values in choices.items()}
    tags = {"highway": "road"} | {key: values[0] for key, values in choices.items()}
    tags = {key: value for key, value in tags.items() if not key.startswith("oneway")}
    tags["oneway"] = "yes"
    for key, values in choices.items():
        if len(values) > 1 and key in tags and key != "oneway":
            tags[key] = min(values, key=lambda value: _worst_first(tags | {key: value}))
    return tags


def _turned_round(key: str) -> str:
    """A tag's key with ``:forward`` and ``:backward`` exchanged."""
    stem, _, side = key.rpartition(":")
    return {"forward": f"{stem}:backward", "backward": f"{stem}:forward"}.get(side, key)


def _worst_first(tags: Tags) -> tuple[bool, bool, float, int, float]:
    """Sorts first what is no road, then what is impassable, slow, hazardous, or has low limits."""
    if (rule := way_rule(tags, {})) is None or not rule.forward_kmh:
        return False, False, 0, 0, 0
    hazards = rule.hazards[0]
    is_passable = all(kind is not Kind.IMPASSABLE for kind, _ in hazards)
    limits = sum(value for kind, value in hazards if kind in LIMITED)
    return True, is_passable, rule.forward_kmh, -len(hazards), limits


def _values(value: object) -> list[str]:
    listed = value if isinstance(value, list | tuple | set) else [value]
    return sorted({str(each) for each in listed} - {"None", "nan", ""})


def _node_tags(node: _Attributes) -> Tags:
    return {key: value for key, value in node.items() if isinstance(value, str)}


def _to_lonlat(lines: list[Floats], crs: object, name: str | Message) -> Floats:
    try:
        to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(
            Message(
                "graph_crs_unknown",
                "{name} has the unknown coordinate system {crs}.",
                name=name,
                crs=repr(crs),
                settled_by="roads",
            )
        ) from error
    x, y = np.concatenate([np.empty((0, 2)), *lines]).T
    lonlat = np.column_stack(to_degrees.transform(x, y))
    if not on_earth(lonlat).all():
        raise InputError(
            Message(
                "graph_crs_missing",
                "{name} has nodes that are not longitude and latitude. Set graph.graph['crs'] to "
                "the coordinate system that they are in.",
                name=name,
                settled_by="roads",
            )
        )
    return lonlat
