"""Read an OpenStreetMap extract, .osm.pbf or .osm, with osmium.

A merged or history file holds several versions of an object, in any order. The newest may be no
road at all, so no way or relation is dropped before its version has been seen.
"""

import re
from array import array
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import ParseError

import numpy as np
import osmium

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import offsets
from relief_routing.ingest.earth import Box, on_earth
from relief_routing.ingest.road_files import no_scratch_space, osmium_file, scratch_folder, unpacked
from relief_routing.ingest.roads.profile.damage import FORMER_ROAD_KEYS
from relief_routing.ingest.roads.profile.rules import NODE_KEYS, WATER_TAGS, is_way_key, node_rule
from relief_routing.ingest.roads.profile.tag_values import FERRY_ROUTES, Tags
from relief_routing.ingest.roads.sources import opl
from relief_routing.ingest.roads.sources.ferries import ferry_ways, with_ferry_routes
from relief_routing.ingest.roads.sources.node_index import NodeIndex
from relief_routing.ingest.roads.sources.osm_data import (
    Area,
    OsmData,
    Relation,
    line_bounds,
    newest,
    restrictions_among,
)
from relief_routing.ingest.roads.sources.osm_xml import may_be_dialect, write_standard_xml
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped

_WANTED_KEYS = ("highway", "route", *FORMER_ROAD_KEYS)
# Quick tests on the text of the tags, which spare most objects from being parsed.
_MAY_BE_WANTED = re.compile(
    "|".join(re.escape(f"{k}={v}") for k, v in [*((key, "") for key in _WANTED_KEYS), *WATER_TAGS])
)
_MAY_MATTER = re.compile(
    "|".join(["type=restriction", *(f"route={each}" for each in FERRY_ROUTES)])
)
_KEPT_FEWER_TAGS = re.compile(r"relief-routing 0\.[12]\.")
_WAYS_AT_ONCE = 20_000
_HEADER_BYTES = 1 << 20


class _Copy(NamedTuple):
    """What one pass over an extract gives. The paths are those of OPL files."""

    objects: Path  # the relations, and the nodes and ways with a key that may matter
    every_way: Path
    nodes: NodeIndex


def read_extract(path: Path, kind: str, area: Area | None) -> OsmData:
    """The roads in a file. With an area, the others are dropped as they stream past."""
    with _copied(path, kind) as (objects, every_way, nodes):
        relations = _relations(objects)
        ferries = ferry_ways(relations)
        ways = objects if _suffices(objects, every_way, ferries) else every_way
        data = replace(
            _ways(ways, nodes, ferries, area),
            node_tags=_node_tags(objects, nodes),
            restrictions=restrictions_among(relations),
            notes=tuple(_notes(path, kind)),
        )
    data = with_ferry_routes(data.with_node_ids(), relations)
    return data if area is None else data.within(area)


def stated_extent(path: Path, kind: str) -> Box | None:
    """The bounds in the file's header, if it has any."""
    box = _header(path, kind).box()
    low, high = box.bottom_left, box.top_right
    return Box(low.lon, low.lat, high.lon, high.lat) if box.valid() else None


def _header(path: Path, kind: str) -> osmium.io.Header:
    source = osmium.io.FileBuffer(unpacked(path, _HEADER_BYTES), kind.partition(".")[0])
    try:
        with osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
            return reader.header()
    except (RuntimeError, ValueError, osmium.InvalidLocationError):
        return osmium.io.Header()  # If the file is damaged, reading its roads will say so.


def _notes(path: Path, kind: str) -> Iterator[Message]:
    if _KEPT_FEWER_TAGS.match(_header(path, kind).get("generator")):
        yield Message(
            "roads_saved_by_older_release",
            "An older release saved {name}. It left out rivers, fords, bans on lorries and most "
            "marks of damage, so the plan knows nothing of them. Save the roads again, or use a "
            "full extract.",
            name=path.name,
            settled_by="roads",
        )


def extent_of_roads(path: Path, kind: str) -> Box | None:
    """The bounds of the first nodes of all roads, or None if there is no road."""
    with _copied(path, kind) as (objects, _, nodes):
        ways = opl.records(objects, "w")
        starts = [refs.partition(",")[0] for _, _, tags, refs in ways if "highway=" in tags]
        lonlat = nodes.positions(*opl.vertices([start for start in starts if start != "N"]))
    located = lonlat[on_earth(lonlat)]
    return Box.around(located) if len(located) else None


