"""Replace the outputs in a folder all together or not at all, and touch nothing else in it.

A hidden subfolder holds the *file list*: the files that we wrote, with their digests. So we never
replace a file that is not ours, and we can tell if one of ours was edited.

New files are first written into the hidden subfolder. Only when all are complete do the old files
move out and the new ones in. A rollback journal exists for as long as that swap takes. If a later
run finds one, it undoes the half-done swap.
"""

import json
import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from filelock import FileLock

from relief_routing.errors import InputError
from relief_routing.export.formats import STUDY_FILES, SUMMARY_FILE, fixed_names
from relief_routing.messages import Message
from relief_routing.progress import notify
from relief_routing.support.files import file_digest, replacing, try_writing_in

EDITED = "edited"  # the subfolder for copies of our files that a user has changed

_WORK = ".relief-routing"
_FILE_LIST = f"{_WORK}/files.json"
_JOURNAL = f"{_WORK}/swap.json"
_NEW = f"{_WORK}/new"
_OLD = f"{_WORK}/old"
_FILE_LIST_VERSION = 1
_VEHICLE_FILE = re.compile(r"sheets/[^/\\:]+\.html|gpx/[^/\\:]+\.gpx")
_LOCK_WAIT_S = 120

Digests = dict[str, str]
"""SHA-256 digests, by path within the folder."""


