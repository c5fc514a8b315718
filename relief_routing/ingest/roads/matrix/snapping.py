"""Decide where the truck stops for each place.

The spot is chosen as if there were no closures, so that a place which is cut off stays cut off
instead of moving to an open road on the other side.
"""

import heapq
from dataclasses import dataclass

import numpy as np
import shapely

from relief_routing.ingest.arrays import Floats, Ints, Mask, least_of_each
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.closures.geometry import lines_between
from relief_routing.ingest.roads.graph.components import SCRAP_M, circuit_metres, sound_edges
from relief_routing.ingest.roads.graph.spatial_index import Spots
from relief_routing.ingest.roads.state import Roads

_PAST_A_SCRAP_M = 300.0  # how much further off a real road may be than a scrap, and still win
_ROUND_THE_WATER_M = 50.0  # how much further off a dry road may be than a flooded one
_TO_THE_CORNER_M = 200.0  # how far supplies are carried along a one-way street with no way out


@dataclass(frozen=True)
class Stops:
    """By place: its spot, and what keeps a truck from using it. Closures go by position, or -1."""

    spots: Spots
    too_far: Mask
    covered_by: Ints  # the place itself
    barred_by: Ints  # its spot, or the ground between the two

    @property
    def usable(self) -> Mask:
        return ~self.too_far & (self.covered_by < 0) & (self.barred_by < 0)


def snap(roads: Roads, lonlat: Floats, max_metres: float, depots: int = 0) -> Stops:
    """The stop for each place, of which the first few may be depots."""
    spots = _nearest_spots(roads, lonlat, max_metres, depots)
    conditions = roads.conditions
    covered_by = conditions.flooded_by(np.asarray(shapely.points(lonlat)))
    water = conditions.flooded_by(lines_between(lonlat, spots.lonlat))
    wet = np.flatnonzero((water >= 0) & (covered_by < 0) & (spots.metres <= max_metres))
    moved, dry_spots = _dry_spots(roads, lonlat[wet], spots.metres[wet], max_metres)
    spots.put(wet[moved], dry_spots)
    water[wet[moved]] = -1
    barred_by = np.where(water >= 0, water, conditions.shut_by(spots.edge, spots.fraction))
    stops = Stops(spots, spots.metres > max_metres, covered_by, barred_by)
    if roads.closures:
        _move_out_of_traps(roads, lonlat, stops, max_metres)
    return stops


def _nearest_spots(roads: Roads, lonlat: Floats, max_metres: float, depots: int) -> Spots:
    """The nearest real street, unless a scrap is much nearer or is one that a depot is on."""
    spots = roads.streets.nearest(lonlat)
    if roads.scraps is None:
        return spots
    scrap, circuit = roads.scraps.nearest(lonlat), roads.prepared.circuit
    tiny = circuit_metres(roads.edges, circuit)[scrap.edge] < SCRAP_M[0]
    handicap = np.where(tiny, _PAST_A_SCRAP_M, _PAST_A_SCRAP_M / 2) * (spots.metres <= max_metres)
    wins = scrap.metres + handicap < spots.metres
    with_depot = circuit[scrap.edge[:depots][wins[:depots]]]
    wins |= np.isin(circuit[scrap.edge], with_depot[with_depot >= 0]) & (
        scrap.metres < spots.metres
    )
    spots.put(wins, scrap.take(wins))
    return spots


def _dry_spots(
    roads: Roads, lonlat: Floats, nearest_m: Floats, max_metres: float
) -> tuple[Ints, Spots]:
    """The places that have open road nearly as near, over dry ground, and the spots on it."""
    place, spots = roads.streets.candidates(lonlat, _ROUND_THE_WATER_M)
    good = np.flatnonzero(
        (spots.metres <= np.minimum(nearest_m[place] + _ROUND_THE_WATER_M, max_metres))
        & (roads.conditions.flooded_by(lines_between(lonlat[place], spots.lonlat)) < 0)
        & (roads.conditions.shut_by(spots.edge, spots.fraction) < 0)
    )
    best = good[least_of_each(place[good], spots.metres[good])]
    return place[best], spots.take(best)


def _move_out_of_traps(roads: Roads, lonlat: Floats, stops: Stops, max_metres: float) -> None:
    """A closure can leave a one-way street with no way in or out. Stop at its open corner."""
    edges, spots = roads.edges, stops.spots
    sound = sound_edges(edges, roads.circuit)
    for place in np.flatnonzero(stops.usable & ~sound[spots.edge]).tolist():
        corner = _corner(roads, sound, spots.edge[place], spots.fraction[place])
        if corner is not None:
            edge, end = divmod(corner, 2)
            position = edges.lonlat[edges.start[edge + end] - end]
            metres = metres_between(lonlat[place], position)
            if metres <= max_metres:
                spots.put(place, Spots(*map(np.asarray, (edge, end, position, metres))))


def _corner(roads: Roads, sound: Mask, edge: int, fraction: float) -> int | None:
    """A sound arc that starts at the nearest junction, on foot along open road.

    None if there is no such junction nearby, or if the truck can drive that way and back itself.
    """
    edges, ends = roads.edges, roads.edges.ends.ravel()
    two_way, clear = edges.two_way, roads.conditions.clear
    walks = [
        (abs(end - fraction) * edges.metres[edge], not two_way[edge], int(edges.ends[edge, end]))
        for end in (0, 1)
        if np.isfinite(roads.conditions.effort(np.array([edge]), fraction, end)[0])
    ]
    seen = set()
    heapq.heapify(walks)
    while walks and walks[0][0] <= _TO_THE_CORNER_M:
        metres, one_way, junction = heapq.heappop(walks)
        if junction in seen:
            continue
        seen.add(junction)
        for arc in np.flatnonzero(ends == junction).tolist():
            step = arc // 2
            if sound[step] and edges.stoppable[step]:
                return int(arc) if one_way else None
            if clear[step]:
                onward = (metres + edges.metres[step], one_way or not two_way[step])
                heapq.heappush(walks, (*onward, int(ends[arc ^ 1])))
    return None
