from .algorithms.paper_solver import approximate
from .algorithms.problem import Problem
from .algorithms.solution import Solution
from .algorithms.solver import solve
from .api import batch, plan, size_fleet
from .errors import (
    InputError,
    NoPlanFoundError,
    ReliefRoutingError,
    SearchInterrupted,
    ServiceError,
    StoppedError,
)
from .ingest.roads.load import load_roads
from .ingest.roads.network import RoadNetwork
from .messages import Message
from .result import FleetSizing, Plan, read_plan
from .vehicle import Vehicle

__version__: str

__all__ = [
    "FleetSizing",
    "InputError",
    "Message",
    "NoPlanFoundError",
    "Plan",
    "Problem",
    "ReliefRoutingError",
    "RoadNetwork",
    "SearchInterrupted",
    "ServiceError",
    "Solution",
    "StoppedError",
    "Vehicle",
    "approximate",
    "batch",
    "load_roads",
    "plan",
    "read_plan",
    "size_fleet",
    "solve",
]
