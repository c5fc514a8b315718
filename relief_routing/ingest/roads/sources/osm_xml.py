"""Rewrite the dialects of OpenStreetMap XML that osmium would misread or refuse.

An editor marks what was deleted with ``action="delete"``. Overpass puts geometry inside the members
of a relation, and ends a reply that it could not finish with a remark.
"""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse, tostring

from relief_routing.errors import InputError
from relief_routing.ingest.road_files import unpacking
from relief_routing.messages import Message

_SIGNS = [
    re.compile(sign)
    for sign in (
        rb"action\s*=\s*.delete",
        rb"visible\s*=\s*.false",
        rb"</member>",
        rb"<center",
        rb"<remark",
    )
]
_CHUNK_BYTES = 1 << 20
_OVERLAP_BYTES = 32


def may_be_dialect(path: Path) -> bool:
    """Whether a file needs `write_standard_xml`. This is far quicker than the rewriting."""
    with unpacking(path) as (content, _):
        text = b""
        while chunk := content.read(_CHUNK_BYTES):
            text = text[-_OVERLAP_BYTES:] + chunk.replace(b"\0", b"")
            if any(sign.search(text) for sign in _SIGNS):
                return True
    return False


def write_standard_xml(path: Path, target: Path) -> None:
    """Copy the nodes, ways and relations. Raises a ParseError if the file is not XML."""
    with target.open("w", encoding="utf-8") as out, unpacking(path) as (content, _):
        events = iterparse(content, ("start", "end"))
        _, root = next(events)
        out.write('<osm version="0.6">')
        for event, element in events:
            if event == "end" and element.tag == "remark":
                raise _incomplete(path, (element.text or "").strip())
            if event == "end" and element.tag in ("node", "way", "relation"):
                out.write(tostring(_standard(element), "unicode"))
                root.clear()
        out.write("</osm>")


def _standard(element: Element) -> Element:
    if element.get("action") == "delete" or element.get("visible") == "false":
        kept = {key: value for key, value in element.items() if key in ("id", "version")}
        return Element(element.tag, kept, visible="false")
    element[:] = [
        Element(child.tag, child.attrib)
        for child in element
        if child.tag in ("tag", "nd", "member")
    ]
    return element


def _incomplete(path: Path, remark: str) -> InputError:
    return InputError(
        Message(
            "road_file_incomplete",
            "{name} is incomplete (the server remarked: {remark}). Download it again.",
            name=path.name,
            remark=remark,
            settled_by="roads",
        )
    )
