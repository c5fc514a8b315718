"""How much of the map is needed around some places, and whether a cut has left out a detour."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from relief_routing.ingest.roads.arrays import Floats, Ints, least_of_each
from relief_routing.ingest.roads.earth import Box
from relief_routing.ingest.roads.roads import Roads
from relief_routing.ingest.roads.snapping import snap
from relief_routing.ingest.roads.sources.osm_data import Area

_LEAST_MARGIN_M = 3000.0
_LARGEST_FIRST_MARGIN_M = 10_000.0
_MAIN_ROADS_BEYOND_M = 15_000.0
_GROWTH = 3


def areas_around(box: Box) -> Iterator[Area]:
    """Ever wider areas around a box, up to the whole Earth."""
    margin = float(np.clip(box.sides_m.max() / 4, _LEAST_MARGIN_M, _LARGEST_FIRST_MARGIN_M))
    while True:
        core = box.widened(margin).rounded_out()
        yield Area(core, core.widened(_MAIN_ROADS_BEYOND_M).rounded_out())
        if core == (-180, -90, 180, 90):
            return
        margin *= _GROWTH


def may_lack_a_detour(roads: Roads, lonlat: Floats, max_metres: float) -> bool:
    """Whether two places with no way between them might have one along roads that were cut away.

    Such a way would lead out of the area from the one place, and into the area to the other.
    """
    if roads.complete_within is None:
        return False
    stops = snap(roads, lonlat, max_metres)
    usable = stops.spots.take(stops.usable)
    group = np.where(roads.circuit[usable.edge] >= 0, roads.circuit[usable.edge], -1 - usable.edge)
    samples = usable.take(least_of_each(group, usable.metres))
    if len(samples.edge) < 2:
        return False
    edges, state_arc = roads.edges, roads.turns.state_arc
    low, high = edges.bounds()
    outside = ~(roads.complete_within.holds(low) & roads.complete_within.holds(high))
    links = roads.turns.links(roads.conditions.arc_seconds)
    reverse = links.T.tocsr()
    ahead, behind = [], []
    for edge, fraction in zip(samples.edge, samples.fraction, strict=True):
        arcs = np.array([2 * edge, 2 * edge + 1])
        leaving = arcs[np.isfinite(roads.conditions.seconds(arcs, fraction, 1.0 - arcs % 2))]
        arriving = arcs[np.isfinite(roads.conditions.seconds(arcs, arcs % 2 * 1.0, fraction))]
        onward = roads.turns.head[np.isin(roads.turns.tail, leaving)]
        ahead.append(_reach(links, np.union1d(onward, leaving), state_arc))
        behind.append(_reach(reverse, arriving, state_arc))
    leads_out = np.array([outside[arcs // 2].any() for arcs in ahead])
    leads_in = np.array([outside[arcs // 2].any() for arcs in behind])
    return any(
        not np.isin(ahead[origin], behind[destination]).any()
        for origin in np.flatnonzero(leads_out)
        for destination in np.flatnonzero(leads_in)
        if origin != destination
    )


def _reach(links: csr_array, states: Ints, state_arc: Ints) -> Ints:
    """The arcs of all the states that these lead to."""
    reached = np.zeros(len(state_arc), dtype=bool)
    for state in states:
        if not reached[state]:
            reached[breadth_first_order(links, state, return_predecessors=False)] = True
    return state_arc[reached]
