"""Benchmark cases: stored ones, generated ones, and the one checker that scores every solver."""

import csv
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

import relief_routing as rr
from relief_routing.demo import demo_folder

Routes = list[list[int]]


@dataclass(frozen=True)
class Case:
    """Open routes, a demand of 1 at each site, and any depot to start and reload at."""

    travel: np.ndarray
    service: np.ndarray
    depots: int
    vehicles: int
    capacity: int
    multi_trip: bool

    @classmethod
    def load(cls, path: Path) -> "Case":
        with np.load(path) as stored:
            counts = [int(stored[key]) for key in ("depots", "vehicles", "capacity")]
            times = [stored[key].astype(np.int64) for key in ("travel", "service")]
            return cls(*times, *counts, bool(stored["multi_trip"]))

    def problem(self, **changes: object) -> rr.Problem:
        return rr.Problem(**vars(self) | changes)

    def duration(self, route: list[int]) -> int:
        return int(sum(self.travel[a, b] + self.service[b] for a, b in pairwise(route)))

    def makespan(self, routes: Routes) -> int:
        """Check the routes without any of the solvers' code, and return when the last one ends."""
        served = sorted(row for route in routes for row in route if row >= self.depots)
        assert served == list(range(self.depots, len(self.travel))), "not each site exactly once"
        assert len(routes) <= self.vehicles, "too many vehicles"
        for route in routes:
            trips = "".join("s" if row >= self.depots else " " for row in route).split()
            assert route[0] < self.depots, "a route doesn't start at a depot"
            assert max(map(len, trips), default=0) <= self.capacity, "a trip is overfull"
            assert self.multi_trip or len(trips) <= 1, "a single trip reloads"
        return max(map(self.duration, routes))


def best_known(folder: Path) -> dict[str, float]:
    """The `best_known` column of the folder's reference.csv, if it has one."""
    if not (folder / "reference.csv").exists():
        return {}
    with (folder / "reference.csv").open(newline="") as file:
        return {row["case"]: float(row["best_known"]) for row in csv.DictReader(file)}


def on_demo_roads(sites: int, depots: int, vehicles: int, capacity: int, multi_trip: bool) -> Case:
    """Random junctions of the demo's roads, all with a way to each other."""
    network = rr.load_roads(demo_folder() / "roads.osm.pbf")
    junctions = np.array([(node["x"], node["y"]) for node in network.to_networkx().nodes.values()])
    random, size = np.random.default_rng(sites), depots + sites
    travel = network.travel_times(random.choice(junctions, size + size // 10, replace=False))
    joined = np.isfinite(travel + travel.T)
    kept = np.flatnonzero(joined[joined.sum(axis=1).argmax()])[:size]
    service = random.integers(2, 7, size) * 60 * (np.arange(size) >= depots)
    seconds = np.ceil(travel[np.ix_(kept, kept)]).astype(np.int64)
    return Case(seconds, service, depots, vehicles, capacity, multi_trip)


def generate(folder: Path) -> None:
    """Write a case of each variant."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, shape in {
        "demo-80-sd-multi": (80, 1, 5, 6, True),
        "demo-150-md-single": (150, 3, 10, 17, False),
        "demo-300-sd-single": (300, 1, 12, 28, False),
        "demo-600-md-multi": (600, 4, 24, 10, True),
    }.items():
        np.savez_compressed(folder / name, **vars(on_demo_roads(*shape)))
