import json
import os
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.roads import load
from relief_routing.ingest.roads.graph import cache as road_cache
from relief_routing.ingest.roads.network import roads_of
from tests.ingest.roads.maps import at, two_bridges


@pytest.fixture
def builds(monkeypatch, cache):
    """Grows by one each time a network is prepared from its source."""
    calls, prepare = [], load.prepare
    monkeypatch.setattr(load, "prepare", lambda *args: calls.append(args) or prepare(*args))
    return calls


def crossing(path, **options):
    return rr.load_roads(path, **options).travel_times(at((0, 0), (0, 200)))[0, 1]


def test_the_same_content_is_prepared_once_under_any_name(town, builds):
    two_bridges(town)
    assert [crossing(town.save()), crossing(town.save(), speed_factor=0.5)] == approx(
        [20, 40], 0.01
    )
    assert len(builds) == 1


def test_the_notes_on_a_source_come_back_from_the_cache_as_data(town, builds, tmp_path):
    two_bridges(town).missing.add(town.node((-500, 0)))
    path = tmp_path / "reply.json"
    path.write_text(json.dumps({"elements": list(town.elements())}))
    fresh, kept = (roads_of(rr.load_roads(path)).prepared.notes for _ in range(2))
    assert (kept, len(builds)) == (fresh, 1)
    assert [(note.code, note.values) for note in kept] == [("reply_lacks_nodes", {"count": 1})]


def test_new_content_with_the_same_size_and_date_is_noticed(town, builds):
    path = two_bridges(town).save()
    before, stat = crossing(path), path.stat()
    path.write_bytes(path.read_bytes().replace(b'v="45"', b'v="90"'))
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert crossing(path) == approx(before / 2, 0.01)


def test_the_profile_and_the_versions_are_part_of_the_key(town, builds, tmp_path, monkeypatch):
    path, profile = two_bridges(town).save(), tmp_path / "speeds.toml"
    for kmh in (18, 9):
        profile.write_text(f"[speeds]\nresidential = {kmh}")
        assert crossing(path, profile=profile) == approx(720 / kmh, 0.01)
    for name in ("FORMAT_VERSION", "__version__"):
        monkeypatch.setattr(road_cache, name, "next")
        crossing(path, profile=profile)
    assert len(builds) == 4


def test_no_damage_changes_an_answer(town, builds, cache):
    path = two_bridges(town).save()
    expected = crossing(path)
    (stored,) = cache.glob("roads/*")
    good = stored.read_bytes()
    flips = [good[:i] + bytes([good[i] ^ 0x10]) + good[i + 1 :] for i in range(0, len(good), 131)]
    for damaged in (b"", b"junk", good[: len(good) // 2], *flips):
        stored.write_bytes(damaged)
        assert crossing(path) == expected
    assert len(builds) > len(flips) / 2
    rebuilt = len(builds)
    crossing(path)
    assert len(builds) == rebuilt


class Trap:
    def __init__(self, marker):
        self.marker = marker

    def __reduce__(self):
        return self.marker.touch, ()


def test_a_pickle_in_the_cache_is_not_run(town, builds, cache, tmp_path):
    path = two_bridges(town).save()
    crossing(path)
    (stored,) = cache.glob("roads/*")
    with zipfile.ZipFile(stored, "w") as archive, archive.open("edges.lonlat.npy", "w") as member:
        np.save(member, np.array([Trap(tmp_path / "ran")]))
    assert crossing(path) == approx(20, 0.01)
    assert not (tmp_path / "ran").exists()


def test_parallel_runs_leave_one_whole_file(town, cache):
    path = two_bridges(town).save()
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(crossing, [path] * 12)) == approx([20] * 12, 0.01)
    (stored,) = cache.glob("roads/*")
    with zipfile.ZipFile(stored) as archive:
        assert archive.testzip() is None


def test_a_cache_that_cannot_be_written_is_done_without(town, cache):
    cache.write_text("a file is in the way")
    assert crossing(two_bridges(town).save()) == approx(20, 0.01)


def test_the_cache_does_not_grow_for_ever(town, cache):
    for length in range(1, 24):
        town.road((0, 0), (0, 100 * length))
        rr.load_roads(town.save())
    assert len(list(cache.glob("roads/*"))) == 20
