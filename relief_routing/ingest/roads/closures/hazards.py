"""The hazards that come from closures: their limits, and the bridges that stay open above them."""

import math
from collections.abc import Iterator

import numpy as np

from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.closures.conditions import Conditions
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.graph.hazard_table import HazardTable
from relief_routing.ingest.roads.profile.hazards import Effect, Hazard, Kind, VehicleSize, effect_on


def as_met_by(size: VehicleSize, closure: Closure) -> Closure:
    """A closure with a limit shuts the road for a vehicle that is over it."""
    is_over = any(effect_on(size, limit) is Effect.SHUT for limit in _limits(closure))
    return closure._replace(speed_factor=0.0) if is_over else closure


def closure_hazards(edges: Edges, conditions: Conditions) -> HazardTable:
    """A row for each direction of each limited stretch, and of each bridge over a closed area."""
    limits = [list(_limits(closure)) for closure in conditions.closures]
    found = [
        (stretch, limit)
        for stretch, closure in enumerate(conditions.closure_of.tolist())
        for limit in limits[closure]
    ]
    stretch = np.array([stretch for stretch, _ in found], dtype=np.int64)
    edge, begin, end = (column[stretch] for column in conditions.stretches)
    bridges = np.flatnonzero(edges.bridge & conditions.passable)
    below = conditions.closed_area_touching(edges.lines(bridges))
    table = HazardTable.of([], [])
    for side in (0, 1):
        table += HazardTable.of(
            2 * edge + side,
            [limit for _, limit in found],
            begin=begin,
            end=end,
            closure=conditions.closure_of[stretch],
        )
        table += HazardTable.of(2 * bridges[below >= 0] + side, [Hazard(Kind.BRIDGE_OVER_CLOSURE)])
    return table


def _limits(closure: Closure) -> Iterator[Hazard]:
    if closure.max_weight_t < math.inf:
        yield Hazard(Kind.WEIGHT_LIMIT, closure.max_weight_t)
    if closure.max_height_m < math.inf:
        yield Hazard(Kind.HEIGHT_LIMIT, closure.max_height_m)
