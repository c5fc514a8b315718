"""Small road maps drawn in metres east and north of one origin, and measured with pyproj."""

import itertools
from xml.etree.ElementTree import Element, ElementTree, SubElement

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.connections import connect
from relief_routing.ingest.roads.load import roads_around
from relief_routing.ingest.roads.profile.hazards import UNSIZED
from relief_routing.messages import uncoded
from relief_routing.options.declared import RoadOptions

GRID = pyproj.CRS("+proj=aeqd +lon_0=20 +lat_0=45 +R=6371009")
_TO_DEGREES = pyproj.Transformer.from_crs(GRID, GRID.geodetic_crs, always_xy=True)
U_TURN_S = 27.5


def at(*points):
    """Longitudes and latitudes, rounded as OpenStreetMap stores them."""
    return np.round(np.column_stack(_TO_DEGREES.transform(*np.reshape(points, (-1, 2)).T)), 7)


def in_metres(lonlat):
    """The reverse of `at`."""
    return np.column_stack(
        _TO_DEGREES.transform(*np.reshape(lonlat, (-1, 2)).T, direction="INVERSE")
    )


def closure(*shapes, **columns):
    """Shapes in metres, as a closure table."""
    in_degrees = shapely.transform(shapes, lambda xy: at(*xy))
    return gpd.GeoDataFrame(columns, geometry=in_degrees, crs=4326)


class Map:
    """Ways that pass through the same point share a node. Roads run at 10 m/s unless tagged."""

    _files = itertools.count()

    def __init__(self, folder):
        self.folder = folder
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, [], []
        self.missing = set()

    def node(self, point, **tags):
        ref = self.nodes.setdefault(tuple(point), len(self.nodes) + 1)
        self.node_tags.setdefault(ref, {}).update(tags)
        return ref

    def way(self, *points, **tags):
        self.ways.append(([self.node(point) for point in points], tags))
        return len(self.ways)

    def road(self, *points, **tags):
        return self.way(*points, **{"highway": "residential", "maxspeed": "45"} | tags)

    def restrict(self, kind, entry, via, exit_, **tags):
        """`via` is a point, or a list of ways."""
        middle = [("way", w) for w in via] if isinstance(via, list) else [("node", self.node(via))]
        members = [
            ("way", entry, "from"),
            *((*each, "via") for each in middle),
            ("way", exit_, "to"),
        ]
        self.relations.append((members, {"type": "restriction", "restriction": kind} | tags))

    def elements(self):
        """The map as Overpass would list it."""
        for (lon, lat), ref in zip(at(*self.nodes).tolist(), self.nodes.values(), strict=True):
            if ref not in self.missing:
                yield {
                    "type": "node",
                    "id": ref,
                    "lon": lon,
                    "lat": lat,
                    "tags": self.node_tags[ref],
                }
        for ref, (nodes, tags) in enumerate(self.ways, start=1):
            yield {"type": "way", "id": ref, "nodes": nodes, "tags": tags}
        for ref, (members, tags) in enumerate(self.relations, start=1):
            listed = [dict(zip(("type", "ref", "role"), each, strict=True)) for each in members]
            yield {"type": "relation", "id": ref, "members": listed, "tags": tags}

    def save(self, elements=None):
        root = Element("osm", version="0.6")
        for each in self.elements() if elements is None else elements:
            own = {key: str(each[key]) for key in ("id", "lon", "lat") if key in each}
            element = SubElement(root, each["type"], own)
            for ref in each.get("nodes", []):
                SubElement(element, "nd", ref=str(ref))
            for member in each.get("members", []):
                SubElement(element, "member", {key: str(value) for key, value in member.items()})
            for key, value in each["tags"].items():
                SubElement(element, "tag", k=key, v=value)
        path = self.folder / f"map{next(self._files)}.osm"
        ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
        return path

    def times(self, *points, **options):
        return rr.load_roads(self.save(), **options).travel_times(at(*points))

    def time(self, origin, destination, **options):
        return self.times(origin, destination, **options)[0, 1]

    def connect(self, depots, sites, **options):
        return connected(at(*depots), at(*sites), **{"roads": self.save()} | options)


def connected(depots, sites, sizes=(UNSIZED,), **options):
    """The `Connections` of places given in degrees, made as a plan makes them."""
    lonlat, chosen = np.vstack([depots, sites]), RoadOptions(**options)
    labels = [uncoded(f"row {row}") for row in range(len(lonlat))]
    network = roads_around(lonlat, labels, chosen, sizes=sizes)
    return connect(network, depots, sites, chosen.max_road_distance, sizes)


def stop(joined, place):
    """Where the truck stops for a place, in metres, to compare with ``==``."""
    return approx(in_metres(joined.snapped[place])[0], abs=0.1)


def line(leg):
    """The vertices of a leg, in whole metres."""
    return np.round(in_metres(leg.lonlat)).astype(int).tolist()


def islands(town):
    """A road of 5 km, and one of 2 km that runs 400 m north of it and joins it nowhere."""
    town.road((0, 0), (5000, 0))
    town.road((0, 400), (2000, 400))
    return town


def two_bridges(town, far=1000):
    """Banks at y = 0 and y = 200, with a bridge at x = 0 and another at x = `far`."""
    town.road((-500, 0), (0, 0), (far, 0), name="South Bank")
    town.road((-500, 200), (0, 200), (far, 200), name="North Bank")
    town.road((0, 0), (0, 200), name="Near Bridge", bridge="yes")
    town.road((far, 0), (far, 200), name="Far Bridge", bridge="yes")
    return town
