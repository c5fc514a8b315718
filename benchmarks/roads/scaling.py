"""Time the table of 1,000 sites on a generated network, and on one ten times its size.

python benchmarks/roads/scaling.py --copies-of ROADS.osm.pbf
python benchmarks/roads/scaling.py --grid JUNCTIONS
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from generate import grid, tiled
from measure import HEADER, measure

from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.osm_data import OsmData
from relief_routing.ingest.roads.sources.write import write_osm


def save_points(data: OsmData, target: Path) -> Path:
    located = data.lonlat[np.isfinite(data.lonlat[:, 0])]
    np.savetxt(target, np.random.default_rng(0).choice(located, 1000))
    return target


def compare(small: OsmData, large: OsmData, folder: Path) -> None:
    print(HEADER)
    runs = []
    for name, data in (("Small", small), ("Large", large)):
        roads, points = folder / f"{name}.osm.pbf", save_points(data, folder / f"{name}.txt")
        write_osm(data, roads)
        cold, warm = measure(roads, points, folder), measure(roads, points, folder)
        print(cold.row(f"{name}, cold"), warm.row(f"{name}, from the cache"), sep="\n", flush=True)
        runs.append((cold, warm))
    if road_file(roads).is_large:
        print(measure(roads, folder / "Small.txt", folder).row("Large, cut to the small one, cold"))
    for title, before, after in zip(("\nCold", "From the cache"), *runs, strict=True):
        time, memory = after.seconds / before.seconds, after.megabytes / before.megabytes
        print(f"{title}: {time:.1f} times the time, {memory:.1f} times the memory.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--copies-of", type=Path)
    kind.add_argument("--grid", type=int)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if given.grid:
            compare(grid(given.grid), grid(10 * given.grid), Path(folder))
        else:
            city = road_file(given.copies_of).read()
            compare(city, tiled(city, 10), Path(folder))


if __name__ == "__main__":
    main()
