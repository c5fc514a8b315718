"""Keep Numba's compiled code on disk, and say so when it has to compile."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def compile_cached(function: Function, **options: Any) -> Function:
    """Compile on first use, to run without the GIL. It may call kernels of its own folder."""
    # Numba notices changes in this function's own file only, not in those of the kernels it
    # calls. It names the cache after the function, so the name gets a digest of them all.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # no folder to cache in is writable
        return cast(Function, numba.njit(nogil=True, **options)(function))


@cache
def _digest(folder: Path) -> str:
    sources = [path.read_bytes() for path in sorted(folder.glob("*.py"))]
    kernels = [source for source in sources if b".compiled import" in source]
    return hashlib.sha256(b"".join(kernels)).hexdigest()[:12]


class _Announcer(event.Listener):
    announced = False  # once in a process is enough

    def on_start(self, _: object) -> None:
        if not self.announced:
            _Announcer.announced = True
            logging.getLogger(__name__).warning(
                "Compiling for this computer. That happens once, takes up to about half a minute, "
                "and doesn't count against the time limit."
            )

    def on_end(self, _: object) -> None:
        """Numba requires this method; there is nothing to say at the end."""


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Log one notice if the block has to compile, and none if it finds all in the cache."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
