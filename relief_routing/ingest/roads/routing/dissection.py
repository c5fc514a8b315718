"""Nested dissection by inertial flow (Schild and Sommer, 2015), cutting links and not nodes.

A piece of the graph is sorted along a direction, and a maximum flow between its two ends finds the
narrowest cut between them. Many small pieces share a single flow computation.
"""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from relief_routing.ingest.arrays import Floats, Ints, Mask, offsets
from relief_routing.progress import raise_if_stopped

_DIRECTIONS = np.array([[1, 0], [0, 1], [1, 1], [1, -1]])
_END_SHARE = 0.4  # of a piece's nodes, at each end: the sources and the sinks of the flow
_SMALL_PIECE = 8  # a piece with no more nodes than this is not cut again
_BATCH_LINKS = 10_000


def cut_depths(points: Floats, links: Ints, widths: Ints) -> Ints:
    """Cut a graph in two again and again. For each link: how many cuts came before its own.

    `points` has the nodes' positions on a plane, and `links` has pairs of nodes. `widths` is what
    it costs to cut each link.
    """
    depths = np.zeros(len(links), dtype=np.int64)
    batches = [np.arange(len(links))] if len(links) else []
    while batches:
        raise_if_stopped()
        batch = batches.pop()
        nodes, ends = np.unique(links[batch], return_inverse=True)
        ends = ends.reshape(-1, 2)
        graph = coo_array((widths[batch], tuple(ends.T)), shape=(len(nodes),) * 2)
        piece = connected_components(graph, directed=False)[1]
        link_piece = piece[ends[:, 0]]
        if len(parts := _in_batches(batch, link_piece)) > 1:
            batches += parts
            continue
        small = np.bincount(piece)[link_piece] <= _SMALL_PIECE
        side = _best_sides(points[nodes], piece, ends[~small], widths[batch[~small]])
        uncut = side[ends[:, 0]] == side[ends[:, 1]]
        depths[batch[small | uncut]] += 1
        if len(left := batch[uncut & ~small]):
            batches.append(left)
    return depths


def _in_batches(links: Ints, piece: Ints) -> list[Ints]:
    """Group the links into batches of whole pieces, each of about `_BATCH_LINKS` links.

    One batch for all would be slower: a flow takes as many rounds over the whole batch as its
    hardest piece needs.
    """
    batch = (offsets(np.bincount(piece))[:-1] // _BATCH_LINKS)[piece]
    return [links[batch == each] for each in np.unique(batch)]


def _best_sides(points: Floats, piece: Ints, ends: Ints, widths: Ints) -> Mask:
    """Split each piece in two, and say on which side each node is.

    The best direction is the one that cuts the least width for each node on the smaller side.
    """
    sizes = np.bincount(piece)
    sides, scores = [], []
    for direction in _DIRECTIONS:
        side = _narrowest_split(_terminals(points @ direction, piece, sizes), ends, widths)
        cut = side[ends[:, 0]] != side[ends[:, 1]]
        severed = np.bincount(piece[ends[cut, 0]], widths[cut], len(sizes))
        near = np.bincount(piece, side)
        sides.append(side)
        scores.append(severed / np.maximum(np.minimum(near, sizes - near), 1))
    return np.asarray(np.array(sides)[np.argmin(scores, axis=0)[piece], np.arange(len(piece))])


def _terminals(along: Floats, piece: Ints, sizes: Ints) -> Ints:
    """Number the nodes so that each piece's first end is node 0 and its last end node 1."""
    order = np.lexsort((along, piece))
    piece = piece[order]
    position = np.arange(len(order)) - offsets(sizes)[piece]
    end_size = np.ceil(_END_SHARE * sizes)[piece]
    first, last = position < end_size, position >= sizes[piece] - end_size
    number = np.empty_like(order)
    number[order] = np.select([first, last], [0, 1], 1 + np.cumsum(~first & ~last))
    return number


def _narrowest_split(number: Ints, ends: Ints, widths: Ints) -> Mask:
    """Which nodes are on node 0's side of a minimum cut between nodes 0 and 1."""
    tail, head = number[ends].T
    apart, count = tail != head, max(int(number.max()) + 1, 2)
    one_way = csr_array((widths[apart], (tail[apart], head[apart])), (count, count), dtype=np.int32)
    capacity = csr_array(one_way + one_way.T)
    spare = capacity - maximum_flow(capacity, 0, 1).flow
    spare.eliminate_zeros()
    reached = np.zeros(count, dtype=bool)
    reached[breadth_first_order(spare, 0, return_predecessors=False)] = True
    return reached[number]
