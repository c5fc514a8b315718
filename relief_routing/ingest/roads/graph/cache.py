"""Prepared networks on disk, as plain arrays in a zip file whose checksums show any damage."""

import hashlib
import json
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, get_origin

import numpy as np

from relief_routing import __version__
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.messages import Message, from_json, to_json
from relief_routing.progress import notify
from relief_routing.support.files import cache_folder, replacing

# Raise this whenever the same source would be prepared or stored differently.
FORMAT_VERSION = 3
_NETWORKS_KEPT = 20


def cached(depends_on: object, build: Callable[[], Prepared]) -> Prepared:
    """A network from the cache. If it is missing or damaged there, `build` makes it again.

    `depends_on` is the cache key: JSON values that stand for all that `build` reads.
    """
    key = json.dumps([FORMAT_VERSION, __version__, depends_on], sort_keys=True)
    path = cache_folder() / "roads" / f"{hashlib.sha256(key.encode()).hexdigest()}.npz"
    if (prepared := _read(path)) is None:
        prepared = build()
        try:
            _write(path, prepared)
        except OSError as error:
            notify(
                Message(
                    "roads_not_cached",
                    "The roads will be prepared again next time ({cause})",
                    cause=error,
                )
            )
    return prepared


def _read(path: Path) -> Prepared | None:
    try:
        with zipfile.ZipFile(path) as archive:
            prepared: Prepared = _assemble(Prepared, archive, "")
    except Exception:  # Damage can surface from zipfile and NumPy as nearly any error.
        return None
    with suppress(OSError):
        path.touch()  # The date of a file says when it was last used.
    return prepared


def _assemble(record: Any, archive: zipfile.ZipFile, prefix: str) -> Any:
    """Read a dataclass of the type `record` from the members whose names start with `prefix`."""
    values = {}
    for field in fields(record):
        name = prefix + field.name
        if is_dataclass(field.type):
            values[field.name] = _assemble(field.type, archive, f"{name}.")
        elif get_origin(field.type) is tuple:
            values[field.name] = tuple(from_json(json.loads(archive.read(f"{name}.json"))))
        else:
            with archive.open(f"{name}.npy") as member:
                values[field.name] = np.lib.format.read_array(member, allow_pickle=False)
                member.read()  # The checksum is only compared at the end of a member.
    return record(**values)


def _write(path: Path, prepared: Prepared) -> None:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, value in _leaves(prepared, ""):
            if isinstance(value, tuple):
                archive.writestr(f"{name}.json", json.dumps(to_json(list(value))))
            else:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, value, allow_pickle=False)
    _forget_least_used(path.parent)


def _leaves(record: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    """The arrays and tuples in nested dataclasses, with names such as ``edges.lonlat``."""
    for field in fields(record):
        value = getattr(record, field.name)
        if is_dataclass(value):
            yield from _leaves(value, f"{prefix}{field.name}.")
        else:
            yield prefix + field.name, value


def _forget_least_used(folder: Path) -> None:
    with suppress(OSError):
        networks = sorted(folder.glob("[0-9a-f]" * 64 + ".npz"), key=lambda f: f.stat().st_mtime)
        for stale in networks[:-_NETWORKS_KEPT]:
            stale.unlink()
