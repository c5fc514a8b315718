"""Small plans built by hand, with everything awkward that a real one can hold."""

from dataclasses import replace

import geopandas as gpd
import pandas as pd
import shapely
from shapely import LineString, Point

from relief_routing.messages import Message, uncoded
from relief_routing.plan_data import (
    DEPOT_COLUMNS,
    ROUTE_COLUMNS,
    STOP_COLUMNS,
    VEHICLE_COLUMNS,
)
from relief_routing.result import Plan

AWKWARD_NAMES = [
    "Camp {{ 2+3 }}",
    "Ward {#3 {% raw",
    "</script><script>window.broken = 1</script><!--",
    "`tick` ${1+1} \\n 'a' \"b\"",
    "مدرسة الأمل 2",
    "<img src=x onerror='window.broken = 1'> &amp;",
    "=1+1",
]


def at(east, north):
    """A position on a grid of streets about a kilometre apart."""
    return (round(10 + east / 100, 5), round(45 + north / 100, 5))


def table(columns, records, shapes=None):
    frame = pd.DataFrame(records)
    own = [name for name in frame if name not in columns]
    frame = frame.reindex(columns=[*columns, *own]).astype(columns)
    if shapes is None:
        return frame
    return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(shapes), crs="EPSG:4326")


def small_plan(*, site="Clinic São José", vehicle="Truck 1", depot="North", street="Main Street"):
    """The first vehicle reloads and is late, Truck 2 serves a site at its depot, Truck 3 idles."""
    return Plan(
        routes=_routes(vehicle),
        stops=_stops(site, vehicle, street),
        depots=_depots(depot),
        vehicles=_vehicles(vehicle),
        makespan=3900.0,
        lower_bound=3659.0,
        start=None,
        settings={"vehicles": 3, "capacity": 10, "return_to_depot": False, "demand_given": True},
        warnings=(f"{site} is listed twice.",),
        warning_messages=(Message("listed_twice", "{name} is listed twice.", name=site),),
        site_reasons={6: uncoded("A closure covers it."), 7: uncoded("It has no position.")},
        depot_reasons={},
        roads=_roads(street),
        closures=table(
            {"name": "string", "speed_factor": "Float64"},
            {"name": [site, "Slide", None], "speed_factor": [0, 0.5, 0]},
            [
                shapely.box(*at(2.6, -0.4), *at(3.4, 0.4)),
                LineString([at(0, 0.3), at(0, 0.7)]),
                Point(at(1.5, 0)),
            ],
        ),
    )


def shared_site():
    """The small plan, with the first site's 10 brought in three visits, of which two are late."""
    plan = small_plan()
    stops = plan.stops.copy()
    for name in ("site_id", "name", "row", "contact", "people", "geometry"):
        stops.loc[[2, 3], name] = stops.loc[0, name]
    stops.loc[[0, 2, 3], ["demand", "deadline_s"]] = [10, 1800]
    stops.loc[[0, 2, 3], "late_s"] = [0, 2100, 600]
    stops.loc[3, "delivered"] = 1.5
    return replace(plan, stops=stops)


def nothing_served():
    plan = small_plan()
    return replace(
        plan,
        routes=plan.routes.iloc[:0],
        stops=plan.unserved,
        vehicles=plan.vehicles.iloc[2:],
        roads=plan.roads.iloc[:0],
        closures=plan.closures.iloc[:0],
        makespan=0.0,
        lower_bound=0.0,
    )


def across_the_antimeridian():
    """The small plan, moved so that 180° runs halfway between its streets 1 and 2."""
    plan = small_plan()

    def move(positions):
        positions[:, 0] = (positions[:, 0] - 10.015 + 360) % 360 - 180
        return positions

    moved = {}
    for name in ("routes", "stops", "depots", "roads", "closures"):
        layer = getattr(plan, name)
        moved[name] = layer.set_geometry(layer.geometry.transform(move))
    return replace(plan, **moved)


