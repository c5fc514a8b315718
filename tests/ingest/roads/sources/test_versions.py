"""Merged and history files, in which the newest version of each object decides."""

import json
from xml.etree import ElementTree

import osmium
import pytest
from pytest import approx

import relief_routing as rr
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.osm_data import Area
from tests.ingest.roads.maps import at, two_bridges

POINTS = at((-100, 0), (-100, 200))
NEAR_S, ROUND_S = 40, 240  # by each bridge, without the turns
DELETED = {"visible": "false", "tags": {}}


def written(town, elements, form):
    if form == "json":
        path = town.folder / "merged.json"
        path.write_text(json.dumps({"elements": elements}))
        return path
    path = town.save(elements)
    tree = ElementTree.parse(path)
    for element, given in zip(tree.getroot(), elements, strict=True):
        element.attrib |= {k: str(given[k]) for k in ("version", "visible", "action") if k in given}
    tree.write(path)
    if form == "xml":
        return path
    with osmium.SimpleWriter(path.with_suffix(".osh.pbf")) as writer:
        osmium.apply(path, writer)
    return path.with_suffix(".osh.pbf")


def seconds(town, kind, old, new, form, order=1, versions=(1, 2)):
    """The drive, where the near bridge, its middle node or a restriction is there twice."""
    two_bridges(town)
    town.ways[2][0].insert(1, middle := town.node((0, 100)))
    if kind == "relation":
        town.restrict("no_left_turn", 1, (0, 0), 3)
    changed, elements = (kind, {"way": 3, "node": middle, "relation": 1}[kind]), []
    for each in town.elements():
        if (each["type"], each["id"]) == changed:
            copies = [each | {"version": v} | c for v, c in zip(versions, (old, new), strict=True)]
            elements += copies[::order]
        else:
            elements.append(each)
    return rr.load_roads(written(town, elements, form)).travel_times(POINTS)[0, 1]


BLOCK = {"tags": {"barrier": "block"}}
FAR_WEST = dict(zip(("lon", "lat"), at((-300, 100))[0].tolist(), strict=True))
CHANGES = {
    "way deleted": ("way", {}, DELETED | {"nodes": []}, ROUND_S),
    "way restored": ("way", DELETED, {}, NEAR_S),
    "way retagged": ("way", {}, {"tags": {"man_made": "pier"}}, ROUND_S),
    "way destroyed": ("way", {}, {"tags": {"highway": "road", "damage:irma": "total"}}, ROUND_S),
    "way untagged": ("way", {}, {"tags": {}}, ROUND_S),
    "node deleted": ("node", {}, DELETED, ROUND_S),
    "node moved away": ("node", {}, FAR_WEST, NEAR_S + 43),
    "node moved back": ("node", FAR_WEST, {}, NEAR_S),
    "barrier added": ("node", {}, BLOCK, ROUND_S),
    "barrier removed": ("node", BLOCK, {}, NEAR_S),
    "restriction restored": ("relation", DELETED, {}, ROUND_S),
    "restriction deleted": ("relation", {}, DELETED, NEAR_S),
    "restriction retagged": ("relation", {}, {"tags": {"type": "route"}}, NEAR_S),
}


@pytest.mark.parametrize(("form", "order"), [("xml", -1), ("pbf", 1), ("json", -1)])
@pytest.mark.parametrize("change", CHANGES)
def test_the_newest_version_decides(town, change, form, order):
    *edit, expected = CHANGES[change]
    assert expected - 0.1 <= seconds(town, *edit, form, order) < expected + 16


@pytest.mark.parametrize("form", ["xml", "json"])
@pytest.mark.parametrize(
    "change", ["way deleted", "way retagged", "node moved away", "barrier added"]
)
def test_without_versions_the_last_copy_decides(town, change, form):
    *edit, expected = CHANGES[change]
    assert expected <= seconds(town, *edit, form, versions=(0, 0)) < expected + 16


@pytest.mark.parametrize("kind", ["way", "node"])
def test_what_was_deleted_in_an_editor_is_gone(town, kind):
    two_bridges(town).ways[2][0].insert(1, middle := town.node((0, 100)))
    gone = (kind, 3 if kind == "way" else middle)
    elements = [
        each | {"action": "delete" if (each["type"], each["id"]) == gone else "modify"}
        for each in town.elements()
    ]
    times = rr.load_roads(written(town, elements, "xml")).travel_times(POINTS)
    assert times[0, 1] == approx(ROUND_S + 8, abs=8)


def test_a_clip_drops_a_way_whose_newest_version_lies_outside_it(town):
    two_bridges(town).road((90_000, 0), (90_000, 50))
    *others, moved = town.elements()
    path = written(town, [moved | {"id": 3, "version": 2}, *others], "pbf")
    box = Box.around(POINTS).widened(2000)
    assert road_file(path).read(Area(box, box)).way_ids.tolist() == [1, 2, 4]
