"""Algorithms 2 to 5 of the paper, step by step: one for each variant of the problem."""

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
    """One depot and many trips (CPCPMT): at most k paths, within 5 times the optimum."""
    # Step 1: a tour C of trips, from r.
    C = np.insert(divide_into_trips(instance, instance.tour), 0, 0)
    # Step 2, with B from (2). By Lemma 2 the second value is no larger if w is a metric. If w is
    # not, it still keeps the segments to k.
    B = max(2 * sum(lemma_4(instance)), revised_weights(instance, C).sum() / instance.k)
    segments = split_tour(instance, C, B)
    # Step 3.
    return [path for path in map(instance.connect_to_depot, segments) if path]


def algorithm_3(instance: Instance, λ: float) -> list[Path] | None:
    """One depot and one trip (CPCPST): at most k paths, within 7λ.

    It needs k Q ≥ |J|. None means that λ is too small.
    """
    # Step 1.
    if instance.farthest > λ:
        return None
    # Steps 2 and 3.
    S = split_tour(instance, instance.tour, 2 * λ)
    if len(S) > instance.k:
        return None
    S += [[] for _ in range(instance.k - len(S))]
    # Step 4: fill the smallest segment up to Q from the largest, while that one is overfull.
    full: list[Path] = []
    while True:
        S.sort(key=len)
        S_min, S_max = S[0], S[-1]
        if len(S_max) <= instance.Q:
            break
        j = instance.Q - len(S_min)
        full.append(S_min + S_max[:j])
        S = [*S[1:-1], S_max[j:]]
    # Step 5.
    return [instance.connect_to_depot(segment) for segment in full + S if segment]


def algorithm_4(instance: Instance, λ: float) -> list[Path] | None:
    """Several depots and many trips (CPCPMT-MD): at most k paths, within 7λ.

    None means that λ is too small.
    """
    # Step 1.
    if instance.farthest > λ:
        return None
    # Step 2.
    segments = [
        segment
        for tour in instance.component_tours(λ)
        for segment in split_tour(instance, divide_into_trips(instance, tour), 6 * λ)
    ]
    # Step 4 comes before Step 3, so that a segment that is only a depot takes no vehicle.
    paths = [path for path in map(instance.connect_to_depot, segments) if path]
    return paths if len(paths) <= instance.k else None


def algorithm_5(instance: Instance, λ: float) -> list[Path] | None:
    """Several depots and one trip (CPCPST-MD): at most 2k paths, within 5λ.

    It needs k Q ≥ |J|. None means that λ is too small.
    """
    # Step 1.
    if instance.farthest > λ:
        return None
    # Step 2.
    segments = [
        segment
        for tour in instance.component_tours(λ)
        for segment in split_tour(instance, tour, 4 * λ, instance.Q)
    ]
    # Step 3.
    if len(segments) > 2 * instance.k:
        return None
    # Step 4.
    return [instance.connect_to_depot(segment) for segment in segments]
