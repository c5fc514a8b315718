"""Ferry routes that are mapped as relations: their tags are handed down to their ways."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.profile.damage import FORMER_ROAD_KEYS, damage_of
from relief_routing.ingest.roads.profile.rules import is_wanted, is_way_key, way_rule
from relief_routing.ingest.roads.profile.tag_values import (
    FERRY_ROUTES,
    VEHICLE_KEYS,
    Tags,
    duration_seconds,
)
from relief_routing.ingest.roads.sources.osm_data import OsmData, Relation

_ASHORE_ROLES = ("platform", "stop")
# A route's direction says nothing of the direction in which each of its ways was drawn.
_DIRECTED = re.compile("oneway|forward|backward")


def ferry_ways(relations: list[Relation]) -> set[int]:
    """The ids of the ways that `with_ferry_routes` needs, whatever their tags and positions."""
    return {ref for _, refs in _routes(relations) for ref in refs}


def with_ferry_routes(data: OsmData, relations: list[Relation]) -> OsmData:
    """The ways that are wanted, once each has the tags of the ferry route that suits a truck best.

    A route's duration is shared by length among those of its ways that the data has.
    """
    listed = np.flatnonzero(np.isin(data.way_ids, list(ferry_ways(relations)))).tolist()
    afloat = {int(data.way_ids[way]): way for way in listed if _is_afloat(data.way_tags[way])}
    offers: dict[int, list[Tags]] = defaultdict(list)
    for tags, refs in _routes(relations):
        metres = {afloat[ref]: _metres(data, afloat[ref]) for ref in refs if ref in afloat}
        total = sum(metres.values())
        for way, length in metres.items():
            offers[way].append(_part_of_route(tags, length / total))
    way_tags = list(data.way_tags)
    for way, routes in offers.items():
        way_tags[way] = min((_combined(way_tags[way], route) for route in routes), key=_drawbacks)
    wanted = np.array([is_wanted(tags) for tags in way_tags], dtype=bool)
    return replace(data, way_tags=way_tags).with_ways(wanted)


def _routes(relations: list[Relation]) -> Iterator[tuple[Tags, list[int]]]:
    for tags, members in relations:
        if tags.get("route") in FERRY_ROUTES:
            sailed = (each for each in members if not each.role.startswith(_ASHORE_ROLES))
            yield tags, [each.ref for each in sailed if each.kind == "w"]


def _is_afloat(tags: Tags) -> bool:
    """Whether a member is part of the crossing. Some routes also list the roads to the quay."""
    return tags.get("route") in FERRY_ROUTES or tags.keys().isdisjoint(
        ("highway", *FORMER_ROAD_KEYS)
    )


def _metres(data: OsmData, way: int) -> float:
    line = data.lonlat[data.way_start[way] : data.way_start[way + 1]]
    return max(float(np.nansum(metres_between(line[:-1], line[1:]))), 1e-3)


def _part_of_route(tags: Tags, share: float) -> Tags:
    part = {
        key: value for key, value in tags.items() if is_way_key(key) and not _DIRECTED.search(key)
    }
    if whole_s := duration_seconds(part.get("duration", "")):
        minutes, seconds = divmod(max(round(whole_s * share), 1), 60)
        part["duration"] = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return part


def _combined(own: Tags, route: Tags) -> Tags:
    """A way's own tags come first. If they speak of vehicles, a passenger line adds nothing."""
    if _names_vehicles(own) or own.get("access") == "no":
        passengers_only = way_rule(route, {}) is None and "route" in own
        route = {} if passengers_only else {k: v for k, v in route.items() if k not in VEHICLE_KEYS}
    return {**route, **own}


def _names_vehicles(tags: Tags) -> bool:
    return any(key in tags for key in VEHICLE_KEYS)


def _drawbacks(tags: Tags) -> tuple[bool, bool, bool, float]:
    """Puts first a ferry that is open, then one known to take vehicles, then the quickest."""
    seconds = duration_seconds(tags.get("duration", "")) or math.inf
    return way_rule(tags, {}) is None, bool(damage_of(tags)), not _names_vehicles(tags), seconds
