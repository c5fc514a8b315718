"""Read the tagged nodes, ways and areas of a road file, for geocoding and for sites by tag."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import osmium
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Position
from relief_routing.ingest.road_files import kind_of, no_scratch_space, osmium_file, unpacked
from relief_routing.ingest.tables.coordinates import point_on
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_AREA_RELATIONS = ("multipolygon", "site", "building")


@dataclass(frozen=True, eq=False)
class MapFeature:
    """A node, a way or an area. Its `lines` may be in pieces, where the file lacks nodes."""

    ref: str
    tags: dict[str, str]
    lines: list[list[Position]]

    @cached_property
    def points(self) -> list[Position]:
        return [point for line in self.lines for point in line]

    @cached_property
    def position(self) -> Position:
        """A point on the feature, near its middle."""
        return point_on(self._shape()) or self.points[0]

    def _shape(self) -> BaseGeometry:
        lines = [shapely.LineString(line) for line in self.lines if len(line) > 1]
        if not lines:
            return shapely.MultiPoint(self.points)
        outline = shapely.MultiLineString(lines)
        area = shapely.build_area(outline)
        return outline if area.is_empty else area


def read_features(extract: Path, keys: Sequence[str]) -> Iterator[MapFeature]:
    """The features that have any of these tag keys, from any kind of road file."""
    kind = kind_of(extract)
    try:
        with ExitStack() as stack:
            if kind.startswith("graphml"):
                features = _graphml_features(extract)
            elif kind.startswith("json"):
                features = _overpass_features(extract)
            else:
                features = _osm_features(stack.enter_context(osmium_file(extract, kind)), keys)
            for feature in features:
                raise_if_stopped()
                if feature.lines and any(key in feature.tags for key in keys):
                    yield feature
    except InputError:
        raise
    except OSError as error:
        raise no_scratch_space(extract, error) from None
    except (RuntimeError, ValueError, LookupError, TypeError, SyntaxError) as error:
        raise InputError(
            Message(
                "map_features_unreadable",
                "Places can't be looked up in {file} ({detail}). "
                "Give {@roads} an undamaged OpenStreetMap extract, such as an .osm.pbf file.",
                file=extract.name,
                detail=error,
            )
        ) from None


def _osm_features(file: osmium.io.File, keys: Sequence[str]) -> Iterator[MapFeature]:
    areas = []
    tagged = osmium.FileProcessor(file).with_locations().with_filter(osmium.filter.KeyFilter(*keys))
    for item in tagged:
        tags = {tag.k: tag.v for tag in item.tags}
        if isinstance(item, osmium.osm.Node) and item.location.valid():
            yield MapFeature(f"node/{item.id}", tags, [[(item.lon, item.lat)]])
        elif isinstance(item, osmium.osm.Way):
            points = [(n.lon, n.lat) if n.location.valid() else None for n in item.nodes]
            yield MapFeature(f"way/{item.id}", tags, _unbroken(points))
        elif isinstance(item, osmium.osm.Relation) and tags.get("type") in _AREA_RELATIONS:
            areas.append((item.id, tags, [m.ref for m in item.members if m.type == "w"]))
    wanted = {way for _, _, ways in areas for way in ways if way > 0}
    outlines = _way_lines(file, wanted, tagged.node_location_storage) if wanted else {}
    for number, tags, ways in areas:
        lines = [line for way in ways for line in outlines.get(way, [])]
        yield MapFeature(f"relation/{number}", tags, lines)


def _way_lines(
    file: osmium.io.File, wanted: set[int], locations: Any
) -> dict[int, list[list[Position]]]:
    def locate(node: int) -> Position | None:
        try:
            location = locations.get(node)
        except (KeyError, TypeError):
            return None
        return (location.lon, location.lat) if location.valid() else None

    ways = osmium.FileProcessor(file, osmium.osm.WAY).with_filter(osmium.filter.IdFilter(wanted))
    return {
        way.id: _unbroken([locate(node.ref) for node in way.nodes])
        for way in ways
        if isinstance(way, osmium.osm.Way)
    }


def _unbroken(points: list[Position | None]) -> list[list[Position]]:
    """A way's stretches between the nodes that the file lacks."""
    return [list(filter(None, run)) for known, run in groupby(points, key=bool) if known]


def _overpass_features(extract: Path) -> Iterator[MapFeature]:
    elements = json.loads(unpacked(extract))["elements"]
    nodes = {e["id"]: (e["lon"], e["lat"]) for e in elements if e["type"] == "node" and "lon" in e}
    ways = {e["id"]: _overpass_lines(e, nodes) for e in elements if e["type"] == "way"}
    for element in elements:
        kind, number, tags = element["type"], element.get("id"), element.get("tags", {})
        lines = []
        if kind == "node" and number in nodes:
            lines = [[nodes[number]]]
        elif kind == "way":
            lines = ways[number]
        elif tags.get("type") in _AREA_RELATIONS:
            members = [m["ref"] for m in element.get("members", []) if m["type"] == "way"]
            lines = [line for member in members for line in ways.get(member, [])]
        yield MapFeature(f"{kind}/{number}", tags, lines)


def _overpass_lines(way: dict[str, Any], nodes: dict[int, Position]) -> list[list[Position]]:
    if "geometry" in way:
        return _unbroken([point and (point["lon"], point["lat"]) for point in way["geometry"]])
    if "center" in way:
        return [[(way["center"]["lon"], way["center"]["lat"])]]
    return _unbroken([nodes.get(node) for node in way.get("nodes", [])])


def _graphml_features(extract: Path) -> Iterator[MapFeature]:
    """A graph's edges. One that OSMnx merged from streets with different names is left out."""
    root = ElementTree.fromstring(unpacked(extract))
    names = {key.get("id"): key.get("attr.name", "") for key in root.iter(f"{_GRAPHML}key")}

    def data(element: ElementTree.Element) -> dict[str, str]:
        return {names.get(item.get("key"), ""): item.text or "" for item in element}

    nodes = {}
    for node in root.iter(f"{_GRAPHML}node"):
        values = data(node)
        lon, lat = float(values.get("lon", values["x"])), float(values.get("lat", values["y"]))
        nodes[node.get("id")] = (lon, lat) if abs(lon) <= 180 and abs(lat) <= 90 else None
    for edge in root.iter(f"{_GRAPHML}edge"):
        tags = data(edge)
        if not tags.get("name", "").startswith("["):
            ends = [nodes.get(edge.get("source")), nodes.get(edge.get("target"))]
            yield MapFeature(f"way/{tags.get('osmid')}", tags, _unbroken(ends))