def check_writable(folder: Path, names: Iterable[str]) -> None:
    """Raise now, before the long work, if saving these files would fail. Nothing is created."""
    with explaining(folder):
        nearest = next(path for path in [folder, *folder.parents] if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(
                Message(
                    "out_not_a_folder",
                    "{@out}: {path} is not a folder. Choose another name.",
                    path=nearest,
                )
            )
        try_writing_in(nearest)
        with _lock(folder) if (folder / _WORK).is_dir() else nullcontext():
            _roll_back(folder)
            _refuse_clashes(folder, names, _our_files(folder))


@contextmanager
def replacing_outputs(folder: Path) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the last outputs if the block succeeds."""
    with explaining(folder):
        (folder / _WORK).mkdir(parents=True, exist_ok=True)
        with _lock(folder):
            _roll_back(folder)
            try:
                (folder / _NEW).mkdir()
                yield folder / _NEW
                _swap(folder)
            finally:
                _roll_back(folder)


def undo_interrupted_save(folder: Path) -> None:
    """Put the previous outputs back, if a run was killed in the instant of swapping them."""
    if (folder / _JOURNAL).exists():
        with explaining(folder), _lock(folder):
            _roll_back(folder)


def is_complete(folder: Path, formats: Collection[str]) -> bool:
    """Whether a saved plan has the files of these formats, and has lost none of its others."""
    subfolders = {"sheets", "gpx"}.intersection(formats)
    names = [*fixed_names(formats), *subfolders, *_read_digests(folder / _FILE_LIST)]
    return all((folder / name).exists() for name in names)


def named_lock(folder: Path, name: str, wait_s: float) -> FileLock:
    """A lock that other runs in this folder see. Taking it waits for up to `wait_s` seconds.

    It is released if its process ends.
    """
    return FileLock(folder / _WORK / name, timeout=wait_s)


def files_within(folder: Path) -> list[str]:
    """The relative paths of all files in a folder, with plan.json last.

    Files are moved into place in this order, so a folder that has plan.json has all the rest.
    """
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return sorted(names, key=lambda name: (name == SUMMARY_FILE, name))


def _lock(folder: Path) -> FileLock:
    return named_lock(folder, "lock", _LOCK_WAIT_S)


@contextmanager
def explaining(folder: Path) -> Iterator[None]:
    """Turn an OSError in the block into an InputError that names the folder and says what to do."""
    try:
        yield
    except OSError as error:
        raise InputError(
            Message(
                "folder_not_writable",
                "Can't write to {folder}: {cause}. Close any of its files that are open in "
                "another program, check the free space, or choose another folder with {@out}.",
                folder=folder,
                cause=error,
            )
        ) from error


def _swap(folder: Path) -> None:
    """Move our old files out and the new ones in. The journal lists the new ones meanwhile."""
    old = _our_files(folder)
    new = {name: file_digest(folder / _NEW / name) for name in files_within(folder / _NEW)}
    _refuse_clashes(folder, new, old)
    _keep_edited(folder, old)
    for name in new:
        _flush(folder / _NEW / name)
    _write_digests(folder / _NEW / _FILE_LIST, new)
    _write_digests(folder / _JOURNAL, {_FILE_LIST: file_digest(folder / _NEW / _FILE_LIST), **new})
    for name in [*reversed(old), _FILE_LIST]:
        if (folder / name).exists():
            _move(folder / name, folder / _OLD / name)
    for name in [_FILE_LIST, *new]:
        _move(folder / _NEW / name, folder / name)
    (folder / _JOURNAL).unlink()
    for subfolder in {Path(name).parent for name in old} - {Path()}:
        with suppress(OSError):
            (folder / subfolder).rmdir()


def _roll_back(folder: Path) -> None:
    """Undo an unfinished swap, if there is one, and clear the scratch folders."""
    if (folder / _JOURNAL).exists():
        arrived = {
            name: digest
            for name, digest in _read_digests(folder / _JOURNAL).items()
            if (folder / name).is_file() and not (folder / _NEW / name).exists()
        }
        _keep_edited(folder, arrived)
        for name in reversed(arrived):
            _move(folder / name, folder / _NEW / name)
        for name in files_within(folder / _OLD):
            if (folder / name).exists():
                _keep_copy(folder, name)
            _move(folder / _OLD / name, folder / name)
        (folder / _JOURNAL).unlink()
    for scratch in (_NEW, _OLD):
        if (folder / scratch).exists():
            shutil.rmtree(folder / scratch)


def _refuse_clashes(folder: Path, names: Iterable[str], ours: Digests) -> None:
    """Raise if writing these names would replace a file that is not ours, or one that is in use."""
    for name in names:
        path = folder / name
        # Where letter case doesn't count, one file answers to several names.
        aliases = (folder / own for own in ours if own.casefold() == name.casefold())
        if os.path.lexists(path) and not any(path.samefile(alias) for alias in aliases):
            raise InputError(
                Message(
                    "file_in_the_way",
                    "{path} is in the way: relief-routing has no record of writing it, and won't "
                    "replace it. Move it, or choose another folder with {@out}.",
                    path=path,
                )
            )
    # SQLite would replay the old GeoPackage's pending changes into the new one.
    pending = folder / "plan.gpkg-wal"
    if pending.exists() and pending.stat().st_size:
        raise InputError(
            Message(
                "geopackage_being_edited",
                "{path} is being edited in another program. "
                "Close it there, or choose another folder with {@out}.",
                path=folder / "plan.gpkg",
            )
        )


def _keep_edited(folder: Path, ours: Digests) -> None:
    """Copy each of these files that has changed since we wrote it into the `EDITED` subfolder."""
    for name, digest in ours.items():
        if file_digest(folder / name) != digest:
            _keep_copy(folder, name)


def _keep_copy(folder: Path, name: str) -> None:
    path = folder / name
    copy = folder / EDITED / f"{path.stem}-{file_digest(path)[:8]}{path.suffix}"
    if not copy.exists():
        with replacing(copy) as scratch:
            shutil.copyfile(path, scratch)
    notify(
        Message(
            "edited_file_kept",
            "{path} has been edited, so a copy is kept as {copy}",
            path=path,
            copy=copy,
        )
    )


def _our_files(folder: Path) -> Digests:
    """The files that the file list names and that are still there."""
    recorded = _read_digests(folder / _FILE_LIST)
    return {
        name: digest
        for name, digest in recorded.items()
        if name != _FILE_LIST and (folder / name).is_file()
    }


def _read_digests(path: Path) -> Digests:
    """Read a file list or a journal. A missing or damaged one names no file.

    Names that we would never write are left out, so that a false list can't have other files
    removed.
    """
    fixed = {*fixed_names(None), *STUDY_FILES, _FILE_LIST}
    try:
        listing = json.loads(path.read_bytes())
        files = listing["files"] if listing["format_version"] == _FILE_LIST_VERSION else {}
        return {
            name: digest
            for name, digest in files.items()
            if name in fixed or _VEHICLE_FILE.fullmatch(name)
        }
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _write_digests(path: Path, digests: Digests) -> None:
    listing = {"format_version": _FILE_LIST_VERSION, "files": digests}
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(listing, indent=1), encoding="ascii")


def _flush(path: Path) -> None:
    """Force a file onto the disk, or a power cut could leave it empty in place of a good one."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
