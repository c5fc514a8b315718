"""Standard output and error that may be closed, full or missing, at no cost to the work."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO


class _Forgiving:
    """A text stream that drops what it can't write."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.was_full = False
        if isinstance(stream, io.TextIOWrapper):
            with self._forgiving():
                stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._forgiving():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._forgiving():
            self._stream.flush()

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.was_full |= error.errno == errno.ENOSPC
            # Python flushes once more as it exits, and a failure then changes the exit status.
            with suppress(OSError):
                _lead_nowhere(self._stream.fileno())


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Within the block, printing never fails."""
    for descriptor in (0, 1, 2):
        try:
            os.fstat(descriptor)
        except OSError:
            # The next file to be opened would take its number, and get what libraries print.
            _lead_nowhere(descriptor)
    with ExitStack() as stack:
        out, err = (_Forgiving(_usable(stream, stack)) for stream in (sys.stdout, sys.stderr))
        stack.enter_context(redirect_stdout(out))
        stack.enter_context(redirect_stderr(err))
        try:
            yield
        finally:
            out.flush()
            if out.was_full:
                err.write("Warning: what was printed is cut short, since its disk is full.\n")
            err.flush()


def _usable(stream: TextIO | None, stack: ExitStack) -> TextIO:
    """Python has None for a stream that was closed at the start, and for both under pythonw."""
    if stream is None or getattr(stream, "closed", False):
        return stack.enter_context(Path(os.devnull).open("w", encoding="utf-8"))
    return stream


def _lead_nowhere(descriptor: int) -> None:
    """Connect the descriptor to the null device, for worker processes too."""
    null = os.open(os.devnull, os.O_RDWR)
    if null == descriptor:
        os.set_inheritable(null, True)
    else:
        os.dup2(null, descriptor)
        os.close(null)
