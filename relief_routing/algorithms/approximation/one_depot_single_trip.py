"""Algorithm 3: one depot and one trip (CPCPST), within 7λ."""

from relief_routing.algorithms.approximation.instance import Instance, Path
from relief_routing.algorithms.approximation.tour_splitting import split_tour


def algorithm_3(instance: Instance, λ: float) -> list[Path] | None:
    """Return at most k paths, or None for "λ is too small". It needs k Q ≥ |J|."""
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
