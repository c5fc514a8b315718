"""Tell what kind of road file this is by its content, and read it."""

import bz2
import gzip
import re
import zlib
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import BinaryIO, cast

from relief_routing.errors import InputError
from relief_routing.ingest.roads.earth import Box, on_earth
from relief_routing.ingest.roads.sources.extract import extent_of_roads, read_extract, stated_extent
from relief_routing.ingest.roads.sources.osm_data import Area, OsmData
from relief_routing.ingest.roads.sources.overpass_reply import BadReplyError, read_reply

# An extract of more bytes than this, a few times a large city, is cut while it is read.
LARGE_EXTRACT = {"pbf": 20e6, "osm.bz2": 30e6, "osm.gz": 40e6, "osm": 400e6}

_PEEK = 4096
_FORMATS = "an .osm.pbf or .osm extract, a saved Overpass reply, or GraphML from OSMnx"


@dataclass(frozen=True)
class RoadFile:
    """A file of roads. Its `kind` is ``pbf``, ``osm``, ``json`` or ``graphml``, and its packing."""

    path: Path
    kind: str

    @property
    def is_large(self) -> bool:
        return self.path.stat().st_size > LARGE_EXTRACT.get(self.kind, float("inf"))

    def read(self, area: Area | None = None) -> OsmData:
        """The roads in the file, or those in one area."""
        if self.kind == "osm":
            _refuse_partial_xml(self.path)
        if self.kind in LARGE_EXTRACT:
            return read_extract(self.path, self.kind, area)
        if self.kind.startswith("graphml"):
            from relief_routing.ingest.roads.sources.graph import read_graphml

            data = read_graphml(self.path)
        else:
            data = self._read_reply()
        return data if area is None else data.within(area)

    def stated_extent(self) -> Box | None:
        """The bounds in an extract's header, if it has any."""
        return stated_extent(self.path, self.kind) if self.kind in LARGE_EXTRACT else None

    def extent(self) -> Box | None:
        """Where the roads are, if there are any. This may take a pass over the whole file."""
        if self.kind in LARGE_EXTRACT:
            return self.stated_extent() or extent_of_roads(self.path, self.kind)
        lonlat = self.read().lonlat
        located = lonlat[on_earth(lonlat)]
        return Box.around(located) if len(located) else None

    def _read_reply(self) -> OsmData:
        try:
            return read_reply(_unpacked(self.path)[0])
        except BadReplyError as error:
            raise InputError(f"{self.path.name} {error}. --roads takes {_FORMATS}.") from error


def road_file(file: str | PathLike[str]) -> RoadFile:
    """Look at the start of a file to see what it is."""
    path = Path(file)
    if path.is_dir():
        raise InputError(f"--roads: {path} is a folder. Give {_FORMATS}.")
    if not path.is_file():
        raise InputError(
            f"--roads: there is no file {path}. Check the path, or use --place to download the "
            "roads of a named place."
        )
    head, packing = _unpacked(path, _PEEK)
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if b"OSMHeader" in head[:32] and not packing:
        return RoadFile(path, "pbf")
    if text.startswith(b"{"):
        return RoadFile(path, f"json{packing}")
    if root := re.search(rb"<(osm|graphml)[\s>]", text):
        return RoadFile(path, f"{root[1].decode()}{packing}")
    raise InputError(f"{path.name} is {'not a road file' if head else 'empty'}. Give {_FORMATS}.")


def _unpacked(path: Path, size: int = -1) -> tuple[bytes, str]:
    """The first bytes of a file's content, and the ending for how it is packed."""
    try:
        with path.open("rb") as raw:
            magic = raw.read(3)
            raw.seek(0)
            if magic.startswith(b"\x1f\x8b"):
                return cast(BinaryIO, gzip.open(raw)).read(size), ".gz"
            if magic == b"BZh":
                return bz2.open(raw).read(size), ".bz2"
            return raw.read(size), ""
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"--roads: can't read {path} ({error}). Fetch it again.") from error


def _refuse_partial_xml(path: Path) -> None:
    """Overpass closes an XML reply that it could not finish with a remark."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _PEEK, 0))
        remark = re.search(rb"<remark>(.*?)</remark>", file.read(), re.DOTALL)
    if remark:
        said = remark[1].decode(errors="replace").strip()
        raise InputError(
            f"{path.name} is incomplete (the server remarked: {said}). Download it again."
        )
