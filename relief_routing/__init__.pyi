from .algorithms.paper_solver import approximate
from .algorithms.problem import Problem, Vehicle
from .algorithms.solution import Solution
from .algorithms.solver import solve
from .errors import (
    InputError,
    NoPlanFoundError,
    ReliefRoutingError,
    SearchInterrupted,
    ServiceError,
)
from .ingest.roads.load import load_roads
from .ingest.roads.network import RoadNetwork
from .pipeline.planning import plan
from .pipeline.sizing import size_fleet
from .result import FleetSizing, Plan, read_plan
from .study.run import batch

__version__: str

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
