"""`rr.plan` from tables and roads to a plan, on a street where the times can be worked out."""

import json

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import relief_routing as rr
from tests.ingest.roads.maps import Map
from tests.needs import shared
from tests.street import depots, street, table


@pytest.fixture
def plan(tmp_path):
    roads = street(tmp_path)

    def make(sites, yards=None, **options):
        return rr.plan(sites, depots() if yards is None else yards, roads=roads, **options)

    return make


def seconds(*values):
    return pytest.approx(list(values), abs=0.1)


def test_each_vehicle_is_staged_where_its_sites_are(plan):
    made = plan(table(1000, 2000, 5500, id=["1", "007", "A"]), vehicles=2)
    assert made.stops["site_id"].tolist() == ["1", "007", "A"]
    assert made.stops["arrival_s"].tolist() == seconds(100, 800, 50)
    assert made.makespan == made.lower_bound == pytest.approx(1400, abs=0.1)
    assert made.depots["vehicles"].tolist() == [1, 1]
    assert made.routes["distance_m"].tolist() == pytest.approx([2000, 500], abs=1)


def test_trips_divide_a_route_at_its_reloads(plan):
    made = plan(
        table(1000, 2000),
        table(0),
        vehicles=1,
        capacity=1,
        service_time="1min",
        loading_time="5min",
        return_to_depot=True,
    )
    assert sorted(made.routes["driving_s"]) == seconds(200, 400)
    assert (made.routes["duration_s"] - made.routes["driving_s"]).tolist() == seconds(60, 360)
    assert made.routes["finish_s"].iloc[-1] == made.makespan == pytest.approx(1020, abs=0.1)
    assert made.routes.geometry.is_closed.all()
    assert made.depots["reloads"].tolist() == [1]


def test_a_large_demand_is_delivered_in_several_visits(plan):
    made = plan(table(1000, 1200, demand=[2.5, 0.3]), vehicles=2, capacity=1)
    assert made.stops.groupby("row")["delivered"].sum().tolist() == pytest.approx([2.5, 0.3])
    assert (made.sites_total, made.sites_served, len(made.stops)) == (2, 2, 4)
    assert made.routes["load"].max() == 1
    assert made.depots["load"].sum() == pytest.approx(2.8)


def test_capacity_and_population_columns_are_no_demand(plan):
    made = plan(table(1000, 2000, capacity=[500, 80], population=[9, 9]), vehicles=1, capacity=2)
    assert made.stops["delivered"].tolist() == [1, 1]
    assert sorted(made.stops["capacity"]) == [80, 500]


def test_clock_times_deadlines_and_own_service_times(plan):
    sites = table(500, 3000, deadline=["", "07:04"], service_min=["", "1"])
    made = plan(sites, table(0), vehicles=1, start="2026-05-06 07:00")
    assert made.stops["finish_time"].tolist() == ["2026-05-06 07:06:00", "2026-05-06 07:20:10"]
    assert made.stops["late_s"].iloc[0] == pytest.approx(120, abs=0.1)
    assert pd.isna(made.stops["late_s"].iloc[1])
    assert any("1 site(s) miss their deadline" in warning for warning in made.warnings)


FLEET = pd.DataFrame(
    {
        "name": ["Truck", "Van"],
        "count": [1, 2],
        "capacity": [10, 2],
        "depot": ["east", ""],
        "available": ["30min", ""],
    }
)
VEHICLES = [
    rr.Vehicle("Truck", capacity=10, depot="East", available_from=1800),
    rr.Vehicle("Van", count=2, capacity=2),
]


@pytest.mark.parametrize("fleet", [{"fleet": FLEET}, {"vehicles": VEHICLES}], ids=["table", "list"])
def test_a_mixed_fleet(plan, fleet):
    made = plan(table(1000, 2000, demand=[9, 1]), **fleet, split="never")
    assert made.vehicles["vehicle"].tolist() == ["Truck", "Van 1", "Van 2"]
    assert made.vehicles["trips"].tolist() == [1, 1, 0]
    assert made.stops["arrival_s"].tolist() == seconds(1800 + 500, 200)
    assert plan(table(1000, 2000, demand=[9, 1]), **fleet).makespan < made.makespan


