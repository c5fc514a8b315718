"""Explain why a compiled library doesn't load on Windows."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from relief_routing.errors import ReliefRoutingError
from relief_routing.messages import Message

# Python's words for an extension module, and the file that llvmlite opens for itself.
_LIBRARY_NOT_LOADED = re.compile(r"DLL load failed|llvmlite\.dll|msvcp140", re.IGNORECASE)


class RuntimeMissingError(ReliefRoutingError, ImportError):
    """A library needs Microsoft's C++ runtime, which a clean Windows lacks."""


@contextmanager
def explaining_missing_runtime() -> Iterator[None]:
    """For a block that imports libraries. Numba's wheel needs MSVCP140.dll, and doesn't hold it."""
    try:
        yield
    except (ImportError, OSError) as error:
        if isinstance(error, ReliefRoutingError) or not _LIBRARY_NOT_LOADED.search(str(error)):
            raise
        raise RuntimeMissingError(
            Message(
                "cpp_runtime_missing",
                "Windows could not load a library. Most likely the Microsoft Visual C++ "
                "Redistributable is missing or too old. Install it from {address}, and try again. "
                "The cause given was: {cause}",
                address="https://aka.ms/vs/17/release/vc_redist.x64.exe",
                cause=str(error).splitlines()[0],
            )
        ) from error
