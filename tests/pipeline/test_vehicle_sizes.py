"""Plans for vehicles of different sizes, and the hazards that they name."""

import numpy as np
import osmium
import pandas as pd
import pytest
import shapely

import relief_routing as rr
from relief_routing.cli.summary import print_plan
from tests.ingest.roads.maps import Map, at
from tests.needs import shared

LORRY = rr.Vehicle("Lorry", capacity=5000, weight_t=12, height_m=3.6, width_m=2.5)
PICKUP = rr.Vehicle("Pickup", capacity=800, weight_t=2.8, height_m=1.9, width_m=1.8)


def places(*points, **columns):
    return pd.DataFrame(dict(zip(("lon", "lat"), at(*points).T, strict=True)) | columns)


@pytest.fixture
def valley(tmp_path):
    """A town on a main road, a village behind a weak bridge, and a farm behind a ford."""
    town = Map(tmp_path)
    town.road((0, 0), (1000, 0), (2000, 0), (3000, 0))
    town.road((1000, 0), (1000, 100), name="Old Bridge", bridge="yes", maxweight="3.5")
    town.road((1000, 100), (1000, 2000))
    town.road((2000, 0), (2000, -500), (2000, -1500), name="Farm Lane")
    town.node((2000, -500), ford="yes")
    sites = places(
        (3000, 0),
        (1000, 2000),
        (2000, -1500),
        name=["Town", "Village", "Farm"],
        demand=[4000, 2000, 500],
    )
    return {"sites": sites, "depots": places((0, 0)), "roads": town.save(), "iterations": 200}


@pytest.mark.parametrize("split", ["never", "large"])
def test_a_site_that_only_pickups_can_reach_is_served_by_pickups(valley, split, capsys):
    plan = rr.plan(**valley, vehicles=[LORRY, PICKUP], split=split)
    village = plan.stops[plan.stops["name"] == "Village"]
    assert (set(village["vehicle"]), village["delivered"].sum()) == ({"Pickup"}, 2000)
    assert plan.lower_bound <= plan.makespan
    print_plan(plan)
    summary = capsys.readouterr().out
    assert "no site is shared" not in summary
    assert "Roads were chosen for: 12 t, 3.6 m high, 2.5 m wide (Lorry); 2.8 t" in summary
    assert any(
        "Lorry can't reach 1 of the sites" in each and "3.5 t on Old Bridge" in each
        for each in plan.warnings
    )


def test_a_site_that_none_can_reach_says_which_limit_stops_it(valley):
    plan = rr.plan(**valley, vehicles=2, capacity=5000, vehicle_weight=12)
    (reason,) = plan.unserved["reason"]
    assert reason.startswith("No vehicle fits the roads to it: weight limit of 3.5 t on Old Bridge")


def test_a_vehicles_own_size_comes_before_the_options(valley):
    assert rr.plan(**valley, vehicles=[PICKUP], vehicle_weight=12).unserved.empty


@pytest.mark.parametrize(("header", "weight_t"), [("gross weight (t)", 3), ("weight", 12)])
def test_a_weight_that_may_be_the_payload_gives_way_to_a_higher_option(valley, header, weight_t):
    fleet = pd.DataFrame({"name": ["Truck"], "capacity": [5000], header: [3]})
    plan = rr.plan(**valley, fleet=fleet, vehicle_weight=12)
    assert (plan.vehicles["weight_t"][0], len(plan.unserved)) == (weight_t, weight_t == 12)
    assert plan.settings["columns_used"] == {"weight_t": header}


def test_a_fleet_is_sized_on_the_roads_that_it_fits(valley):
    sizing = rr.size_fleet(**valley, vehicles=[LORRY, PICKUP, PICKUP], finish_within="3h")
    assert (sizing.fewest_found, sizing.fewest_possible, len(sizing.plan.unserved)) == (2, 2, 0)


def test_kilograms_that_would_count_as_sites_get_a_warning(valley):
    valley["sites"] = valley["sites"].drop(columns="demand")
    plan = rr.plan(**valley, fleet=pd.DataFrame({"nome": ["Picape"], "capacidade_kg": [800]}))
    assert "capacity_counts_sites" in [each.code for each in plan.warning_messages]


def test_each_hazard_is_in_the_table_and_in_a_warning(valley):
    plan = rr.plan(**valley, vehicles=1)
    farm = plan.stops.set_index("name").loc["Farm"]
    ford = plan.hazards[plan.hazards["kind"] == "ford"].iloc[0]
    assert (ford["sequence"], ford["road"]) == (farm["sequence"], "Farm Lane")
    assert (ford.geometry.x, ford.geometry.y) == pytest.approx(at((2000, -500))[0], abs=1e-7)
    assert set(plan.hazards["kind"]) == {"ford", "weight_limit"}
    for description in plan.hazards["description"]:
        assert sum(description in warning for warning in plan.warnings) == 1
    assert "limits_would_stop_a_lorry" in [each.code for each in plan.warning_messages]


def forbidden_to_a_lorry(path):
    """The ways and nodes that a lorry of 12 t, 3.6 m by 2.5 m may not use, from the raw tags."""

    def is_below(tags, key, size):
        text = tags.get(key, "").replace(",", ".").rstrip(" mt")
        return text.replace(".", "", 1).isdigit() and float(text) < size

    lines, points = [], []
    for each in (
        osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.EmptyTagFilter())
    ):
        tags = each.tags
        if each.is_relation() or not (
            tags.get("hgv") == "no"
            or (is_below(tags, "maxweight", 12) and "maxweight:conditional" not in tags)
            or is_below(tags, "maxheight", 3.6)
            or is_below(tags, "maxwidth", 2.5)
        ):
            continue
        if each.is_node():
            points.append((each.lon, each.lat))
        elif "highway" in tags and all(node.location.valid() for node in each.nodes):
            lines.append(shapely.LineString([(node.lon, node.lat) for node in each.nodes]))
    return shapely.union_all(lines).buffer(1e-7), shapely.MultiPoint(points)


def test_a_lorry_in_heidelberg_meets_no_forbidden_stretch():
    path = shared("roads/heidelberg.osm.pbf")
    lonlat = np.load(shared("instances/heidelberg-300-sd-multi.npz"))["lonlat"][:121]
    table = pd.DataFrame(lonlat, columns=["lon", "lat"])
    network, (ways, nodes) = rr.load_roads(path), forbidden_to_a_lorry(path)

    def trips_and_faults(**sizes):
        plan = rr.plan(
            table[1:], table[:1], roads=network, vehicles=5, capacity=4, iterations=200, **sizes
        )
        lines = plan.routes.geometry.to_numpy()
        on_way = shapely.length(shapely.intersection(lines, ways)) > 2e-5
        return len(lines), (on_way | (shapely.distance(lines, nodes) < 1e-8)).sum()

    assert trips_and_faults()[1] > 10
    trips, faults = trips_and_faults(vehicle_weight=12, vehicle_height=3.6, vehicle_width=2.5)
    assert (trips > 20, faults) == (True, 0)
