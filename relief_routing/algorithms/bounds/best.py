"""The best lower bound that a budget allows."""

from typing import NamedTuple

from relief_routing.algorithms.bounds.trips import trip_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Feature, Model, Route


class Bound(NamedTuple):
    """No plan that the model allows ends before `seconds`."""

    seconds: float
    was_cut_short: bool = False  # whether a larger budget would probably raise it


def best_bound(
    model: Model, known: float, routes: list[Route], makespan: float, budget: Budget
) -> Bound:
    """Improve on a `known` bound, given a plan that ends at `makespan`."""
    if Feature.SPLITS in model.features:
        return Bound(known)
    return Bound(trip_bound(model, known, makespan, budget))
