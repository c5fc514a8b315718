import numpy as np
import pyproj
import shapely
from pytest import approx

from relief_routing.ingest.roads.graph.spatial_index import RoadIndex
from relief_routing.ingest.roads.network import roads_of


def test_the_nearest_point_of_road_is_the_one_that_shapely_finds(helsinki):
    edges = roads_of(helsinki).edges
    points = np.random.default_rng(3).uniform(*edges.extent.widened(300).corners, (300, 2))
    local = pyproj.Proj("+proj=aeqd +lon_0=24.94 +lat_0=60.17 +R=6371009")
    streets, places = (
        shapely.transform(shapes, local, interleaved=False)
        for shapes in (edges.lines(np.flatnonzero(edges.stoppable)), shapely.points(points))
    )
    expected = shapely.distance(shapely.multilinestrings(streets), places)
    assert RoadIndex(edges, edges.stoppable).nearest(points).metres == approx(expected, abs=0.02)
