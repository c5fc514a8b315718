"""Paths and files: the cache folder, a file's digest, and replacing a file in one step."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """The user's cache folder, or the one in ``RELIEF_ROUTING_CACHE``. It may not exist yet."""
    chosen = os.environ.get("RELIEF_ROUTING_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("relief-routing", False)


def user_path(typed: str | os.PathLike[str]) -> Path:
    """A path in which ``~`` is the home folder, since not every shell expands it."""
    # Path.expanduser would raise for a name such as Excel's ~$sites.xlsx.
    return Path(os.path.expanduser(typed))  # noqa: PTH111


def try_writing_in(folder: Path) -> None:
    """Raise an OSError unless a file can be made in this folder.

    This doesn't use `tempfile`, which on Windows tries for ever in a read-only folder.
    """
    probe = folder / f".{uuid.uuid4().hex}"
    probe.touch()
    probe.unlink()


def file_digest(path: Path) -> str:
    """The SHA-256 of a file's content, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which replaces `target` if the block succeeds.

    So no reader sees a half-written file. The path has the same ending as `target`, since some
    writers choose their format by it. The folder is made if it is missing.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    # A short name, since Windows allows a path 259 characters.
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}.{target.name}")
    try:
        yield scratch
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
