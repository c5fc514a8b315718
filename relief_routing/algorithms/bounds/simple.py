"""Bounds that take no search: the farthest site, and the paper's Lemma 4 on the true times."""

import math

import numpy as np

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Feature, Model
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING
from relief_routing.algorithms.spanning_tree import minimum_spanning_tree


def simple_bound(model: Model) -> float:
    """The largest of the quick lower bounds on the makespan, in seconds."""
    spanning = makespan_for_work(model, _spanning_work(model))
    return rounded_up(model, max(_farthest_visit(model), spanning, _radial_finish(model)))


def makespan_for_work(model: Model, work: float) -> float:
    """The earliest that the fleet can finish `work` seconds in all, if it is shared out evenly."""
    starts = np.sort(model.fleet.available)[
        : None if Feature.SPLITS in model.features else model.sites
    ]
    return float(((work + np.cumsum(starts)) / np.arange(1, len(starts) + 1)).min())


def rounded_up(model: Model, bound: float) -> float:
    """Round a bound up if all times are whole seconds, since the optimum is then whole too."""
    return float(math.ceil(bound * (1 - 1e-9))) if model.has_whole_seconds else bound


def _earliest_times(step: Floats, start: Floats) -> Floats:
    """The earliest time at each place, by Dijkstra's algorithm.

    `start` has the time of leaving each place that a route can start from, and inf for the others.
    The direct step is not enough: without the triangle inequality a detour may be quicker.
    """
    time, open_time = start.copy(), start.copy()
    for _ in range(len(time)):
        place = int(open_time.argmin())
        open_time[place] = np.inf
        onward = time[place] + step[place]
        sooner = onward < time
        time[sooner] = open_time[sooner] = onward[sooner]
    return time


def _farthest_visit(model: Model) -> float:
    """A bound on the makespan: some vehicle must get to each visit, and on to its route's end."""
    fleet, step = model.fleet, model.step[:, : model.places]
    start = np.full(model.places, np.inf)
    for depot in range(model.depots):
        based = (fleet.home == depot) | (fleet.home == ANY_DEPOT)
        start[depot] = fleet.available[based].min(initial=np.inf)
    time = _earliest_times(step, start)
    if model.problem.return_to_depot:
        homes = model.places + np.flatnonzero(np.isfinite(start))
        time += _earliest_times(step.T, model.step[:, homes].min(axis=1))
    return float(time[model.depots :].max())


def _spanning_work(model: Model) -> float:
    """A bound on the total work (Lemma 4): a minimum spanning tree, plus all service times.

    With the depots taken as one vertex, the routes of any plan span all the sites.
    """
    problem, depots = model.problem, model.depots
    travel = problem.travel[depots - 1 :, depots - 1 :]
    weights = np.minimum(travel, travel.T)
    weights[0, 1:] = weights[1:, 0] = problem.travel[:depots, depots:].min(axis=0)
    np.minimum(weights, model.big_m, out=weights)
    return float(minimum_spanning_tree(weights).weight.sum() + problem.service[depots:].sum())


def _radial_finish(model: Model) -> float:
    """A bound on the makespan (Lemma 4), from how far the goods must be carried.

    A trip lasts at least until its farthest visit, and carries at most one load. So the sum of
    amount times travel time that a vehicle delivers is at most its capacity times its working time.
    The same holds for the ways out and back together, if each route is credited with the last way
    back, which it may not have to drive.
    """
    order = np.argsort(model.fleet.available)
    starts = model.fleet.available[order]
    capacity = (
        np.minimum(model.fleet.capacity[order], model.demands.amount.sum()) * LOAD_ROUNDING**2
    )
    if not capacity.any():
        return 0.0
    step, at_depots = model.step[:, : model.places], np.arange(model.places) < model.depots
    out = _earliest_times(step, np.where(at_depots, 0, np.inf))
    back = _earliest_times(step.T, np.where(at_depots, 0, np.inf))
    # A route that returns saves only the loading.
    saved = model.stop_time[at_depots].max() if model.problem.return_to_depot else back.max()

    def finish(seconds: Floats) -> float:
        moved = seconds @ model.demands.amount
        return float(((moved + np.cumsum(capacity * starts)) / np.cumsum(capacity)).min())

    both_ways = finish(out + back) - saved if back.max() < model.horizon else 0
    return max(finish(out), float(both_ways))
