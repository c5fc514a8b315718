"""All the lines that supplies can't be carried across, between a place and its road."""

import numpy as np
import shapely

from relief_routing.ingest.arrays import Floats, Ints, argmin_by_group
from relief_routing.ingest.earth import degree_metres, metres_between
from relief_routing.ingest.roads.closures.conditions import Conditions
from relief_routing.ingest.roads.closures.geometry import lines_between, simple_parts
from relief_routing.ingest.roads.graph.dividers import Divider, Dividers
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.messages import Message

_BESIDE_A_BRIDGE_M = 250.0  # how far to each side a shut bridge is taken to have water below it
_ON_THE_LINE_M = 2.0  # a place or a stop this near a line is on neither side of it


class Obstacles:
    """The map's dividers, the lines of closures that shut roads, and the gaps under shut bridges.

    An obstacle is known by the position of one of its straight segments, and -1 means none.
    """

    def __init__(self, edges: Edges, dividers: Dividers, conditions: Conditions) -> None:
        self._dividers = dividers
        drawn, owners = _closure_lines(conditions)
        gaps = _gaps(edges, np.flatnonzero(edges.bridge & ~conditions.passable))
        self._segments = np.concatenate([dividers.segments, drawn, gaps])
        self._closure = np.full(len(self._segments) + 1, -1)
        self._closure[len(dividers.line) :][: len(owners)] = owners
        self._is_shore = np.zeros(len(self._segments), dtype=bool)
        self._is_shore[: len(dividers.line)] = dividers.kind[dividers.line] == Divider.SHORE
        self._index = shapely.STRtree(lines_between(self._segments[:, 0], self._segments[:, 1]))

    def between(self, places: Floats, stops: Floats) -> Ints:
        """For each place, an obstacle on the straight line to its stop.

        A place across one shore is only drawn a little into the water, so it takes two to part it.
        """
        metres = metres_between(places, stops)
        far = np.flatnonzero(metres > 2 * _ON_THE_LINE_M)
        tip = (stops - places)[far] * (_ON_THE_LINE_M / metres[far, None])
        carries = lines_between(places[far] + tip, stops[far] - tip)
        carry, segment = self._index.query(carries, predicate="intersects")
        shores = np.bincount(carry, self._is_shore[segment], minlength=len(far))
        counts = ~self._is_shore[segment] | (shores[carry] > 1)
        carry, segment = carry[counts], segment[counts]
        first = argmin_by_group(carry, segment.astype(float))
        found = np.full(len(places), -1)
        found[far[carry[first]]] = segment[first]
        return found

    def closure_of(self, obstacles: Ints) -> Ints:
        """For each obstacle, the position of the closure whose line it is, or -1."""
        return self._closure[obstacles]

    def name(self, obstacle: int) -> Message:
        """What messages call an obstacle that is no closure."""
        dividers = self._dividers
        if obstacle >= len(dividers.line):
            lon, lat = self._segments[obstacle].mean(axis=0)
            return Message(
                "obstacle_shut_bridge",
                "the gap under the shut bridge at {lat:.5f}, {lon:.5f}",
                lat=lat,
                lon=lon,
            )
        line = dividers.line[obstacle]
        what = _CALLED[Divider(dividers.kind[line])]
        if name := dividers.names[line]:
            return Message("named_obstacle", "{what} ({name})", what=what, name=name)
        return what


_CALLED = {
    Divider.RIVER: Message("obstacle_river", "a river"),
    Divider.CANAL: Message("obstacle_canal", "a canal"),
    Divider.SHORE: Message("obstacle_water", "open water"),
    Divider.MOTORWAY: Message("obstacle_motorway", "a motorway"),
}


def _closure_lines(conditions: Conditions) -> tuple[Floats, Ints]:
    """The segments of the lines that shut roads, and the position of each one's closure."""
    lines = [
        (position, part)
        for position, closure in enumerate(conditions.closures)
        if closure.speed_factor == 0
        for part in simple_parts(closure.shape)
        if isinstance(part, shapely.LineString)
    ]
    points, line = shapely.get_coordinates([part for _, part in lines], return_index=True)
    first = np.flatnonzero(line[:-1] == line[1:])
    owners = np.array([position for position, _ in lines], dtype=np.int64)
    return np.stack([points[first], points[first + 1]], axis=1), owners[line[first]]


def _gaps(edges: Edges, bridges: Ints) -> Floats:
    """A line across the middle of each bridge. The map may lack the river that runs there."""
    start, end = edges.lonlat[edges.start[bridges]], edges.lonlat[edges.start[bridges + 1] - 1]
    middle, scale = (start + end) / 2, degree_metres(start)
    east, north = ((end - start) * scale).T
    across = np.column_stack([-north, east]) / np.maximum(np.hypot(east, north), 1e-9)[:, None]
    reach = across * _BESIDE_A_BRIDGE_M / scale
    return np.stack([middle - reach, middle + reach], axis=1)
