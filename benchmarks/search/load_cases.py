"""Cases with amounts and mixed fleets, and the one checker that scores every solver on them."""

import argparse
import json
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

import relief_routing as rr

Route = list[tuple[int, float]]
"""A row and an amount for each stop, from the start to the last visit or the drive back."""


@dataclass(frozen=True)
class LoadCase:
    """Vehicles may reload at any depot, and share any site."""

    travel: np.ndarray
    service: np.ndarray
    depots: int
    demand: np.ndarray
    vehicles: list[rr.Vehicle]
    loading_time: int
    return_to_depot: bool

    @classmethod
    def load(cls, path: Path) -> "LoadCase":
        """Read a .json case. It names its matrix, which is in the folder ../instances."""
        given = json.loads(path.read_text(encoding="utf-8"))
        with np.load(path.parent.parent / "instances" / f"{given['matrix']}.npz") as stored:
            return cls(
                stored["travel"].astype(np.int64),
                stored["service"].astype(np.int64),
                int(stored["depots"]),
                np.array(given["demand"]),
                [rr.Vehicle(**line) for line in given["vehicles"]],
                given["loading_time"],
                given["return_to_depot"],
            )

    @classmethod
    def load_dimacs(cls, path: Path) -> "LoadCase":
        """Read a split-delivery case. Its total distance is the makespan of one vehicle."""
        sites, capacity, *numbers = map(float, path.read_text(encoding="utf-8").split())
        demand, points = numbers[: int(sites)], np.reshape(numbers[int(sites) :], (-1, 2))
        travel = np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5)
        fleet = [rr.Vehicle(capacity=capacity)]
        return cls(travel, np.zeros(len(travel)), 1, np.array([0, *demand]), fleet, 0, True)

    @property
    def fleet(self) -> list[rr.Vehicle]:
        """The line of each single vehicle."""
        return [line for line in self.vehicles for _ in range(line.count)]

    def solve(self, seconds: float, seed: int) -> tuple[list[Route], float]:
        """Our routes, found on one core, and our lower bound."""
        problem = rr.Problem(**vars(self), split="any")
        found = rr.solve(problem, time_limit=seconds, seed=seed, workers=1)
        pairs = zip(found.routes, found.delivered, strict=True)
        return [list(zip(*pair, strict=True)) for pair in pairs], found.lower_bound

    def finish(self, vehicle: rr.Vehicle, route: Route) -> float:
        rows = [row for row, _ in route]
        reloads = sum(row < self.depots for row in rows[1:-1])
        steps = sum(self.travel[a, b] + self.service[b] for a, b in pairwise(rows))
        return float(vehicle.available_from + steps + reloads * self.loading_time)

    def makespan(self, routes: list[Route]) -> float:
        """Check the routes without any of the solvers' code, and return when the last one ends."""
        received, ends = np.zeros(len(self.travel)), []
        for vehicle, route in zip(self.fleet, routes, strict=True):
            if len(route) < 2:
                continue
            start, last, load = route[0][0], route[-1][0], 0.0
            assert start < self.depots and vehicle.depot in (None, start), "a wrong start"
            assert last == start or not self.return_to_depot, "a vehicle doesn't return"
            for row, amount in route:
                assert amount > 0 if row >= self.depots else amount == 0, "a wrong amount"
                load = load + amount if row >= self.depots else 0.0
                assert load <= vehicle.capacity, "a trip is overfull"
                received[row] += amount
            ends.append(self.finish(vehicle, route))
        assert (received == self.demand).all(), "a site doesn't get its demand"
        return max(ends)


def parser_for(description: str) -> argparse.ArgumentParser:
    """The arguments that the scripts share."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--only", default="*", help="a pattern for the cases' names")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def chosen_paths(arguments: argparse.Namespace, suffix: str) -> list[Path]:
    paths = sorted(arguments.folder.glob(arguments.only + suffix))
    if not paths:
        raise SystemExit(f"{arguments.folder} holds no {arguments.only}{suffix}")
    return paths
