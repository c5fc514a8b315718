"""Plan relief deliveries on real roads, so that the last site is served as early as possible.

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from relief_routing.errors import (
    InputError,
    NoPlanFoundError,
    ReliefRoutingError,
    SearchInterrupted,
    ServiceError,
)

if TYPE_CHECKING:
    from relief_routing.algorithms.approximation.approximate import approximate
    from relief_routing.algorithms.problem import Problem, Vehicle
    from relief_routing.algorithms.solution import Solution
    from relief_routing.algorithms.solve import solve
    from relief_routing.batch import batch
    from relief_routing.export.read import read_plan
    from relief_routing.ingest.roads.load import load_roads
    from relief_routing.ingest.roads.network import RoadNetwork
    from relief_routing.plan import Plan
    from relief_routing.planning import plan
    from relief_routing.sizing import FleetSizing, size_fleet

__version__ = "0.1.0"

__all__ = [
    "FleetSizing",
    "InputError",
    "NoPlanFoundError",
    "Plan",
    "Problem",
    "ReliefRoutingError",
    "RoadNetwork",
    "SearchInterrupted",
    "ServiceError",
    "Solution",
    "Vehicle",
    "approximate",
    "batch",
    "load_roads",
    "plan",
    "read_plan",
    "size_fleet",
    "solve",
]

_HOMES = {
    "FleetSizing": "sizing",
    "Plan": "plan",
    "Problem": "algorithms.problem",
    "RoadNetwork": "ingest.roads.network",
    "Solution": "algorithms.solution",
    "Vehicle": "algorithms.problem",
    "approximate": "algorithms.approximation.approximate",
    "batch": "batch",
    "load_roads": "ingest.roads.load",
    "plan": "planning",
    "read_plan": "export.read",
    "size_fleet": "sizing",
    "solve": "algorithms.solve",
}


class _LazyPackage(ModuleType):
    """Imports each public name on first use, so that ``--help`` loads no heavy library."""

    def __getattr__(self, name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __setattr__(self, name: str, value: object) -> None:
        # Importing the submodule `plan` or `batch` would otherwise hide the function of its name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*__all__, "__version__"]


sys.modules[__name__].__class__ = _LazyPackage
