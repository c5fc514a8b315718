"""Run the paper's algorithm for a model, whose times need not be symmetric."""

from functools import partial

import numpy as np

from relief_routing.algorithms.approximation.instance import Instance
from relief_routing.algorithms.approximation.lambda_search import search_lambda
from relief_routing.algorithms.approximation.variants import (
    algorithm_2,
    algorithm_3,
    algorithm_4,
    algorithm_5,
)
from relief_routing.algorithms.model import Model, Path
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING

EPSILON = 0.01


def is_homogeneous(model: Model) -> bool:
    """Whether the demands are equal and fit one load, and the vehicles identical with no home.

    A capacity is then a number of sites, as in the paper, whose plans are feasible as they are.
    """
    fleet = model.fleet
    most_a_trip, room = -(-model.sites // fleet.size), fleet.capacity[0] * LOAD_ROUNDING
    return bool(
        (model.demands.amount[model.depots :] == model.demands.amount[-1]).all()
        and model.least_visits.max() == 1
        and (model.may_reload or most_a_trip * model.demands.amount[-1] <= room)
        and (fleet.capacity == fleet.capacity[0]).all()
        and (fleet.available == fleet.available[0]).all()
        and (fleet.matrix == fleet.matrix[0]).all()
        and (fleet.home == ANY_DEPOT).all()
    )


def paper_paths(model: Model, epsilon: float = EPSILON) -> list[Path]:
    """The paths of the algorithm for the model's variant, each in its quicker direction."""
    instance = as_instance(model)
    if model.depots == 1 and model.may_reload:
        paths = algorithm_2(instance)
    elif model.depots == 1:
        paths = search_lambda(instance, algorithm_3, 7, epsilon)
    elif model.may_reload:
        paths = search_lambda(instance, algorithm_4, 7, epsilon)
    else:
        paths = search_lambda(instance, algorithm_5, 5, epsilon)
    duration = partial(model.duration, step=model.step)
    return [
        min(_with_depots(model, path[1:]), _with_depots(model, path[:0:-1]), key=duration)
        for path in paths
    ]


def as_instance(model: Model) -> Instance:
    """The model in the paper's terms. Amounts and capacities that differ become their means.

    Where vehicles have their own times, each pair of places gets the least.

    The proofs need symmetry. The slower direction of each pair is a metric if the times obey the
    triangle inequality, and no path is slower on the true times than it is on those.
    """
    travel = model.least_travel()
    w = np.maximum(travel, travel.T)
    np.minimum(w, model.big_m, out=w)
    h = np.where(np.arange(model.places) < model.depots, 0, model.stop_time)
    k = min(model.fleet.size, model.sites)
    load = model.demands.amount[model.depots :].mean()
    stops = model.fleet.capacity.mean() * LOAD_ROUNDING / load if load else np.inf
    least = 1 if model.may_reload else -(-model.sites // k)
    return Instance(w, h, model.depots, k, int(np.clip(stops, least, model.sites)))


def _with_depots(model: Model, stops: Path) -> Path:
    """Give a path its first depot, and its reloads the depots that are best on the true times."""
    route = [
        place
        if place >= model.depots
        else model.best_reload(stops[index - 1], stops[index + 1], model.step)
        for index, place in enumerate(stops)
    ]
    ends = model.step[: model.depots, stops[0]] + model.step[stops[-1], model.places :]
    return [int(ends.argmin()), *route]
