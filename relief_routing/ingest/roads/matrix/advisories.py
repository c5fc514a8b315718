"""What a planner should know about the roads and the closures before using a plan."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import shapely

from relief_routing.ingest.roads.closures.read import Closure
from relief_routing.ingest.roads.closures.stretches import POINT_REACH_M
from relief_routing.ingest.roads.state import Roads
from relief_routing.phrases import listed


def advisories(roads: Roads) -> list[str]:
    return [*roads.prepared.notes, *roads.notes, *_idle_closures(roads), *_open_bridges(roads)]


def _idle_closures(roads: Roads) -> Iterator[str]:
    """A flood outline has many polygons off the roads, so those count only if all of a file do."""
    acting = set(roads.conditions.closure_of.tolist())
    for source, group in groupby(enumerate(roads.closures), key=lambda pair: pair[1].source):
        closures = dict(group)
        idle = [closure for position, closure in closures.items() if position not in acting]
        missed = [closure.label for closure in idle if shapely.get_dimensions(closure.shape) < 2]
        if len(idle) == len(closures):
            yield f"{source} closes no road, so it changes no travel time. {_advice(roads, idle)}"
        elif missed:
            yield f"No road is closed by {listed(missed)}. {_advice(roads, idle)}"


def _advice(roads: Roads, idle: list[Closure]) -> str:
    shapes, extent = [closure.shape for closure in idle], roads.edges.extent
    points = shapely.get_coordinates(shapes)
    if not extent.holds(points).any() and extent.holds(points[:, ::-1]).any():
        return "Its latitude and longitude look swapped."
    return (
        f"Check the position and the coordinate system: a point must be within "
        f"{POINT_REACH_M:.0f} m of its road."
    )


def _open_bridges(roads: Roads) -> Iterator[str]:
    edges, conditions = roads.edges, roads.conditions
    bridges = np.flatnonzero(edges.bridge & conditions.clear)
    count = len(set(edges.way_id[bridges[conditions.flooded_by(edges.lines(bridges)) >= 0]]))
    if count:
        yield (
            f"{count} bridge{' is' if count == 1 else 's are'} taken to be open above the closed "
            "areas. Shut them all with --close-bridges, or one with a point or a line on it."
        )
