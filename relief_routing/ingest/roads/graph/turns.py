"""The edge-based graph that is searched: its nodes are arcs, and its links are turns.

Unlike a graph of junctions, it can give a turn a cost or forbid it. Its nodes are called states.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from relief_routing.ingest.arrays import Floats, Ints, matching_pairs
from relief_routing.ingest.roads.graph.costs import AVOID, as_cost
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.hazard_table import HazardTable
from relief_routing.ingest.roads.graph.restrictions import apply_restrictions, restricted_paths
from relief_routing.ingest.roads.profile.hazards import (
    HEAVY_ABOVE_T,
    Effect,
    Hazard,
    Kind,
    VehicleSize,
)
from relief_routing.ingest.roads.sources.osm_data import Restriction

_SHARPEST_TURN_S = 7.5
_U_TURN_S = 20.0
_COST_OF_EFFECT = AVOID * np.array([0, 0, 1, 16, 256])


@dataclass(frozen=True, kw_only=True)
class Turns:
    """Turns between states, sorted by the state that they leave.

    State `s` is a truck at the start of arc `state_arc[s]`. The first states are the arcs
    themselves. The rest are copies that remember being part-way through a restriction.
    """

    state_arc: Ints
    tail: Ints  # by turn: the state that it leaves
    head: Ints  # by turn: the state that it enters
    cost: Floats  # of the turn alone

    def weights(self, arc_seconds: Floats) -> Floats:
        """For each turn, the cost of driving the arc before it and then turning."""
        return as_cost(arc_seconds.ravel())[self.state_arc[self.tail]] + self.cost

    def avoiding(self, hazards: HazardTable, size: VehicleSize, trespassing: bool) -> Self:
        """These turns, with the cost of passing a hazard or of entering a road that has one.

        A turn through a hazard that shuts it is impossible, unless the vehicle is `trespassing`.
        A road with such a hazard is shut by `Conditions`, since that may hold for only a part.
        """
        effects = hazards.effects(size)
        if effects.max(initial=0) < Effect.AVOIDED:
            return self
        before, after = self.arcs()
        on_arc = np.zeros(len(self.state_arc), effects.dtype)
        np.maximum.at(on_arc, hazards.arc[hazards.along], effects[hazards.along])
        entered = np.where(on_arc[after] > on_arc[before], on_arc[after], 0)
        rows, turns = hazards.on_turns(before, after)
        passed = np.zeros_like(entered)
        np.maximum.at(passed, turns, effects[rows])
        cost = self.cost + _COST_OF_EFFECT[np.maximum(entered, passed)]
        if not trespassing:
            cost[passed == Effect.SHUT] = np.inf
        return replace(self, cost=cost)

    def arcs(self) -> tuple[Ints, Ints]:
        """For each turn, the arc before it and the arc after it."""
        return self.state_arc[self.tail], self.state_arc[self.head]

    def links(self, arc_seconds: Floats) -> csr_array:
        """The adjacency matrix of the states, without shut turns or those out of shut arcs."""
        usable = np.isfinite(arc_seconds.ravel())[self.state_arc[self.tail]]
        usable &= np.isfinite(self.cost)
        pairs = self.tail[usable], self.head[usable]
        return csr_array((np.ones(len(pairs[0])), pairs), shape=(len(self.state_arc),) * 2)


def build_turns(edges: Edges, restrictions: list[Restriction]) -> Turns:
    """Every turn that a light truck may make, with its cost."""
    arcs = np.flatnonzero(np.isfinite(edges.seconds))
    leaving = arcs[np.argsort(edges.ends.flat[arcs], kind="stable")]
    arriving, onward = matching_pairs(edges.ends.flat[arcs ^ 1], edges.ends.flat[leaving])
    before, after = arcs[arriving], leaving[onward]
    cost = _turn_costs(edges, before, after)
    possible = np.isfinite(cost)
    before, after, cost = before[possible], after[possible], cost[possible]
    state_arc, turn, tail, head = apply_restrictions(
        restricted_paths(edges, [each for each in restrictions if not each.heavy_only]),
        before,
        after,
        2 * len(edges),
    )
    return Turns(
        state_arc=state_arc.astype(np.int32),
        tail=tail.astype(np.int32),
        head=head.astype(np.int32),
        cost=cost[turn],
    )


def bans_for_lorries(edges: Edges, turns: Turns, restrictions: list[Restriction]) -> HazardTable:
    """The turns at a node that only heavy vehicles may not make."""
    rules = restricted_paths(edges, [each for each in restrictions if each.heavy_only])
    before, after = turns.arcs()
    near = np.isin(before, [path[0] for path in (*rules.banned, *rules.only_next)])
    pairs = set(zip(before[near].tolist(), after[near].tolist(), strict=True))
    banned = np.array(sorted(pair for pair in pairs if not rules.allow(pair))).reshape(-1, 2)
    ban = Hazard(Kind.NO_LORRIES, HEAVY_ABOVE_T)
    return HazardTable.of(banned[:, 0], [ban], next_arc=banned[:, 1])


def _turn_costs(edges: Edges, before: Ints, after: Ints) -> Floats:
    """The cost of turning from each arc `before` into the arc `after`; inf through a barrier."""
    junction = edges.ends.flat[after]
    roads_met = np.bincount(edges.ends.ravel())[junction]
    u_turn = after == before ^ 1
    heading = edges.headings(np.arange(2 * len(edges)))
    sharpness = np.abs((heading[after] - heading[before ^ 1]) % 360 - 180) / 180
    turning = _SHARPEST_TURN_S / (1 + np.exp(13 * (0.5 - sharpness)))
    delay = edges.junction_delay_s[junction]
    seconds = np.where(u_turn, _SHARPEST_TURN_S + _U_TURN_S, turning * (roads_met > 2) + delay)

    gated = edges.junction_private[junction] & ~u_turn
    enters_private = (edges.private[after // 2] | gated) & ~edges.private[before // 2]
    mid_road = u_turn & (roads_met == 2) & np.isfinite(delay)
    return as_cost(seconds) + np.where(enters_private | mid_road, AVOID, 0)
