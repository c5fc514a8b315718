"""Edges: the stretches of road between junctions, with their lines and driving times.

An edge is driven as one of two arcs: ``2 * edge`` in the order of its vertices, and
``2 * edge + 1`` against it. So ``arc // 2`` is its edge, and ``arc ^ 1`` is the opposite arc.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from relief_routing.ingest.arrays import (
    Floats,
    Ints,
    Mask,
    Shapes,
    expand_ranges,
    matching_pairs,
    offsets,
)
from relief_routing.ingest.earth import Box, degree_metres, metres_between
from relief_routing.ingest.roads.graph.hazard_table import HazardTable
from relief_routing.ingest.roads.profile.hazards import Hazard
from relief_routing.ingest.roads.profile.rules import WayRule, node_rule, way_rule
from relief_routing.ingest.roads.profile.speeds import CLASSES, Profile
from relief_routing.ingest.roads.profile.tag_values import Tags
from relief_routing.ingest.roads.sources.osm_data import OsmData


@dataclass(frozen=True, kw_only=True)
class Edges:
    """All edges as arrays, each with an entry for every edge unless its comment says otherwise.

    Edge `e` has the vertices from `start[e]` up to `start[e + 1]`. A segment is the straight line
    from a vertex to the next, and has the number of the first. There is a junction where ways
    meet, where a way ends, and at each signal, barrier and hazard.
    """

    lonlat: Floats  # by vertex
    fraction: Floats  # by vertex: how far along its edge, from 0 to 1
    start: Ints
    ends: Ints  # (edges, 2): the first and the last junction, so that ends.flat[arc] is its tail
    seconds: Floats  # (edges, 2): by arc; inf against a one-way
    metres: Floats
    way_id: Ints  # its way in the source
    road_class: Ints  # an index into CLASSES
    name: Ints  # an index into `names`; 0 is no name
    private: Mask
    bridge: Mask
    stoppable: Mask  # whether a truck may stop on it to unload
    names: tuple[str, ...]  # each different name once
    junction_id: Ints  # by junction, ascending: its node in the source
    junction_delay_s: Floats  # by junction; inf at a barrier that can't be passed
    junction_private: Mask  # by junction: whether it is a private gate
    hazards: HazardTable

    def __len__(self) -> int:
        return len(self.metres)

    @property
    def extent(self) -> Box:
        return Box.around(self.lonlat)

    @property
    def two_way(self) -> Mask:
        return np.isfinite(self.seconds[:, 0]) & np.isfinite(self.seconds[:, 1])

    def bounds(self) -> tuple[Floats, Floats]:
        """The south-west and the north-east corner of each edge."""
        first = self.start[:-1]
        return np.minimum.reduceat(self.lonlat, first), np.maximum.reduceat(self.lonlat, first)

    def headings(self, arcs: Ints) -> Floats:
        """The compass bearing in which each of these arcs sets off."""
        backward = arcs % 2
        vertex = self.start[arcs // 2 + backward] - backward
        origin, towards = self.lonlat[vertex], self.lonlat[vertex + 1 - 2 * backward]
        east, north = ((towards - origin) * degree_metres(origin)).T
        return np.asarray(np.degrees(np.arctan2(east, north)))

    def edge_of(self, vertex: Ints) -> Ints:
        return np.searchsorted(self.start, vertex, side="right") - 1

    def segments(self, edges: Ints) -> tuple[Ints, Ints]:
        """For each segment of these edges: its edge's position in `edges`, and the segment."""
        return expand_ranges(self.start[edges], self.start[edges + 1] - 1)

    def fraction_at(self, segment: Ints, along: Floats) -> Floats:
        """How far along its edge is the point that is `along` (0 to 1) a segment."""
        return self.fraction[segment] * (1 - along) + self.fraction[segment + 1] * along

    def lines(self, edges: Ints) -> Shapes:
        """A LineString for each of these edges."""
        line, vertex = expand_ranges(self.start[edges], self.start[edges + 1])
        return np.asarray(shapely.linestrings(self.lonlat[vertex], indices=line), dtype=object)

    def point(self, edge: int, fraction: float) -> Floats:
        """The position at a fraction of an edge."""
        return np.asarray(self.part(edge, fraction, fraction)[0])

    def part(self, edge: int, begin: float, end: float) -> Floats:
        """The line from one fraction of an edge to another, in that direction."""
        vertices = slice(self.start[edge], self.start[edge + 1])
        fraction, lonlat = self.fraction[vertices], self.lonlat[vertices]
        tips = np.column_stack([np.interp([begin, end], fraction, axis) for axis in lonlat.T])
        inner = lonlat[(fraction > min(begin, end)) & (fraction < max(begin, end))]
        return np.vstack([tips[0], inner if begin <= end else inner[::-1], tips[1]])


