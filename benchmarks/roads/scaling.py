"""Time the table of 1,000 sites on a generated network, and on one ten times its size.

python benchmarks/roads/scaling.py --copies-of ROADS.osm.pbf
python benchmarks/roads/scaling.py --grid JUNCTIONS
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from generate import grid, tiled
from measure import HEADER, Run, measure

from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.osm_data import OsmData
from relief_routing.ingest.roads.sources.write import write_osm


def cold_and_warm(data: OsmData, folder: Path) -> tuple[Run, Run]:
    roads, points = folder / "roads.osm.pbf", folder / "points.txt"
    write_osm(data, roads)
    np.savetxt(
        points, np.random.default_rng(0).choice(data.lonlat[np.isfinite(data.lonlat[:, 0])], 1000)
    )
    return measure(roads, points, folder), measure(roads, points, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--copies-of", type=Path)
    kind.add_argument("--grid", type=int)
    given = parser.parse_args()
    print(HEADER)
    runs = []
    for size in (1, 10):
        data = (
            grid(given.grid * size)
            if given.grid
            else tiled(road_file(given.copies_of).read(), size)
        )
        with tempfile.TemporaryDirectory() as folder:
            cold, warm = cold_and_warm(data, Path(folder))
        print(cold.row(f"{size} times, cold"), warm.row(f"{size} times, from the cache"), sep="\n")
        runs.append((cold, warm))
    for title, small, large in zip(("Cold", "From the cache"), *runs, strict=True):
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        print(f"{title}: {time:.1f} times the time, {memory:.1f} times the memory.")


if __name__ == "__main__":
    main()
