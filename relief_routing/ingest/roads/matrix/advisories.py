"""What a planner should know about the roads and the closures before using a plan."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import shapely

from relief_routing.ingest.arrays import Floats, Ints
from relief_routing.ingest.earth import Box, nearest_on_segments
from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.closures.stretches import POINT_REACH_M, opposite_half
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message

_OTHER_HALF_M = 150.0  # how far apart the halves of a divided road may be, as over a wide canal


def advisories(roads: Roads) -> list[Message]:
    """The notes on the sources, then the closures that may have missed their road."""
    return [
        *roads.prepared.notes,
        *roads.notes,
        *_closures_without_effect(roads),
        *_open_halves(roads),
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
    bridges = roads.edges.lines(np.flatnonzero(roads.edges.bridge))
    areas = [shape for shape in shapes if shapely.get_dimensions(shape) == 2]
    if areas and shapely.STRtree(bridges).query(areas, predicate="intersects").size:
        return Message(
            "closure_covers_only_bridges",
            "It covers only bridges, which stay open unless you give {@close_bridges:true}.",
        )
    return Message(
        "check_closure_position",
        "Check the position and the coordinate system: a point must be within "
        "{metres:.0f} m of its road.",
        metres=POINT_REACH_M,
    )


def _open_halves(roads: Roads) -> Iterator[Message]:
    """Warn of each point or line that acts on one half of a divided road, and not on the other."""
    edges, (stretches, closure_of) = roads.edges, roads.covered
    is_area = shapely.get_dimensions([closure.shape for closure in roads.closures]) == 2
    suspects = np.flatnonzero(~is_area[closure_of] & ~edges.two_way[stretches.edge])
    if not len(suspects):
        return
    bounds, is_covered = edges.bounds(), np.isin(np.arange(len(edges)), stretches.edge)
    # Of a line, the stretch in the middle is tested, since its ends may overshoot into a junction.
    for closure in np.unique(closure_of[suspects]).tolist():
        own = suspects[closure_of[suspects] == closure]
        edge, begin, end = (column[own[len(own) // 2]] for column in stretches)
        segment, position, metres = _other_half(edges, bounds, edge, (begin + end) / 2)
        if len(segment) and not is_covered[edges.edge_of(segment)].any():
            lon, lat = position[metres.argmin()]
            yield Message(
                "other_half_open",
                "{closure} is on one half of a divided road. The other half, {metres:distance} "
                "away, stays open. If it is meant too, add a point at {lat:.5f}, {lon:.5f}.",
                closure=roads.closures[closure].label,
                metres=metres.min(),
                lat=lat,
                lon=lon,
                settled_by="closures",
            )


def _other_half(
    edges: Edges, bounds: tuple[Floats, Floats], edge: int, fraction: float
) -> tuple[Ints, Floats, Floats]:
    """The segments that run against a point of a one-way road: their nearest points, how far."""
    here, vertices = (
        edges.point(edge, fraction),
        slice(edges.start[edge], edges.start[edge + 1] - 1),
    )
    own = edges.start[edge] + int((edges.fraction[vertices] <= fraction).sum()) - 1
    near = np.flatnonzero(Box.around([here]).widened(_OTHER_HALF_M).overlaps(*bounds))
    segment = edges.segments(near[near != edge])[1]
    segment = segment[opposite_half(edges, segment, own)]
    start, end = edges.lonlat[segment], edges.lonlat[segment + 1]
    along, metres = nearest_on_segments(here, start, end)
    close = metres <= _OTHER_HALF_M
    return segment[close], (start + along[:, None] * (end - start))[close], metres[close]
