"""Keep Numba's compiled code on disk, and say so when it has to compile."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from relief_routing.storage import cache_folder, try_writing_in

_NUMBA_CONFIG: Any = numba.config  # which makes its attributes as it runs

Function = TypeVar("Function", bound=Callable[..., Any])


def compile_cached(function: Function, **options: Any) -> Function:
    """Compile on first use, to run without the GIL. It may call kernels of its own folder."""
    # Numba notices changes in this function's own file only, not in those of the kernels it
    # calls. It names the cache after the function, so the name gets a digest of them all.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    chosen = _NUMBA_CONFIG.CACHE_DIR
    folder = chosen or _folder_for_code(Path(function.__code__.co_filename).parent)
    _NUMBA_CONFIG.CACHE_DIR = folder or ""
    try:
        return cast(Function, numba.njit(cache=folder is not None, nogil=True, **options)(function))
    except RuntimeError:  # NUMBA_CACHE_DIR is not writable, and nor is any other folder
        return cast(Function, numba.njit(nogil=True, **options)(function))
    finally:
        _NUMBA_CONFIG.CACHE_DIR = chosen


@cache
def _folder_for_code(source_folder: Path) -> str | None:
    """Empty for beside the source, or our cache if the installation is read-only, or else None.

    Numba would look for itself, but on Windows its test of a read-only folder never ends.
    """
    elsewhere = cache_folder() / "compiled"
    for folder, answer in ((source_folder / "__pycache__", ""), (elsewhere, str(elsewhere))):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            try_writing_in(folder)
            return answer
    return None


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
                "Compiling for this computer. That takes up to about half a minute, doesn't count "
                "against the time limit, and is kept for later runs."
            )

    def on_end(self, _: object) -> None:
        """Numba requires this method; there is nothing to say at the end."""


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Log one notice if the block has to compile, and none if it finds all in the cache."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
