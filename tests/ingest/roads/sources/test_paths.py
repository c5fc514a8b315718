"""Paths in any script. On Windows, osmium can open only names that fit the ANSI code page."""

import os
import tempfile
from pathlib import Path

import osmium
import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads.saving import parse_bounds, save_roads
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.options.declared import RoadOptions
from tests.ingest.roads.maps import Map, at, two_bridges
from tests.wording import refused


@pytest.fixture
def names_opened(monkeypatch):
    """Makes osmium refuse a name that is not ASCII, and lists the others."""
    names = []

    def guard(module, function):
        real = getattr(module, function)

        def guarded(name, *more, **options):
            if isinstance(name, str | os.PathLike):
                names.append(str(name).removeprefix("sparse_file_array,"))
                if not names[-1].isascii():
                    raise RuntimeError(f"Open failed for {name}")
            return real(name, *more, **options)

        monkeypatch.setattr(module, function, guarded)

    guard(osmium.io, "File")
    guard(osmium.io, "Reader")
    guard(osmium, "SimpleWriter")
    guard(osmium.index, "create_map")
    return names


def fail(*_):
    raise OSError("not on this disk")


@pytest.mark.parametrize(("user", "links"), [("Київ Yıldız", True), ("李, 明", False)])
def test_roads_are_read_and_saved_under_any_name(tmp_path, monkeypatch, names_opened, user, links):
    (home := tmp_path / user).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setenv("RELIEF_ROUTING_CACHE", str(home / "cache"))
    if not links:
        monkeypatch.setattr(Path, "symlink_to", fail)
        monkeypatch.setattr(Path, "hardlink_to", fail)
    source, target = two_bridges(Map(home)).save(), home / "дороги.ß.osm.pbf"
    save_roads(target, parse_bounds("19.99,44.99,20.01,45.01"), [], [], RoadOptions(roads=source))
    assert rr.load_roads(target).travel_times(at((0, 0), (0, 200)))[0, 1] == approx(20, 0.01)
    assert road_file(target).extent().north == approx(at((0, 200))[0, 1])
    assert names_opened
    assert not any(Path(name).parent.exists() for name in names_opened)
    assert source.exists()


def test_a_comma_in_the_temporary_folder_does_no_harm(town, tmp_path, monkeypatch):
    (tmp_path / "Doe, J").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Doe, J"))
    assert len(road_file(two_bridges(town).save()).read().way_ids) == 4
    assert not (tmp_path / "Doe").exists()


def test_a_file_is_not_blamed_for_the_lack_of_a_temporary_folder(town, monkeypatch):
    file = road_file(two_bridges(town).save())
    monkeypatch.setattr(Path, "mkdir", fail)
    with refused("needs room in a temporary folder.*TMPDIR"):
        file.read()


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="needs a list of the open files")
def test_reading_leaves_no_file_open(town):
    file = road_file(two_bridges(town).save())
    before = len(list(Path("/proc/self/fd").iterdir()))
    for _ in range(5):
        file.read()
    assert len(list(Path("/proc/self/fd").iterdir())) <= before
