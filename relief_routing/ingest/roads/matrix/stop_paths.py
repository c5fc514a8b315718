"""Driving between stops that lie part-way along edges: the times, and the arcs driven."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, matching_pairs
from relief_routing.ingest.roads.graph.costs import as_cost, to_seconds
from relief_routing.ingest.roads.matrix.snapping import Stops
from relief_routing.ingest.roads.routing.metric import Ends
from relief_routing.ingest.roads.routing.table import cost_table
from relief_routing.ingest.roads.state import Roads

_AT_JUNCTION_M = 0.05  # a stop this near a junction is at the junction


class Drive(NamedTuple):
    """Arcs driven one after another, each between two fractions of its edge."""

    arc: Ints
    begin: Floats
    end: Floats


class _StopNodes(NamedTuple):
    """Each way in which a truck can stand at a place: on which arc, and where on its edge.

    Most places have two stop nodes, one for each direction of the road. They are sorted by place.
    """

    place: Ints
    arc: Ints
    fraction: Floats


class StopPaths:
    """The quickest drives between the usable stops.

    A truck may arrive at a stop in one direction and leave in the other, at no cost.
    """

    def __init__(self, roads: Roads, stops: Stops) -> None:
        self._roads = roads
        self._places = len(stops.usable)
        self._stop_nodes = _stop_nodes(roads, stops)
        self._departures, self._leaves_from = self._first_states()
        self._arrivals, self._arrives_at = self._last_states()

    def seconds(self) -> Floats:
        """The travel time from each place to each other: 0 to itself, inf if there is no way."""
        table = cost_table(self._roads.metric, self._departures, self._arrivals, self._places)
        here, there, cost = self._along_one_arc
        np.minimum.at(table, (self._stop_nodes.place[here], self._stop_nodes.place[there]), cost)
        np.fill_diagonal(table, 0)
        to_seconds(table)
        table /= self._roads.speed_factor
        return table

    def drive(self, origin: int, destination: int) -> Drive | None:
        """The drive between two places whose time `seconds` gives, or None if there is no way."""
        nodes = self._stop_nodes
        sources = self._departures.of(origin, origin + 1)
        targets = self._arrivals.of(destination, destination + 1)
        path = self._roads.finder.find(sources, targets)
        here, there, cost = self._along_one_arc
        direct = np.flatnonzero((nodes.place[here] == origin) & (nodes.place[there] == destination))
        if len(direct) and (path is None or cost[direct].min() <= path.cost):
            best = direct[[cost[direct].argmin()]]
            return Drive(nodes.arc[here[best]], *nodes.fraction[[here[best], there[best]]])
        if path is None:
            return None
        first = self._leaves_from[np.searchsorted(self._departures.place, origin) + path.source]
        last = self._arrives_at[np.searchsorted(self._arrivals.place, destination) + path.target]
        arc = np.insert(self._roads.turns.state_arc[path.nodes], 0, nodes.arc[first])
        begin, end = arc % 2 * 1.0, 1.0 - arc % 2
        begin[0], end[-1] = nodes.fraction[[first, last]]
        return Drive(arc, begin, end)

    def _first_states(self) -> tuple[Ends, Ints]:
        """The states at which a search from each place starts, and the stop node of each.

        From a stop node, the truck drives to the end of its arc and makes any legal turn.
        """
        place, arc, fraction = self._stop_nodes
        turns = self._roads.turns
        to_the_end = as_cost(self._roads.conditions.seconds(arc, fraction, 1.0 - arc % 2))
        node, turn = matching_pairs(arc, turns.tail)
        return Ends(place[node], turns.head[turn], to_the_end[node] + turns.cost[turn]), node

    def _last_states(self) -> tuple[Ends, Ints]:
        """The states at which a search to each place ends, and the stop node of each.

        From such a state, the truck drives from the start of the arc to the stop node.
        """
        place, arc, fraction = self._stop_nodes
        state_arc = self._roads.turns.state_arc
        from_the_start = as_cost(self._roads.conditions.seconds(arc, arc % 2 * 1.0, fraction))
        by_arc = np.argsort(state_arc, kind="stable")
        node, state = matching_pairs(arc, state_arc[by_arc])
        return Ends(place[node], by_arc[state], from_the_start[node]), node

    @cached_property
    def _along_one_arc(self) -> tuple[Ints, Ints, Floats]:
        """Pairs of stop nodes of which the second lies ahead on the same arc, and the cost."""
        _, arc, fraction = self._stop_nodes
        by_arc = np.argsort(arc)
        here, there = matching_pairs(arc, arc[by_arc])
        there = by_arc[there]
        cost = as_cost(self._roads.conditions.seconds(arc[here], fraction[here], fraction[there]))
        ahead = (fraction[there] - fraction[here]) * (1 - 2 * (arc[here] % 2)) >= 0
        possible = ahead & np.isfinite(cost)
        return here[possible], there[possible], cost[possible]


def _stop_nodes(roads: Roads, stops: Stops) -> _StopNodes:
    """Both arcs of a stop's edge. A stop at a plain junction is on every edge that meets there."""
    edges = roads.edges
    place = np.flatnonzero(stops.usable)
    edge, fraction = stops.points.edge[place], stops.points.fraction[place]
    end = np.round(fraction).astype(np.int64)
    junction = edges.ends[edge, end]
    at_junction = np.abs(fraction - end) * edges.metres[edge] <= _AT_JUNCTION_M
    at_junction &= (edges.junction_delay_s[junction] < np.inf) & ~edges.junction_private[junction]
    at_junction &= ~np.isin(junction, edges.ends.flat[edges.hazards.next_arc[~edges.hazards.along]])

    meeting = np.flatnonzero(np.isin(edges.ends, junction[at_junction]))
    meeting = meeting[np.argsort(edges.ends.flat[meeting])]
    corner, met = matching_pairs(junction[at_junction], edges.ends.flat[meeting])
    place = np.concatenate([place[~at_junction], place[at_junction][corner]]).repeat(2)
    edge = np.concatenate([edge[~at_junction], meeting[met] // 2])
    fraction = np.concatenate([fraction[~at_junction], meeting[met] % 2], dtype=float).repeat(2)

    arc = np.column_stack([2 * edge, 2 * edge + 1]).ravel()
    drivable = np.flatnonzero(np.isfinite(edges.seconds.flat[arc]))
    order = drivable[np.argsort(place[drivable], kind="stable")]
    return _StopNodes(place[order], arc[order], fraction[order])
