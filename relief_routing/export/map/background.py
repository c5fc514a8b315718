"""The roads that the map draws as its background, so that it needs no online tiles."""

from typing import Any

import numpy as np
import shapely

from relief_routing.export.drawing.geometry import MINOR_RANK, Shapes, road_ranks, unwrapped
from relief_routing.export.map.packing import pack_lines
from relief_routing.plain_text import harmless
from relief_routing.plan_data import PlanData

_MOST_POSITIONS = 500_000  # of all roads together, to limit the file's size
_TOLERANCE_DEGREES = 1.5e-5  # for simplifying the lines: under 2 m


def background(plan: PlanData, centre: float) -> dict[str, list[Any]]:
    """The roads' ranks, names and packed lines, with longitudes near `centre`."""
    ranks, names = road_ranks(plan.roads), plan.roads["name"].fillna("").to_numpy()
    roads = unwrapped(plan.roads.geometry, centre)
    lines = shapely.simplify(roads, _TOLERANCE_DEGREES, preserve_topology=False)
    kept = _within_budget(lines, ranks, unwrapped(plan.stops.geometry, centre))
    return {
        "ranks": ranks[kept].tolist(),
        "names": [*map(harmless, names[kept])],
        "lines": pack_lines(lines[kept]),
    }


def _within_budget(lines: Shapes, ranks: Shapes, sites: Shapes) -> Shapes:
    """The indices of the lines that fit in the page: main roads, then those nearest to a site."""
    sizes = shapely.get_num_coordinates(lines)
    if sizes.sum() <= _MOST_POSITIONS:
        return np.arange(len(lines))
    distances = np.zeros(len(lines))
    minor = np.flatnonzero(ranks == MINOR_RANK)
    (found, _), nearest = shapely.STRtree(sites).query_nearest(
        shapely.get_point(lines[minor], 0), return_distance=True, all_matches=False
    )
    distances[minor[found]] = nearest
    order = np.lexsort((distances, ranks))
    return np.sort(order[sizes[order].cumsum() <= _MOST_POSITIONS])
