"""The inside of a local worker process. It starts quickly, with nothing heavy imported."""

import logging
import os
import pickle
import shutil
import signal
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

from filelock import FileLock

from relief_routing.study.engines.protocol import Job

CLIENT_LOCK = "client.lock"
"""A file that the client keeps locked for as long as it lives."""


def start(scratch: Path) -> None:
    """Leave Ctrl-C and all messages to the client, and don't outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("relief_routing").addHandler(logging.NullHandler())
    threading.Thread(target=_end_with_client, args=(scratch,), daemon=True).start()


def _end_with_client(scratch: Path) -> None:
    try:
        with FileLock(scratch / CLIENT_LOCK).acquire(poll_interval=0.5):
            pass
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)


def warm_up() -> None:
    """Load the libraries and the compiled code while the client is still reading its files."""
    from relief_routing.study import jobs

    jobs.warm_up()


def run(job: Job, source: Path, target: Path | None) -> Any:
    """Return the job's result, or store it in `target`."""
    result = job(_loaded(source))
    if target is None:
        return result
    with target.open("wb") as file:
        pickle.dump(result, file, pickle.HIGHEST_PROTOCOL)
    return None


@lru_cache(maxsize=1)
def _loaded(path: Path) -> Any:
    """Jobs that follow one another mostly need the same travel times."""
    with path.open("rb") as file:
        return pickle.load(file)
