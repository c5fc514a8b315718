"""Roads and closures as tables of shapes, for drawing a map with no connection."""

from collections.abc import Iterator, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.network import RoadNetwork, roads_of
from relief_routing.ingest.roads.profile.hazards import Kind
from relief_routing.ingest.roads.profile.speeds import CLASSES
from relief_routing.messages import Message


def background(network: RoadNetwork, bounds: Sequence[float]) -> gpd.GeoDataFrame:
    """The drivable roads within (west, south, east, north), with `name` and `highway`.

    Edges that continue one another under one name and class are joined into one line.
    """
    edges, box = roads_of(network).edges, Box(*bounds).widened(0.01)
    near = np.flatnonzero(box.overlaps(*edges.bounds()))
    kinds, kind = np.unique(
        edges.name[near].astype(np.int64) * len(CLASSES) + edges.road_class[near],
        return_inverse=True,
    )
    order = np.argsort(kind, kind="stable")
    streets = shapely.line_merge(
        shapely.multilinestrings(edges.lines(near[order]), indices=kind[order])
    )
    lines, street = shapely.get_parts(shapely.clip_by_rect(streets, *box), return_index=True)
    drawn = shapely.length(lines) > 0
    name, road_class = np.divmod(kinds[street[drawn]], len(CLASSES))
    columns = {
        "name": pd.array([edges.names[each] or None for each in name], dtype="string"),
        "highway": pd.array([CLASSES[each] for each in road_class], dtype="string"),
    }
    return gpd.GeoDataFrame(columns, geometry=lines[drawn], crs=4326)


def closure_shapes(network: RoadNetwork, bounds: Sequence[float]) -> gpd.GeoDataFrame:
    """The closures, with `name` and `speed_factor` (0 is shut).

    After them come the roads within the bounds that the map itself marks as impassable.

    A closure with no name of its own is called by its position, file and row. If any has a limit,
    there are also `max_weight_t` and `max_height_m`, which are NaN for no limit.
    """
    roads = roads_of(network)
    closures = [*roads.closures, *_impassable(roads.edges, Box(*bounds))]
    columns = {
        "name": pd.array([str(each.name or each.label) for each in closures], dtype="string"),
        "speed_factor": np.array([each.speed_factor for each in closures], dtype=float),
    }
    limits = np.array([[each.max_weight_t, each.max_height_m] for each in closures], dtype=float)
    if np.isfinite(limits).any():
        weights, heights = np.where(np.isfinite(limits), limits, np.nan).T
        columns |= {"max_weight_t": weights, "max_height_m": heights}
    return gpd.GeoDataFrame(columns, geometry=[each.shape for each in closures], crs=4326)


def _impassable(edges: Edges, box: Box) -> Iterator[Closure]:
    table = edges.hazards
    is_gone = (table.kind == Kind.IMPASSABLE) & box.overlaps(*edges.bounds())[table.arc // 2]
    along = np.unique(table.arc[is_gone & table.along] // 2)
    arcs = table.next_arc[is_gone & ~table.along]
    arcs = arcs[np.unique(edges.ends.flat[arcs], return_index=True)[1]]
    points = [shapely.Point(edges.point(arc // 2, arc % 2)) for arc in arcs]
    for edge, shape in zip([*along, *arcs // 2], [*edges.lines(along), *points], strict=True):
        road = edges.names[edges.name[edge]] or Message("unnamed_road", "Road")
        name = Message("mapped_as_impassable", "{road}: impassable in the road data", road=road)
        yield Closure(name, "", None, shape, speed_factor=0.0, over_bridges=True)
