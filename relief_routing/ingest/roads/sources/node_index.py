"""The positions of an extract's nodes. A country's don't fit in memory, so they stay on disk."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import compress
from pathlib import Path

import numpy as np
import osmium

from relief_routing.ingest.arrays import Floats, Ints, Mask
from relief_routing.ingest.roads.sources import opl
from relief_routing.ingest.roads.sources.osm_data import newest

# An entry of osmium's sparse index file, which lists the nodes in the order that they were read.
_ENTRY = np.dtype([("id", np.int64), ("lonlat", np.int32, 2)])
_UNITS_IN_A_DEGREE = 1e7
_MOST_OPEN_FILES = 8192


class NodeIndex:
    """Where the newest version of each node is. Fill it by `recording` a pass over the source."""

    def __init__(self, source: osmium.io.File, scratch: Path) -> None:
        self._source, self._scratch = source, scratch
        self._ids: Ints = np.empty(0, np.int64)
        self._lonlat: Ints | Floats = np.empty((0, 2))
        self._is_newest: Mask | None = None  # in the source's order, once it is read in full

    @contextmanager
    def recording(self) -> Iterator[osmium.NodeLocationsForWays]:
        """An osmium handler that takes the nodes into this index, and leaves the ways alone."""
        path = self._scratch / "index"
        store = osmium.index.create_map(f"sparse_file_array,{path}")
        try:
            handler = osmium.NodeLocationsForWays(store)
            handler.apply_nodes_to_ways = False
            yield handler
        finally:
            _close_descriptor(path)
        entries = np.memmap(path, _ENTRY, "r")[: store.used_memory() // _ENTRY.itemsize]
        if not _ascending(entries["id"]):
            entries = entries[np.argsort(entries["id"])]
        self._ids, self._lonlat = entries["id"], entries["lonlat"]
        if not _ascending(self._ids):
            self._read_in_full()

    def positions(self, refs: Ints, otherwise: Floats) -> Floats:
        """The position of each node, or the one in `otherwise` if the source lacks the node."""
        if self._is_newest is None and (refs < 0).any():
            self._read_in_full()
        if not len(self._ids):
            return otherwise
        at = np.minimum(np.searchsorted(self._ids, refs), len(self._ids) - 1)
        found = self._ids[at] == refs
        return np.where(found[:, None], self._lonlat[at] / _UNITS_IN_A_DEGREE, otherwise)

    def up_to_date(self, nodes: Iterator[opl.Record]) -> Iterator[opl.Record]:
        """These nodes of the source. If some may be outdated, the newest of all its nodes."""
        if self._is_newest is None:
            return nodes
        return compress(opl.records(self._scratch / "nodes", "n"), self._is_newest)

    def close(self) -> None:
        """Let go of the index file, which Windows can't delete while it is in use."""
        self._ids, self._lonlat = np.empty(0, np.int64), np.empty((0, 2))

    def _read_in_full(self) -> None:
        """Read the nodes the slow way, for what osmium's index lacks.

        That is their versions, and the negative ids of those that an editor has not yet uploaded.
        """
        path = self._scratch / "nodes"
        with osmium.io.Reader(self._source, osmium.osm.NODE) as reader, opl.writer(path) as writer:
            osmium.apply(reader, writer)
        nodes = np.fromiter(
            ((ref, rank, opl.position(rest)) for ref, rank, _, rest in opl.records(path, "n")),
            np.dtype([("id", np.int64), ("rank", np.int64), ("lonlat", float, 2)]),
        )
        self._is_newest = newest(nodes["id"], nodes["rank"])
        nodes = nodes[self._is_newest]
        nodes = nodes[np.argsort(nodes["id"], kind="stable")]
        self._ids, self._lonlat = nodes["id"], np.round(nodes["lonlat"] * _UNITS_IN_A_DEGREE)


def _ascending(ids: Ints) -> bool:
    return bool((ids[1:] > ids[:-1]).all())


def _close_descriptor(path: Path) -> None:
    """Close an index file. osmium never does, so its room on the disk would never be freed."""
    index = path.stat()
    for descriptor in range(_MOST_OPEN_FILES):
        with suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), index) and index.st_ino:
                os.close(descriptor)
                return
