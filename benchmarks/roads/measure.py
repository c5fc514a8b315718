"""Time one run from a road file to the table of travel times, in a process of its own."""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.roads.connections import connect
from relief_routing.ingest.roads.load import load_roads, roads_around
from relief_routing.ingest.roads.network import roads_of
from relief_routing.messages import uncoded
from relief_routing.options.declared import MAX_ROAD_DISTANCE_M, RoadOptions

_DEPOTS = 4


class Run(NamedTuple):
    seconds: float  # from opening the file to having the table
    with_start_up: float  # the whole process, with Python's start and the imports
    megabytes: float  # the process's peak

    def row(self, title: str) -> str:
        return (
            f"| {title} | {self.seconds:.2f} | {self.with_start_up:.2f} | {self.megabytes:,.0f} |"
        )


HEADER = "| Run | Seconds | With start-up | Peak MB |\n| --- | ---: | ---: | ---: |"


def measure(roads: Path, points: Path, cache: Path, *closures: Path, repeats: int = 1) -> Run:
    """The run of median length."""
    runs = []
    for _ in range(repeats):
        began = time.perf_counter()
        output = subprocess.check_output(
            [sys.executable, __file__, roads, points, *closures],
            env=os.environ | {"RELIEF_ROUTING_CACHE": str(cache)},
        )
        seconds, megabytes = json.loads(output)
        runs.append(Run(seconds, time.perf_counter() - began, megabytes))
    return sorted(runs)[repeats // 2]


def save_points_on_streets(roads: Path, count: int, target: Path) -> Path:
    """Random points on the largest network in a file. This also compiles the kernels."""
    network = load_roads(roads)
    edges, component = roads_of(network).edges, roads_of(network).component
    streets = np.flatnonzero(
        edges.stoppable & (component == np.bincount(component + 1)[1:].argmax())
    )
    first = edges.start[np.random.default_rng(0).choice(streets, count)]
    points = (edges.lonlat[first] + edges.lonlat[first + 1]) / 2
    connect(network, points[:1], points[1:3], MAX_ROAD_DISTANCE_M).legs([(0, 1)])
    np.savetxt(target, points)
    return target


def _peak_megabytes() -> float:
    """On Linux, `ru_maxrss` may be inherited from the parent process."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _run(roads: str, points: str, *closures: str) -> None:
    if closures:
        # A plan has imported the table reader long before it reads closures.
        import relief_routing.ingest.tables.sources  # noqa: F401
    lonlat = np.loadtxt(points)
    began = time.perf_counter()
    options = RoadOptions(roads=roads, closures=closures)
    network = roads_around(lonlat, [uncoded("a point")] * len(lonlat), options)
    connect(network, lonlat[:_DEPOTS], lonlat[_DEPOTS:], MAX_ROAD_DISTANCE_M)
    print(json.dumps([time.perf_counter() - began, _peak_megabytes()]))


if __name__ == "__main__":
    _run(*sys.argv[1:])
