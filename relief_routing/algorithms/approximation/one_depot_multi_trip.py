"""Algorithm 2: one depot and many trips (CPCPMT), within 5 times the optimum."""

import numpy as np

from relief_routing.algorithms.approximation.instance import Instance, Path
from relief_routing.algorithms.approximation.tour_splitting import (
    divide_into_trips,
    revised_weights,
    split_tour,
)


def lemma_4(instance: Instance) -> tuple[float, float]:
    """The two lower bounds of (5): |J| d̄ / (Q k), and (w(T*) + h(G)) / k."""
    radial = instance.depot_distance.sum() / (instance.Q * instance.k)
    spanning = (instance.tree.weight.sum() + instance.h.sum()) / instance.k
    return float(radial), float(spanning)


def algorithm_2(instance: Instance) -> list[Path]:
    """Return at most k paths that cover the customers."""
    # Step 1: a tour C of trips, from r.
    C = np.insert(divide_into_trips(instance, instance.tour), 0, 0)
    # Step 2, with B from (2). By Lemma 2 the second value is no larger if w is a metric. If w is
    # not, it still keeps the segments to k.
    B = max(2 * sum(lemma_4(instance)), revised_weights(instance, C).sum() / instance.k)
    segments = split_tour(instance, C, B)
    # Step 3.
    return [path for path in map(instance.connect_to_depot, segments) if path]
