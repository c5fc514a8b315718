"""Find the hazards that a drive meets."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Ints, matching_pairs
from relief_routing.ingest.earth import Position
from relief_routing.ingest.linking import linked_groups
from relief_routing.ingest.roads.matrix.stop_paths import Drive
from relief_routing.ingest.roads.profile.hazards import Effect, Hazard, VehicleSize
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message

_DRIVEN_M = 0.05  # a drive that follows a hazard for less than this only touches its end


class HazardMet(NamedTuple):
    """A hazard at the place where a drive meets it."""

    hazard: Hazard
    effect: Effect
    number: int  # the same wherever one long hazard, such as a seasonal road, is met
    lonlat: Position
    road: str  # its name, or empty
    closure: Message | None  # the label of the closure that it comes from


class HazardFinder:
    """Finds those hazards on drives that matter to one size of vehicle."""

    def __init__(self, roads: Roads, size: VehicleSize) -> None:
        self._roads, self._table = roads, roads.hazards
        self._effects = self._table.effects(size)
        rows = np.flatnonzero(self._effects > Effect.NONE)
        self._rows = rows[np.argsort(self._table.arc[rows], kind="stable")]
        self._arcs = self._table.arc[self._rows]

    def on(self, drive: Drive) -> tuple[HazardMet, ...]:
        """Each hazard on a drive once, in the order in which they are met."""
        step, found = matching_pairs(drive.arc, self._arcs)
        if not len(step):
            return ()
        table, row, arc = self._table, self._rows[found], drive.arc[step]
        low = np.maximum(np.minimum(drive.begin, drive.end)[step], table.begin[row])
        high = np.minimum(np.maximum(drive.begin, drive.end)[step], table.end[row])
        along = table.along[row]
        is_met = np.where(
            along,
            (high - low) * self._roads.edges.metres[arc // 2] > _DRIVEN_M,
            table.next_arc[row] == np.append(drive.arc, -1)[step + 1],
        )
        # The middle of a short hazard is one position, from whichever side it is met.
        fraction = np.where(along, (low + high) / 2, 1.0 - arc % 2)
        met: dict[int, HazardMet] = {}
        for each in np.flatnonzero(is_met)[np.lexsort((~along[is_met], step[is_met]))]:
            number = int(self._numbers[row[each]])
            if number not in met:
                met[number] = self._met(row[each], number, fraction[each])
        return tuple(met.values())

    def _met(self, row: int, number: int, fraction: float) -> HazardMet:
        table, edges = self._table, self._roads.edges
        edge, closure = table.arc[row] // 2, table.closure[row]
        lon, lat = edges.point(edge, fraction).tolist()
        return HazardMet(
            table.hazard(row),
            Effect(self._effects[row]),
            number,
            (lon, lat),
            edges.names[edges.name[edge]],
            self._roads.closures[closure].label_near((lon, lat)) if closure >= 0 else None,
        )

    @cached_property
    def _numbers(self) -> Ints:
        """By row, a number that equal hazards share if they touch at a junction."""
        table, edges = self._table, self._roads.edges
        head = edges.ends.flat[table.arc ^ 1]
        tail = np.where(table.along, edges.ends.flat[table.arc], head)
        keys = table.alike()[1] * len(edges.junction_id) + np.stack([tail, head])
        nodes, node = np.unique(keys, return_inverse=True)
        pairs = node.reshape(2, -1).T
        return linked_groups(pairs, len(nodes))[pairs[:, 0]]
