"""The work that is sent to workers. It names no file and no server, so they need share neither."""

import gc
import time
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.solver import compile_kernels
from relief_routing.export.save import plan_files
from relief_routing.ingest.inputs.places import Places
from relief_routing.ingest.roads.connections import Connections
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.ingest.roads.network import Overlay, put_together
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import NamedFleet, sizes_in
from relief_routing.pipeline.locations import connect_if_room, locations_in
from relief_routing.pipeline.problem import build_problem
from relief_routing.pipeline.solving import solve_with
from relief_routing.pipeline.tables import build_plan
from relief_routing.study.wording import key_wording


@cache
def warm_up() -> None:
    """Make a worker's process ready for jobs."""
    compile_kernels()
    # Keep the garbage collector off the libraries' objects: it took a fifth of the writing time.
    gc.freeze()


@dataclass(frozen=True, eq=False)
class TableJob:
    """Work out the travel times between some places, under some closures, for some sizes."""

    overlay: Overlay
    depots: Floats
    sites: Floats
    max_road_distance: float
    sizes: tuple[VehicleSize, ...]

    def __call__(self, prepared: Prepared) -> Connections:
        network = put_together(prepared, self.overlay)
        return connect_if_room(network, self.depots, self.sites, self.max_road_distance, self.sizes)


class PlanFiles(NamedTuple):
    """A finished plan: each file's content by its name, and the seconds that solving took."""

    files: dict[str, bytes]
    solving_s: float


@dataclass(frozen=True, eq=False)
class PlanJob:
    """Solve one scenario, and write its files."""

    sites: Places
    depots: Places
    fleet: NamedFleet
    settings: Settings
    formats: tuple[str, ...]

    @property
    def sizes(self) -> tuple[VehicleSize, ...]:
        return sizes_in(self.fleet, self.settings)

    def __call__(self, connections: Connections) -> PlanFiles:
        built = build_problem(
            locations_in(self.sites, self.depots, connections), self.fleet, self.settings
        )
        warm_up()
        started = time.perf_counter()
        solution = solve_with(self.settings, built.problem)
        solving_s = time.perf_counter() - started
        return PlanFiles(
            plan_files(build_plan(built, solution, key_wording), self.formats), solving_s
        )
