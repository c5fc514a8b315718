"""Large road networks, made up for measuring how time and memory grow."""

import numpy as np
from scipy.spatial import KDTree

from relief_routing.ingest.arrays import Floats, Ints, offsets
from relief_routing.ingest.roads.profile.rules import Tags
from relief_routing.ingest.roads.sources.osm_data import Member, OsmData, Restriction

_ID_STEP = 10**11
_ROADS_A_BORDER = 40


def tiled(city: OsmData, copies: int) -> OsmData:
    """Copies of a city in two rows, each joined to its neighbours by many roads."""
    low, high = np.nanquantile(city.lonlat, [0.001, 0.999], axis=0)
    shifts = [np.array(divmod(copy, 2)) * (high - low) for copy in range(copies)]
    lonlat = np.vstack([city.lonlat + shift for shift in shifts])
    node_ids = np.concatenate([city.node_ids + copy * _ID_STEP for copy in range(copies)])
    links = _links(city.lonlat, low, high, copies)
    counts = np.concatenate([np.tile(np.diff(city.way_start), copies), np.full(len(links) // 2, 2)])
    way_ids = [city.way_ids + copy * _ID_STEP for copy in range(copies)]
    link_tags: list[Tags] = [{"highway": "secondary"}] * (len(links) // 2)
    return OsmData(
        way_ids=np.concatenate([*way_ids, copies * _ID_STEP + np.arange(len(link_tags))]),
        way_tags=city.way_tags * copies + link_tags,
        way_start=offsets(counts),
        node_ids=np.concatenate([node_ids, node_ids[links]]),
        lonlat=np.vstack([lonlat, lonlat[links]]),
        node_tags={
            ref + copy * _ID_STEP: tags
            for copy in range(copies)
            for ref, tags in city.node_tags.items()
        },
        restrictions=[
            Restriction(
                kind, tuple(Member(k, ref + copy * _ID_STEP, role) for k, ref, role in members)
            )
            for copy in range(copies)
            for kind, members in city.restrictions
        ],
    )


def _links(lonlat: Floats, low: Floats, high: Floats, copies: int) -> Ints:
    """The vertices of the joining roads, two by two."""
    tree, steps = KDTree(np.nan_to_num(lonlat)), np.linspace(low, high, _ROADS_A_BORDER)
    links = [np.empty(0, dtype=np.int64)]
    for axis, apart in ((0, 2), (1, 1)):
        sides = [np.where(np.arange(2) == axis, limit, steps) for limit in (high, low)]
        pairs = np.column_stack([tree.query(side)[1] for side in sides])
        for copy in range(0, copies - apart, 3 - apart):
            links.append((pairs + np.array([copy, copy + apart]) * len(lonlat)).ravel())
    return np.concatenate(links)


def grid(junctions: int) -> OsmData:
    """One unbroken square grid of two-way streets, every tenth a main road: the worst case."""
    side = round(junctions**0.5)
    node = np.arange(side * side).reshape(side, side)
    vertices = np.concatenate([node.ravel(), node.T.ravel()])
    return OsmData(
        way_ids=np.arange(2 * side) + 1,
        way_tags=[{"highway": "residential" if way % 10 else "primary"} for way in range(2 * side)],
        way_start=np.arange(2 * side + 1) * side,
        node_ids=vertices + 1,
        lonlat=np.column_stack(np.divmod(vertices, side)) / 1000,
        node_tags={},
    )
