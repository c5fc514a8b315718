"""The best lower bound that a budget allows."""

from dataclasses import replace

import numpy as np

from relief_routing.algorithms.bounds import trips
from relief_routing.algorithms.bounds.bound import Bound
from relief_routing.algorithms.bounds.mixed import generation
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Feature, Model, Route, build_model
from relief_routing.algorithms.problem import Problem

__all__ = ["Bound", "best_bound", "compile_bounds"]


def best_bound(
    model: Model, known: float, routes: list[Route], makespan: float, budget: Budget
) -> Bound:
    """Improve on a `known` bound, given a plan that ends at `makespan`.

    If the budget runs out or the caller asks to stop, the result is what was proven by then.
    """
    if known >= makespan:
        return Bound(known)
    # Only plans that end sooner matter, and they can't use a vehicle that is free later.
    in_time = np.flatnonzero((model.fleet.available <= makespan) & model.reaches_a_site)
    if len(in_time) < model.fleet.size:
        model = replace(model, fleet=model.fleet.take(in_time))
        routes = routes and [routes[vehicle] for vehicle in in_time]
    is_whole = not model.features & ~trips.SUPPORTED
    is_one_size = model.fleet.capacity.min() == model.fleet.capacity.max()
    if is_whole and is_one_size and Feature.OWN_MATRICES not in model.features:
        return trips.trip_bound(model, known, makespan, budget)
    bound = Bound(known)
    if not model.features & ~generation.SUPPORTED:
        bound = generation.mixed_bound(model, known, routes, makespan, budget)
    if is_whole and bound.seconds < makespan:
        # This gives every trip the best of all vehicles, but sees more of where the sites lie.
        other = trips.trip_bound(model, known, makespan, budget.part(0.5))
        if other.seconds > bound.seconds:
            return Bound(other.seconds, other.was_cut_short or bound.was_cut_short)
    return bound


def compile_bounds() -> None:
    """Load the bounds' compiled code, or compile it, by running all of it on a toy problem."""
    model = build_model(Problem(1 - np.eye(4), vehicles=2, demand=2))
    trips.trip_bound(model, 0, 3, Budget(np.inf, 400))
    generation.mixed_bound(model.varied(split="any"), 0, [], 3, Budget(np.inf, 400))
