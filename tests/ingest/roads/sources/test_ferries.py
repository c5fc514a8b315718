"""Ferry routes that are mapped as relations."""

import json
from math import inf

import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.osm_data import Area
from relief_routing.ingest.roads.sources.write import write_osm
from tests.ingest.roads.maps import at

SHORE, ISLAND, FAR_SHORE = (-100, 0), (1000, 100), (4100, 0)
FERRY, CARS, NO_CARS = {"route": "ferry"}, {"motorcar": "yes"}, {"motor_vehicle": "no"}


def strait(town, own, *routes):
    """Crossings of 1 km to an island and of 3 km onward. Routes also list a road and a quay."""
    road = town.road((-500, 0), (0, 0))
    town.road((4000, 0), (4500, 0))
    town.road((1000, 0), (1000, 500))
    legs = [town.way((0, 0), (1000, 0), **own), town.way((1000, 0), (4000, 0), **own)]
    quay = town.way((0, 0), (0, -900))
    members = [("way", quay, "platform"), *(("way", ref, "") for ref in (road, *legs))]
    town.relations += [(members, {"type": "route", **FERRY, **route}) for route in routes]
    return town


@pytest.mark.parametrize(
    ("own", "routes", "minutes"),
    [
        (FERRY, [{"duration": "00:20"}], 20),
        ({}, [{"duration": "20", **CARS}], 20),
        (FERRY | {"duration": "4"}, [{"duration": "20"}], 8),
        (FERRY, [NO_CARS], inf),
        (FERRY, [{"maxweight": "1"}], inf),
        (FERRY, [{"duration": "20", "oneway": "-1"}], 20),
        ({}, [{"duration": "8", **NO_CARS}, {"duration": "20", **CARS}], 20),
        ({}, [{"duration": "20", **CARS}, {"duration": "8"}], 20),
        ({}, [{"duration": "40", **CARS}, {"duration": "20", **CARS}], 20),
        ({}, [{"duration": "8", "status": "closed", **CARS}, {"duration": "20"}], 20),
        (FERRY, [{"foot": "yes"}], inf),
        (FERRY | CARS, [{"duration": "8", **NO_CARS}], 48),
        (FERRY | NO_CARS, [CARS], inf),
        (FERRY | {"access": "no"}, [CARS], inf),
        ({}, [{"route": "bus"}], inf),
    ],
)
def test_a_route_hands_its_tags_down_to_its_ways(town, own, routes, minutes):
    assert strait(town, own, *routes).time(SHORE, FAR_SHORE) == approx(minutes * 60 + 20, abs=3)


@pytest.mark.parametrize("form", ["xml", "json"])
def test_a_leg_keeps_its_share_of_the_time_in_a_clip_and_in_saved_roads(town, tmp_path, form):
    path = strait(town, {}, {"duration": "20", "name": "Island Line", **CARS}).save()
    if form == "json":
        path.write_text(json.dumps({"elements": list(town.elements())}))
    box = Box.around(at((-500, -100), (500, 100)))
    clip = road_file(path).read(Area(box, box))
    assert clip.way_ids.tolist() == [1, 4]
    assert clip.way_tags[1] == FERRY | CARS | {"duration": "00:05:00", "name": "Island Line"}
    write_osm(road_file(path).read(), tmp_path / "saved.osm.pbf")
    times = rr.load_roads(tmp_path / "saved.osm.pbf").travel_times(at(SHORE, ISLAND))
    assert times[0, 1] == approx(300 + 20 + 4, abs=5)
