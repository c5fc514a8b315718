"""Tell the format of a road file from its content, for the road reader and for the geocoder."""

import bz2
import gzip
import re
import zlib
from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.messages import Message

ROAD_FORMATS = Message(
    "road_formats", "an .osm.pbf or .osm extract, a saved Overpass reply, or GraphML from OSMnx"
)
_HEAD_BYTES = 4096


def kind_of(path: Path) -> str:
    """``pbf``, ``osm``, ``json`` or ``graphml``, with ``.gz`` or ``.bz2`` if it is compressed."""
    if path.is_dir():
        raise InputError(
            Message(
                "road_file_is_folder",
                "{@roads}: {path} is a folder. Give {formats}.",
                path=path,
                formats=ROAD_FORMATS,
            )
        )
    if not path.is_file():
        raise InputError(
            Message(
                "road_file_not_found",
                "{@roads}: there is no file {path}. Check the path, or use {@place} to download "
                "the roads of a named place.",
                path=path,
            )
        )
    head, compression = _read(path, _HEAD_BYTES)
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if b"OSMHeader" in head[:32] and not compression:
        return "pbf"
    if text.startswith(b"{"):
        return f"json{compression}"
    if root := re.search(rb"<(osm|graphml)[\s>]", text):
        return f"{root[1].decode()}{compression}"
    if not head:
        raise InputError(
            Message(
                "road_file_empty",
                "{name} is empty. Give {formats}.",
                name=path.name,
                formats=ROAD_FORMATS,
                settled_by="roads",
            )
        )
    raise InputError(
        Message(
            "not_a_road_file",
            "{name} is not a road file. Give {formats}.",
            name=path.name,
            formats=ROAD_FORMATS,
            settled_by="roads",
        )
    )


def unpacked(path: Path) -> bytes:
    """The whole content of a file, decompressed if it is gzip or bzip2."""
    return _read(path, -1)[0]


def _read(path: Path, size: int) -> tuple[bytes, str]:
    """Up to `size` bytes of a file's content (-1 for all), and ``.gz``, ``.bz2`` or nothing."""
    try:
        with path.open("rb") as raw:
            magic = raw.read(3)
            raw.seek(0)
            if magic.startswith(b"\x1f\x8b"):
                return gzip.GzipFile(fileobj=raw).read(size), ".gz"
            if magic == b"BZh":
                return bz2.BZ2File(raw).read(size), ".bz2"
            return raw.read(size), ""
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            Message(
                "road_file_unreadable",
                "{@roads}: can't read {path} ({cause}). Fetch it again.",
                path=path,
                cause=error,
            )
        ) from error
