"""The released interface. Programs rely on all of it: add to these lists, and take nothing away."""

import inspect
import pkgutil
import re

import pytest

import relief_routing as rr
from relief_routing.cli.flags import flag_wording
from relief_routing.cli.main import main
from relief_routing.qgis_plugin.dialog import dialog_fields

TABLES = """lat_column lon_column position_column id_column name_column address_column demand_column
    service_column deadline_column people_column fleet_column sheet crs encoding decimal_mark
    swap_lat_lon geocoder geocoder_area geocoder_pause"""
ROAD_SOURCE = "roads place refresh overpass_url nominatim_url"
CLOSURES = """closure_layers max_water_depth status_column speed_factor_column max_weight_column
    max_height_column"""
ROADS = f"{ROAD_SOURCE} closures close_bridges profile speed_factor max_road_distance {CLOSURES}"
FLEET = """vehicles fleet capacity split return_to_depot service_time loading_time start
    vehicle_weight vehicle_height vehicle_width"""
MAP = "tile_url tile_attribution"
SEARCH = "time_limit iterations seed workers"
INPUTS = f"depots single_trip {FLEET} {ROADS} {TABLES}"
FLAGS = {
    "demo": f"out formats copy_to {SEARCH}",
    "plan": f"out formats require_all method {MAP} {SEARCH} {INPUTS}",
    "size-fleet": f"out formats finish_within {SEARCH} {INPUTS}",
    "batch": "out formats workers scheduler require_all",
    "check": f"all_rows require_all {INPUTS}",
    "geocode": f"out roads {TABLES}",
    "roads": f"out depots bounds {ROAD_SOURCE} {TABLES}",
    "qgis-plugin": "out",
}
QGIS_FIELDS = """SITES ID_COLUMN NAME_COLUMN DEMAND_COLUMN SERVICE_COLUMN DEADLINE_COLUMN DEPOTS
    DEPOT_NAME_COLUMN ROADS CLOSURES MORE_CLOSURES VEHICLES CAPACITY FLEET SINGLE_TRIP
    RETURN_TO_DEPOT SERVICE_TIME START LOADING_TIME TIME_LIMIT PLACE EXTRA OUTPUT
    PEOPLE_COLUMN SPLIT"""
# The positional parameters in their order, and the keywords.
CALLS = {
    rr.plan: ("sites depots", "roads vehicles capacity"),
    rr.size_fleet: ("sites depots", "finish_within"),
    rr.batch: ("study", "out scheduler workers formats progress stop"),
    rr.read_plan: ("folder", ""),
    rr.load_roads: (
        "source closures",
        """close_bridges profile speed_factor progress stop closure_layers status_column
        max_water_depth""",
    ),
    rr.solve: ("problem", f"{SEARCH} progress stop"),
    rr.approximate: ("problem", "epsilon"),
    rr.Vehicle: (
        "name",
        "count capacity depot available_from weight_t height_m width_m four_wheel_drive",
    ),
    rr.Problem: (
        "travel",
        """service depots vehicles capacity multi_trip return_to_depot demand loading_time deadline
        split people travel_by_vehicle""",
    ),
    rr.Plan.save: ("self folder", "formats"),
    rr.FleetSizing.save: ("self folder", "formats"),
    rr.RoadNetwork.travel_times: ("self lonlat", "max_road_distance vehicle"),
}
ATTRIBUTES = {
    rr.Plan: """routes stops depots vehicles makespan lower_bound start settings warnings roads
        closures unserved sites_served sites_total map
        warning_messages site_reasons depot_reasons site_people hazards""",
    rr.Solution: """routes delivered arrival_times finish_times makespan lower_bound lateness
        driving_time warnings iterations warning_messages mean_delivery_time""",
    rr.FleetSizing: "finish_within fewest_found fewest_possible table plan",
    rr.Problem: "travel_of",
    rr.RoadNetwork: "to_networkx",
    rr.Message: "code values option file row parts",
}


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert main([command, "--help"]) == 0
    listed = re.findall(r"^\W+?--([a-z-]+)", capsys.readouterr().out, re.MULTILINE)
    assert set(FLAGS[command].replace("_", "-").split()) <= set(listed)


@pytest.mark.parametrize("call", [rr.plan, rr.size_fleet])
def test_the_keywords_of_a_plan(call):
    keywords = f"progress stop multi_trip method {MAP} {FLEET} {ROADS} {SEARCH} {TABLES}".split()
    assert set(keywords) <= inspect.signature(call).parameters.keys()


def test_the_fields_of_the_qgis_tool():
    assert set(QGIS_FIELDS.split()) <= {field["name"] for field in dialog_fields(flag_wording)}


def test_every_public_name_loads_and_no_module_shares_one():
    assert all(getattr(rr, name).__name__ == name for name in rr.__all__)
    modules = pkgutil.walk_packages(rr.__path__, "relief_routing.")
    assert {module.name.rpartition(".")[2] for module in modules}.isdisjoint(rr.__all__)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__qualname__)
def test_parameters(call):
    positional, keywords = (names.split() for names in CALLS[call])
    bound = inspect.signature(call).bind(*positional, **{name: name for name in keywords})
    assert bound.arguments == {name: name for name in positional + keywords}


@pytest.mark.parametrize("kind", ATTRIBUTES)
def test_attributes(kind):
    assert set(ATTRIBUTES[kind].split()) <= {*dir(kind), *inspect.get_annotations(kind)}


def test_what_catches_each_error():
    assert rr.NoPlanFoundError.__mro__[1:4] == (rr.InputError, rr.ReliefRoutingError, ValueError)
    assert issubclass(rr.ServiceError, rr.ReliefRoutingError)
    assert issubclass(rr.StoppedError, rr.ReliefRoutingError)
    assert issubclass(rr.SearchInterrupted, KeyboardInterrupt)
