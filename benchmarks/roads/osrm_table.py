"""Print the seconds that OSRM takes to extract, to contract and to make a table.

This runs under a Python that has osrm-bindings, and needs nothing else: ROADS POINTS.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import osrm  # type: ignore[import-not-found]


def main(roads: str, points: str) -> None:
    home = Path(osrm.__file__).parent
    lonlat = [tuple(map(float, line.split())) for line in Path(points).read_text().splitlines()]
    with tempfile.TemporaryDirectory() as folder:
        extract, prepared = shutil.copy(roads, f"{folder}/roads.osm.pbf"), f"{folder}/roads.osrm"
        marks = [time.perf_counter()]
        for program, *arguments in (
            ("osrm-extract", "-p", str(home / "share/profiles/car.lua"), extract),
            ("osrm-contract", prepared),
        ):
            subprocess.run([home / "bin" / program, *arguments], check=True, capture_output=True)
            marks.append(time.perf_counter())
        engine = osrm.OSRM(storage_config=prepared, use_shared_memory=False)
        engine.Table(osrm.TableParameters(coordinates=lonlat))
        marks.append(time.perf_counter())
    print(json.dumps([marks[step + 1] - marks[step] for step in range(3)]))


if __name__ == "__main__":
    main(*sys.argv[1:])
