"""Tell what kind of road file this is by its content. Its roads and its places are read apart."""

import bz2
import gzip
import re
import zlib
from pathlib import Path

from relief_routing.errors import InputError

ROAD_FORMATS = "an .osm.pbf or .osm extract, a saved Overpass reply, or GraphML from OSMnx"
_PEEK = 4096


def kind_of(path: Path) -> str:
    """``pbf``, ``osm``, ``json`` or ``graphml``, with ``.gz`` or ``.bz2`` if it is packed."""
    if path.is_dir():
        raise InputError(f"--roads: {path} is a folder. Give {ROAD_FORMATS}.")
    if not path.is_file():
        raise InputError(
            f"--roads: there is no file {path}. Check the path, or use --place to download the "
            "roads of a named place."
        )
    head, packing = _read(path, _PEEK)
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if b"OSMHeader" in head[:32] and not packing:
        return "pbf"
    if text.startswith(b"{"):
        return f"json{packing}"
    if root := re.search(rb"<(osm|graphml)[\s>]", text):
        return f"{root[1].decode()}{packing}"
    raise InputError(
        f"{path.name} is {'not a road file' if head else 'empty'}. Give {ROAD_FORMATS}."
    )


def unpacked(path: Path) -> bytes:
    return _read(path, -1)[0]


def _read(path: Path, size: int) -> tuple[bytes, str]:
    """The first bytes of a file's content, and the ending for how it is packed."""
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
        raise InputError(f"--roads: can't read {path} ({error}). Fetch it again.") from error
