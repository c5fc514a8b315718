import json
import pickle
import threading

import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.load import OutsideRoadsError
from relief_routing.options.declared import RoadOptions
from tests.ingest.roads.maps import (
    at,
    closure,
    connected,
    two_bridges,
)
from tests.wording import refused


def test_swapped_coordinates_leave_no_place_near_a_road(town):
    town.road((0, 0), (2000, 0))
    with pytest.raises(OutsideRoadsError, match="no road near any") as caught:
        connected(at((0, 0))[:, ::-1], at((500, 0))[:, ::-1], roads=town.save())
    sent = pickle.loads(pickle.dumps(caught.value))
    assert sent.extent == approx((20, 45, 20.025, 45), abs=1e-3)
    assert (sent.message, str(sent)) == (caught.value.message, str(caught.value))
    assert sent.message.code == "places_outside_roads"


@pytest.mark.parametrize(
    "options",
    [
        {"speed_factor": 0},
        {"speed_factor": float("nan")},
        {"speed_factor": "0.5"},
        {"max_road_distance": -1},
        {"place": " "},
        {"place": "Marikina", "roads": "a.osm"},
        {"overpass_url": "file:///a"},
    ],
)
def test_a_bad_option_is_named(options):
    with refused("--" + next(iter(options)).replace("_", "-")):
        RoadOptions(**options)


def test_the_settings_name_files_without_their_folders(tmp_path):
    options = RoadOptions(roads=tmp_path / "a.osm", closures=[tmp_path / "b.kml", closure()])
    described = json.loads(json.dumps(options.to_json()))
    assert (described["roads"], described["closures"]) == ("a.osm", ["b.kml", "GeoDataFrame"])


def test_the_callback_hears_of_the_reading_unless_the_roads_are_in_the_cache(town, cache):
    path, first, second = two_bridges(town).save(), [], []
    rr.load_roads(path, progress=first.append)
    rr.load_roads(path, progress=second.append)
    assert (first[0].code, second) == ("reading_roads", [])


def test_a_stop_during_the_reading_raises_and_leaves_nothing_in_the_cache(town, cache):
    path, signal = two_bridges(town).save(), threading.Event()
    with pytest.raises(rr.StoppedError):
        rr.load_roads(path, progress=lambda _: signal.set(), stop=signal)
    assert not list(cache.glob("roads/*"))
    assert rr.load_roads(path).travel_times(at((0, 0), (0, 200)))[0, 1] == approx(20, 0.01)
