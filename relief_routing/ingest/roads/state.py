"""What a `RoadNetwork` holds: prepared roads, their closures, and what is derived from both."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from relief_routing.ingest.arrays import Ints, Mask
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.closures.conditions import Conditions
from relief_routing.ingest.roads.closures.read import Closure
from relief_routing.ingest.roads.graph.components import circuits, sound_edges
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.ingest.roads.graph.spatial_index import RoadIndex
from relief_routing.ingest.roads.graph.turns import Turns
from relief_routing.ingest.roads.routing.metric import Metric, customize
from relief_routing.ingest.roads.routing.paths import PathFinder


@dataclass(frozen=True, kw_only=True, eq=False)
class Roads:
    prepared: Prepared
    closures: tuple[Closure, ...] = ()
    speed_factor: float = 1.0
    notes: tuple[str, ...] = ()
    complete_within: Box | None = None  # if the source was cut: where no road is left out

    def __getstate__(self) -> dict[str, Any]:
        """What is derived is quicker to work out again than to send."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def edges(self) -> Edges:
        return self.prepared.edges

    @property
    def turns(self) -> Turns:
        return self.prepared.turns

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.edges, self.closures)

    @cached_property
    def metric(self) -> Metric:
        return customize(self.prepared.hierarchy, self.turns.weights(self.conditions.arc_seconds))

    @cached_property
    def finder(self) -> PathFinder:
        return PathFinder(self.metric)

    @cached_property
    def circuit(self) -> Ints:
        """By edge, with the closures in force; see `circuits`."""
        if not self.closures:
            return self.prepared.circuit
        return circuits(self.edges, self.turns, self.conditions.arc_seconds)

    @cached_property
    def streets(self) -> RoadIndex:
        """Where a truck can stop on a real network, closures aside."""
        streets = self.edges.stoppable & self._sound
        return RoadIndex(self.edges, streets if streets.any() else self.edges.stoppable)

    @cached_property
    def scraps(self) -> RoadIndex | None:
        """Where else it can stop: stubs and stray scraps of road."""
        scraps = self.edges.stoppable & ~self._sound
        return RoadIndex(self.edges, scraps) if scraps.any() else None

    @cached_property
    def _sound(self) -> Mask:
        return sound_edges(self.edges, self.prepared.circuit)