@pytest.mark.parametrize(
    ("fleet", "warned"),
    [
        ({"fleet": FLEET}, 1),
        ({"vehicles": VEHICLES}, 1),
        ({"vehicles": [*VEHICLES, rr.Vehicle()]}, 0),
    ],
)
def test_a_capacity_that_no_vehicle_takes_gets_a_warning(plan, fleet, warned):
    made = plan(table(1000), capacity=3, **fleet)
    assert sum("`capacity` has no effect" in warning for warning in made.warnings) == warned


def test_names_that_repeat_are_told_apart(plan):
    fleet = [rr.Vehicle("Van", count=2), rr.Vehicle("van 1"), rr.Vehicle("VAN")]
    made = plan(table(1000), table(0, 6000, id=["D", "D"]), vehicles=fleet)
    assert made.vehicles["vehicle"].tolist() == ["Van 2", "Van 3", "van 1", "VAN 4"]
    assert made.depots["depot_id"].tolist() == ["D 1", "D 2"]


def test_no_row_vanishes(plan):
    sites = table(1000, (1000, -3000), (1000, 2000), 0, status=list("abcd"))
    sites.loc[3, ["lat", "lon"]] = np.nan
    made = plan(sites, vehicles=1)
    assert made.stops["status"].tolist() == ["served", "unserved", "unserved", "unserved"]
    assert made.stops["input_status"].tolist() == list("abcd")
    assert made.unserved["reason"].nunique() == 3
    assert made.stops.geometry.isna().tolist() == [False, False, False, True]


def test_parts_that_are_cut_off_are_each_served_from_their_own_depot(plan):
    sites, yards = table(1000, (500, 2000)), table(0, (0, 2000), name=["South", "North"])
    assert plan(sites, yards, vehicles=2).stops["arrival_s"].tolist() == seconds(100, 50)
    with pytest.raises(rr.InputError, match="at least 2 vehicles"):
        plan(sites, yards, vehicles=1)
    homed = plan(sites, yards, vehicles=[rr.Vehicle(depot="South")])
    assert homed.unserved["reason"].str.startswith("No vehicle is based").tolist() == [True]


@pytest.mark.parametrize(("vehicles", "warned"), [(1, 1), (2, 0)])
def test_a_ferry_gets_a_warning_only_if_the_plan_takes_it(tmp_path, vehicles, warned):
    shores = Map(tmp_path)
    shores.road((0, 0), (2000, 0))
    shores.way((2000, 0), (4000, 0), route="ferry", motor_vehicle="yes", name="Gull")
    shores.road((4000, 0), (6000, 0))
    made = rr.plan(table(1000, 5000), depots(), roads=shores.save(), vehicles=vehicles)
    assert sum("Gull (ferry), for Vehicle 1." in warning for warning in made.warnings) == warned
    assert len(made.warnings) == warned


def test_vehicles_at_an_unusable_depot_stay_idle_and_are_named(plan):
    yards = table((0, -3000), 0, name=["Field", "West"])
    fleet = [rr.Vehicle("Stuck", depot="Field"), rr.Vehicle("Free", depot="West")]
    made = plan(table(1000), yards, vehicles=fleet)
    assert made.vehicles.set_index("vehicle")["trips"].to_dict() == {"Free": 1, "Stuck": 0}
    assert made.depots["status"].tolist() == ["unusable", "open"]
    assert any("(Field) is not used" in each and "Stuck" in each for each in made.warnings)
    with pytest.raises(rr.InputError, match="No vehicle can set out"):
        plan(table(1000), yards, vehicles=fleet[:1])


