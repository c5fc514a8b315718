"""Time the table of 1,000 sites, cold and from the cache, beside OSRM and SciPy.

    python benchmarks/roads/speed.py ROADS.osm.pbf --flood FLOOD.geojson --osrm-python PYTHON

PYTHON has the package osrm-bindings. The flood is moved onto the sites, wherever it was drawn.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from measure import HEADER, measure, save_points_on_streets
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from relief_routing.ingest.arrays import argmin_by_group
from relief_routing.ingest.roads.load import load_roads
from relief_routing.ingest.roads.network import roads_of


def scipy_seconds(file: Path, points: Path) -> float:
    """Dijkstra alone, on the graph of junctions: a far smaller one than our graph of turns."""
    roads = roads_of(load_roads(file))
    edges, junctions = roads.edges, len(roads.edges.junction_id)
    arc = np.flatnonzero(np.isfinite(edges.seconds))
    tail, head, seconds = edges.ends.flat[arc], edges.ends.flat[arc ^ 1], edges.seconds.flat[arc]
    best = argmin_by_group(tail * junctions + head, seconds)
    graph = csr_array((seconds[best], (tail[best], head[best])), shape=(junctions, junctions))
    sources = edges.ends[roads.streets.nearest(np.loadtxt(points)).edge, 0]
    began = time.perf_counter()
    dijkstra(graph, indices=sources)
    return time.perf_counter() - began


def save_moved_flood(flood: Path, points: Path, target: Path) -> Path:
    water = gpd.read_file(flood).to_crs(4326).geometry
    shift = np.median(np.loadtxt(points), axis=0) - np.median(water.get_coordinates(), axis=0)
    water.translate(*shift).to_file(target)
    return target


def save_district(points: Path, target: Path) -> Path:
    """A round closure of about 10 km² in the middle of the sites."""
    middle = shapely.Point(np.median(np.loadtxt(points), axis=0))
    gpd.GeoSeries([middle.buffer(0.02, quad_segs=64)], crs=4326).to_file(target)
    return target


def osrm_seconds(python: Path, roads: Path, points: Path) -> list[float]:
    script = Path(__file__).with_name("osrm_table.py")
    return list(
        json.loads(subprocess.check_output([python, script, roads, points]).splitlines()[-1])
    )


def compare(roads: Path, flood: Path, osrm_python: Path | None, folder: Path) -> None:
    points = save_points_on_streets(roads, 1000, folder / "1000.txt")
    many = save_points_on_streets(roads, 5000, folder / "5000.txt")
    water = save_moved_flood(flood, points, folder / "flood.geojson")
    cold = measure(roads, points, folder)
    warm = measure(roads, points, folder, repeats=5)
    closed = measure(roads, points, folder, save_district(points, folder / "a.geojson"), repeats=5)
    flooded = measure(roads, points, folder, water, repeats=5)
    print(HEADER)
    print(cold.row("Cold file, 1,000 sites"))
    print(warm.row("From the cache"))
    print(closed.row("From the cache, with a district closed"))
    print(flooded.row("From the cache, with the flood"))
    print(measure(roads, many, folder / "empty").row("Cold file, 5,000 sites"))
    added = [run.seconds / warm.seconds - 1 for run in (closed, flooded)]
    print(f"\nThe district adds {added[0]:.0%} and the flood {added[1]:.0%}.")
    scipy = scipy_seconds(roads, points)
    print(f"SciPy: {scipy:.1f} s, {scipy / warm.seconds:.1f} times ours from the cache.")
    if osrm_python:
        steps = osrm_seconds(osrm_python, roads, points)
        parts = " + ".join(f"{step:.1f}" for step in steps)
        print(f"OSRM: {parts} s, {sum(steps) / cold.seconds:.1f} times ours from the cold file.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", type=Path)
    parser.add_argument("--flood", type=Path, required=True)
    parser.add_argument("--osrm-python", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        compare(given.roads, given.flood, given.osrm_python, Path(folder))


if __name__ == "__main__":
    main()
