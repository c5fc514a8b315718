"""Read the roads in a file of any kind."""

import glob
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, on_earth
from relief_routing.ingest.road_files import LINE_KINDS, ROAD_FORMATS, SIDE_FILES, kind_of, unpacked
from relief_routing.ingest.roads.sources.extract import extent_of_roads, read_extract, stated_extent
from relief_routing.ingest.roads.sources.osm_data import Area, OsmData
from relief_routing.ingest.roads.sources.overpass_reply import BadReplyError, read_reply
from relief_routing.messages import Message
from relief_routing.support.files import file_digest, user_path

# An extract of more bytes than this, a few times a large city, is clipped while it is read.
LARGE_EXTRACT = {"pbf": 20e6, "osm.bz2": 30e6, "osm.gz": 40e6, "osm": 400e6}
_LARGE_LAYER = 60e6


@dataclass(frozen=True)
class RoadFile:
    """A file of roads. Its `kind` is what `kind_of` says."""

    path: Path
    kind: str

    @property
    def is_large(self) -> bool:
        limit = (
            _LARGE_LAYER if self.kind in LINE_KINDS else LARGE_EXTRACT.get(self.kind, float("inf"))
        )
        return self.path.stat().st_size > limit

    def digest(self) -> str:
        """A text that changes whenever the content does."""
        endings = SIDE_FILES.get(self.kind, ())
        beside = (
            sorted(self.path.parent.glob(f"{glob.escape(self.path.stem)}.*")) if endings else []
        )
        sides = [each for each in beside if each.suffix.lower() in endings and each.stat().st_size]
        return "".join(file_digest(each) for each in (self.path, *sides))

    def read(self, area: Area | None = None) -> OsmData:
        """The roads in the file, or those in one area."""
        if self.kind in LARGE_EXTRACT:
            return read_extract(self.path, self.kind, area)
        if self.kind in LINE_KINDS:
            from relief_routing.ingest.roads.sources.lines.read import read_lines

            return read_lines(self.path, self.kind, area)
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
