"""Algorithm 4: several depots and many trips (CPCPMT-MD), within 7λ."""

from relief_routing.algorithms.approximation.instance import Instance, Path
from relief_routing.algorithms.approximation.tour_splitting import divide_into_trips, split_tour


def algorithm_4(instance: Instance, λ: float) -> list[Path] | None:
    """Return at most k paths, or None for "λ is too small"."""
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
