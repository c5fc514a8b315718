"""Make the demo scenario from AequilibraE's model of Coquimbo and La Serena, Chile.

pip download --no-deps aequilibrae==1.7.2
python data/make_demo.py aequilibrae-1.7.2-*.whl
"""

import argparse
import io
import tempfile
import zipfile
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import osmium
import pandas as pd
import shapely

SITES = 60
SEED = 2015
METRIC_CRS = "EPSG:32719"
SET_BACK_M = 12  # from the middle of a street to a shelter beside it
DEPOTS = pd.DataFrame(
    [
        ("Bodega Coquimbo", -29.9640, -71.3350),
        ("Bodega La Serena", -29.9130, -71.2500),
    ],
    columns=["name", "lat", "lon"],
)


def read_model(wheel: Path) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """The model's road links, without the centroid connectors, and its zones."""
    with zipfile.ZipFile(wheel) as package:
        model = package.read("aequilibrae/reference_files/coquimbo.zip")
    with zipfile.ZipFile(io.BytesIO(model)) as project, tempfile.TemporaryDirectory() as scratch:
        database = project.extract("project_database.sqlite", scratch)
        links = gpd.read_file(database, layer="links")
        zones = gpd.read_file(database, layer="zones")
    return links[links["link_type"] != "centroid_connector"], zones


def link_tags(link: pd.Series) -> dict[str, str]:
    tags = {"highway": link["link_type"]}
    if pd.notna(link["name"]) and link["name"]:
        tags["name"] = link["name"]
    if link["direction"] == 1:
        tags["oneway"] = "yes"
    if pd.notna(link["speed_ab"]):
        tags["maxspeed"] = f"{link['speed_ab']:.0f}"
    return tags


def write_roads(links: gpd.GeoDataFrame, target: Path) -> None:
    """Write a way for each link. Links meet only at their ends, so an overpass is no junction."""
    node_ids: dict[object, int] = {}
    nodes, ways = [], []
    for _, link in links.sort_values(["osm_id", "link_id"]).iterrows():
        positions = list(link.geometry.coords)
        bends = [(link["link_id"], index) for index in range(1, len(positions) - 1)]
        keys = [link["a_node"], *bends, link["b_node"]]
        for key, position in zip(keys, positions, strict=True):
            if key not in node_ids:
                node_ids[key] = len(node_ids) + 1
                nodes.append(osmium.osm.mutable.Node(id=node_ids[key], location=position))
        refs = [node_ids[key] for key in keys]
        ways.append(osmium.osm.mutable.Way(id=len(ways) + 1, nodes=refs, tags=link_tags(link)))
    file = osmium.io.File(str(target), "pbf,add_metadata=false")
    with osmium.SimpleWriter(file, overwrite=True) as writer:
        for item in [*nodes, *ways]:
            writer.add(item)


def reachable_streets(links: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Named residential streets that a vehicle can both enter and leave."""
    two_way = links[links["direction"] == 0]
    graph = nx.DiGraph(zip(links["a_node"], links["b_node"], strict=True))
    graph.add_edges_from(zip(two_way["b_node"], two_way["a_node"], strict=True))
    core = max(nx.strongly_connected_components(graph), key=len)
    return links[
        links["a_node"].isin(core)
        & links["b_node"].isin(core)
        & (links["link_type"] == "residential")
        & links["name"].str.fullmatch(r"(?!Pasaje|Calle|Avenida)\D{5,22}", na=False)
        & (links["distance"] > 60)
    ]


def make_sites(links: gpd.GeoDataFrame, zones: gpd.GeoDataFrame) -> pd.DataFrame:
    """Draw zones by population, and put a shelter beside one street in each."""
    random = np.random.default_rng(SEED)
    streets = reachable_streets(links).to_crs(METRIC_CRS)
    verges = shapely.offset_curve(streets.geometry.to_numpy(), SET_BACK_M)
    plots = streets.set_geometry(
        shapely.line_interpolate_point(verges, 0.5, normalized=True), crs=METRIC_CRS
    ).to_crs(zones.crs)
    plots = plots.sjoin(zones[["zone_id", "population", "geometry"]])
    plots = plots.sample(frac=1, random_state=random)
    plots = plots.drop_duplicates("name").drop_duplicates("zone_id")
    weights = plots["population"] / plots["population"].sum()
    chosen = plots.iloc[random.choice(len(plots), SITES, replace=False, p=weights)]
    sites = pd.DataFrame(
        {
            "name": "Albergue " + chosen["name"],
            "lat": chosen.geometry.y.round(5),
            "lon": chosen.geometry.x.round(5),
            "population": chosen["population"],
        }
    ).sort_values("lat", ascending=False)
    sites.insert(0, "id", [f"S{number:02}" for number in range(1, SITES + 1)])
    return sites


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the demo scenario.")
    parser.add_argument("wheel", type=Path, help="a wheel of the package aequilibrae")
    links, zones = read_model(parser.parse_args().wheel)
    folder = Path(__file__).parent / "demo"
    write_roads(links, folder / "roads.osm.pbf")
    make_sites(links, zones).to_csv(folder / "sites.csv", index=False, lineterminator="\n")
    DEPOTS.to_csv(folder / "depots.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
