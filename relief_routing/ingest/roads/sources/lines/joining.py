"""Work out where lines meet, since a line layer has no nodes."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from relief_routing.ingest.arrays import Floats, Ints, Mask, argmin_by_group, expand_ranges, offsets
from relief_routing.ingest.earth import degree_metres, in_space, metres_between, nearest_on_segments
from relief_routing.ingest.linking import linked_groups

REACH_M = 1.0
"""The end of a line joins another line that is this near."""
_ROUNDING_M = 0.15  # Vertices this near are the same one, written to six decimals of a degree.


class Lines(NamedTuple):
    """Line `n` has the vertices from `start[n]` to `start[n + 1]`. Lines meet at equal nodes."""

    start: Ints
    lonlat: Floats  # by vertex
    node: Ints  # by vertex

    @property
    def line(self) -> Ints:
        """For each vertex, its line."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    @property
    def ends(self) -> Ints:
        """The first and the last vertex of every line."""
        return np.concatenate([self.start[:-1], self.start[1:] - 1])


def joined(start: Ints, lonlat: Floats, level: Ints) -> Lines:
    """Join lines where they share a vertex, and where one ends on another.

    `level` is 0 for a line on the ground, and differs for bridges and tunnels. Lines that only
    cross are not joined, and neither are those that cross at a vertex but on different levels.
    """
    lines = Lines(start, lonlat, np.arange(len(lonlat)))
    lines = _ends_attached(lines._replace(node=_shared_vertices(lines, level)), level)
    _, first, node = np.unique(lines.node, return_index=True, return_inverse=True)
    return Lines(lines.start, lines.lonlat[first[node]], node)


def largest_share(lines: Lines, roads: Mask) -> float:
    """The share of the length of these lines that lies in their largest connected piece."""
    line = lines.line
    segment = np.flatnonzero((line[:-1] == line[1:]) & roads[line[:-1]])
    piece = linked_groups(
        np.column_stack([lines.node[segment], lines.node[segment + 1]]), len(line)
    )
    metres = metres_between(lines.lonlat[segment], lines.lonlat[segment + 1])
    total = metres.sum()
    return float(np.bincount(piece[lines.node[segment]], metres).max() / total) if total else 1.0


def _shared_vertices(lines: Lines, level: Ints) -> Ints:
    points, ends, vertex_level = in_space(lines.lonlat), lines.ends, level[lines.line]
    is_end = np.isin(lines.node, ends)
    same = KDTree(points, balanced_tree=False).query_pairs(_ROUNDING_M, output_type="ndarray")
    meet = (vertex_level[same[:, 0]] == vertex_level[same[:, 1]]) | is_end[same].any(axis=1)
    end_to_end = ends[KDTree(points[ends]).query_pairs(REACH_M, output_type="ndarray")]
    return linked_groups(np.vstack([same[meet], end_to_end]), len(points))


def _ends_attached(lines: Lines, level: Ints) -> Lines:
    """Put the node at each end into the lines that pass within reach and don't have it yet."""
    line, ends = lines.line, lines.ends
    shapes = np.asarray(shapely.linestrings(lines.lonlat, indices=line), dtype=object)
    reach = REACH_M / np.maximum(degree_metres(lines.lonlat[ends])[:, 0], 1)
    near, other = shapely.STRtree(shapes).query(
        shapely.points(lines.lonlat[ends]), "dwithin", reach
    )
    end = ends[near]
    # The end of a bridge comes down to a road, unless the bridge goes on from there.
    on_level = level[other] == level[line[end]]
    is_loose = np.bincount(lines.node)[lines.node[end]] == 1
    has_it = np.isin(other * len(line) + lines.node[end], line * len(line) + lines.node)
    joins = ~has_it & (on_level | (is_loose & (level[other] == 0)))
    end, other = end[joins], other[joins]
    _, once = np.unique(other * len(line) + lines.node[end], return_index=True)
    end, other = end[once], other[once]

    pair, segment = expand_ranges(lines.start[other], lines.start[other + 1] - 1)
    along, metres = nearest_on_segments(
        lines.lonlat[end[pair]], lines.lonlat[segment], lines.lonlat[segment + 1]
    )
    nearest = argmin_by_group(pair, metres)
    nearest = nearest[metres[nearest] <= REACH_M]
    nearest = nearest[np.lexsort((along[nearest], segment[nearest]))]
    before, added = segment[nearest] + 1, end[pair[nearest]]
    return Lines(
        offsets(np.diff(lines.start) + np.bincount(line[before], minlength=len(shapes))),
        np.insert(lines.lonlat, before, lines.lonlat[added], axis=0),
        np.insert(lines.node, before, lines.node[added]),
    )
