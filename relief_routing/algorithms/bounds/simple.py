"""Bounds that take no search: on the trips that there is time for, and the paper's Lemma 4."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.bounds.bound import earliest_finish, rounded_up
from relief_routing.algorithms.bounds.kinds import Kind, kinds_of
from relief_routing.algorithms.bounds.reach import least_steps_in
from relief_routing.algorithms.model import Feature, Model
from relief_routing.algorithms.problem import LOAD_ROUNDING
from relief_routing.algorithms.spanning_tree import minimum_spanning_tree

# The last three only forbid plans or delay them.
SUPPORTED = (
    Feature.SPLITS | Feature.OWN_MATRICES | Feature.DEADLINES | Feature.VOLUME | Feature.WAITING
)
_MOST_KINDS = _MOST_ZONES = 16
_MOST_STARTS = 64  # that are told apart within a kind
_OVERLOAD = LOAD_ROUNDING**2  # no load passes its capacity by more


def simple_bound(model: Model) -> float:
    """The largest of the quick lower bounds on the makespan, in seconds."""
    if model.features & ~SUPPORTED:
        return 0.0
    kinds = kinds_of(model, _MOST_KINDS)
    bound = max(_farthest_site(kinds), _spanning_finish(model, kinds))
    for able, sites in _parts(model, kinds):
        bound = max(bound, _radial_finish(model, able, sites))
        bound = _finish_of_rounds(model, able, sites, bound)
    return rounded_up(model, bound)


def _parts(model: Model, kinds: list[Kind]) -> Iterator[tuple[list[Kind], Rows]]:
    """Some kinds, and sites that only they can serve. Each such part is a problem of its own."""
    sites = np.arange(model.sites)
    for capacity in sorted({kind.capacity for kind in kinds}):
        if len(sites):
            able = [kind for kind in kinds if kind.capacity >= capacity]
            yield able, sites
            sites = sites[~min(able, key=lambda kind: kind.capacity).fits[sites]]
    if not model.access.table.all():
        serves = np.array(
            [kind.fits & (kind.reach.out + kind.reach.end < model.big_m) for kind in kinds]
        )
        zones, sizes = np.unique(serves.T, axis=0, return_counts=True)
        for zone in np.vstack([serves.any(axis=1), zones[np.argsort(-sizes)[:_MOST_ZONES]]]):
            yield list(compress(kinds, zone)), np.flatnonzero(~serves[~zone].any(axis=0))


def makespan_for_work(model: Model, work: float) -> float:
    """The earliest that the fleet can finish `work` seconds in all, if it is shared out evenly."""
    most_used = None if Feature.SPLITS in model.features else model.sites
    starts = np.sort(model.fleet.available[model.reaches_a_site])[:most_used]
    return float(((work + np.cumsum(starts)) / np.arange(1, len(starts) + 1)).min())


def _least_visits(amount: Floats, capacity: float) -> Floats:
    return np.maximum(1, np.ceil(amount / capacity / _OVERLOAD))


def _farthest_site(kinds: list[Kind]) -> float:
    """Some vehicle that fits must get to each site, and on to its route's end."""
    ends = [
        np.where(kind.fits, kind.starts[0] + kind.reach.out + kind.reach.end, np.inf)
        for kind in kinds
    ]
    return float(np.min(ends, axis=0).max())


def _spanning_finish(model: Model, kinds: list[Kind]) -> float:
    """Lemma 4: the fleet must drive a minimum spanning tree, and spend all the service times.

    With the depots taken as one vertex, the routes of any plan span all the sites. How many visits
    they make depends on the largest vehicle that is free before the plan ends.
    """
    problem, depots, least = model.problem, model.depots, model.least_travel()
    travel = least[depots - 1 :, depots - 1 :]
    weights = np.minimum(travel, travel.T)
    weights[0, 1:] = weights[1:, 0] = least[:depots, depots:].min(axis=0)
    np.minimum(weights, model.big_m, out=weights)
    driving = minimum_spanning_tree(weights).weight.sum()

    def finish(largest: Kind) -> float:
        visits = _least_visits(model.demands.amount[depots:], largest.capacity)
        work = driving + (visits * problem.service[depots:]).sum()
        return max(float(largest.starts[0]), makespan_for_work(model, work))

    return min(map(finish, kinds))


