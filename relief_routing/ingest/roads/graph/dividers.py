"""The lines on the map that supplies can't be carried across: water and motorways."""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, expand_ranges
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.profile.rules import WATER_TAGS, is_bridge, is_tunnel
from relief_routing.ingest.roads.profile.tag_values import Tags
from relief_routing.ingest.roads.sources.osm_data import OsmData


class Divider(IntEnum):
    RIVER = auto()
    CANAL = auto()
    MOTORWAY = auto()
    SHORE = auto()  # of the sea, a lake or a wide river


_KINDS = dict.fromkeys(WATER_TAGS, Divider.SHORE) | {
    ("waterway", "river"): Divider.RIVER,
    ("waterway", "canal"): Divider.CANAL,
    ("highway", "motorway"): Divider.MOTORWAY,
    ("motorroad", "yes"): Divider.MOTORWAY,
}
_LARGEST_POND_M = 300.0  # across; one can walk round any water that is smaller


@dataclass(frozen=True, kw_only=True)
class Dividers:
    """The lines, as straight segments."""

    segments: Floats  # (segments, 2, 2): the longitude and latitude of both ends
    line: Ints  # by segment
    kind: Ints  # by line: a `Divider`
    names: tuple[str, ...]  # by line; empty if it has none

    @property
    def has_water(self) -> bool:
        """If not, the water was probably left out of the source."""
        return bool((self.kind != Divider.MOTORWAY).any())


def build_dividers(data: OsmData) -> Dividers:
    """Those at ground level. One can walk under a bridge, and over a tunnel."""
    kinds = {
        way: kind
        for way, tags in enumerate(data.way_tags)
        if (kind := _kind_of(tags)) and not _is_pond(data, way)
    }
    ways = np.fromiter(kinds, np.int64)
    line, vertex = expand_ranges(data.way_start[ways], data.way_start[ways + 1] - 1)
    segments = np.stack([data.lonlat[vertex], data.lonlat[vertex + 1]], axis=1)
    located = np.isfinite(segments).all(axis=(1, 2))
    named = (data.way_tags[way] for way in kinds)
    return Dividers(
        segments=segments[located],
        line=line[located],
        kind=np.fromiter(kinds.values(), np.int8),
        names=tuple(tags.get("name") or tags.get("ref", "") for tags in named),
    )


def _kind_of(tags: Tags) -> Divider | None:
    for (key, value), kind in _KINDS.items():
        if tags.get(key) == value:
            return None if is_bridge(tags) or is_tunnel(tags) else kind
    return None


def _is_pond(data: OsmData, way: int) -> bool:
    if data.way_tags[way].get("natural") != "water":
        return False
    outline = data.lonlat[data.way_start[way] : data.way_start[way + 1]]
    corners = np.fmin.reduce(outline), np.fmax.reduce(outline)
    return bool(metres_between(*corners) < _LARGEST_POND_M)
