"""Read the JSON that an Overpass server sends."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

import numpy as np

from relief_routing.ingest.arrays import offsets
from relief_routing.ingest.earth import on_earth
from relief_routing.ingest.roads.profile.rules import class_of, is_wanted, is_way_key, node_rule
from relief_routing.ingest.roads.profile.tag_values import Tags
from relief_routing.ingest.roads.sources.ferries import ferry_ways, with_ferry_routes
from relief_routing.ingest.roads.sources.osm_data import (
    Member,
    OsmData,
    precedence,
    restrictions_among,
)
from relief_routing.messages import Message

_Element = dict[str, Any]


class BadReplyError(ValueError):
    """The text is not a whole Overpass reply. Its `message` completes "The reply ..."."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def read_reply(content: bytes) -> OsmData:
    """The roads in a reply, which must be complete."""
    try:
        reply = json.loads(content)
    except UnicodeDecodeError as error:
        raise BadReplyError(Message("reply_not_utf8", "is not UTF-8 text")) from error
    except (ValueError, RecursionError) as error:
        raise BadReplyError(Message("reply_not_json", "is cut short or is not JSON")) from error
    if not isinstance(reply, dict) or not isinstance(reply.get("elements"), list):
        raise BadReplyError(
            Message(
                "reply_without_elements",
                "is not OpenStreetMap data from Overpass (it has no list of elements)",
            )
        )
    if reply.get("remark"):
        raise BadReplyError(
            Message(
                "reply_incomplete",
                "is incomplete (the server remarked: {remark})",
                remark=str(reply["remark"])[:200],
            )
        )
    try:
        return _data(reply)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
        raise BadReplyError(
            Message(
                "reply_element_malformed", "has a malformed element ({cause})", cause=repr(error)
            )
        ) from error


def _data(reply: _Element) -> OsmData:
    nodes, ways = (_newest(reply["elements"], kind) for kind in ("node", "way"))
    relations = [(_tags(each), _members(each)) for each in _newest(reply["elements"], "relation")]
    ferries = ferry_ways(relations)
    ways = [way for way in ways if is_wanted(_tags(way)) or way["id"] in ferries]
    ways = [way for way in ways if not _is_deleted(way) and len(_refs(way)) > 1]
    positions = {
        int(node["id"]): _position(node) for node in nodes if "lon" in node or _is_deleted(node)
    }
    vertices = [
        (ref, positions.get(ref) or _position(given))
        for way in ways
        for ref, given in zip(
            _refs(way), chain(way.get("geometry", []), repeat(None)), strict=False
        )
    ]
    lonlat = np.array([position for _, position in vertices], float).reshape(-1, 2)
    data = OsmData(
        way_ids=np.array([way["id"] for way in ways], dtype=np.int64),
        way_tags=[{k: v for k, v in _tags(way).items() if is_way_key(k)} for way in ways],
        way_start=offsets(np.array([len(_refs(way)) for way in ways], dtype=np.int64)),
        node_ids=np.array([ref for ref, _ in vertices], dtype=np.int64),
        lonlat=np.where(on_earth(lonlat)[:, None], lonlat, np.nan),
        node_tags={
            int(node["id"]): _tags(node)
            for node in nodes
            if "tags" in node and node_rule(_tags(node))
        },
        restrictions=restrictions_among(relations),
    )
    data = with_ferry_routes(data.with_node_ids(), relations)
    roads = data.with_ways(np.array([bool(class_of(tags)) for tags in data.way_tags], dtype=bool))
    return replace(data, notes=tuple(_notes(reply, int(np.isnan(roads.lonlat[:, 0]).sum()))))


def _newest(elements: list[_Element], kind: str) -> list[_Element]:
    """The true copy of each element of one kind."""
    latest: dict[int, _Element] = {}
    for element in elements:
        if element["type"] == kind:
            earlier = latest.get(element["id"])
            if earlier is None or _precedence(element) >= _precedence(earlier):
                latest[element["id"]] = element
    return list(latest.values())


def _precedence(element: _Element) -> int:
    return precedence(int(element.get("version", 0)), bool(_tags(element)) or _is_deleted(element))


def _is_deleted(element: _Element) -> bool:
    return element.get("visible") in (False, "false") or element.get("action") == "delete"


def _notes(reply: _Element, missing_nodes: int) -> Iterator[Message]:
    if date := str(reply.get("osm3s", {}).get("timestamp_osm_base", ""))[:10]:
        yield Message(
            "roads_data_date", "The roads are as OpenStreetMap had them on {day}.", day=date
        )
    if missing_nodes:
        yield Message(
            "reply_lacks_nodes",
            "The Overpass reply lacks {count} of its roads' nodes. They have gaps there.",
            count=missing_nodes,
        )


def _tags(element: _Element) -> Tags:
    given = {} if _is_deleted(element) else element.get("tags") or {}
    return {key: str(value) for key, value in given.items() if value}


def _members(relation: _Element) -> list[Member]:
    members = relation.get("members", [])
    return [Member(each["type"][0], int(each["ref"]), each["role"]) for each in members]


def _refs(way: _Element) -> list[int]:
    """The ids of a way's nodes. A query with ``out tags geom`` gives only their positions."""
    return [int(ref) for ref in way["nodes"]] if "nodes" in way else [0] * len(way["geometry"])


def _position(point: _Element | None) -> tuple[float, float]:
    """Where a node is, or a point that a query with ``out geom`` puts inside a way."""
    if not point or "lon" not in point or _is_deleted(point):
        return np.nan, np.nan
    return point["lon"], point["lat"]
