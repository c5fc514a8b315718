"""The least times to and from the sites.

The direct step is not enough: without the triangle inequality, a detour may be quicker.
"""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Model


class Reach(NamedTuple):
    """By site, for a vehicle that starts from one of some depots. No route is quicker."""

    out: Floats  # from the start to being done at the site
    end: Floats  # from then to the end of the route


class Drives(NamedTuple):
    """By site, for any trip through it: the least times without any service. Inf for no way."""

    out: Floats
    back: Floats  # with the loading that follows


class Times(NamedTuple):
    """The times of a class of vehicle, or the least of several classes."""

    step: Floats  # as `Model.step`
    drives: Drives


def reach_from(model: Model, step: Floats, homes: list[int]) -> Reach:
    end = step[:, model.places :][:, homes].min(axis=1)
    step, start = step[:, : model.places], np.full(model.places, np.inf)
    start[homes] = 0
    if model.problem.return_to_depot:
        end = _earliest_times(step.T, end)
    return Reach(_earliest_times(step, start)[model.depots :], end[model.depots :])


def least_drives(model: Model, travel: Floats) -> Drives:
    at_depots = np.arange(model.places) < model.depots
    out = _earliest_times(travel, np.where(at_depots, 0, np.inf))
    back = _earliest_times(travel.T, np.where(at_depots, model.stop_time, np.inf))
    return Drives(out[model.depots :], back[model.depots :])


def least_steps_in(model: Model, step: Floats) -> Floats:
    """The least time that a visit to each site adds to any route."""
    steps = step[:, model.depots : model.places]
    others = ~np.eye(model.places, model.sites, -model.depots, dtype=bool)
    return np.asarray(steps.min(axis=0, where=others, initial=np.inf))


def _earliest_times(step: Floats, start: Floats) -> Floats:
    """The earliest time at each place, by Dijkstra's algorithm.

    `start` has the time of leaving each place that a route can start from, and inf for the others.
    """
    time, open_time = start.copy(), start.copy()
    for _ in range(len(time)):
        place = int(open_time.argmin())
        open_time[place] = np.inf
        onward = time[place] + step[place]
        sooner = onward < time
        time[sooner] = open_time[sooner] = onward[sooner]
    return time
