"""The files that keep compiled code. No fault in them, or in their folder, stops a run.

Numba's own cache raises on a damaged file or a full disk, may crash on damaged machine code, and
has names too long for Windows. This one has a short file for each function and signature, which
starts with a digest of the rest.
"""

import hashlib
import logging
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from relief_routing.messages import Message
from relief_routing.progress import notify
from relief_routing.support.files import cache_folder, replacing

_DIGEST_BYTES = hashlib.sha256().digest_size


class CodeCache(NullCache):
    """Numba asks this for a function's code before it compiles, and hands it the code after."""

    _has_warned = False  # once in a process is enough

    def __init__(self, source: Path, key: str) -> None:
        """`key` stands for the function, and all in the sources that shapes its code."""
        self._source, self._key = source, key

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        for path in self._paths(signature, context.codegen()):
            with suppress(OSError):
                content = path.read_bytes()
                digest, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
                if hashlib.sha256(code).digest() == digest:
                    rebuild: Any = CompileResult._rebuild
                    return rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses, which differ in the next run
            return
        code = dumps(compiled._reduce())  # type: ignore[no-untyped-call]
        for path in self._paths(signature, compiled.codegen):
            try:
                with replacing(path) as scratch:
                    scratch.write_bytes(hashlib.sha256(code).digest() + code)
                return
            except OSError as error:
                folder, cause = path.parent, error.strerror
        self._warn(folder, cause)

    def _paths(self, signature: object, codegen: Any) -> list[Path]:
        """Where Numba's setting says. Otherwise beside the source, or in our cache folder."""
        versions = sys.version, numba.__version__, llvmlite.__version__
        about = repr([self._key, str(signature), codegen.magic_tuple(), versions])
        name = f"{hashlib.sha256(about.encode()).hexdigest()[:20]}.nbc"
        if chosen := vars(numba.config)["CACHE_DIR"]:
            return [Path(chosen, name)]
        return [self._source.parent / "__pycache__" / name, cache_folder() / "compiled" / name]

    @classmethod
    def _warn(cls, folder: Path, cause: str | None) -> None:
        if not cls._has_warned:
            cls._has_warned = True
            notice = Message(
                "compiled_code_not_kept",
                "The compiled code can't be kept in {folder} ({cause}), so the next run will "
                "compile again.",
                folder=folder,
                cause=cause,
            )
            notify(notice, level=logging.WARNING)
