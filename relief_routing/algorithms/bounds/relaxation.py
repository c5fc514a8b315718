"""The Lagrangian relaxation that `trips.py` describes: its value and its subgradient.

Visits are numbered from 0 here. Each has a *size*, which is its amount in whole units.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.bounds.clusters import Clusters
from relief_routing.algorithms.bounds.pricing import (
    DEPOT,
    LABEL,
    Labels,
    TripCounts,
    Walks,
    count_trips,
    extend_walks,
    join_walks,
)
from relief_routing.algorithms.bounds.reach import least_steps_in
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import LOAD_ROUNDING
from relief_routing.progress import raise_if_stopped

# The capacity is divided into the fine number of units up to so many visits, and else the coarse.
_FINE_UNITS, _FINE_UP_TO_VISITS, _COARSE_UNITS = 96, 250, 48
# Longer walks circle so freely that they bound no better than a spanning tree.
_MOST_VISITS_A_TRIP = 100
_CANDIDATE_LEGS = 20  # for each visit
_NEAR_LEGS = 10  # so many candidates are always the legs to the nearest visits
_SECONDS_A_LEG = 2e-9  # of computing, to extend one label along one leg
_LEGS_A_CALL = 25_000_000  # compiled code returns after so many, to let the caller stop it


class Duals(NamedTuple):
    """The Lagrange multipliers, in seconds."""

    prices: Floats  # by visit
    rewards: Floats  # by cluster, for entering it; never negative
    fee: Floats  # one value, for a trip that ends a route; never negative


class Loads(NamedTuple):
    """What fits into one trip."""

    sizes: Rows  # by visit
    max_load: int
    least_step_in: Floats  # by visit


def loads_of(model: Model, upper: float) -> Loads | None:
    """The loads in plans that end by `upper`, or None where the relaxation is of no use."""
    sizes, least_step_in = _sizes(model), least_steps_in(model, model.step)
    by_load = _most_size(sizes, model.demands.amount[model.depots :], model.fleet.capacity.max())
    max_load = min(by_load, _most_size(sizes, least_step_in, upper))
    if model.sites < 2 or max_load > _MOST_VISITS_A_TRIP * sizes.mean():
        return None
    return Loads(sizes, max_load, least_step_in)


class _Legs:
    """The legs into each visit, or out of it: all of them, and a short list of candidates."""

    def __init__(self, times: Floats, boundary: NDArray[np.int32], nearest: Rows) -> None:
        self.times, self.boundary = times, boundary
        self.candidates = np.ascontiguousarray(nearest[:, :_CANDIDATE_LEGS], dtype=np.int32)
        self._look_up()

    def _look_up(self) -> None:
        self.candidate_times = np.take_along_axis(self.times, self.candidates, axis=1)
        self.candidate_boundaries = np.take_along_axis(self.boundary, self.candidates, axis=1)

    def update_candidates(self, labels: list[Labels]) -> None:
        """After a pass over all legs, make those that it used candidates."""
        used = np.concatenate([table["origin"] for table in labels]).T
        width = self.candidates.shape[1]
        for visit, origins in enumerate(used.tolist()):
            former = self.candidates[visit].tolist()
            ranked = dict.fromkeys([*former[:_NEAR_LEGS], *origins, *former[_NEAR_LEGS:]])
            ranked.pop(DEPOT, None)
            self.candidates[visit] = list(ranked)[:width]
        self._look_up()


class Relaxation:
    """The relaxed trips of a model, which start and end at their nearest depots.

    Call `price` first, and then `least_work` or `subgradient`. The long steps raise `StoppedError`
    if the caller asks to stop.
    """

    def __init__(self, model: Model, loads: Loads) -> None:
        sizes, max_load, least_step_in = loads
        depots, visits = slice(model.depots), slice(model.depots, model.places)
        self.model, self.sizes, self.max_load = model, sizes, max_load
        self.routes = min(model.fleet.size, model.sites)
        self.typical_visits = max_load / float(sizes.mean())
        self.full_pass_seconds = full_pass_seconds(model, max_load)
        self.way_out = model.step[depots, visits].min(axis=0)
        self.way_to_end = model.step[visits, model.places :].min(axis=1)
        self.way_to_reload = model.step[visits, depots].min(axis=1)
        if not model.may_reload:
            self.way_to_reload[:] = np.inf
        between = model.step[visits, visits].copy()
        np.fill_diagonal(between, np.inf)
        nearest = model.neighbours[visits] - model.depots
        raise_if_stopped()
        self.clusters = Clusters(model, between)
        raise_if_stopped()
        self.incoming = _Legs(between.T.copy(), self.clusters.boundary, nearest)
        self.outgoing = _Legs(between, self.clusters.boundary, nearest)
        self.all_visits = np.tile(np.arange(model.sites, dtype=np.int32), (model.sites, 1))
        self.least_step_in = least_step_in

    def first_duals(self) -> Duals:
        """A first guess at the multipliers.

        A visit's price is a short step into it, plus its share of the ways out and back. The fee is
        what a route's last trip typically saves.
        """
        model = self.model
        way_back = self.way_to_reload if model.may_reload else self.way_to_end
        way_back = np.where(way_back < model.horizon, way_back, 0)
        way_out = np.where(self.way_out < model.horizon, self.way_out, 0)
        step_in = np.minimum(self.incoming.candidate_times[:, :3].mean(axis=1), self.way_out)
        prices = (
            np.minimum(step_in, model.horizon) + (way_out + way_back) * self.sizes / self.max_load
        )
        fee = np.median(way_back - self.way_to_end, keepdims=True).clip(0)
        return Duals(prices, np.zeros(len(prices) - 1), fee)

    def price(self, duals: Duals, weights: tuple[float, ...], *, full: bool) -> None:
        """Find the cheapest trips through each visit, for each weight μ on the time limit.

        A `full` pass tries all legs. Any other tries only the candidates, which is quick but proves
        nothing.
        """
        self.duals, self.weights, fee = duals, np.array(weights), float(duals.fee[0])
        self.prices = prices = duals.prices + self.clusters.at_visits(duals.rewards)
        self.penalties = self.clusters.at_boundaries(duals.rewards)
        self.trips = np.empty((len(weights), self.max_load + 1, len(prices)))
        self.forward: list[Labels] = []
        self.backward: list[Labels] = []
        for trips, weight in zip(self.trips, 1 + self.weights, strict=True):
            way_back = np.minimum(weight * self.way_to_reload, weight * self.way_to_end + fee)
            self.forward.append(self._walks(self.incoming, weight * self.way_out, weight, full))
            self.backward.append(self._walks(self.outgoing, way_back, weight, full))
            join_walks(self.forward[-1], self.backward[-1], self.sizes, prices, trips)
        if full:
            self.incoming.update_candidates(self.forward)
            self.outgoing.update_candidates(self.backward)

    def _walks(self, legs: _Legs, ends: Floats, weight: float, full: bool) -> Labels:
        """The labels of the cheapest walks in one direction. A second costs `weight`."""
        labels = np.empty((self.max_load + 1, len(ends)), LABEL)
        if full:
            walks = Walks(labels, self.all_visits, legs.times, legs.boundary, self.penalties)
        else:
            candidates = legs.candidates, legs.candidate_times, legs.candidate_boundaries
            walks = Walks(labels, *candidates, self.penalties)
        loads_a_call = max(1, _LEGS_A_CALL // walks.origins.size)
        for first in range(0, len(labels), loads_a_call):
            raise_if_stopped()
            end = min(first + loads_a_call, len(labels))
            extend_walks(walks, self.sizes, self.prices, ends, weight, first, end)
        return labels

    def _terms(self, limit: float) -> Floats:
        """[μ, load, visit]: the least term of a trip in a plan that ends by `limit`."""
        longest = limit - float(self.model.fleet.available.min())
        max_load = _most_size(self.sizes, self.least_step_in, longest)
        return np.asarray(self.trips[:, 1 : max_load + 1] - self.weights[:, None, None] * longest)

    def _shares(self, terms: Floats) -> Floats:
        """[load, visit]: the visit's share of its trip's term, at the μ that makes it largest."""
        return np.asarray(
            terms.max(axis=0) * self.sizes / np.arange(1, terms.shape[1] + 1)[:, None]
        )

    def least_work(self, limit: float) -> float:
        """The least work of any plan that ends by `limit`, if the last pricing was a full one."""
        prices, rewards, fee = self.duals
        shares = self._shares(self._terms(limit)).min(axis=0)
        repaid = rewards * self.clusters.least_entries
        parts = np.concatenate([prices, repaid, shares, -self.routes * fee])
        return float(parts.sum() - 1e-12 * np.abs(parts).sum())

    def subgradient(self, limit: float) -> Duals:
        """The direction in which to move the multipliers, to raise `least_work`.

        It is how far the chosen trips are from a real plan's: in covering each visit once, in
        entering each cluster often enough, and in the number of trips that end a route.
        """
        terms, size = self._terms(limit), len(self.sizes)
        loads = self._shares(terms).argmin(axis=0)
        chosen_weight = terms[:, loads, np.arange(size)].argmax(axis=0)
        counts, ended = TripCounts(self.clusters.boundary, *np.zeros((3, size))), 0.0
        for index, weight in enumerate(1 + self.weights):
            counts.last[:] = 0
            chosen = np.where(chosen_weight == index, loads + 1, 0)
            count_trips(self.forward[index], self.backward[index], self.sizes, chosen, counts)
            ended += counts.last[self._ends_route(weight)].sum()
        entries = self.clusters.entries(counts.covered, counts.crossed)
        fee = self.typical_visits * min(1.0, ended / self.routes - 1)
        return Duals(1 - counts.covered, self.clusters.least_entries - entries, np.array([fee]))

    def _ends_route(self, weight: float) -> NDArray[np.bool_]:
        """For each visit, whether it is cheaper to end the route after it than to reload."""
        return np.asarray(weight * self.way_to_end + self.duals.fee <= weight * self.way_to_reload)

    def has_trips_beyond(self, limit: float) -> bool:
        """Whether a full trip to the farthest visit would outlast `limit`, or nearly."""
        steps = self.typical_visits * float(np.mean(self.incoming.candidate_times[:, :3]))
        return bool((self.way_out + self.way_to_end).max() + steps > 0.9 * limit)


def full_pass_seconds(model: Model, max_load: int) -> float:
    """About how long the computer takes to price all legs once."""
    return (
        _SECONDS_A_LEG * model.sites * max_load * (2 * model.sites + max_load) + 1e-5 * model.sites
    )


def _sizes(model: Model) -> Rows:
    """Whole numbers about in proportion to the amounts. Any would be valid: see `_most_size`."""
    amounts, capacity = model.demands.amount[model.depots :], float(model.fleet.capacity.max())
    if capacity >= amounts.sum() or (amounts == amounts[0]).all():
        return np.ones(len(amounts), dtype=np.int64)
    unit = capacity / (_FINE_UNITS if model.sites <= _FINE_UP_TO_VISITS else _COARSE_UNITS)
    if (amounts == np.floor(amounts)).all():
        unit = max(unit, int(np.gcd.reduce(amounts.astype(np.int64))))
    return np.maximum(1, np.floor(amounts / unit + 1e-9)).astype(np.int64)


def _most_size(sizes: Rows, needs: Floats, room: float) -> int:
    """The most total size of any visits whose `needs` fit in `room`: a fractional knapsack."""
    order = np.argsort(needs / sizes)
    needed, gained = np.cumsum(needs[order]), np.cumsum(sizes[order])
    room *= LOAD_ROUNDING**2
    whole = int(np.searchsorted(needed, room, side="right"))
    if whole == len(sizes):
        return int(gained[-1])
    lacking = (needed[whole] - room) / needs[order[whole]]
    return max(int(sizes.max()), int(gained[whole] - lacking * sizes[order[whole]]))
