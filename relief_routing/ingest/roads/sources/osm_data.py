"""Roads as OpenStreetMap describes them: the one form that every source is read into."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, Mask, offsets
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.profile.rules import VEHICLE_KEYS, Tags, class_of, restriction_kind
from relief_routing.ingest.roads.profile.speeds import MAIN_CLASSES
from relief_routing.messages import Message

RESTRICTION_TYPES = ("restriction", *(f"restriction:{key}" for key in (*VEHICLE_KEYS, "hgv")))
"""The types of relation that can restrict a truck's turns. Buses and bicycles have others."""


class Member(NamedTuple):
    """A member of a relation. Its `kind` is ``n`` (node), ``w`` (way) or ``r`` (relation)."""

    kind: str
    ref: int
    role: str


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
        low = np.fmin.reduceat(self.lonlat, self.way_start[:-1])
        high = np.fmax.reduceat(self.lonlat, self.way_start[:-1])
        main = np.array([class_of(tags) in MAIN_CLASSES for tags in self.way_tags])
        return self.with_ways(
            area.core.overlaps(low, high) | (main & area.outskirts.overlaps(low, high))
        )

    def without_repeats(self) -> "OsmData":
        """Each way once. Joined extracts and some Overpass queries repeat them."""
        last = len(self.way_ids) - 1 - np.unique(self.way_ids[::-1], return_index=True)[1]
        if len(last) == len(self.way_ids):
            return self
        return self.with_ways(np.isin(np.arange(len(self.way_ids)), last))


def restrictions_among(relations: Iterable[tuple[Tags, Iterable[Member]]]) -> list[Restriction]:
    """The relations that restrict a truck's turns."""
    return [
        Restriction(kind, tuple(members), heavy_only=not restriction_kind(tags))
        for tags, members in relations
        if tags.get("type") in RESTRICTION_TYPES
        and (kind := restriction_kind(tags) or restriction_kind(tags, heavy=True))
    ]