class _Pieces(NamedTuple):
    """The ways cut at their junctions, as ranges of the source's vertices, both ends included."""

    first: Ints
    last: Ints


def build_edges(data: OsmData, profile: Profile) -> Edges | None:
    """Cut the drivable ways at their junctions and time them. None if there is no such way."""
    every_rule = _way_rules(data.way_tags, profile)
    data = data.with_ways(np.array([rule is not None for rule in every_rule], dtype=bool))
    first, last = _pieces(data)
    if not len(first):
        return None
    rules = [rule for rule in every_rule if rule]
    way = data.vertex_way[first]
    by_field = dict(zip(WayRule._fields, zip(*rules, strict=True), strict=True))
    by_way = by_field.pop("hazards")
    column = {field: np.array(values)[way] for field, values in by_field.items()}
    start = offsets(last - first + 1)
    lonlat = data.lonlat[expand_ranges(first, last + 1)[1]]
    fraction, metres = _measure(lonlat, start)
    share = _share_of_way(metres, way)
    if data.way_metres is not None:
        metres = np.fmax(metres, data.way_metres[way] * share)
    junction_id, ends = np.unique(
        data.node_ids[np.column_stack([first, last])], return_inverse=True
    )
    names, name = _numbered_names(data.way_tags)
    kinds, kind = np.unique(column["road_class"], return_inverse=True)
    delay, private, by_junction = _junction_rules(data, junction_id)
    return Edges(
        lonlat=lonlat,
        fraction=fraction,
        start=start,
        ends=ends.reshape(-1, 2),
        seconds=_seconds(
            metres,
            np.column_stack([column["forward_kmh"], column["backward_kmh"]]),
            column["duration_s"] * share,
        ),
        metres=metres,
        way_id=data.way_ids[way],
        road_class=np.array([CLASSES.index(each) for each in kinds], dtype=np.int8)[kind],
        name=name[way],
        private=column["private"],
        bridge=column["bridge"],
        stoppable=column["stoppable"],
        names=names,
        junction_id=junction_id,
        junction_delay_s=delay,
        junction_private=private,
        hazards=_way_hazards(by_way, way) + _node_hazards(by_junction, ends.ravel()),
    )


def _way_rules(way_tags: list[Tags], profile: Profile) -> list[WayRule | None]:
    """The rule of each way. Many ways differ only in their names, and share the work."""

    @cache
    def rule(items: tuple[tuple[str, str], ...]) -> WayRule | None:
        return way_rule(dict(items), profile)

    return [
        rule(tuple([item for item in tags.items() if item[0] not in ("name", "ref")]))
        for tags in way_tags
    ]


def _pieces(data: OsmData) -> _Pieces:
    """Split the ways at their junctions. A node that the source lacks leaves a gap in its way."""
    located, way = np.isfinite(data.lonlat[:, 0]), data.vertex_way
    joined = located[:-1] & located[1:] & (way[:-1] == way[1:])
    leads_on, led_to = np.append(joined, False), np.insert(joined, 0, False)
    if not joined.any():
        return _Pieces(way[:0], way[:0])
    _, node, uses = np.unique(data.node_ids, return_inverse=True, return_counts=True)
    controlled = np.isin(data.node_ids, np.fromiter(data.node_tags, np.int64))
    junction = (uses[node] > 1) | controlled | (leads_on != led_to)
    first, last = np.flatnonzero(junction & leads_on), np.flatnonzero(junction & led_to)
    repeated_node = (last == first + 1) & (node[first] == node[last])
    return _Pieces(first[~repeated_node], last[~repeated_node])


