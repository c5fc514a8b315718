"""The decorators for the algorithms' kernels, which are the functions that Numba compiles.

Kernels check no index. Set ``NUMBA_BOUNDSCHECK=1`` to compile them all with the checks on.
"""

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
    """Like `kernel`, but LLVM copies it into its callers. That saves passing the search's state."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def inlined_by_numba(function: Function) -> Function:
    """Have Numba copy a function into its one caller before compiling that.

    This is to compile sooner: each level of calls adds to the time that compiling takes.
    """
    return _compiled(function, inline="always")


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL, and is cached on disk."""
    return compile_cached(function, **_SHARED)
