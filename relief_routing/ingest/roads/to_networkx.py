"""The open roads as an OSMnx graph."""

from __future__ import annotations

import networkx as nx
import numpy as np
import shapely

from relief_routing.ingest.arrays import Ints
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.profile.hazards import Kind
from relief_routing.ingest.roads.profile.speeds import CLASSES
from relief_routing.ingest.roads.state import Roads


def to_networkx(roads: Roads) -> nx.MultiDiGraph[int]:
    """A graph with an edge for each arc that can be driven. See `RoadNetwork.to_networkx`."""
    edges, two_way = roads.edges, roads.edges.two_way
    seconds = roads.conditions.arc_seconds.ravel() / roads.speed_factor
    arcs = np.flatnonzero(np.isfinite(seconds))
    lines = edges.lines(arcs // 2)
    lines[arcs % 2 == 1] = shapely.reverse(lines[arcs % 2 == 1])
    node = _node_ids(edges).tolist()
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    for arc, line in zip(arcs.tolist(), lines, strict=True):
        edge, name = arc // 2, edges.names[edges.name[arc // 2]]
        for end, vertex in enumerate((edges.start[edge], edges.start[edge + 1] - 1)):
            x, y = edges.lonlat[vertex].tolist()
            graph.add_node(node[2 * edge + end], x=x, y=y)
        graph.add_edge(
            node[arc],
            node[arc ^ 1],
            osmid=int(edges.way_id[edge]),
            highway=CLASSES[edges.road_class[edge]],
            oneway=not two_way[edge],
            reversed=bool(arc % 2),
            length=float(edges.metres[edge]),
            travel_time=float(seconds[arc]),
            speed_kph=float(3.6 * edges.metres[edge] / max(seconds[arc], 1e-9)),
            geometry=line,
            **({"name": name} if name else {}),
            **({"bridge": "yes"} if edges.bridge[edge] else {}),
            **({"access": "private"} if edges.private[edge] else {}),
        )
    return graph


def _node_ids(edges: Edges) -> Ints:
    """For each arc, the id of the node at which it starts.

    Each side of a barrier that can't be passed gets a new node, so that no route leads through.
    """
    junction = edges.ends.ravel()
    spare = edges.junction_id.max() + 1 + np.arange(len(junction))
    shut = edges.hazards.next_arc[~edges.hazards.along & (edges.hazards.kind == Kind.IMPASSABLE)]
    is_barrier = np.isinf(edges.junction_delay_s[junction]) | np.isin(junction, junction[shut])
    return np.where(is_barrier, spare, edges.junction_id[junction])
