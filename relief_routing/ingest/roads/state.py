"""What a `RoadNetwork` holds: prepared roads, their closures, and what is derived from both."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from relief_routing.ingest.arrays import Ints, Mask
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.closures.conditions import Conditions
from relief_routing.ingest.roads.closures.counts import ClosureCounts
from relief_routing.ingest.roads.closures.hazards import as_met_by, closure_hazards
from relief_routing.ingest.roads.closures.obstacles import Obstacles
from relief_routing.ingest.roads.closures.stretches import Covered, covered_stretches
from relief_routing.ingest.roads.graph.components import in_large_component, strong_components
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.hazard_table import HazardTable
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.ingest.roads.graph.spatial_index import RoadIndex
from relief_routing.ingest.roads.graph.turns import Turns
from relief_routing.ingest.roads.profile.hazards import UNSIZED, Effect, VehicleSize
from relief_routing.ingest.roads.routing.metric import Metric, customize
from relief_routing.ingest.roads.routing.paths import PathFinder
from relief_routing.messages import Message


@dataclass(frozen=True, kw_only=True, eq=False)
class Roads:
    """Prepared roads under a set of closures, as one size of vehicle finds them.

    Each derived part is worked out on first use.
    """

    prepared: Prepared
    closures: tuple[Closure, ...] = ()
    closure_counts: tuple[ClosureCounts, ...] = ()  # one for each closure file
    speed_factor: float = 1.0
    notes: tuple[Message, ...] = ()  # warnings about the download and the closure files
    complete_within: Box | None = None  # if the source was clipped: where no road is left out
    size: VehicleSize = UNSIZED  # of the vehicle that drives
    # Whether it may drive where hazards forbid it, at a high cost. That shows which are to blame.
    trespassing: bool = False

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields only. The derived parts are quicker to work out again than to send."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def for_vehicle(self, size: VehicleSize, *, trespassing: bool = False) -> "Roads":
        """The same roads for another vehicle. Only the weights are worked out anew."""
        if not trespassing and self._routing_key(size) == self._routing_key(self.size):
            return self
        other = replace(self, size=size, trespassing=trespassing)
        vars(other).update(covered=self.covered, hazards=self.hazards)
        return other

    def classes(self, sizes: Iterable[VehicleSize]) -> list[list[VehicleSize]]:
        """The sizes in groups, within which the hazards leave each the same roads."""
        groups = defaultdict(list)
        for size in sizes:
            groups[self._routing_key(size)].append(size)
        return list(groups.values())

    def _routing_key(self, size: VehicleSize) -> bytes:
        return np.maximum(self.hazards.effects(size), Effect.NAMED).tobytes()

    @property
    def edges(self) -> Edges:
        return self.prepared.edges

    @cached_property
    def covered(self) -> Covered:
        return covered_stretches(self.edges, self.closures)

    @cached_property
    def hazards(self) -> HazardTable:
        """Those of the map, and those of the closures."""
        if not self.closures:
            return self.edges.hazards
        return self.edges.hazards + closure_hazards(self.edges, self.conditions)

    @cached_property
    def conditions(self) -> Conditions:
        if self.trespassing:
            return Conditions(self.edges, self.closures, self.covered, np.empty(0, np.int64))
        mapped = self.edges.hazards
        shut = mapped.arc[mapped.along & (mapped.effects(self.size) == Effect.SHUT)]
        closures = [as_met_by(self.size, closure) for closure in self.closures]
        return Conditions(self.edges, closures, self.covered, shut)

    @cached_property
    def turns(self) -> Turns:
        return self.prepared.turns.avoiding(self.hazards, self.size, self.trespassing)

    @cached_property
    def metric(self) -> Metric:
        """The contraction hierarchy's weights under the closures, before the speed factor."""
        return customize(self.prepared.hierarchy, self.turns.weights(self.conditions.arc_seconds))

    @cached_property
    def finder(self) -> PathFinder:
        return PathFinder(self.metric)

    @property
    def has_shut_roads(self) -> bool:
        """Whether a closure or a hazard may shut any road."""
        return bool(self.closures) or Effect.SHUT in self.edges.hazards.effects(self.size)

    @cached_property
    def component(self) -> Ints:
        """Each edge's strongly connected component, without what is shut."""
        if not self.has_shut_roads:
            return self.prepared.component
        return strong_components(self.edges, self.turns, self.conditions.arc_seconds)

    @cached_property
    def obstacles(self) -> Obstacles:
        return Obstacles(self.edges, self.prepared.dividers, self.conditions)

    @cached_property
    def streets(self) -> RoadIndex:
        """The edges of large components on which a truck can stop, ignoring the closures.

        If there are none, it has all the edges on which a truck can stop.
        """
        streets = self.edges.stoppable & self._in_large_component
        return RoadIndex(self.edges, streets if streets.any() else self.edges.stoppable)

    @cached_property
    def fragments(self) -> RoadIndex | None:
        """The other edges on which a truck can stop: one-way stubs and small components."""
        fragments = self.edges.stoppable & ~self._in_large_component
        return RoadIndex(self.edges, fragments) if fragments.any() else None

    @cached_property
    def _in_large_component(self) -> Mask:
        return in_large_component(self.edges, self.prepared.component)
