"""A drive as a planner sees it: a line, a distance, its main roads and its hazards."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Floats, Ints, expand_ranges
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.matrix.hazard_words import ferry_name
from relief_routing.ingest.roads.matrix.hazards_met import HazardFinder, HazardMet
from relief_routing.ingest.roads.matrix.stop_paths import Drive
from relief_routing.ingest.roads.profile.speeds import CLASSES

_FERRY = CLASSES.index("ferry")
_MAIN_ROADS = 5  # the most roads that a leg names
_MAIN_SHARE = 0.05  # a road is named only if it makes up more than this share of the leg


class Leg(NamedTuple):
    """The drive from one stop to the next, along the same roads that gave its travel time."""

    lonlat: Floats  # the vertices of its line
    metres: float
    roads: tuple[str, ...]  # the names of its main roads and its ferries, in the order driven
    hazards: tuple[HazardMet, ...] = ()


def leg_of(edges: Edges, drive: Drive, hazards: HazardFinder) -> Leg:
    edge = drive.arc // 2
    metres = edges.metres[edge] * np.abs(drive.end - drive.begin)
    names = _main_roads(edges, edge, metres)
    return Leg(_line(edges, drive), float(metres.sum()), names, hazards.on(drive))


def _line(edges: Edges, drive: Drive) -> Floats:
    """The vertices of a drive, without repeats. A drive of no length has its one point twice."""
    edge = drive.arc // 2
    step, vertex = expand_ranges(edges.start[edge], edges.start[edge + 1])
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
    """The names of the few roads that make up most of a drive, and of every ferry, in order."""
    is_ferry = (edges.road_class[edge] == _FERRY) & (metres > 0)
    numbers, which = np.unique(edges.name[edge], return_inverse=True)
    totals = np.bincount(which, metres * ~is_ferry) * (numbers > 0)
    longest = np.argsort(-totals)[:_MAIN_ROADS]
    main = np.isin(which, longest[totals[longest] > _MAIN_SHARE * metres.sum()]) & (metres > 0)
    names = (
        ferry_name(name) if is_ferry[step] else name
        for step in np.flatnonzero(main | is_ferry)
        for name in [edges.names[numbers[which[step]]]]
    )
    return tuple(name for name, _ in groupby(names))
