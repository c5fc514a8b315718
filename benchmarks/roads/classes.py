"""Time the tables of 1,000 sites for three classes of vehicle, beside the table for one.

python benchmarks/roads/classes.py ROADS.osm.pbf
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import save_points_on_streets

from relief_routing.ingest.roads.connections import connect
from relief_routing.ingest.roads.load import load_roads
from relief_routing.ingest.roads.network import put_together, taken_apart
from relief_routing.ingest.roads.profile.hazards import UNSIZED, VehicleSize
from relief_routing.options.declared import MAX_ROAD_DISTANCE_M

THREE = [VehicleSize(2.8, 1.9, 1.8), VehicleSize(5, 2.8, 2.1), VehicleSize(12, 3.6, 2.5)]
DEPOTS, REPEATS = 4, 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", type=Path)
    roads = parser.parse_args().roads
    with tempfile.TemporaryDirectory() as folder:
        lonlat = np.loadtxt(save_points_on_streets(roads, 1000, Path(folder, "points.txt")))
    parts = taken_apart(load_roads(roads))

    def seconds(sizes: list[VehicleSize]) -> tuple[float, int]:
        """From prepared roads, with nothing else worked out yet. Also how many tables differ."""
        began = time.process_time()
        network = put_together(*parts)
        joined = connect(network, lonlat[:DEPOTS], lonlat[DEPOTS:], MAX_ROAD_DISTANCE_M, sizes)
        return time.process_time() - began, len({id(joined.seconds(size)) for size in sizes})

    runs = [(seconds([UNSIZED]), seconds(THREE)) for _ in range(REPEATS)]
    one, three = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
    print(f"One class: {one:.2f} s. Three, with {runs[0][1][1]} different tables: {three:.2f} s.")
    print(f"That is {three / one:.2f} times as long.")


if __name__ == "__main__":
    main()
