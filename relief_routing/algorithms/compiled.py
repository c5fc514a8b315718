"""The decorators for the algorithms' Numba kernels."""

from typing import Any, cast

import numba

from relief_routing.support.compiling import Function, compile_cached

# Kernels allocate nothing, so reference counting is off: it would take most of their time.
_SHARED: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(**options, **_SHARED)(function))


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return _compiled(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Compile a short function into its callers, which saves passing the state."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def merged(function: Function) -> Function:
    """Treat a function with one caller as a part of it. Each level of calls costs compile time."""
    return _compiled(function, inline="always")


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls."""
    return compile_cached(function, **_SHARED)
