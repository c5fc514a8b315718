"""Read an OpenStreetMap extract, .osm.pbf or .osm, with osmium.

Visiting each node of each way from Python is slow. So osmium copies the roads, with their
positions, into a scratch file in its one-line-an-object format (OPL), which is parsed in bulk.
"""

import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE, NOTHING, RELATION, WAY

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Floats, Ints, offsets
from relief_routing.ingest.earth import DEGREE_M, Box, degree_metres, on_earth
from relief_routing.ingest.roads.profile.rules import (
    FORMER_ROAD_KEYS,
    NODE_KEYS,
    WATER_TAGS,
    WAY_KEYS,
    Tags,
    is_wanted,
    node_rule,
)
from relief_routing.ingest.roads.profile.speeds import MAIN_CLASSES
from relief_routing.ingest.roads.sources.osm_data import (
    RESTRICTION_TYPES,
    Area,
    Member,
    OsmData,
    restrictions_among,
)
from relief_routing.messages import Message

_ESCAPE = re.compile("%([0-9a-f]+)%")
_NODE_MARKS = str.maketrans("Nnxy,", "     ")
_WAYS_AT_ONCE = 20_000


def read_extract(path: Path, osmium_format: str, area: Area | None) -> OsmData:
    """The roads in a file. With an area, the others are dropped as they stream past."""
    with (
        _opened(path, osmium_format) as source,
        tempfile.TemporaryDirectory(prefix="relief-routing-", ignore_cleanup_errors=True) as name,
    ):
        _copy_roads(source, Path(name), area)
        data = _parse(Path(name))
        _locate_new_nodes(source, data)
    return (data if area is None else data.within(area)).without_repeats()


def stated_extent(path: Path, osmium_format: str) -> Box | None:
    """The bounds in the file's header, if it has any."""
    with _opened(path, osmium_format) as source, osmium.io.Reader(source, NOTHING) as reader:
        box = reader.header().box()
    low, high = box.bottom_left, box.top_right
    return Box(low.lon, low.lat, high.lon, high.lat) if box.valid() else None


def extent_of_roads(path: Path, osmium_format: str) -> Box | None:
    """The bounds of the first nodes of all roads, or None if there is no road."""
    with _opened(path, osmium_format) as source:
        ways = osmium.FileProcessor(source, NODE | WAY).with_locations("sparse_file_array")
        starts = (
            way.nodes[0].location
            for way in ways.with_filter(KeyFilter("highway"))
            if isinstance(way, osmium.osm.Way) and len(way.nodes)
        )
        lonlat = np.fromiter(((at.lon, at.lat) for at in starts if at.valid()), (float, 2))
    return Box.around(lonlat) if len(lonlat) else None


@contextmanager
def _opened(path: Path, osmium_format: str) -> Iterator[osmium.io.File]:
    try:
        yield osmium.io.File(path.resolve(), osmium_format)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            Message(
                "road_file_damaged",
                "{name} is damaged or cut short ({cause}). Download or export it again.",
                name=path.name,
                cause=error,
                settled_by="roads",
            )
        ) from error


def _copy_roads(source: osmium.io.File, scratch: Path, area: Area | None) -> None:
    """Write the OPL files ``nodes`` (barriers and signals) and ``ways`` (roads and restrictions).

    Nodes are read in a pass of their own, since some files list their ways first.
    """
    # A country's node positions don't fit in a laptop's memory, so for a clip they go on disk.
    store = osmium.index.create_map("flex_mem" if area is None else "sparse_file_array")
    locate = osmium.NodeLocationsForWays(store)
    locate.ignore_errors()
    controls = KeyFilter(*NODE_KEYS)
    with osmium.io.Reader(source, NODE) as reader, _writer(scratch / "nodes") as writer:
        osmium.apply(reader, locate, controls, writer)

    roads = KeyFilter("highway", "route", *FORMER_ROAD_KEYS, *(key for key, _ in WATER_TAGS))
    turns = TagFilter(*(("type", kind) for kind in RESTRICTION_TYPES))
    roads.enable_for(WAY)
    turns.enable_for(RELATION)
    clip = [] if area is None else [_FarWays(area)]
    with osmium.io.Reader(source, WAY | RELATION) as reader, _writer(scratch / "ways") as writer:
        osmium.apply(reader, roads, turns, locate, *clip, writer)


def _writer(path: Path) -> osmium.SimpleWriter:
    return osmium.SimpleWriter(
        osmium.io.File(path, "opl,add_metadata=false,locations_on_ways=true")
    )


