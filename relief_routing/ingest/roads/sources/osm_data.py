"""Roads as OpenStreetMap describes them: the one form that every source is read into."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, Mask, offsets
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.profile.rules import class_of, restriction_kind
from relief_routing.ingest.roads.profile.speeds import MAIN_CLASSES
from relief_routing.ingest.roads.profile.tag_values import VEHICLE_KEYS, Tags
from relief_routing.messages import Message

RESTRICTION_TYPES = ("restriction", *(f"restriction:{key}" for key in (*VEHICLE_KEYS, "hgv")))
"""The types of relation that can restrict a truck's turns. Buses and bicycles have others."""


class Member(NamedTuple):
    """A member of a relation. Its `kind` is ``n`` (node), ``w`` (way) or ``r`` (relation)."""

    kind: str
    ref: int
    role: str


Relation = tuple[Tags, list[Member]]


class Restriction(NamedTuple):
    """A turn restriction, such as ``no_left_turn``, for all vehicles or for heavy ones only."""

    kind: str
    members: tuple[Member, ...]
    heavy_only: bool = False

    def refs(self, kind: str, role: str) -> list[int]:
        """The ids of the members of this kind and role."""
        return [each.ref for each in self.members if (each.kind, each.role) == (kind, role)]


class Area(NamedTuple):
    """The part of the map to read: every road in `core`, and the main roads in `outskirts`."""

    core: Box
    outskirts: Box


@dataclass(frozen=True, kw_only=True)
class OsmData:
    """Roads, former roads and water.

    Way `w` has the vertices from `way_start[w]` to `way_start[w + 1]`.
    """

    way_ids: Ints
    way_tags: list[Tags]
    way_start: Ints
    node_ids: Ints  # by vertex
    lonlat: Floats  # by vertex; NaN where the source lacks the node
    node_tags: Mapping[int, Tags]  # by node id, only for nodes that delay or stop a truck
    restrictions: list[Restriction] = field(default_factory=list)
    way_metres: Floats | None = None  # lengths stated by the source; NaN to measure the line
    notes: tuple[Message, ...] = ()  # what a planner should know about the source

    @property
    def vertex_way(self) -> Ints:
        """For each vertex, the position of its way."""
        return np.repeat(np.arange(len(self.way_ids)), np.diff(self.way_start))

    def with_ways(self, keep: Mask) -> "OsmData":
        vertices = keep[self.vertex_way]
        return replace(
            self,
            way_ids=self.way_ids[keep],
            way_tags=[self.way_tags[way] for way in np.flatnonzero(keep)],
            way_start=offsets(np.diff(self.way_start)[keep]),
            node_ids=self.node_ids[vertices],
            lonlat=self.lonlat[vertices],
            way_metres=None if self.way_metres is None else self.way_metres[keep],
        )

    def within(self, area: Area) -> "OsmData":
        """The ways whose bounds touch the area, each whole."""
        if not self.way_tags:
            return self
        low, high = line_bounds(self.lonlat, self.way_start)
        main = np.array([class_of(tags) in MAIN_CLASSES for tags in self.way_tags])
        return self.with_ways(
            area.core.overlaps(low, high) | (main & area.outskirts.overlaps(low, high))
        )

    def with_node_ids(self) -> "OsmData":
        """Give an id to each node that has 0, by its position. Some Overpass queries omit them."""
        lacking = self.node_ids == 0
        if not lacking.any():
            return self
        _, number = np.unique(self.lonlat[lacking], axis=0, return_inverse=True)
        node_ids = self.node_ids.copy()
        node_ids[lacking] = max([node_ids.max(), *self.node_tags]) + 1 + number.ravel()
        return replace(self, node_ids=node_ids)


def line_bounds(lonlat: Floats, start: Ints) -> tuple[Floats, Floats]:
    """The south-west and the north-east corner of each line."""
    return np.fmin.reduceat(lonlat, start[:-1]), np.fmax.reduceat(lonlat, start[:-1])


def precedence(version: int, tagged_or_deleted: bool) -> int:
    """Of several copies of an object, the last with the highest precedence is the true one.

    A bare copy never replaces one of the same version, since Overpass's ``out skel`` repeats
    objects without their tags. `version` is 0 if the source doesn't give it.
    """
    return 2 * version + tagged_or_deleted


def newest(ids: Ints, precedences: Ints) -> Mask:
    """Which copies of objects are the true ones."""
    order = np.lexsort((precedences, ids))
    true = np.ones(len(ids), dtype=bool)
    true[order[:-1]] = np.diff(ids[order]) != 0
    return true


def restrictions_among(relations: Iterable[Relation]) -> list[Restriction]:
    """The relations that restrict a truck's turns."""
    return [
        Restriction(kind, tuple(members), heavy_only=not restriction_kind(tags))
        for tags, members in relations
        if tags.get("type") in RESTRICTION_TYPES
        and (kind := restriction_kind(tags) or restriction_kind(tags, heavy=True))
    ]
