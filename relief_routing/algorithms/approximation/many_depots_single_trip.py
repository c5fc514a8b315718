"""Algorithm 5: several depots and one trip (CPCPST-MD), within 5λ, on up to 2k vehicles."""

from relief_routing.algorithms.approximation.instance import Instance, Path
from relief_routing.algorithms.approximation.tour_splitting import split_tour


def algorithm_5(instance: Instance, λ: float) -> list[Path] | None:
    """Return at most 2k paths, or None for "λ is too small". It needs k Q ≥ |J|."""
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
