"""Compare our travel times with tables that OSRM made, on the pairs over two minutes.

    python benchmarks/roads/accuracy.py ../shared/data

The folder holds travel_times/NAME.npz, with `lonlat` and `seconds`, and roads/NAME.osm.pbf.
"""

import argparse
from pathlib import Path

import numpy as np

import relief_routing as rr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    print("| Network | Pairs | Median error | 95th percentile | Worst | Median bias |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for table in sorted(data.glob("travel_times/*.npz")):
        osrm = np.load(table)
        ours = rr.load_roads(data / f"roads/{table.stem}.osm.pbf").travel_times(osrm["lonlat"])
        long = osrm["seconds"] > 120
        error = ours[long] / osrm["seconds"][long] - 1
        sizes = " | ".join(f"{each:.1%}" for each in np.quantile(np.abs(error), [0.5, 0.95, 1]))
        print(f"| {table.stem} | {long.sum():,} | {sizes} | {np.median(error):+.1%} |")


if __name__ == "__main__":
    main()
