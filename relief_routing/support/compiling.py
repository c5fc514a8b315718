"""Keep Numba's compiled code on disk, and say so when it has to compile."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.dispatcher import Dispatcher

from relief_routing.messages import Message
from relief_routing.progress import notify
from relief_routing.support.code_cache import CodeCache

_NUMBA_CONFIG: Any = numba.config  # which makes its attributes as it runs
_SETTINGS_THAT_SHAPE_CODE = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE")

Function = TypeVar("Function", bound=Callable[..., Any])


def compile_cached(function: Function, **options: Any) -> Function:
    """Compile on first use, to run without the GIL, and keep the result on disk."""
    compiled = numba.njit(nogil=True, **options)(function)
    if function.__closure__ is None:  # The key doesn't cover the values that a closure holds.
        source = Path(function.__code__.co_filename)
        compiled._cache = CodeCache(source, _cache_key(function, options))
    return cast(Function, compiled)


def _cache_key(function: Function, options: dict[str, Any]) -> str:
    """A digest of the compile options, and of all code and constants that the function can use."""
    settings = {name: getattr(_NUMBA_CONFIG, name) for name in _SETTINGS_THAT_SHAPE_CODE}
    which = [function.__module__, function.__qualname__, function.__code__.co_firstlineno]
    digest = hashlib.sha256(_source(__file__) + _describe([which, options, settings]).encode())
    waiting, seen = [function.__globals__], set()
    while waiting:
        namespace = waiting.pop()
        if namespace["__name__"] not in seen:
            seen.add(namespace["__name__"])
            # A copy, since another thread may be importing into the module.
            names = {k: v for k, v in namespace.copy().items() if not k.startswith("__")}
            digest.update(_source(namespace["__file__"]))
            digest.update(_describe([namespace["__name__"], names]).encode())
            waiting += [found for value in names.values() if (found := _namespace_behind(value))]
    return digest.hexdigest()


def _namespace_behind(value: object) -> dict[str, Any] | None:
    """The globals of another module that can shape the compiled code through this value, if any.

    The value may be a kernel, a decorator that makes kernels, or a module.
    """
    if isinstance(value, Dispatcher):
        return cast(dict[str, Any], value.py_func.__globals__)
    if isinstance(value, FunctionType) and "compile_cached" in value.__globals__:
        return value.__globals__ if value is not compile_cached else None
    if isinstance(value, ModuleType) and not value.__name__.startswith(("numba", "numpy")):
        names = vars(value).copy()
        is_ours = value.__name__.startswith("relief_routing.")
        if is_ours or any(isinstance(each, Dispatcher) for each in names.values()):
            return names
    return None


def _describe(value: object) -> str:
    """A text that is the same in every run. It is empty for what Numba can't build into code."""
    if isinstance(value, Dispatcher):
        return _describe(value.targetoptions)
    if isinstance(value, dict):
        return _describe({(key, item) for key in value if (item := _describe(value[key]))})
    if isinstance(value, set | frozenset):
        return f"{{{','.join(sorted(map(_describe, value)))}}}"
    if isinstance(value, list | tuple):
        return f"({','.join(map(_describe, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.tolist()}"
    return repr(value) if isinstance(value, int | float | str | np.generic | np.dtype) else ""


@cache
def _source(file: str) -> bytes:
    return Path(file).read_bytes()


class _Announcer(event.Listener):
    """Numba calls this as it starts to compile a function, in the thread that compiles."""

    announced = False  # once in a process is enough

    def on_start(self, _: object) -> None:
        if not self.announced:
            _Announcer.announced = True
            notice = Message(
                "compiling",
                "Compiling for this computer. That takes up to about a minute, doesn't count "
                "against the time limit, and is kept for later runs.",
            )
            notify(notice, level=logging.WARNING)

    def on_end(self, _: object) -> None:
        """Numba requires this method; there is nothing to say at the end."""


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Tell the logger and the callback if the block has to compile, and not if all is cached."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