def _measure(lonlat: Floats, start: Ints) -> tuple[Floats, Floats]:
    """How far along its edge each vertex is, and the length of each edge."""
    step = np.insert(metres_between(lonlat[:-1], lonlat[1:]), 0, 0)
    step[start[:-1]] = 0
    run = np.cumsum(step)
    counts, before = np.diff(start), run[start[:-1]]
    metres = run[start[1:] - 1] - before
    fraction = (run - np.repeat(before, counts)) / np.repeat(np.maximum(metres, 1e-9), counts)
    fraction[start[1:] - 1] = 1
    return fraction, metres


def _share_of_way(metres: Floats, way: Ints) -> Floats:
    return np.asarray(metres / np.maximum(np.bincount(way, metres), 1e-9)[way])


def _seconds(metres: Floats, kmh: Floats, timetabled_s: Floats) -> Floats:
    """The time of each arc: a ferry's stated duration, or else its length over its speed."""
    driven = metres[:, None] * 3.6 / np.where(kmh > 0, kmh, 1)
    seconds = np.where(np.isnan(timetabled_s)[:, None], driven, timetabled_s[:, None])
    return np.where(kmh > 0, seconds, np.inf)


def _numbered_names(way_tags: list[Tags]) -> tuple[tuple[str, ...], Ints]:
    number = {"": 0}
    name = [
        number.setdefault(tags.get("name") or tags.get("ref", ""), len(number)) for tags in way_tags
    ]
    return tuple(number), np.array(name, dtype=np.int32)


def _junction_rules(
    data: OsmData, junction_id: Ints
) -> tuple[Floats, Mask, list[tuple[int, Hazard]]]:
    """Each junction's delay and whether it is private, and the hazards with their junctions."""
    delay, private = np.zeros(len(junction_id)), np.zeros(len(junction_id), dtype=bool)
    hazards = []
    for junction in np.flatnonzero(np.isin(junction_id, np.fromiter(data.node_tags, np.int64))):
        if rule := node_rule(data.node_tags[int(junction_id[junction])]):
            delay[junction], private[junction] = rule.delay_s, rule.private
            hazards += [(int(junction), hazard) for hazard in rule.hazards]
    return delay, private, hazards


def _way_hazards(by_way: Sequence[Sequence[Sequence[Hazard]]], way: Ints) -> HazardTable:
    """The hazards along arcs, from those of each way and direction. `way` is each edge's way."""
    found = [
        (number, side, hazard)
        for number, sides in enumerate(by_way)
        if any(sides)
        for side, hazards in enumerate(sides)
        for hazard in hazards
    ]
    numbers, sides = np.array([each[:2] for each in found], dtype=np.int64).reshape(-1, 2).T
    row, edge = matching_pairs(numbers, way)
    return HazardTable.of(2 * edge + sides[row], [found[each][2] for each in row])


def _node_hazards(by_junction: list[tuple[int, Hazard]], tails: Ints) -> HazardTable:
    """The hazards on the turns through their junctions. `tails` has each arc's first junction."""
    junctions = np.array([junction for junction, _ in by_junction], dtype=np.int64)
    arcs = np.flatnonzero(np.isin(tails, junctions))
    arcs = arcs[np.argsort(tails[arcs], kind="stable")]
    row, back = matching_pairs(junctions, tails[arcs])
    pair, onward = matching_pairs(junctions[row], tails[arcs])
    through = back[pair] != onward
    pair, onward = pair[through], onward[through]
    hazards = [by_junction[each][1] for each in row[pair]]
    return HazardTable.of(arcs[back[pair]] ^ 1, hazards, next_arc=arcs[onward])