def test_the_papers_extra_vehicles_are_shown_as_such(plan):
    made = plan(
        table(10, 20, 30, 5990),
        vehicles=2,
        capacity=2,
        multi_trip=False,
        service_time=0,
        method="approximation",
    )
    assert made.vehicles["vehicle"].tolist() == ["Vehicle 1", "Vehicle 2", "Extra 1"]
    assert any("uses 3 vehicles" in warning for warning in made.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "`vehicles`"),
        ({"vehicles": 1, "fleet": FLEET}, "not both"),
        ({"vehicles": 1, "time_limt": 3}, "Did you mean time_limit"),
        ({"vehicles": 1, "service_time": "10"}, "`service_time`.*unit"),
        ({"vehicles": 1, "method": "fast"}, "best or approximation"),
        ({"vehicles": 1, "capacity": 0.5}, "no demand column"),
        ({"vehicles": [rr.Vehicle("Van", depot="North")]}, "'North' is not in.*'West', 'East'"),
        ({"vehicles": [rr.Vehicle("Van", depot=2)]}, "Van: the home depot 2 is not in"),
    ],
)
def test_bad_options_are_refused(plan, options, message):
    with pytest.raises(rr.InputError, match=message):
        plan(table(1000), **options)


def test_sites_that_are_all_far_from_a_road_are_all_named(plan):
    sites = table((0, -2000), (100, -3000), (200, -4000), name=["A", "B", "C"])
    with pytest.raises(rr.InputError, match=r"(?s)\(A\).*\(B\).*\(C\)"):
        plan(sites, vehicles=1)


def test_the_settings_give_the_speed_of_a_network_that_was_slowed_before(tmp_path):
    slow = rr.load_roads(street(tmp_path), speed_factor=0.5)
    made = rr.plan(table(1000), depots(), roads=slow, vehicles=1, speed_factor=0.5)
    assert made.stops["arrival_s"].tolist() == seconds(400)
    assert made.settings["speed_factor"] == 0.25