def _routes(vehicle):
    columns = {
        "vehicle": [vehicle, vehicle, "Truck 2"],
        "trip": [1, 2, 1],
        "depot_id": ["N", "S", "S"],
        "end_depot_id": ["S", None, None],
        "start_s": [0, 2400, 1800],
        "finish_s": [2400, 3900, 2400],
        "duration_s": [2400, 1500, 600],
        "driving_s": [1200, 600, 0],
        "distance_m": [3800, 1900, 0],
        "stops": [2, 1, 1],
        "load": [10, 4.5, 1],
        "end_via": ["Avenue 2", None, None],
    }
    lines = [
        [at(0, 2), at(1, 2), at(2, 2), at(2, 1), at(2, 0)],
        [at(2, 0), at(2, 1), at(1, 1)],
        [at(2, 0), at(2, 0)],
    ]
    return table(ROUTE_COLUMNS, columns, [LineString(line) for line in lines])


def _stops(site, vehicle, street):
    columns = {
        "site_id": ["007", "1", "A", "B", "C", "D"],
        "name": [site, "School", None, "Gate", "Island", "Nowhere"],
        "status": ["served"] * 4 + ["unserved"] * 2,
        "vehicle": [vehicle] * 3 + ["Truck 2", None, None],
        "trip": [1, 1, 2, 1, None, None],
        "sequence": [1, 2, 3, 1, None, None],
        "arrival_s": [300, 1200, 3300, 1800, None, None],
        "finish_s": [900, 1800, 3900, 2400, None, None],
        "demand": [4, 6, 4.5, 1, 2, 3],
        "delivered": [4, 6, 4.5, 1, None, None],
        "deadline_s": [None, 3600, 3000, None, None, None],
        "late_s": [None, 0, 900, None, None, None],
        "via": [street, f"{street}; Avenue 2", "Avenue 2; Street 1", "", None, None],
        "road_distance_m": [5, 120, 5, 0, 5, None],
        "row": [2, 3, 4, 5, 6, 7],
        "reason": [None] * 4 + ["A closure covers it.", "It has no position."],
        "contact": ["+56 9", "@radio", None, "-", "x", "y"],
        "people": pd.array([120, None, 30, 4, 5, 6], dtype="Int64"),
    }
    points = [Point(at(*place)) for place in [(1, 2), (2, 2), (1, 1), (2, 0), (3, 0)]]
    return table(STOP_COLUMNS, columns, [*points, None])


def _depots(depot):
    columns = {
        "depot_id": ["N", "S", "W"],
        "name": [depot, "South", "Wharf"],
        "status": ["open", "open", "unusable"],
        "vehicles": [1, 1, 0],
        "reloads": [0, 1, 0],
        "load": [10, 5.5, 0],
        "road_distance_m": [0, 0, 20],
        "row": [2, 3, 4],
        "reason": [None, None, "A closure covers it."],
    }
    return table(DEPOT_COLUMNS, columns, [Point(at(0, 2)), Point(at(2, 0)), Point(at(3, 0.3))])


def _vehicles(vehicle):
    columns = {
        "vehicle": [vehicle, "Truck 2", "Truck 3"],
        "depot_id": ["N", "S", None],
        "capacity": [10, 10, None],
        "trips": [2, 1, 0],
        "stops": [3, 1, 0],
        "delivered": [14.5, 1, 0],
        "start_s": [0, 1800, 0],
        "finish_s": [3900, 2400, None],
        "driving_s": [1800, 0, 0],
        "distance_m": [5700, 0, 0],
    }
    return table(VEHICLE_COLUMNS, columns)


def _roads(street):
    names = [None, "Street 1", street, "Avenue 0", "Avenue 1", "Avenue 2"]
    classes = ["residential", "tertiary", "primary", "track", "service", "secondary"]
    lines = [LineString([at(0, north), at(3, north)]) for north in range(3)]
    lines += [LineString([at(east, 0), at(east, 2)]) for east in range(3)]
    return table(
        {"name": "string", "highway": "string"}, {"name": names, "highway": classes}, lines
    )
