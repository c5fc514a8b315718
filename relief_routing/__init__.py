"""Plan relief deliveries on real roads, so that the last site is served as early as possible.

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

import lazy_loader

__version__ = "0.3.0"

# The names are listed in __init__.pyi. Each is imported on first use, so that the command's
# --help loads no heavy library.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name not in __all__:
        return _load(name)
    from relief_routing.support.runtime import explaining_missing_runtime

    with explaining_missing_runtime():
        return _load(name)
