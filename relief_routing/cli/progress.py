"""Show the package's log as progress on standard error."""

import logging
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from relief_routing.cli.text import printable

_SECONDS_BETWEEN_LINES = 2.0


class _Progress(logging.Handler):
    """A line for each step. A record marked `repeats` is a running figure.

    On a terminal it is rewritten in place. In a pipe or a file it gets a line now and then.
    """

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.last_line = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        text = printable(record.getMessage())
        repeats = getattr(record, "repeats", False)
        if sys.stderr.isatty():
            # The cursor goes back to the start, so that whatever is printed next covers this.
            width = min(60, shutil.get_terminal_size().columns - 1)
            line = f"{text[:width]:{width}}\r" if repeats else f"{text:{width}}\n"
            print(line, end="", file=sys.stderr, flush=True)
        elif not repeats or time.monotonic() > self.last_line + _SECONDS_BETWEEN_LINES:
            print(text, file=sys.stderr, flush=True)
            self.last_line = time.monotonic() if repeats else 0.0


@contextmanager
def showing_progress() -> Iterator[None]:
    log, handler = logging.getLogger("relief_routing"), _Progress()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
