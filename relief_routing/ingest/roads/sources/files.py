"""Read the roads in a file of any kind."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, on_earth
from relief_routing.ingest.road_files import ROAD_FORMATS, kind_of, unpacked
from relief_routing.ingest.roads.sources.extract import extent_of_roads, read_extract, stated_extent
from relief_routing.ingest.roads.sources.osm_data import Area, OsmData
from relief_routing.ingest.roads.sources.overpass_reply import BadReplyError, read_reply
from relief_routing.messages import Message
from relief_routing.support.files import user_path

# An extract of more bytes than this, a few times a large city, is clipped while it is read.
LARGE_EXTRACT = {"pbf": 20e6, "osm.bz2": 30e6, "osm.gz": 40e6, "osm": 400e6}

_TAIL_BYTES = 4096


@dataclass(frozen=True)
class RoadFile:
    """A file of roads. Its `kind` is what `kind_of` says."""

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
            from relief_routing.ingest.roads.sources.osmnx_graph import read_graphml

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
            return read_reply(unpacked(self.path))
        except BadReplyError as error:
            raise InputError(
                Message(
                    "saved_reply_unusable",
                    "{name} {fault}. {@roads} takes {formats}.",
                    name=self.path.name,
                    fault=error.message,
                    formats=ROAD_FORMATS,
                )
            ) from error


def road_file(file: str | PathLike[str]) -> RoadFile:
    """Look at the start of a file to see what it is."""
    path = user_path(file)
    return RoadFile(path, kind_of(path))


def _refuse_partial_xml(path: Path) -> None:
    """Refuse an XML reply that Overpass could not finish. Such a reply ends with a remark."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        remark = re.search(rb"<remark>(.*?)</remark>", file.read(), re.DOTALL)
    if remark:
        said = remark[1].decode(errors="replace").strip()
        raise InputError(
            Message(
                "road_file_incomplete",
                "{name} is incomplete (the server remarked: {remark}). Download it again.",
                name=path.name,
                remark=said,
                settled_by="roads",
            )
        )