def test_a_tilde_is_the_home_folder_in_every_path(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    table(1000).to_csv(tmp_path / "sites.csv", index=False)
    table(500, speed_factor=[0.5]).to_csv(tmp_path / "slow.csv", index=False)
    (tmp_path / "speeds.toml").write_text("[speeds]\nresidential = 18")
    files = {"roads": street(tmp_path).name, "closures": "slow.csv", "profile": "speeds.toml"}
    options = {key: f"~/{name}" for key, name in files.items()}
    rr.plan("~/sites.csv", table(0), vehicles=1, **options).save("~/out", formats="json")
    assert (tmp_path / "out/plan.json").exists()
    assert rr.read_plan("~/out").stops["arrival_s"].tolist() == seconds(400)
    with pytest.raises(rr.InputError, match="was not found"):
        rr.plan("~$sites.xlsx", table(0), vehicles=1, **options)


def test_the_rule_for_splitting_reaches_the_solver(plan):
    def visits(sites, **options):
        return len(plan(sites, table(0), iterations=300, service_time=0, **options).stops)

    sites = table(5000, 5010, 5020, demand=2)
    assert visits(sites, vehicles=2, capacity=3) == 3
    assert visits(sites, vehicles=2, capacity=3, split="any") == 4
    assert visits(sites.drop(columns="demand"), vehicles=2, capacity=1.5, split="any") == 3


def test_the_site_with_more_people_is_served_first(plan):
    for people, first in (([10, 900], 2), ([900, 10], 1)):
        made = plan(table(2000, 4000, people=people), table(3000), vehicles=1, iterations=300)
        assert made.stops["row"].iloc[0] == first


def test_a_site_with_no_number_of_people_counts_as_the_median(plan):
    made = plan(table(100, 200, 300, 400, 500, people=[10, None, 30, 800, 0]), vehicles=5)
    assert made.site_people == {1: 10, 2: 30, 3: 30, 4: 800, 5: 0}
    assert [warning.code for warning in made.warning_messages] == ["people_assumed"]
    assert made.stops["people"].isna().sum() == 1


def test_swapped_coordinates_are_called_so(plan):
    with pytest.raises(rr.InputError, match="swap"):
        plan(table(1000, 2000).rename(columns={"lat": "lon", "lon": "lat"}), vehicles=1)


def test_sizing_reads_the_roads_once_and_saves_a_table_a_chart_and_the_plan(tmp_path, caplog):
    sites = table(*range(100, 900, 100))
    with caplog.at_level("INFO", "relief_routing"):
        sizing = rr.size_fleet(sites, depots(), roads=street(tmp_path), finish_within="32min")
    assert caplog.text.count("Working out travel times") == 1
    assert (sizing.fewest_found, sizing.fewest_possible) == (3, 3)
    assert sizing.table["makespan_s"].is_monotonic_decreasing
    sizing.save(tmp_path / "out", formats="geojson")
    saved = pd.read_csv(tmp_path / "out/fleet-sizes.csv")
    assert saved["in_time"].tolist() == [False, False, True, True, True]
    chart = pd.read_xml(tmp_path / "out/fleet-sizes.svg", xpath=".//{*}circle", parser="etree")
    assert len(chart) == 5
    assert chart["cy"].is_monotonic_increasing
    assert len(rr.read_plan(tmp_path / "out/plan").vehicles) == 3


def test_the_mocoa_demands_are_delivered_in_full(tmp_path):
    """The shared data has no roads for Mocoa, so its shelters stand beside a drawn one."""
    nodes = "".join(
        f'<node id="{ref}" lat="{lat}" lon="-76.65"/>' for ref, lat in enumerate((1.09, 1.17), 1)
    )
    way = '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>'
    (tmp_path / "road.osm").write_text(f'<osm version="0.6">{nodes}{way}</osm>')
    workbook = shared("sites/mocoa_shelters_demand.xlsx")
    made = rr.plan(
        workbook,
        pd.DataFrame({"lat": [1.12], "lon": [-76.65]}),
        roads=tmp_path / "road.osm",
        max_road_distance=2000,
        vehicles=3,
        capacity=4000,
        iterations=500,
    )
    demand = pd.read_excel(workbook, engine="calamine")["Demand"]
    assert made.stops.groupby("row")["delivered"].sum().tolist() == demand.tolist()
    assert made.routes["load"].max() <= 4000


def test_clock_times_follow_a_change_of_daylight_saving(tmp_path):
    """At midnight the clocks of Santiago go on to 01:00."""
    made = rr.plan(
        table(6000, deadline=["03:00"]),
        table(0),
        roads=street(tmp_path),
        vehicles=1,
        service_time="40min",
        start="2026-09-05 23:30 America/Santiago",
        iterations=0,
        workers=2,
    )
    (stop,) = made.stops.to_dict("records")
    assert (stop["deadline_s"], stop["finish_time"]) == (9000, "2026-09-06 01:20:00-03:00")
    assert (made.settings["iterations"], made.settings["workers"]) == (0, 2)


def test_porto_alegre_in_flood_gives_a_plan_that_can_be_driven(tmp_path):
    roads = rr.load_roads(
        shared("roads/porto_alegre.osm.pbf"), closures=shared("hazards/porto_alegre_flood.geojson")
    )
    made = rr.plan(
        shared("sites/porto_alegre_shelters.csv"),
        shared("sites/porto_alegre_depots.csv"),
        roads=roads,
        vehicles=6,
        capacity=6,
        iterations=3000,
    )
    assert made.sites_total == 97
    assert {"4", "8", "11", "40"} <= set(made.unserved["site_id"])
    assert made.routes["stops"].max() <= 6
    lengths = [pyproj.Geod(ellps="WGS84").geometry_length(line) for line in made.routes.geometry]
    assert made.routes["distance_m"].tolist() == pytest.approx(lengths, rel=0.005)
    streets = shapely.STRtree(made.roads.geometry)
    corners = shapely.points(shapely.get_coordinates(made.routes.geometry))
    assert streets.query_nearest(corners, return_distance=True)[1].max() < 1e-5
    for _, trips in made.routes.groupby("vehicle"):
        ends, starts = (shapely.get_point(trips.geometry.to_numpy(), end) for end in (-1, 0))
        assert shapely.distance(ends[:-1], starts[1:]).max(initial=0) < 1e-7
    made.save(tmp_path, formats="geojson")
    assert json.loads((tmp_path / "plan.json").read_text())["sites_served"] == made.sites_served
    assert "bridges_assumed_open" not in [each.code for each in made.warning_messages]
