import numpy as np
import shapely

import relief_routing as rr
from relief_routing.ingest.roads.background import background, closure_shapes
from tests.ingest.roads.maps import (
    at,
    closure,
    in_metres,
    two_bridges,
)

WORLD = (-180, -90, 180, 90)


def test_the_background_has_each_street_once_within_the_bounds(town):
    flood = closure(
        shapely.box(0, 0, 9, 9), shapely.Point(5, 5), name=["Pond", None], speed_factor=[0.5, None]
    )
    network = rr.load_roads(two_bridges(town).save(), flood)
    streets = background(network, at((-200, -50), (300, 250)).ravel())
    assert streets.crs == 4326
    assert set(streets["highway"]) == {"residential"}
    metres = shapely.length(shapely.transform(streets.geometry.array, in_metres))
    assert sorted(zip(streets["name"], np.round(metres), strict=True)) == [
        ("Near Bridge", 200),
        ("North Bank", 500),
        ("South Bank", 500),
    ]
    assert background(network, (0, 0, 1, 1)).empty
    shapes = closure_shapes(network, WORLD)
    assert shapes["name"].tolist() == [
        "Pond",
        "point at 45.00005, 20.00006 (closure table 1 row 2)",
    ]
    assert list(shapes) == ["name", "speed_factor", "geometry"]
    assert shapes["speed_factor"].tolist() == [0.5, 0]
    assert closure_shapes(rr.load_roads(town.save()), WORLD).empty


def test_the_map_gets_the_limits_of_closures(town):
    limited = closure(shapely.Point(0, 100), shapely.Point(1000, 100), max_weight_t=[7.5, None])
    shapes = closure_shapes(rr.load_roads(two_bridges(town).save(), limited), WORLD)
    assert shapes.fillna(-1).drop(columns=["name", "geometry"]).to_dict("list") == {
        "speed_factor": [1, 0],
        "max_weight_t": [7.5, -1],
        "max_height_m": [-1, -1],
    }


def test_what_the_map_marks_as_impassable_is_drawn_as_closed(town):
    town.road((0, 0), (500, 0), (1000, 0))
    town.road((1000, 0), (1100, 0), name="Old Bridge", bridge="collapsed")
    town.node((500, 0), barrier="debris")
    shapes = closure_shapes(rr.load_roads(town.save()), WORLD)
    assert shapes.geom_type.tolist() == ["LineString", "Point"]
    assert shapes["name"][0] == "Old Bridge: impassable in the road data"
    assert not shapes["speed_factor"].any()