class _FarWays:
    """An osmium filter that drops each way too short to reach the area from where it starts."""

    def __init__(self, area: Area) -> None:
        self._area = area
        self._lon_metres = float(degree_metres(area.outskirts.corners)[:, 0].min())

    def way(self, way: osmium.osm.Way) -> bool:
        """Whether to drop this way."""
        nodes = way.nodes
        try:
            start = nodes[0].location
            lon, lat, reach = start.lon, start.lat, osmium.geom.haversine_distance(nodes)
        except (osmium.InvalidLocationError, IndexError):
            return False
        if self._gap(self._area.core, lon, lat) <= reach:
            return False
        if self._gap(self._area.outskirts, lon, lat) > reach:
            return True
        return "route" not in way.tags and way.tags.get("highway") not in MAIN_CLASSES

    def _gap(self, box: Box, lon: float, lat: float) -> float:
        """At least how many metres a position is outside a box. It is negative inside."""
        across = max(box.west - lon, lon - box.east) * self._lon_metres
        return max(across, max(box.south - lat, lat - box.north) * DEGREE_M)


def _parse(scratch: Path) -> OsmData:
    """Read the files that `_copy_roads` wrote."""
    ids: list[int] = []
    way_tags: list[Tags] = []
    counts: list[int] = []
    blocks: list[Floats] = [np.empty((0, 3))]
    ways = _roads(scratch / "ways")
    while batch := list(islice(ways, _WAYS_AT_ONCE)):
        batch_ids, batch_tags, node_lists = zip(*batch, strict=True)
        ids += batch_ids
        way_tags += batch_tags
        counts += [nodes.count(",") + 1 for nodes in node_lists]
        blocks.append(_vertices(" ".join(node_lists)))
    vertices = np.concatenate(blocks)
    nodes = ((ref, _tags(tags)) for ref, tags, _ in _objects(scratch / "nodes", "n"))
    return OsmData(
        way_ids=np.array(ids, dtype=np.int64),
        way_tags=way_tags,
        way_start=offsets(np.array(counts, dtype=np.int64)),
        node_ids=vertices[:, 0].astype(np.int64),
        lonlat=np.where(on_earth(vertices[:, 1:])[:, None], vertices[:, 1:], np.nan),
        node_tags={ref: tags for ref, tags in nodes if node_rule(tags)},
        restrictions=restrictions_among(
            (_tags(tags), _members(members)) for _, tags, members in _objects(scratch / "ways", "r")
        ),
    )


def _objects(path: Path, kind: str) -> Iterator[tuple[int, str, str]]:
    """The id, the tags and the rest of lines such as ``w7 Thighway=track Nn1x2y3,n4x5y6``."""
    with path.open(encoding="utf-8", errors="replace", newline="\n") as lines:
        for line in lines:
            if line.startswith(kind):
                ref, tags, rest = line.rstrip().split(" ", 2)
                yield int(ref[1:]), tags[1:], rest


def _roads(path: Path) -> Iterator[tuple[int, Tags, str]]:
    for ref, text, nodes in _objects(path, "w"):
        pairs = (pair.partition("=") for pair in text.split(","))
        tags = {
            sys.intern(key): sys.intern(_unescape(value))
            for key, _, value in pairs
            if key in WAY_KEYS
        }
        if "," in nodes and is_wanted(tags):
            yield ref, tags, nodes


def _tags(text: str) -> Tags:
    pairs = (pair.partition("=") for pair in text.split(","))
    return {_unescape(key): _unescape(value) for key, _, value in pairs}


def _unescape(text: str) -> str:
    """Decode OPL's escapes, such as ``%20%`` for a space. Most texts have only that one."""
    text = text.replace("%20%", " ") if text.count("%") == 2 * text.count("%20%") else text
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "%" in text else text


def _vertices(node_lists: str) -> Floats:
    """Rows of id, longitude and latitude. A node without a position gets one off the Earth."""
    numbers = node_lists.replace("xy", "x999y999").translate(_NODE_MARKS)
    return np.fromstring(numbers, sep=" ").reshape(-1, 3)


def _members(text: str) -> list[Member]:
    parts = (member.partition("@") for member in text[1:].split(",") if member)
    return [Member(ref[0], int(ref[1:]), role) for ref, _, role in parts]


def _locate_new_nodes(source: osmium.io.File, data: OsmData) -> None:
    """Fill in nodes drawn in an editor and not yet uploaded: osmium keeps no negative ids."""
    vertices: Ints = np.flatnonzero(data.node_ids < 0)
    if len(vertices):
        found = {
            node.id: (node.lon, node.lat)
            for node in osmium.FileProcessor(source, NODE)
            if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
        }
        missing = (np.nan, np.nan)
        data.lonlat[vertices] = [
            found.get(ref, missing) for ref in data.node_ids[vertices].tolist()
        ]
