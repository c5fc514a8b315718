"""The plan folders of a study.

Each plan records the fingerprint of its inputs. A plan that no scenario asks for any more is moved
to ``outdated``, so that none can be taken for current. It comes back if it is asked for again.
"""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import Timeout

from relief_routing.errors import InputError
from relief_routing.export.folder import EDITED, check_writable, explaining, named_lock
from relief_routing.export.formats import STUDY_FILES, SUMMARY_FILE
from relief_routing.export.record import read_summary
from relief_routing.export.save import save_files
from relief_routing.messages import Message

FINGERPRINT = "inputs_sha256"
OUTDATED = "outdated"
RESERVED = (OUTDATED, EDITED)


@contextmanager
def sole_use_of(out: Path) -> Iterator[None]:
    """Refuse a folder that can't take a study, or in which one is running."""
    check_writable(out, STUDY_FILES)
    if (out / SUMMARY_FILE).exists():
        raise InputError(
            Message(
                "folder_holds_plan",
                "{folder} holds a single plan. Give the study another folder with {@out}.",
                folder=out,
            )
        )
    lock = named_lock(out, "study-lock", wait_s=0)
    with explaining(out):
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                Message(
                    "study_running",
                    "Another run is writing to {folder}. Wait for it, or choose another {@out}.",
                    folder=out,
                )
            ) from None
    try:
        yield
    finally:
        lock.release()


def arrange(out: Path, wanted: dict[str, str]) -> set[str]:
    """Given the fingerprint wanted in each folder, move plans into place. Return those filled."""
    with explaining(out):
        current = set()
        for plan, fingerprint in _plans_in(out).items():
            if wanted.get(plan.name) == fingerprint:
                current.add(plan.name)
            else:
                _set_aside(plan)
        spare = {fingerprint: plan for plan, fingerprint in _plans_in(out / OUTDATED).items()}
        for name, fingerprint in wanted.items():
            if fingerprint in spare and not (out / name).exists():
                spare.pop(fingerprint).rename(out / name)
                current.add(name)
        _remove_outdated_if_empty(out)
    return current


def put(out: Path, name: str, files: dict[str, bytes]) -> None:
    """Save a plan in place of the scenario's earlier one, whose other files stay with it."""
    target, earlier = out / name, out / OUTDATED / name
    if target.exists() or not earlier.exists():
        save_files(files, target)
        return
    save_files(files, earlier)
    with explaining(target):
        earlier.rename(target)
    _remove_outdated_if_empty(out)


def outdated_plans(out: Path) -> list[str]:
    return sorted(path.parent.name for path in (out / OUTDATED).glob(f"*/{SUMMARY_FILE}"))


def _plans_in(parent: Path) -> dict[Path, str]:
    """The whole plans that a study wrote, with their fingerprints."""
    plans = {}
    for folder in sorted(parent.glob("*/")):
        with suppress(InputError, LookupError, TypeError):
            plans[folder] = str(read_summary(folder)["settings"][FINGERPRINT])
    return plans


def _set_aside(plan: Path) -> None:
    store = plan.parent / OUTDATED
    store.mkdir(exist_ok=True)
    names = itertools.chain([plan.name], (f"{plan.name}_{n}" for n in itertools.count(2)))
    plan.rename(next(store / name for name in names if not (store / name).exists()))


def _remove_outdated_if_empty(out: Path) -> None:
    with suppress(OSError):
        (out / OUTDATED).rmdir()