def _radial_finish(model: Model, kinds: list[Kind], sites: Rows) -> float:
    """Lemma 4: the goods for some sites must be carried there, by these kinds of vehicle.

    A trip drives at least to its farthest visit, and carries at most one load. So the sum of amount
    times driving time that a vehicle delivers is at most its capacity times its own driving time.
    The same holds for the ways out and back together, if each route is credited with the last way
    back, which it may not have to drive. The service times are added with some weight, and a
    vehicle's time then counts by the larger of that weight and its capacity.
    """
    amount, service = (
        each[model.depots + sites] for each in (model.demands.amount, model.stop_time)
    )
    drives = np.min([kind.times.drives for kind in kinds], axis=0)
    out, back = (np.where(each < np.inf, each, 0)[sites] for each in drives)
    # A route that returns saves only the loading.
    saved = model.stop_time[: model.depots].max() if model.problem.return_to_depot else back.max()
    starts = np.concatenate([kind.starts for kind in kinds])
    capacity = np.concatenate([np.full(len(kind.starts), kind.capacity) for kind in kinds])
    serving = (_least_visits(amount, capacity.max()) * service).sum()
    return max(
        earliest_finish(
            (amount * seconds).sum() / _OVERLOAD + weight * serving,
            starts,
            capacity * credit,
            np.maximum(capacity, weight),
        )
        for seconds, credit in ((out, 0), (out + back, saved))
        for weight in {capacity.min(), capacity.mean(), capacity.max()}
    )


class _Rounds(NamedTuple):
    """What one kind of vehicle can do for some tasks. Each vehicle does a `portion` at a time."""

    portion: Floats  # by task
    first: Floats  # by task: the least time of a route with one portion
    further: Floats  # by task: the least time that each further portion adds
    starts: Floats
    counts: Rows  # by start: how many vehicles

    def done_by(self, finish: float, tasks: Rows) -> Floats:
        spare = finish * (1 + 1e-12) + 1e-50 - self.first[tasks, None] - self.starts
        portions = 1 + np.floor(spare / np.maximum(self.further[tasks, None], 1e-100))
        return np.asarray(self.portion[tasks] * (portions * (spare >= 0) * self.counts).sum(axis=1))


def _finish_of_rounds(model: Model, kinds: list[Kind], sites: Rows, known: float) -> float:
    """Trips and visits come in whole numbers, and there must be time for enough of them.

    The tasks are to carry the demand of each of the sites, to carry that of all, and to make their
    visits. Each is judged as if the fleet had nothing else to do.
    """
    places = model.depots + sites
    amount, service = model.demands.amount[places], model.stop_time[places]
    visits = _least_visits(amount, max(kind.capacity for kind in kinds)).sum()
    needs = np.concatenate([amount, [amount.sum(), visits]])
    steps = {kind.matrix: kind.times.step for kind in kinds}
    step_in = {matrix: least_steps_in(model, step)[sites].min() for matrix, step in steps.items()}
    rounds = []
    for kind in kinds:
        out, back = kind.times.drives.out[sites] + service, kind.times.drives.back[sites]
        trips = np.append(out + back, out.min() + back.min()) + (0 if model.may_reload else np.inf)
        further = np.append(trips, step_in[kind.matrix])
        out, end = kind.reach.out[sites], kind.reach.end[sites]
        first = np.append(out + end, [out.min() + end.min()] * 2)
        portion = np.append(np.full(len(sites) + 1, kind.capacity * _OVERLOAD), 1)
        rounds.append(_Rounds(portion, first, further, *_few_starts(kind.starts)))

    def undone(finish: float, tasks: Rows) -> Rows:
        done = np.sum([each.done_by(finish, tasks) for each in rounds], axis=0)
        return np.asarray(tasks[done < needs[tasks]])

    low, high, tasks = known, np.inf, undone(known, np.arange(len(needs)))
    while len(tasks) and high - low > 1e-13 * low + 1e-12 and low < model.big_m:
        middle = min((low + high) / 2, 2 * low + 1)
        if len(left := undone(middle, tasks)):
            low, tasks = middle, left
        else:
            high = middle
    return low


def _few_starts(starts: Floats) -> tuple[Floats, Rows]:
    """Some of the sorted starts, and how many vehicles start from each until the next."""
    times, firsts = np.unique(starts, return_index=True)
    if len(times) > _MOST_STARTS:
        kept = np.unique(np.geomspace(1, len(times), _MOST_STARTS).astype(int)) - 1
        times, firsts = times[kept], firsts[kept]
    return times, np.diff(firsts, append=len(starts))
