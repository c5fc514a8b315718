"""Run the search on the published min-max multiple travelling salesmen cases.

    python benchmarks/search/records.py FOLDER

The folder holds TSPLIB files, and best_known.csv with the columns instance, vehicles, best_known
and distance. Tours are closed. Whizzkids'96, if it is there, has four open paths and 60 seconds.
The routes of a plan that beats a record are written to --out.
"""

import argparse
import csv
import json
import multiprocessing
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

import relief_routing as rr

WHIZZKIDS_OPTIMUM = 1183


class Record(NamedTuple):
    name: str
    travel: np.ndarray
    vehicles: int
    closed: bool
    best_known: float
    seconds: float


def _numbers(path: Path, section: str) -> np.ndarray:
    return np.array(path.read_text().partition(section)[2].replace("EOF", "").split(), float)


def records(folder: Path, seconds_a_node: float) -> list[Record]:
    found = []
    with (folder / "best_known.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            points = _numbers(folder / f"{row['instance']}.tsp", "NODE_COORD_SECTION").reshape(
                -1, 3
            )
            travel = np.linalg.norm(points[:, None, 1:] - points[:, 1:], axis=2)
            if row["distance"] == "att":
                travel = np.ceil(np.sqrt(((points[:, None, 1:] - points[:, 1:]) ** 2).sum(2) / 10))
            known, seconds = float(row["best_known"]), seconds_a_node * len(travel)
            found.append(
                Record(row["instance"], travel, int(row["vehicles"]), True, known, seconds)
            )
    if (folder / "whizzkids96.atsp").exists():
        travel = _numbers(folder / "whizzkids96.atsp", "EDGE_WEIGHT_SECTION")[: 121**2]
        found.append(
            Record("whizzkids96", travel.reshape(121, 121), 4, False, WHIZZKIDS_OPTIMUM, 60)
        )
    return found


def run(record: Record) -> tuple[Record, float, list[list[int]]]:
    problem = rr.Problem(
        record.travel, vehicles=record.vehicles, multi_trip=False, return_to_depot=record.closed
    )
    routes = rr.solve(problem, time_limit=record.seconds, workers=1).routes
    visited = sorted(node for route in routes for node in route if node)
    assert visited == list(range(1, len(record.travel)))
    assert len(routes) == record.vehicles
    assert all(route[0] == 0 and (route[-1] == 0 or not record.closed) for route in routes)
    return record, max(sum(record.travel[leg] for leg in pairwise(r)) for r in routes), routes


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds-a-node", type=float, default=0.2)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once; at most one a core")
    parser.add_argument("--out", type=Path, default=Path("out/records"))
    arguments = parser.parse_args()
    tasks = sorted(records(arguments.folder, arguments.seconds_a_node), key=lambda r: -r.seconds)
    gaps = []
    with multiprocessing.get_context("spawn").Pool(arguments.jobs) as pool:
        for record, longest, routes in pool.imap(run, tasks):
            gap = 100 * (longest / record.best_known - 1)
            gaps += [gap] * record.closed
            name = f"{record.name}-{record.vehicles}"
            print(f"{name:14} {record.best_known:9.2f} {longest:9.2f} {gap:6.2f}%", flush=True)
            # The records are rounded to two decimals.
            if longest < record.best_known - 0.005:
                arguments.out.mkdir(parents=True, exist_ok=True)
                (arguments.out / f"{name}.json").write_text(
                    json.dumps({"longest": longest, "routes": routes})
                )
    print(f"Closed tours: mean gap {np.mean(gaps):.2f}%, largest {max(gaps):.2f}%")


if __name__ == "__main__":
    main()
