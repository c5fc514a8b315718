"""What a planner should know about the roads and the closures before using a plan."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import shapely

from relief_routing.ingest.roads.closures.read import Closure
from relief_routing.ingest.roads.closures.stretches import POINT_REACH_M
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message


def advisories(roads: Roads) -> list[Message]:
    """The notes on the sources, then closures that have no effect, then bridges left open."""
    return [
        *roads.prepared.notes,
        *roads.notes,
        *_closures_without_effect(roads),
        *_open_bridges(roads),
    ]


def _closures_without_effect(roads: Roads) -> Iterator[Message]:
    """Warn of each file that covers no road, and of each point or line that covers none.

    A single polygon gets no warning, since a flood outline has many that lie off the roads.
    """
    acting = set(roads.conditions.closure_of.tolist())
    for source, group in groupby(enumerate(roads.closures), key=lambda pair: pair[1].source):
        closures = dict(group)
        unused = [closure for position, closure in closures.items() if position not in acting]
        missed = [closure.label for closure in unused if shapely.get_dimensions(closure.shape) < 2]
        if len(unused) == len(closures):
            yield Message(
                "closure_source_without_effect",
                "{source} closes no road, so it changes no travel time. {advice}",
                source=source,
                advice=_advice(roads, unused),
                settled_by="closures",
            )
        elif missed:
            yield Message(
                "closures_without_effect",
                "No road is closed by {closures:list}. {advice}",
                closures=missed,
                advice=_advice(roads, unused),
                settled_by="closures",
            )


def _advice(roads: Roads, unused: list[Closure]) -> Message:
    shapes, extent = [closure.shape for closure in unused], roads.edges.extent
    points = shapely.get_coordinates(shapes)
    if not extent.holds(points).any() and extent.holds(points[:, ::-1]).any():
        return Message("closure_looks_swapped", "Its latitude and longitude look swapped.")
    return Message(
        "check_closure_position",
        "Check the position and the coordinate system: a point must be within "
        "{metres:.0f} m of its road.",
        metres=POINT_REACH_M,
    )


def _open_bridges(roads: Roads) -> Iterator[Message]:
    edges, conditions = roads.edges, roads.conditions
    bridges = np.flatnonzero(edges.bridge & conditions.passable)
    count = len(
        set(edges.way_id[bridges[conditions.closed_area_touching(edges.lines(bridges)) >= 0]])
    )
    if count:
        yield Message(
            "bridges_assumed_open",
            "{count:count bridge} {count:plural is|are} taken to be open above the closed areas. "
            "Shut them all with {@close_bridges:true}, or one with a point or a line on it.",
            count=count,
        )
