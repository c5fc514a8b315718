"""Recognise a road file by its content and open it, for the road reader and for the geocoder.

On Windows, osmium opens a file through the ANSI code page, which lacks most of the world's letters.
So it must only be given the names that come from `osmium_file` and `scratch_folder`.
"""

import bz2
import gzip
import os
import re
import shutil
import tempfile
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from pathlib import Path

import osmium

from relief_routing.errors import InputError
from relief_routing.messages import Message

ROAD_FORMATS = Message(
    "road_formats",
    "an .osm.pbf or .osm extract, a saved Overpass reply, GraphML from OSMnx, or lines as "
    "GeoPackage, shapefile or GeoJSON",
)
LINE_KINDS = ("gpkg", "shp", "zip", "geojson", "geojson.gz", "geojson.bz2")
"""The kinds of file that hold line layers."""
SIDE_FILES = {"shp": (".shx", ".dbf", ".prj", ".cpg"), "gpkg": (".gpkg-wal",)}
"""By a file's kind, the endings of the files beside it that hold more of its content."""

_HEAD_BYTES = 4096
_SIGNATURES = {b"SQLite format 3": "gpkg", b"\0\0\x27\x0a": "shp", b"PK\x03\x04": "zip"}
_GEOJSON = re.compile(rb'"FeatureCollection"|"features"\s*:|"type"\s*:\s*"Feature"')


def kind_of(path: Path) -> str:
    """``pbf``, ``osm``, ``json``, ``graphml`` or one of `LINE_KINDS`.

    The kind of a compressed text ends in ``.gz`` or ``.bz2``.
    """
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
    with unpacking(path) as (content, compression):
        head = content.read(_HEAD_BYTES)
    if kind := _kind(head, compression):
        return kind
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


def _kind(head: bytes, compression: str) -> str | None:
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if b"<OGRVRTDataSource" in text:  # A virtual layer would make GDAL read whatever it names.
        return None
    if text.startswith(b"{"):
        is_geojson = _GEOJSON.search(text.partition(b'"elements"')[0])
        return ("geojson" if is_geojson else "json") + compression
    if not compression:
        if b"OSMHeader" in head[:32]:
            return "pbf"
        for signature, kind in _SIGNATURES.items():
            if head.startswith(signature):
                return kind
    root = re.search(rb"<(osm|graphml)[\s>]", text)
    return root[1].decode() + compression if root else None


def unpacked(path: Path, size: int = -1) -> bytes:
    """A file's content, or its first `size` bytes, decompressed if it is gzip or bzip2."""
    with unpacking(path) as (content, _):
        return content.read(size)


@contextmanager
def unpacking(path: Path) -> Iterator[tuple[BufferedIOBase, str]]:
    """A stream of a file's decompressed content, and ``.gz``, ``.bz2`` or nothing."""
    try:
        with path.open("rb") as raw:
            magic = raw.read(3)
            raw.seek(0)
            if magic.startswith(b"\x1f\x8b"):
                yield gzip.GzipFile(fileobj=raw), ".gz"
            elif magic == b"BZh":
                yield bz2.BZ2File(raw), ".bz2"
            else:
                yield raw, ""
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            Message(
                "road_file_unreadable",
                "{@roads}: can't read {path} ({cause}). Fetch it again.",
                path=path,
                cause=error,
            )
        ) from error


@contextmanager
def osmium_file(path: Path, kind: str) -> Iterator[osmium.io.File]:
    """An extract as osmium can open it, in whatever script its path is. `kind` is `kind_of`'s."""
    if kind in LINE_KINDS:
        raise InputError(
            Message(
                "places_need_extract",
                "Places can't be looked up in {name}, since only its road lines are read. Give "
                "their positions, or give {@roads} an OpenStreetMap extract, such as an .osm.pbf "
                "file.",
                name=path.name,
            )
        )
    path = path.resolve()
    if str(path).isascii():
        yield osmium.io.File(path, kind)
        return
    with scratch_folder() as folder:
        _link_or_copy(path, folder / "extract")
        yield osmium.io.File(folder / "extract", kind)


def _link_or_copy(path: Path, other_name: Path) -> None:
    for link in (other_name.symlink_to, other_name.hardlink_to):
        with suppress(OSError):
            link(path)
            return
    shutil.copyfile(path, other_name)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder in which osmium can read and write."""
    folder = _new_scratch_folder()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _new_scratch_folder() -> Path:
    """A new private folder in the user's temporary folder, or else in one that all users share.

    A comma is as bad as a foreign letter: it would end the file name of osmium's node index.
    """
    shared = (
        [os.environ.get(name, "") for name in ("PUBLIC", "PROGRAMDATA")]
        if os.name == "nt"
        else ["/tmp", "/var/tmp"]
    )
    name, own = f"relief-routing-{uuid.uuid4().hex[:12]}", tempfile.gettempdir()
    for parent in (own, *shared):
        if parent and parent.isascii() and "," not in parent:
            with suppress(OSError):
                Path(parent, name).mkdir(0o700)
                return Path(parent, name)
    Path(own, name).mkdir(0o700)
    return Path(own, name)


def no_scratch_space(path: Path, cause: Exception) -> InputError:
    """The error for a road file that can't be read because a `scratch_folder` failed."""
    return InputError(
        Message(
            "no_scratch_space",
            "Reading {name} needs room in a temporary folder ({cause}). Free some disk space, or "
            "set the variable TMPDIR to another folder, with only English letters in its path.",
            name=path.name,
            cause=cause,
        )
    )
