"""Digests of a scenario's inputs, which are equal only if the same plan is asked for.

A file counts by its name and its content, and not by its folder or its date. So a study can be
moved or checked out again and still be done.
"""

import glob
import hashlib
import sys
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from relief_routing import __version__
from relief_routing.ingest.road_files import SIDE_FILES
from relief_routing.ingest.roads.network import RoadNetwork, roads_of
from relief_routing.options.option import Options
from relief_routing.support.files import file_digest

# By a file's ending, those of the files beside it that hold more of its content.
_COMPANIONS = {
    **{f".{kind}": endings for kind, endings in SIDE_FILES.items()},
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".gml": (".xsd",),
    **dict.fromkeys([".tif", ".tiff"], (".tfw", ".xml", ".msk")),
}


class Fingerprints:
    """Each file and each large object is digested once, so neither may change meanwhile."""

    def __init__(self) -> None:
        self._known: dict[Path | int, tuple[object, str]] = {}

    def of(self, value: object) -> str:
        digest = hashlib.sha256(__version__.encode())
        for piece in self._pieces(value):
            digest.update(len(piece).to_bytes(8) + piece)
        return digest.hexdigest()

    def _pieces(self, value: Any) -> Iterator[bytes]:
        if isinstance(value, Path | pd.DataFrame | pd.Series | RoadNetwork) or _is_graph(value):
            key = value if isinstance(value, Path) else id(value)
            if key not in self._known:
                self._known[key] = value, self.of(_content(value))
            yield self._known[key][1].encode()
        elif (parts := _parts(value)) is None:
            yield _plain(value)
        else:
            yield f"[{len(parts)}".encode()
            for part in parts:
                yield from self._pieces(part)


def _is_graph(value: object) -> bool:
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(value, networkx.Graph)


def _content(value: Any) -> object:
    if isinstance(value, Path):
        return _files(value)
    if isinstance(value, RoadNetwork):
        return roads_of(value)
    if _is_graph(value):
        return value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
    table = pd.DataFrame(value)
    columns = [(name, str(column.dtype), column.tolist()) for name, column in table.items()]
    return columns, table.index.names, table.index.tolist(), str(getattr(value, "crs", None))


def _files(path: Path) -> object:
    """A file that can't be read has a fingerprint too. Its reader will say what is wrong."""
    try:
        if path.is_dir():
            files = [each for each in sorted(path.rglob("*")) if each.is_file()]
        else:
            endings = _COMPANIONS.get(path.suffix.lower(), ())
            beside = sorted(path.parent.glob(f"{glob.escape(path.stem)}.*")) if endings else []
            files = [path, *(f for f in beside if f.suffix.lower() in endings and f.stat().st_size)]
        return path.name, [(file.name, file_digest(file)) for file in files]
    except (OSError, ValueError):
        return path.name


def _parts(value: Any) -> list[Any] | None:
    if isinstance(value, np.ndarray):
        return [value.shape, value.tolist() if value.dtype == object else value.tobytes()]
    if isinstance(value, Options):
        return list(value.values.items())
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, Mapping):
        return list(value.items())
    return list(value) if isinstance(value, list | tuple) else None


def _plain(value: Any) -> bytes:
    if isinstance(value, bytes):
        return value
    if isinstance(value, BaseGeometry):
        return value.wkb
    if isinstance(value, Real) and not isinstance(value, bool):
        number: Any = value
        return str(int(number) if float(number).is_integer() else float(number)).encode()
    return ascii(value).encode()
