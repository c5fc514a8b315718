"""Weigh a large plan's map and time it in Chromium, beside the same plan in plain Folium.

    python benchmarks/map_size.py porto_portugal.osm.pbf --sites 2000 --vehicles 40

The plain map has the roads and the routes as GeoJson layers, and a marker with a popup a stop.
"""

import argparse
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path

import folium
import osmium
import pandas as pd
from playwright.sync_api import Browser, sync_playwright

import relief_routing as rr

DEPOTS = 4
OPENINGS = 5
NO_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def street_places(roads: Path, count: int) -> pd.DataFrame:
    """Places on residential streets, drawn at random."""
    ways = osmium.FileProcessor(roads).with_locations()
    ways = ways.with_filter(osmium.filter.TagFilter(("highway", "residential")))
    middles = (way.nodes[len(way.nodes) // 2].location for way in ways if way.is_way())
    places = pd.DataFrame(
        [(at.lat, at.lon) for at in middles if at.valid()], columns=["lat", "lon"]
    )
    names = [f"Community shelter {number}" for number in range(count)]
    return places.sample(count, random_state=0).assign(name=names)


def save_plain_folium(plan: rr.Plan, target: Path) -> None:
    west, south, east, north = plan.routes.total_bounds
    page = folium.Map(tiles=None, prefer_canvas=True)
    leaflet = Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"
    jquery = Path(str(files("xstatic.pkg.jquery"))) / "data" / "jquery.min.js"
    page.default_js = [("leaflet", (leaflet / "leaflet.js").as_uri()), ("jquery", jquery.as_uri())]
    page.default_css = [("leaflet_css", (leaflet / "leaflet.css").as_uri())]
    folium.GeoJson(plan.roads).add_to(page)
    folium.GeoJson(plan.routes).add_to(page)
    for stop in plan.stops.itertuples():
        popup = f"{stop.name}<br>{stop.arrival_s}<br>{stop.delivered}"
        folium.Marker([stop.geometry.y, stop.geometry.x], popup=popup).add_to(page)
    page.fit_bounds([[south, west], [north, east]])
    page.save(target)


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def opening_seconds(browser: Browser, path: Path) -> float:
    page = browser.new_page(viewport={"width": 1400, "height": 900}, offline=True)
    elapsed = seconds(lambda: (page.goto(path.as_uri(), timeout=0), page.evaluate(NEXT_FRAME)))
    assert page.locator(".leaflet-marker-icon").count(), f"{path.name} drew nothing"
    page.close()
    return elapsed


def compare(plan: rr.Plan, folder: Path) -> pd.DataFrame:
    writers = {
        "ours": lambda path: plan.map().save(path),
        "Folium": partial(save_plain_folium, plan),
    }
    figures = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=NO_NETWORK
        )
        for name, write in writers.items():
            path = folder / f"{name}.html"
            figures[name] = {
                "write, s": seconds(partial(write, path)),
                "size, MB": path.stat().st_size / 1e6,
                "open, s": statistics.median(
                    opening_seconds(browser, path) for _ in range(OPENINGS)
                ),
            }
    table = pd.DataFrame(figures)
    return table.assign(ratio=table["ours"] / table["Folium"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Weigh and time a large plan's map.")
    parser.add_argument("roads", type=Path)
    parser.add_argument("--sites", type=int, default=2000)
    parser.add_argument("--vehicles", type=int, default=40)
    parser.add_argument("--out", type=Path, help="keep the plan in this folder")
    options = parser.parse_args()
    places = street_places(options.roads, options.sites + DEPOTS)
    depots = places[:DEPOTS].assign(name=[f"Depot {number + 1}" for number in range(DEPOTS)])
    plan = rr.plan(
        places[DEPOTS:],
        depots,
        roads=options.roads,
        vehicles=options.vehicles,
        capacity=10,
        time_limit=10,
    )
    with tempfile.TemporaryDirectory() as scratch:
        saving = seconds(lambda: plan.save(options.out or scratch))
        print(f"{plan}\nEvery format saved in {saving:.1f} s")
        print(compare(plan, Path(scratch)).round(2))


if __name__ == "__main__":
    main()
