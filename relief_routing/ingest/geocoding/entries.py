"""What a name on the map stands for: a place, a town, an address, a street or a stop."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from scipy.spatial import KDTree

from relief_routing.ingest.arrays import Floats
from relief_routing.ingest.earth import Position, in_space, nearest_on_segments
from relief_routing.ingest.geocoding.map_features import MapFeature
from relief_routing.ingest.geocoding.words import Words
from relief_routing.ingest.linking import linked_groups
from relief_routing.messages import Message

NAME_KEYS = ("name", "alt_name", "official_name", "short_name", "int_name", "loc_name", "old_name")
REGIONS = ("country", "state", "region", "province")
_KIND_KEYS = (
    *("amenity", "healthcare", "shop", "tourism", "leisure", "office", "historic", "place"),
    *("building", "highway", "public_transport", "railway", "landuse", "natural"),
)
_NO_DESTINATION = ("route", "boundary", "waterway", "power", "railway", "barrier")
_STREET_GAP_M = 300


class EntryType(IntEnum):
    """What an entry is. If two fit equally well at one place, the lower number is preferred."""

    ADDRESS = 1
    PLACE = 2
    TOWN = 3
    STREET = 4
    STOP = 5


@dataclass(frozen=True, eq=False)
class Entry:
    """A place that a row could mean. A street has many features, and any other entry has one."""

    type: EntryType
    name: str
    features: list[MapFeature]
    number: Words = ()
    """The house number of an address. Its `name` is then the whole address."""

    @cached_property
    def outline(self) -> Floats:
        """All of its points, as x, y and z in metres."""
        return in_space([point for feature in self.features for point in feature.points])

    @cached_property
    def position(self) -> Position:
        """A point on it, near its middle."""
        if self.type != EntryType.STREET:
            return self.features[0].position
        choices = [point for f in self.features for point in (f.position, *f.points)]
        middle = (self.outline.min(axis=0) + self.outline.max(axis=0)) / 2
        return choices[int(np.linalg.norm(in_space(choices) - middle, axis=1).argmin())]

    @cached_property
    def radius_m(self) -> float:
        """The metres from its position to its farthest point."""
        return float(np.linalg.norm(self.outline - in_space([self.position]), axis=1).max())

    def metres_from(self, position: Position) -> float:
        """The metres from a position to the entry's own, or to its outline if that is nearer."""
        lines = (line for feature in self.features for line in feature.lines)
        ends = np.array([(self.position,) * 2, *chain.from_iterable(map(pairwise, lines))])
        point = np.array(position)
        return float(nearest_on_segments(point, ends[:, 0], ends[:, 1])[1].min())

    def describe(self) -> Message:
        """Name it as in ``Savio College (school)``."""
        tags = self.features[0].tags
        if self.type == EntryType.STREET:
            return Message(
                "street_on_map",
                "{name} (street, ±{radius_m:.0f} m)",
                name=self.name,
                radius_m=self.radius_m,
            )
        name = self.name
        if self.type == EntryType.ADDRESS:
            town = f", {tags['addr:city']}" if "addr:city" in tags else ""
            name = f"{name}{town}"
        elif kind := next(kinds_of(tags), None):
            return Message("place_on_map", "{name} ({kind})", name=name, kind=kind)
        return Message("name_on_map", "{name}", name=name)


def entry_type_of(feature: MapFeature) -> EntryType | None:
    """What a named feature is. None for a country, a river, a railway line, a border or a sign."""
    tags = feature.tags
    is_point = len(feature.points) == 1
    if ("traffic_sign" in tags and is_point) or tags.get("place") in REGIONS:
        return None
    if tags.get("place", "square") != "square" or tags.get("landuse") == "residential":
        return EntryType.TOWN
    if tags.keys() & {"amenity", "shop", "tourism", "building"} and "highway" not in tags:
        return EntryType.PLACE
    if "public_transport" in tags or tags.get("highway") in ("bus_stop", "platform"):
        return EntryType.STOP
    if is_point:
        return EntryType.STOP if tags.keys() & {"highway", "railway"} else EntryType.PLACE
    if "highway" in tags:
        return EntryType.STREET
    is_a_site = tags.keys() & {"leisure", "landuse", "historic", "office", "healthcare"}
    return EntryType.PLACE if is_a_site or not tags.keys() & _NO_DESTINATION else None


def kinds_of(tags: dict[str, str]) -> Iterator[str]:
    """The kinds of place that tags give, such as ``school`` and ``bus stop``."""
    values = (tags.get(key, "yes") for key in _KIND_KEYS)
    return (value.replace("_", " ") for value in values if value != "yes")


def names_of(tags: dict[str, str]) -> list[str]:
    """Every name, in any language. ``A / B`` and ``A (B)`` also go by ``A``."""
    names = [value for key, value in tags.items() if key.partition(":")[0] in NAME_KEYS]
    names += [tags["addr:housename"]] if "addr:housename" in tags else []
    parts = [part for name in names for part in re.split(r";| / ", re.sub(r"\(.*\)", "", name))]
    return list(dict.fromkeys(filter(None, map(str.strip, names + parts))))


def streets_among(name: str, ways: list[MapFeature]) -> list[Entry]:
    """Join the ways of one name into streets, where they touch or nearly do."""
    groups = np.zeros(1, dtype=int)
    if len(ways) > 1:
        owner = np.repeat(np.arange(len(ways)), [len(way.points) for way in ways])
        tree = KDTree(in_space([point for way in ways for point in way.points]))
        near = owner[tree.query_pairs(_STREET_GAP_M, output_type="ndarray")]
        groups = linked_groups(near, len(ways))
    return [
        Entry(EntryType.STREET, name, [ways[index] for index in np.flatnonzero(groups == group)])
        for group in np.unique(groups)
    ]
