"""How a study scales from one worker to two, and how much of its time is not solving.

    python benchmarks/study.py ROADS CASE.npz [--iterations N] [--engines local dask]

The 24 scenarios cross four fleets, three capacities, and a slow zone or none. Each run is a new
process with an empty road cache, and writes every format. Its time includes starting Python and
the local workers; a cluster is started beforehand, on loopback.
"""

import argparse
import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import relief_routing as rr

STUDY = """
sites = "sites.csv"
depots = "depots.csv"
roads = '{roads}'
service_time = "3min"
iterations = {iterations}

[sweep]
vehicles = [25, 30, 35, 40]
capacity = [8, 10, 12]
closures = [[], "slow.geojson"]
"""


def write_study(folder: Path, roads: Path, case: Path, iterations: int) -> None:
    arrays = np.load(case)
    places, depots = pd.DataFrame(arrays["lonlat"], columns=["lon", "lat"]), int(arrays["depots"])
    places[:depots].to_csv(folder / "depots.csv", index=False)
    places[depots:].to_csv(folder / "sites.csv", index=False)
    zone = shapely.Point(places.median()).buffer(0.02)
    slow = gpd.GeoDataFrame({"speed_factor": [0.3]}, geometry=[zone], crs=4326)
    slow.to_file(folder / "slow.geojson")
    (folder / "study.toml").write_text(STUDY.format(roads=roads.resolve(), iterations=iterations))


class SolvingTime(logging.Handler):
    seconds = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        self.seconds += getattr(record, "solving_s", 0)


def run_once(study: str, out: str, workers: str) -> None:
    """In the process that is timed. `workers` is a count or a scheduler's address."""
    log, solving = logging.getLogger("relief_routing"), SolvingTime()
    log.addHandler(solving)
    log.setLevel(logging.INFO)
    engine = {"workers": int(workers)} if workers.isdecimal() else {"scheduler": workers}
    rr.batch(study, out=out, **engine)
    print(solving.seconds)


@contextmanager
def workers_for(engine: str, count: int) -> Iterator[str]:
    if engine == "local":
        yield str(count)
        return
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster.scheduler_address


def measure(folder: Path, engine: str, count: int) -> tuple[float, float, list[float]]:
    """The seconds from start to end, those spent solving, and the makespans."""
    with tempfile.TemporaryDirectory() as scratch, workers_for(engine, count) as workers:
        out = Path(scratch, "out")
        command = [sys.executable, __file__, "--once", folder / "study.toml", out, workers]
        environment = os.environ | {"RELIEF_ROUTING_CACHE": scratch}
        started = time.perf_counter()
        solving = float(subprocess.check_output(command, env=environment))
        seconds = time.perf_counter() - started
        results = pd.read_csv(out / "results.csv")
    if set(results["status"]) != {"ok"}:
        sys.exit(f"A scenario failed: {results['error'].dropna().iloc[0]}")
    return seconds, solving, results["makespan_s"].tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", type=Path)
    parser.add_argument("case", type=Path)
    # About the 40 s that a plan of 1,000 sites gets by default.
    parser.add_argument("--iterations", type=int, default=2_000_000)
    parser.add_argument("--engines", nargs="+", choices=["local", "dask"], default=["local"])
    options = parser.parse_args()
    plans = set()
    print("| Engine | Workers | Seconds | Speed-up | Solving, s a scenario | Outside solving |")
    with tempfile.TemporaryDirectory() as folder:
        write_study(Path(folder), options.roads, options.case, options.iterations)
        for engine in options.engines:
            on_one = None
            for count in (1, 2):
                seconds, solving, makespans = measure(Path(folder), engine, count)
                on_one = on_one or seconds
                plans.add(tuple(makespans))
                print(
                    f"| {engine} | {count} | {seconds:.0f} | {on_one / seconds:.2f} "
                    f"| {solving / len(makespans):.1f} | {1 - solving / count / seconds:.1%} |",
                    flush=True,
                )
    print(f"The makespans were {'the same' if len(plans) == 1 else 'NOT the same'} in every run.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--once"]:
        run_once(*sys.argv[2:])
    else:
        main()
