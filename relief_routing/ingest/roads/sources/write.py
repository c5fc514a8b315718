"""Write road data as an OpenStreetMap file."""

import shutil
from pathlib import Path

import numpy as np
import osmium
from osmium.osm import mutable

from relief_routing import __version__
from relief_routing.ingest.road_files import scratch_folder
from relief_routing.ingest.roads.sources.osm_data import OsmData

ENDINGS = (".pbf", ".osm", ".osm.gz", ".osm.bz2")


def write_osm(data: OsmData, path: Path) -> None:
    """Write in the format that the ending names, which is one of `ENDINGS`."""
    ending = next(each for each in ENDINGS if path.name.endswith(each))
    with scratch_folder() as scratch:
        _write(data, scratch / f"roads{ending}")
        shutil.copyfile(scratch / f"roads{ending}", path)


def _write(data: OsmData, path: Path) -> None:
    """Objects are sorted by id, as other tools need."""
    header = osmium.io.Header()
    header.set("generator", f"relief-routing {__version__}")
    with osmium.SimpleWriter(path, header=header) as writer:
        located = np.flatnonzero(np.isfinite(data.lonlat[:, 0]))
        refs, first = np.unique(data.node_ids[located], return_index=True)
        for ref, (lon, lat) in zip(
            refs.tolist(), data.lonlat[located[first]].tolist(), strict=True
        ):
            tags = dict(data.node_tags.get(ref, {}))
            writer.add_node(mutable.Node(id=ref, location=(lon, lat), tags=tags))
        for way in np.argsort(data.way_ids):
            nodes = data.node_ids[data.way_start[way] : data.way_start[way + 1]].tolist()
            ref, tags = int(data.way_ids[way]), dict(data.way_tags[way])
            writer.add_way(mutable.Way(id=ref, nodes=nodes, tags=tags))
        ways = set(data.way_ids.tolist())
        relevant = (each for each in data.restrictions if ways.intersection(each.refs("w", "from")))
        for ref, (kind, members, heavy_only) in enumerate(relevant, start=1):
            tags = {"type": "restriction", "restriction:hgv" if heavy_only else "restriction": kind}
            writer.add_relation(mutable.Relation(id=ref, members=list(members), tags=tags))
