"""Prepared networks on disk, as plain arrays in a zip file whose checksums show any damage."""

import hashlib
import json
import logging
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from relief_routing import __version__
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.support.files import cache_folder, replacing

# Raise this whenever the same source would be prepared differently.
FORMAT_VERSION = 1
_NETWORKS_KEPT = 20

_log = logging.getLogger(__name__)


def cached(ingredients: object, build: Callable[[], Prepared]) -> Prepared:
    """The network for these JSON values, which say all that it depends on, built if need be."""
    recipe = json.dumps([FORMAT_VERSION, __version__, ingredients], sort_keys=True)
    path = cache_folder() / "roads" / f"{hashlib.sha256(recipe.encode()).hexdigest()}.npz"
    if (prepared := _read(path)) is None:
        prepared = build()
        try:
            _write(path, prepared)
        except OSError as error:
            _log.info("The roads will be prepared again next time (%s)", error)
    return prepared


def _read(path: Path) -> Prepared | None:
    try:
        with zipfile.ZipFile(path) as archive:
            prepared: Prepared = _assemble(Prepared, archive, "")
    except Exception:  # Damage can surface from zipfile and NumPy as nearly any error.
        return None
    with suppress(OSError):
        path.touch()
    return prepared


def _assemble(record: Any, archive: zipfile.ZipFile, prefix: str) -> Any:
    values = {}
    for field in fields(record):
        name = prefix + field.name
        if is_dataclass(field.type):
            values[field.name] = _assemble(field.type, archive, f"{name}.")
        elif field.type == tuple[str, ...]:
            values[field.name] = tuple(json.loads(archive.read(f"{name}.json")))
        else:
            with archive.open(f"{name}.npy") as member:
                values[field.name] = np.lib.format.read_array(member, allow_pickle=False)
                member.read()  # The checksum is only compared at the end of a member.
    return record(**values)


def _write(path: Path, prepared: Prepared) -> None:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, value in _leaves(prepared, ""):
            if isinstance(value, tuple):
                archive.writestr(f"{name}.json", json.dumps(value))
            else:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, value, allow_pickle=False)
    _forget_least_used(path.parent)


def _leaves(record: Any, prefix: str) -> Iterator[tuple[str, Any]]:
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
