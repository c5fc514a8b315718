"""What a `RoadNetwork` holds: prepared roads, their closures, and what is derived from both."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from relief_routing.ingest.arrays import Ints, Mask
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.closures.conditions import Conditions
from relief_routing.ingest.roads.closures.read import Closure
from relief_routing.ingest.roads.graph.components import in_large_component, strong_components
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.ingest.roads.graph.spatial_index import RoadIndex
from relief_routing.ingest.roads.graph.turns import Turns
from relief_routing.ingest.roads.routing.metric import Metric, customize
from relief_routing.ingest.roads.routing.paths import PathFinder
from relief_routing.messages import Message


@dataclass(frozen=True, kw_only=True, eq=False)
class Roads:
    """Prepared roads under a set of closures. Each derived part is worked out on first use."""

    prepared: Prepared
    closures: tuple[Closure, ...] = ()
    speed_factor: float = 1.0
    notes: tuple[Message, ...] = ()  # warnings about the download and the closure files
    complete_within: Box | None = None  # if the source was clipped: where no road is left out

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields only. The derived parts are quicker to work out again than to send."""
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
        """The contraction hierarchy's weights under the closures, before the speed factor."""
        return customize(self.prepared.hierarchy, self.turns.weights(self.conditions.arc_seconds))

    @cached_property
    def finder(self) -> PathFinder:
        return PathFinder(self.metric)

    @cached_property
    def component(self) -> Ints:
        """Each edge's strongly connected component, with the closures in force."""
        if not self.closures:
            return self.prepared.component
        return strong_components(self.edges, self.turns, self.conditions.arc_seconds)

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
