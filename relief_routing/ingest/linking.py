"""Group things that are linked in pairs, such as lines that touch."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from relief_routing.ingest.arrays import Ints


def linked_groups(pairs: Ints, count: int) -> Ints:
    """A number for each of `count` things, the same for those that a chain of pairs links."""
    links = coo_array((np.ones(len(pairs), bool), (pairs[:, 0], pairs[:, 1])), (count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)
