"""The decorator for compiled loops."""

from relief_routing.support.compiling import Function, compile_cached


def kernel(function: Function) -> Function:
    # Costs may be infinite but are never NaN, and knowing so lets `min` be vectorised.
    return compile_cached(function, fastmath={"nnan", "nsz"})
