"""One request at a time, with a pause between, over every run on this machine."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock


@contextmanager
def take_turn(folder: Path, pause_s: float) -> Iterator[None]:
    """Wait until `pause_s` after the end of the last turn that was taken in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    last = folder / "last-request"
    with FileLock(folder / "turn.lock"):
        with suppress(FileNotFoundError):
            time.sleep(min(pause_s, max(0, last.stat().st_mtime + pause_s - time.time())))
        try:
            yield
        finally:
            last.touch()
            now = time.time()
            os.utime(last, (now, now))
