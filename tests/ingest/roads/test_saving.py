import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.saving import parse_bounds, save_roads
from relief_routing.ingest.roads.sources import write
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.options.declared import RoadOptions
from tests.ingest.roads.maps import at, two_bridges
from tests.wording import refused

AREA = parse_bounds("19.99,44.99,20.01,45.01")


def test_the_saved_roads_give_the_same_times(town, tmp_path):
    source, target = two_bridges(town).save(), tmp_path / "saved.osm.pbf"
    saved = save_roads(target, AREA, [], [], RoadOptions(roads=source))
    assert (saved.kilometres, saved.warnings) == (approx(3.4, abs=0.01), ())
    before, after = (
        rr.load_roads(f).travel_times(at((0, 0), (900, 200))) for f in (source, target)
    )
    assert after == approx(before)


@pytest.mark.parametrize(
    ("target", "area", "text", "code", "option"),
    [
        ("a.osm", None, "--place or --bounds", "no_area_to_save", "place"),
        ("a.shp", AREA, "^--out must end in", "bad_road_file_ending", "out"),
        ("town.osm", AREA, "^--out is the same file as --roads", "out_is_road_file", "out"),
        ("town.osm/a.osm", AREA, "^--out: can't write", "roads_not_written", "out"),
    ],
)
def test_a_refusal_names_the_option(town, tmp_path, target, area, text, code, option):
    source = two_bridges(town).save().rename(tmp_path / "town.osm")
    with refused(text) as caught:
        save_roads(tmp_path / target, area, [], [], RoadOptions(roads=source))
    assert (caught.value.message.code, caught.value.message.option) == (code, option)


@pytest.mark.parametrize(("version", "warnings"), [("0.2.0", 1), (rr.__version__, 0)])
def test_roads_that_an_older_release_saved_say_what_they_lack(town, monkeypatch, version, warnings):
    town.road((0, 0), (1000, 0))
    monkeypatch.setattr(write, "__version__", version)
    write.write_osm(road_file(town.save()).read(), town.folder / "saved.osm.pbf")
    joined = town.connect([(0, 0)], [(500, 0)], roads=town.folder / "saved.osm.pbf")
    assert [each.code for each in joined.warnings] == ["roads_saved_by_older_release"] * warnings
