"""Snap each place to the roads: decide at which point of road the truck stops for it.

The point is chosen as if no road were shut. So a place that is cut off stays cut off, and is not
moved to an open road on the other side. It is then moved in three cases only: to its own side of a
river or another obstacle, to a dry road that is nearly as near, and out of a one-way street that a
closure has made a dead end. It is the same for every vehicle.
"""

import heapq
from dataclasses import dataclass

import numpy as np
import shapely

from relief_routing.ingest.arrays import Floats, Ints, Mask, argmin_by_group
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.closures.geometry import lines_between
from relief_routing.ingest.roads.graph.components import (
    FRAGMENT_M,
    component_metres,
    in_large_component,
)
from relief_routing.ingest.roads.graph.spatial_index import RoadPoints
from relief_routing.ingest.roads.state import Roads

_PAST_A_FRAGMENT_M = 300.0  # a street is preferred to a fragment that is up to this much nearer
_ON_ITS_OWN_SIDE_M = 500.0  # how much further to look, if the nearest road is across a river
_ROUND_THE_WATER_M = 50.0  # a dry road is preferred to a flooded one that is up to this much nearer
_TO_THE_CORNER_M = 200.0  # how far supplies are carried along a one-way street with no way out


@dataclass(frozen=True)
class Stops:
    """For each place: the point of road where a truck stops, and what keeps it from doing so.

    A closure is given as its position in `Roads.closures`, and -1 means none.
    """

    points: RoadPoints
    too_far: Mask  # from any road
    covered_by: Ints  # the closure over the place itself
    blocked_by: Ints  # the closure over its point of road, or over the ground between the two
    across: Ints  # any other of `Roads.obstacles` between the two, or -1

    @property
    def usable(self) -> Mask:
        return ~self.too_far & (self.covered_by < 0) & (self.blocked_by < 0) & (self.across < 0)


def snap(roads: Roads, lonlat: Floats, max_metres: float, depots: int = 0) -> Stops:
    """The stop for each position. The first `depots` of them are depots.

    A place that is more than `max_metres` from its point of road is marked as too far.
    """
    points = _nearest_points(roads, lonlat, max_metres, depots)
    conditions, obstacles = roads.conditions, roads.obstacles
    covered_by = conditions.closed_area_touching(np.asarray(shapely.points(lonlat)))
    is_free = (covered_by < 0) & (points.metres <= max_metres)

    across = obstacles.between(lonlat, points.lonlat)
    # A closure that is drawn along a place's own road leaves it cut off.
    on_its_road = (obstacles.closure_of(across) >= 0) & (
        conditions.shut_by(points.edge, points.fraction) >= 0
    )
    parted = np.flatnonzero((across >= 0) & is_free & ~on_its_road)
    across[_move(roads, lonlat, points, parted, _ON_ITS_OWN_SIDE_M, max_metres, dry=False)] = -1

    water = conditions.closed_area_touching(lines_between(lonlat, points.lonlat))
    wet = np.flatnonzero((water >= 0) & is_free)
    moved = _move(roads, lonlat, points, wet, _ROUND_THE_WATER_M, max_metres, dry=True)
    water[moved] = across[moved] = -1

    causes = [water, conditions.shut_by(points.edge, points.fraction), obstacles.closure_of(across)]
    blocked_by = np.select([cause >= 0 for cause in causes], causes, -1)
    across[blocked_by >= 0] = -1
    stops = Stops(points, points.metres > max_metres, covered_by, blocked_by, across)
    if roads.has_shut_roads:
        _move_out_of_dead_ends(roads, lonlat, stops, max_metres)
    return stops


def _nearest_points(roads: Roads, lonlat: Floats, max_metres: float, depots: int) -> RoadPoints:
    """The nearest street of a large component, or else the nearest fragment.

    The fragment is taken if it is much nearer, if it is nearer and the street is too far, or if it
    is nearer and a depot is on it.
    """
    points = roads.streets.nearest(lonlat)
    if roads.fragments is None:
        return points
    fragment, component = roads.fragments.nearest(lonlat), roads.prepared.component
    tiny = component_metres(roads.edges, component)[fragment.edge] < FRAGMENT_M[0]
    penalty_m = np.where(tiny, _PAST_A_FRAGMENT_M, _PAST_A_FRAGMENT_M / 2)
    penalty_m[points.metres > max_metres] = 0
    wins = fragment.metres + penalty_m < points.metres
    with_depot = component[fragment.edge[:depots][wins[:depots]]]
    has_depot = np.isin(component[fragment.edge], with_depot[with_depot >= 0])
    wins |= has_depot & (fragment.metres < points.metres)
    points.put(wins, fragment.take(wins))
    return points


def _move(
    roads: Roads,
    lonlat: Floats,
    points: RoadPoints,
    places: Ints,
    further_m: float,
    max_metres: float,
    *,
    dry: bool,
) -> Ints:
    """Give these places the nearest street with no obstacle between, and return those that moved.

    It may be up to `further_m` further off than their point. A `dry` one is open, and has no closed
    area between either.
    """
    which, others = roads.streets.candidates(lonlat[places], further_m)
    place = places[which]
    good = others.metres <= np.minimum(points.metres[place] + further_m, max_metres)
    good &= roads.obstacles.between(lonlat[place], others.lonlat) < 0
    if dry:
        conditions = roads.conditions
        good &= conditions.closed_area_touching(lines_between(lonlat[place], others.lonlat)) < 0
        good &= conditions.shut_by(others.edge, others.fraction) < 0
    best = np.flatnonzero(good)[argmin_by_group(place[good], others.metres[good])]
    points.put(place[best], others.take(best))
    return np.asarray(place[best])


def _move_out_of_dead_ends(roads: Roads, lonlat: Floats, stops: Stops, max_metres: float) -> None:
    """Move each stop in a one-way street that a closure left with no way in or out.

    The truck stops at the street's open corner instead, if that is near enough.
    """
    edges, points = roads.edges, stops.points
    in_large = in_large_component(edges, roads.component)
    for place in np.flatnonzero(stops.usable & ~in_large[points.edge]).tolist():
        corner = _corner(roads, in_large, points.edge[place], points.fraction[place])
        if corner is not None:
            edge, end = divmod(corner, 2)
            position = edges.lonlat[edges.start[edge + end] - end]
            metres = metres_between(lonlat[place], position)
            if metres <= max_metres:
                points.put(place, RoadPoints(*map(np.asarray, (edge, end, position, metres))))


def _corner(roads: Roads, in_large: Mask, edge: int, fraction: float) -> int | None:
    """Walk along open road from a point to the nearest junction with a large component.

    `in_large` says which edges are in such a component. Returns an arc of it that starts at the
    junction. Returns None if there is no such junction nearby, or if the walk was all on two-way
    roads, since the truck can then drive there and back itself.
    """
    edges, ends = roads.edges, roads.edges.ends.ravel()
    two_way, passable = edges.two_way, roads.conditions.passable
    walks = [
        (abs(end - fraction) * edges.metres[edge], not two_way[edge], int(edges.ends[edge, end]))
        for end in (0, 1)
        if np.isfinite(roads.conditions.relative_time(np.array([edge]), fraction, end)[0])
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
            if in_large[step] and edges.stoppable[step]:
                return int(arc) if one_way else None
            if passable[step]:
                onward = (metres + edges.metres[step], one_way or not two_way[step])
                heapq.heappush(walks, (*onward, int(ends[arc ^ 1])))
    return None
