import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapely import Point, box

from relief_routing.ingest.roads.closures.geometry import PolygonClipper


@given(st.integers(0, 10_000))
def test_the_parts_of_lines_in_a_polygon_equal_shapelys(seed):
    rng = np.random.default_rng(seed)
    polygon = box(2, 2, 8, 8) - Point(rng.uniform(4, 6, 2)).buffer(1.5, 2)
    start, end = rng.integers(0, 11, (2, 20, 2)).astype(float)
    line, begin, stop = PolygonClipper(polygon).parts_inside(start, end)
    lengths = np.bincount(line, stop - begin, 20) * np.linalg.norm(end - start, axis=1)
    overlay = shapely.intersection(shapely.linestrings(np.stack([start, end], axis=1)), polygon)
    assert lengths == approx(shapely.length(overlay), abs=1e-6)


@given(st.integers(0, 10_000))
def test_no_box_on_a_polygons_boundary_is_missed(seed):
    rng = np.random.default_rng(seed)
    polygon = Point(5, 5).buffer(4) - Point(rng.uniform(4, 6, 2)).buffer(1.5, 2)
    low = rng.uniform(0, 10, (200, 2))
    high = low + rng.uniform(0, 0.5, (200, 2))
    flagged = PolygonClipper(polygon).may_cross(low, high)
    assert flagged[shapely.intersects(shapely.box(*low.T, *high.T), polygon.boundary)].all()
    assert not flagged.all()