@contextmanager
def _copied(path: Path, kind: str) -> Iterator[_Copy]:
    try:
        with ExitStack() as stack:
            scratch = stack.enter_context(scratch_folder())
            if kind != "pbf" and may_be_dialect(path):
                write_standard_xml(path, scratch / "standard")
                source = osmium.io.File(scratch / "standard", "osm")
            else:
                source = stack.enter_context(osmium_file(path, kind))
            nodes = stack.enter_context(closing(NodeIndex(source, scratch)))
            copy = _Copy(scratch / "objects", scratch / "every_way", nodes)
            _fill(copy, source)
            yield copy
    except InputError:
        raise
    except OSError as error:
        raise no_scratch_space(path, error) from error
    except (RuntimeError, ParseError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            Message(
                "road_file_damaged",
                "{name} is damaged or cut short ({cause}). Download or export it again.",
                name=path.name,
                cause=error,
                settled_by="roads",
            )
        ) from error


def _fill(copy: _Copy, source: osmium.io.File) -> None:
    controls = osmium.filter.KeyFilter(*NODE_KEYS)
    controls.enable_for(osmium.osm.NODE)
    roads = osmium.filter.KeyFilter(*_WANTED_KEYS, *(key for key, _ in WATER_TAGS))
    roads.enable_for(osmium.osm.WAY)
    with (
        copy.nodes.recording() as recorder,
        osmium.io.Reader(source) as reader,
        opl.writer(copy.every_way) as unfiltered,
        opl.writer(copy.objects) as filtered,
    ):
        osmium.apply(reader, recorder, controls, unfiltered, roads, filtered)


def _suffices(objects: Path, every_way: Path, ferries: set[int]) -> bool:
    """Whether the ways that were filtered out, mostly buildings, can be left unread."""
    ids = np.sort(opl.way_ids(every_way), kind="stable")
    if (ids[1:] == ids[:-1]).any():
        return False
    afloat = ids[np.isin(ids, list(ferries))]
    return not len(afloat) or bool(np.isin(afloat, opl.way_ids(objects)).all())


def _relations(objects: Path) -> list[Relation]:
    ranks: dict[int, int] = {}
    relations: dict[int, Relation] = {}
    for ref, rank, tags, members in opl.records(objects, "r"):
        if rank >= ranks.get(ref, 0):
            ranks[ref] = rank
            relations.pop(ref, None)
            if _MAY_MATTER.search(tags):
                relations[ref] = opl.tags(tags), opl.members(members)
    return list(relations.values())


def _node_tags(objects: Path, nodes: NodeIndex) -> dict[int, Tags]:
    records = nodes.up_to_date(opl.records(objects, "n"))
    tagged = ((ref, opl.tags(text)) for ref, _, text, _ in records if "=" in text)
    return {ref: tags for ref, tags in tagged if node_rule(tags)}


def _ways(path: Path, nodes: NodeIndex, ferries: set[int], area: Area | None) -> OsmData:
    """The newest version of each way that may be wanted, or that is part of a ferry route."""
    ids, ranks, kept = array("q"), array("q"), array("q")

    def candidates() -> Iterator[tuple[int, str, str]]:
        """Each one's place among all the ways, its tags and its nodes."""
        for ref, rank, tags, refs in opl.records(path, "w"):
            ids.append(ref)
            ranks.append(rank)
            if (_MAY_BE_WANTED.search(tags) or ref in ferries) and "," in refs:
                yield len(ids) - 1, tags, refs

    way_tags: list[Tags] = []
    counts, node_ids, lonlat = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty((0, 2))]
    ways = candidates()
    while batch := list(islice(ways, _WAYS_AT_ONCE)):
        raise_if_stopped()
        places, texts, node_lists = zip(*batch, strict=True)
        count = np.array([refs.count(",") + 1 for refs in node_lists])
        refs, given = opl.vertices(node_lists)
        located = nodes.positions(refs, given)
        located[~on_earth(located)] = np.nan
        near = np.array([area is None or ids[place] in ferries for place in places])
        if area is not None:
            near |= area.outskirts.overlaps(*line_bounds(located, offsets(count)))
        kept.extend(compress(places, near))
        way_tags += [opl.tags(text, is_way_key) for text in compress(texts, near)]
        counts.append(count[near])
        node_ids.append(refs[np.repeat(near, count)])
        lonlat.append(located[np.repeat(near, count)])
    return OsmData(
        way_ids=np.asarray(ids)[kept],
        way_tags=way_tags,
        way_start=offsets(np.concatenate(counts)),
        node_ids=np.concatenate(node_ids),
        lonlat=np.concatenate(lonlat),
        node_tags={},
    ).with_ways(newest(np.asarray(ids), np.asarray(ranks))[kept])
