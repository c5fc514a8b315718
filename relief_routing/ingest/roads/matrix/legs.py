"""A drive as a planner sees it: a line, a distance and the names of its main roads."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, spread
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.matrix.stop_paths import Drive
from relief_routing.ingest.roads.profile.speeds import CLASSES

FERRY = CLASSES.index("ferry")
FERRY_ADVICE = (
    "No time is allowed for waiting. Check that it runs and takes trucks; if not, close it with a "
    "point on its line."
)
_MAIN_ROADS = 5
_MAIN_SHARE = 0.05


class Leg(NamedTuple):
    """The line that was timed, from one stop to the next."""

    lonlat: Floats
    metres: float
    roads: tuple[str, ...]
    ferries: frozenset[str] = frozenset()


def leg_of(edges: Edges, drive: Drive) -> Leg:
    edge = drive.arc // 2
    metres = edges.metres[edge] * np.abs(drive.end - drive.begin)
    crossings = edge[(edges.road_class[edge] == FERRY) & (metres > 0)]
    ferries = frozenset(ferry_name(edges, crossing) for crossing in crossings)
    return Leg(_line(edges, drive), float(metres.sum()), _main_roads(edges, edge, metres), ferries)


def ferry_name(edges: Edges, edge: int) -> str:
    name = edges.names[edges.name[edge]]
    return f"{name} (ferry)" if name else "unnamed ferry"


def _line(edges: Edges, drive: Drive) -> Floats:
    edge = drive.arc // 2
    step, vertex = spread(edges.start[edge], edges.start[edge + 1])
    mirrored = (edges.start[edge] + edges.start[edge + 1] - 1)[step] - vertex
    vertex = np.where(drive.arc[step] % 2, mirrored, vertex)
    parts = [
        edges.part(edge[0], drive.begin[0], drive.end[0]),
        edges.lonlat[vertex[(step > 0) & (step < len(edge) - 1)]],
    ]
    if len(edge) > 1:
        parts.append(edges.part(edge[-1], drive.begin[-1], drive.end[-1]))
    points = np.vstack(parts)
    points = points[np.insert(np.diff(points, axis=0).any(axis=1), 0, True)]
    return points if len(points) > 1 else points.repeat(2, axis=0)


def _main_roads(edges: Edges, edge: Ints, metres: Floats) -> tuple[str, ...]:
    """The few names under which most is driven, and every ferry, in the order driven."""
    is_ferry = (edges.road_class[edge] == FERRY) & (metres > 0)
    numbers, which = np.unique(edges.name[edge], return_inverse=True)
    totals = np.bincount(which, metres * ~is_ferry) * (numbers > 0)
    longest = np.argsort(-totals)[:_MAIN_ROADS]
    main = np.isin(which, longest[totals[longest] > _MAIN_SHARE * metres.sum()]) & (metres > 0)
    names = (
        ferry_name(edges, edge[step]) if is_ferry[step] else edges.names[numbers[which[step]]]
        for step in np.flatnonzero(main | is_ferry)
    )
    return tuple(name for name, _ in groupby(names))
