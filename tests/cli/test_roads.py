import subprocess
import sys

import numpy as np
import pytest
from cyclopts import App
from pytest import approx

import relief_routing as rr
from relief_routing.cli.flags import with_flags
from relief_routing.cli.roads_command import roads
from relief_routing.options.declared import RoadOptions
from tests.ingest.roads.maps import Map, at, two_bridges
from tests.ingest.roads.servers import Answer, reply, serving
from tests.needs import shared

POINTS = at((-100, 0), (-100, 200), (900, 200))
OUT = ("--out", "roads.osm.pbf")


def run(command, *words):
    app = App(result_action="return_value")
    app.default(command)
    return app([str(word) for word in words], exit_on_error=False)


@pytest.fixture
def town(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEF_ROUTING_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("lon,lat\n" + "".join(f"{x},{y}\n" for x, y in POINTS))
    town = two_bridges(Map(tmp_path))
    town.node((1000, 0), barrier="gate")
    town.restrict("no_left_turn", 1, (0, 0), 3)
    return town


def times(path):
    return rr.load_roads(path).travel_times(POINTS)


@pytest.mark.parametrize("name", ["area.osm.pbf", "area.osm", "new/area.osm.gz"])
def test_a_saved_download_has_the_same_times(town, capsys, name):
    with serving(reply(town.elements())) as server:
        run(roads, "sites.csv", "--overpass-url", server.url, "--out", name)
    assert np.array_equal(times(name), times(town.save()))
    printed = capsys.readouterr()
    assert f"Saved 3 km of road to {name}" in printed.out.replace("\\", "/")
    assert "downloaded on" in printed.err


@pytest.mark.parametrize("area", [["sites.csv"], ["--bounds", "-0.1,44.99,20.01,45.01"]])
def test_an_area_is_cut_from_an_extract(town, area):
    town.road((0, 50_000), (9000, 50_000), name="Elsewhere")
    run(roads, *area, *OUT, "--roads", town.save())
    assert np.array_equal(times("roads.osm.pbf"), times(town.save()))
    assert "3.4 km" in repr(rr.load_roads("roads.osm.pbf"))


def test_a_place_is_saved_by_name(town):
    place, saved = (
        shared("roads/nominatim_marikina.json"),
        shared("roads/overpass_marikina_manila.json"),
    )
    with serving(Answer(place.read_bytes()), Answer(saved.read_bytes())) as server:
        servers = "--overpass-url", server.url, "--nominatim-url", server.url
        run(roads, "--place", "Marikina, Philippines", *servers, *OUT)
    points = [(121.10, 14.65), (121.09, 14.63)]
    expected = rr.load_roads(saved).travel_times(points)
    assert 120 < expected[0, 1] < 1200
    assert rr.load_roads("roads.osm.pbf").travel_times(points) == approx(expected, abs=0.1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Say which area"),
        (["--bounds", "20,45,19,46"], "west,south,east,north"),
        (["--bounds", "Marikina"], "west,south,east,north"),
        (["--bounds", "1,1,2,2", "--place", "Marikina"], "not both"),
        (["--bounds", "1,1,2,2"], "no road near"),
        (["sites.csv", "--out", "roads.txt"], "must end in"),
        (["sites.csv", "--out", "town.osm"], "same file"),
        (["sites.csv", "--out", "sites.csv/roads.osm"], "can't write"),
    ],
)
def test_a_bad_request_writes_nothing(town, tmp_path, words, message):
    town.save().rename("town.osm")
    words = words if "--out" in words else [*words, *OUT]
    with serving(Answer(status=403)) as server, pytest.raises(rr.InputError, match=message):
        run(roads, *words, "--roads", "town.osm", "--nominatim-url", server.url)
    assert {path.name for path in tmp_path.iterdir()} - {"cache"} == {"sites.csv", "town.osm"}


def test_the_flags_are_the_options():
    @with_flags(RoadOptions)
    def command(**options):
        return RoadOptions(**options)

    words = "--roads a.pbf --closures b.kml --closures c.shp --speed-factor 0.5 --close-bridges"
    assert run(command, *words.split()).to_json() == RoadOptions().to_json() | {
        "roads": "a.pbf",
        "closures": ["b.kml", "c.shp"],
        "speed_factor": 0.5,
        "close_bridges": True,
    }


def test_the_command_imports_nothing_heavy():
    code = "import sys, relief_routing.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
