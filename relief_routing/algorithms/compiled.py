"""How the kernels are compiled with Numba, cached, and announced."""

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

# Kernels allocate nothing, so reference counting is off: it would take most of their time.
_SHARED = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_SHARED)(function))


def inlined(function: Function) -> Function:
    """Compile a short function into its callers, which saves passing the state."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_SHARED)(function)
    )


def merged(function: Function) -> Function:
    """Treat a function with one caller as a part of it. Each level of calls costs compile time."""
    return cast(Function, numba.njit(inline="always", **_SHARED)(function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, and runs without the GIL."""
    # Numba notices changes in this function's own file only, not in those of the kernels it
    # calls. It names the cache after the function, so the name gets a digest of them all.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_SHARED)(function))
    except RuntimeError:  # no folder to cache in is writable
        return cast(Function, numba.njit(nogil=True, **_SHARED)(function))


@cache
def _digest(folder: Path) -> str:
    sources = [path.read_bytes() for path in sorted(folder.glob("*.py"))]
    compiled = [source for source in sources if b"algorithms.compiled" in source]
    return hashlib.sha256(b"".join([Path(__file__).read_bytes(), *compiled])).hexdigest()[:12]


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, _: object) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger(__name__).warning(
                "Compiling the search for this computer. That happens once, takes about half a "
                "minute at most, and doesn't count against the time limit."
            )

    def on_end(self, _: object) -> None:
        """Numba requires this method; there is nothing to say at the end."""


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Log one notice if the block has to compile, and none if it finds all in the cache."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
