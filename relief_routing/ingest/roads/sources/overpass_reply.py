"""Read the JSON that an Overpass server sends."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from relief_routing.ingest.arrays import offsets
from relief_routing.ingest.earth import on_earth
from relief_routing.ingest.roads.profile.rules import WAY_KEYS, Tags, is_wanted, node_rule
from relief_routing.ingest.roads.sources.osm_data import Member, OsmData, restrictions_among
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
    nodes, ways, relations = (
        [element for element in reply["elements"] if element["type"] == kind]
        for kind in ("node", "way", "relation")
    )
    roads = [way for way in ways if is_wanted(_tags(way)) and len(way["nodes"]) > 1]
    positions = _positions(nodes, roads)
    refs = [int(ref) for way in roads for ref in way["nodes"]]
    lonlat = np.array([positions.get(ref, (np.nan, np.nan)) for ref in refs], float).reshape(-1, 2)
    located = on_earth(lonlat)
    return OsmData(
        way_ids=np.array([way["id"] for way in roads], dtype=np.int64),
        way_tags=[{k: v for k, v in _tags(way).items() if k in WAY_KEYS} for way in roads],
        way_start=offsets(np.array([len(way["nodes"]) for way in roads], dtype=np.int64)),
        node_ids=np.array(refs, dtype=np.int64),
        lonlat=np.where(located[:, None], lonlat, np.nan),
        node_tags={
            int(node["id"]): _tags(node)
            for node in nodes
            if "tags" in node and node_rule(_tags(node))
        },
        restrictions=restrictions_among((_tags(each), _members(each)) for each in relations),
        notes=tuple(_notes(reply, int((~located).sum()))),
    ).without_repeats()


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
    return {key: str(value) for key, value in (element.get("tags") or {}).items() if value}


def _members(relation: _Element) -> list[Member]:
    members = relation.get("members", [])
    return [Member(each["type"][0], int(each["ref"]), each["role"]) for each in members]


def _positions(nodes: list[_Element], ways: list[_Element]) -> dict[int, tuple[float, float]]:
    """The position of each node id. A query with ``out geom`` puts them inside the ways."""
    listed = [(node["id"], node) for node in nodes]
    for way in ways:
        listed += zip(way["nodes"], way.get("geometry", []), strict=False)
    return {int(ref): (at["lon"], at["lat"]) for ref, at in listed if at and "lon" in at}
