"""Driving between stops that lie part-way along edges: the times, and the arcs driven."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, matches
from relief_routing.ingest.roads.graph.costs import as_cost, to_seconds
from relief_routing.ingest.roads.matrix.snapping import Stops
from relief_routing.ingest.roads.routing.metric import Ends
from relief_routing.ingest.roads.routing.table import cost_table
from relief_routing.ingest.roads.state import Roads

_AT_JUNCTION_M = 0.05


class Drive(NamedTuple):
    """Arcs driven one after another, each between two fractions of its edge."""

    arc: Ints
    begin: Floats
    end: Floats


class _StopNodes(NamedTuple):
    """The arcs on which a truck can stand at each place, sorted by place."""

    place: Ints
    arc: Ints
    fraction: Floats


class StopPaths:
    """A truck may arrive at a stop in one direction and leave in the other."""

    def __init__(self, roads: Roads, stops: Stops) -> None:
        self._roads = roads
        self._places = len(stops.usable)
        self._stop_nodes = _stop_nodes(roads, stops)
        self._departures, self._leaves_from = self._first_states()
        self._arrivals, self._arrives_at = self._last_states()

    def seconds(self) -> Floats:
        """Between every two places: zero to itself, and inf where there is no way."""
        table = cost_table(self._roads.metric, self._departures, self._arrivals, self._places)
        here, there, cost = self._along_one_arc
        np.minimum.at(table, (self._stop_nodes.place[here], self._stop_nodes.place[there]), cost)
        np.fill_diagonal(table, 0)
        to_seconds(table)
        table /= self._roads.speed_factor
        return table

    def drive(self, origin: int, destination: int) -> Drive | None:
        """What is driven between two places in the time that `seconds` gives."""
        berths = self._stop_nodes
        sources = self._departures.of(origin, origin + 1)
        targets = self._arrivals.of(destination, destination + 1)
        path = self._roads.finder.find(sources, targets)
        here, there, cost = self._along_one_arc
        direct = np.flatnonzero(
            (berths.place[here] == origin) & (berths.place[there] == destination)
        )
        if len(direct) and (path is None or cost[direct].min() <= path.cost):
            best = direct[[cost[direct].argmin()]]
            return Drive(berths.arc[here[best]], *berths.fraction[[here[best], there[best]]])
        if path is None:
            return None
        first = self._leaves_from[np.searchsorted(self._departures.place, origin) + path.source]
        last = self._arrives_at[np.searchsorted(self._arrivals.place, destination) + path.target]
        arc = np.insert(self._roads.turns.state_arc[path.nodes], 0, berths.arc[first])
        begin, end = arc % 2 * 1.0, 1.0 - arc % 2
        begin[0], end[-1] = berths.fraction[[first, last]]
        return Drive(arc, begin, end)

    def _first_states(self) -> tuple[Ends, Ints]:
        """Leaving a berth, the truck drives to the end of its arc and makes any legal turn."""
        place, arc, fraction = self._stop_nodes
        turns = self._roads.turns
        to_the_end = as_cost(self._roads.conditions.seconds(arc, fraction, 1.0 - arc % 2))
        berth, turn = matches(arc, turns.tail)
        return Ends(place[berth], turns.head[turn], to_the_end[berth] + turns.cost[turn]), berth

    def _last_states(self) -> tuple[Ends, Ints]:
        place, arc, fraction = self._stop_nodes
        state_arc = self._roads.turns.state_arc
        from_the_start = as_cost(self._roads.conditions.seconds(arc, arc % 2 * 1.0, fraction))
        by_arc = np.argsort(state_arc, kind="stable")
        berth, state = matches(arc, state_arc[by_arc])
        return Ends(place[berth], by_arc[state], from_the_start[berth]), berth

    @cached_property
    def _along_one_arc(self) -> tuple[Ints, Ints, Floats]:
        """Pairs of berths of which the second lies ahead on the same arc, and the cost."""
        _, arc, fraction = self._stop_nodes
        by_arc = np.argsort(arc)
        here, there = matches(arc, arc[by_arc])
        there = by_arc[there]
        cost = as_cost(self._roads.conditions.seconds(arc[here], fraction[here], fraction[there]))
        ahead = (fraction[there] - fraction[here]) * (1 - 2 * (arc[here] % 2)) >= 0
        possible = ahead & np.isfinite(cost)
        return here[possible], there[possible], cost[possible]


def _stop_nodes(roads: Roads, stops: Stops) -> _StopNodes:
    """Both arcs of a spot's edge. A spot at an open junction is on every edge that meets there."""
    edges = roads.edges
    place = np.flatnonzero(stops.usable)
    edge, fraction = stops.spots.edge[place], stops.spots.fraction[place]
    end = np.round(fraction).astype(np.int64)
    junction = edges.ends[edge, end]
    at_junction = np.abs(fraction - end) * edges.metres[edge] <= _AT_JUNCTION_M
    at_junction &= (edges.junction_delay_s[junction] < np.inf) & ~edges.junction_private[junction]

    meeting = np.flatnonzero(np.isin(edges.ends, junction[at_junction]))
    meeting = meeting[np.argsort(edges.ends.flat[meeting])]
    corner, met = matches(junction[at_junction], edges.ends.flat[meeting])
    place = np.concatenate([place[~at_junction], place[at_junction][corner]]).repeat(2)
    edge = np.concatenate([edge[~at_junction], meeting[met] // 2])
    fraction = np.concatenate([fraction[~at_junction], meeting[met] % 2], dtype=float).repeat(2)

    arc = np.column_stack([2 * edge, 2 * edge + 1]).ravel()
    drivable = np.flatnonzero(np.isfinite(edges.seconds.flat[arc]))
    order = drivable[np.argsort(place[drivable], kind="stable")]
    return _StopNodes(place[order], arc[order], fraction[order])
