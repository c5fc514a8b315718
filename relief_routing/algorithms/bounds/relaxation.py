"""The relaxed trips of a model, priced: the tables behind `trips.py`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.bounds.clusters import Clusters
from relief_routing.algorithms.bounds.pricing import (
    DEPOT,
    LABEL,
    Labels,
    Tally,
    Walks,
    count_trips,
    extend_walks,
    join_walks,
)
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import LOAD_ROUNDING

_FINE_LEVELS, _FINE_UP_TO_VISITS, _COARSE_LEVELS = 96, 250, 48
# Longer walks circle so freely that they bound no better than a spanning tree.
_MOST_VISITS_A_TRIP = 100
_NEAR_LEGS = 10
_LIKELY_LEGS = 20
_SECONDS_A_LEG = 2e-9


class Duals(NamedTuple):
    prices: Floats  # by visit
    rewards: Floats  # by cluster; never negative
    fee: Floats  # one value; never negative


class _Legs:
    """The legs into each visit (or out of it): all of them, and the likely ones."""

    def __init__(self, times: Floats, seam: NDArray[np.int32], nearest: Rows) -> None:
        self.times, self.seam = times, seam
        self.likely = np.ascontiguousarray(nearest[:, :_LIKELY_LEGS], dtype=np.int32)
        self._look_up()

    def _look_up(self) -> None:
        self.likely_times = np.take_along_axis(self.times, self.likely, axis=1)
        self.likely_seams = np.take_along_axis(self.seam, self.likely, axis=1)

    def learn(self, labels: list[Labels]) -> None:
        """After a pass over all legs, count those that it used among the likely ones."""
        used = np.concatenate([table["origin"] for table in labels]).T
        width = self.likely.shape[1]
        for visit, origins in enumerate(used.tolist()):
            former = self.likely[visit].tolist()
            ranked = dict.fromkeys([*former[:_NEAR_LEGS], *origins, *former[_NEAR_LEGS:]])
            ranked.pop(DEPOT, None)
            self.likely[visit] = list(ranked)[:width]
        self._look_up()


class Relaxation:
    """Visits are numbered from 0 here. Trips start at, and go back to, their nearest depots."""

    def __init__(self, model: Model, sizes: Rows, levels: int, quickest_in: Floats) -> None:
        depots, visits = slice(model.depots), slice(model.depots, model.places)
        self.model, self.sizes, self.levels = model, sizes, levels
        self.routes = min(model.fleet.size, model.visits)
        self.typical_visits = levels / float(sizes.mean())
        self.full_pass_seconds = _full_pass_seconds(model, levels)
        self.way_out = model.step[depots, visits].min(axis=0)
        self.way_to_end = model.step[visits, model.places :].min(axis=1)
        self.way_to_reload = model.step[visits, depots].min(axis=1)
        if not model.may_reload:
            self.way_to_reload[:] = np.inf
        between = model.step[visits, visits].copy()
        np.fill_diagonal(between, np.inf)
        nearest = model.neighbours[visits] - model.depots
        self.clusters = Clusters(model, between)
        self.inward = _Legs(between.T.copy(), self.clusters.seam, nearest)
        self.onward = _Legs(between, self.clusters.seam, nearest)
        self.everyone = np.tile(np.arange(model.visits, dtype=np.int32), (model.visits, 1))
        self.quickest_in = quickest_in

    @classmethod
    def within(cls, model: Model, upper: float, budget: Budget) -> "Relaxation | None":
        """The relaxation for plans that end by `upper`, or None where it isn't worth the time."""
        sizes, quickest_in = _sizes(model), _quickest_steps_in(model)
        by_load = _most_size(sizes, model.amount[model.depots :], model.fleet.capacity.max())
        levels = min(by_load, _most_size(sizes, quickest_in, upper))
        allowed = min(budget.seconds, budget.expected_rounds * 1e-5)
        if (
            model.visits < 2
            or levels > _MOST_VISITS_A_TRIP * sizes.mean()
            or 3 * _full_pass_seconds(model, levels) > allowed
        ):
            return None
        return cls(model, sizes, levels, quickest_in)

    def first_duals(self) -> Duals:
        """A guess at the prices and the fee: a step in, and a share of the ways out and back."""
        model = self.model
        way_back = self.way_to_reload if model.may_reload else self.way_to_end
        way_back = np.where(way_back < model.horizon, way_back, 0)
        way_out = np.where(self.way_out < model.horizon, self.way_out, 0)
        step_in = np.minimum(self.inward.likely_times[:, :3].mean(axis=1), self.way_out)
        prices = (
            np.minimum(step_in, model.horizon) + (way_out + way_back) * self.sizes / self.levels
        )
        fee = np.median(way_back - self.way_to_end, keepdims=True).clip(0)
        return Duals(prices, np.zeros(len(prices) - 1), fee)

    def price(self, duals: Duals, weights: tuple[float, ...], *, full: bool) -> None:
        """Find the cheapest trips through each visit, for each weight μ on the time limit."""
        self.duals, self.weights, fee = duals, np.array(weights), float(duals.fee[0])
        self.prices = prices = duals.prices + self.clusters.at_visits(duals.rewards)
        self.tolls = self.clusters.at_seams(duals.rewards)
        self.trips = np.empty((len(weights), self.levels + 1, len(prices)))
        self.outward: list[Labels] = []
        self.homeward: list[Labels] = []
        for trips, second in zip(self.trips, 1 + self.weights, strict=True):
            way_back = np.minimum(second * self.way_to_reload, second * self.way_to_end + fee)
            self.outward.append(self._walks(self.inward, second * self.way_out, second, full))
            self.homeward.append(self._walks(self.onward, way_back, second, full))
            join_walks(self.outward[-1], self.homeward[-1], self.sizes, prices, trips)
        if full:
            self.inward.learn(self.outward)
            self.onward.learn(self.homeward)

    def _walks(self, legs: _Legs, ends: Floats, second: float, full: bool) -> Labels:
        labels = np.empty((self.levels + 1, len(ends)), LABEL)
        if full:
            walks = Walks(labels, self.everyone, legs.times, legs.seam, self.tolls)
        else:
            walks = Walks(labels, legs.likely, legs.likely_times, legs.likely_seams, self.tolls)
        extend_walks(walks, self.sizes, self.prices, ends, second)
        return labels

    def _terms(self, limit: float) -> Floats:
        """[μ, load, visit]: the least term of a trip in a plan that ends by `limit`."""
        longest = limit - float(self.model.fleet.available.min())
        levels = _most_size(self.sizes, self.quickest_in, longest)
        return np.asarray(self.trips[:, 1 : levels + 1] - self.weights[:, None, None] * longest)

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
        """How far the chosen trips are from covering, entering and ending as a plan's do."""
        terms, size = self._terms(limit), len(self.sizes)
        loads = self._shares(terms).argmin(axis=0)
        chosen_weight = terms[:, loads, np.arange(size)].argmax(axis=0)
        tally, ended = Tally(self.clusters.seam, *np.zeros((3, size))), 0.0
        for index, second in enumerate(1 + self.weights):
            tally.last[:] = 0
            chosen = np.where(chosen_weight == index, loads + 1, 0)
            count_trips(self.outward[index], self.homeward[index], self.sizes, chosen, tally)
            ended += tally.last[self._ends_route(second)].sum()
        entries = self.clusters.entries(tally.covered, tally.crossed)
        fee = self.typical_visits * min(1.0, ended / self.routes - 1)
        return Duals(1 - tally.covered, self.clusters.least_entries - entries, np.array([fee]))

    def _ends_route(self, second: float) -> NDArray[np.bool_]:
        return np.asarray(second * self.way_to_end + self.duals.fee <= second * self.way_to_reload)

    def has_trips_beyond(self, limit: float) -> bool:
        """Whether a full trip to the farthest visit would outlast `limit`, or nearly."""
        steps = self.typical_visits * float(np.mean(self.inward.likely_times[:, :3]))
        return bool((self.way_out + self.way_to_end).max() + steps > 0.9 * limit)


def _full_pass_seconds(model: Model, levels: int) -> float:
    return (
        _SECONDS_A_LEG * model.visits * levels * (2 * model.visits + levels) + 1e-5 * model.visits
    )


def _quickest_steps_in(model: Model) -> Floats:
    """The least time that each visit adds to any route."""
    steps = model.step[:, model.depots : model.places]
    others = ~np.eye(model.places, model.visits, -model.depots, dtype=bool)
    return np.asarray(steps.min(axis=0, where=others, initial=np.inf))


def _sizes(model: Model) -> Rows:
    """Whole numbers about in proportion to the amounts. Any would be valid: see `_most_size`."""
    amounts, capacity = model.amount[model.depots :], float(model.fleet.capacity.max())
    if capacity >= amounts.sum() or (amounts == amounts[0]).all():
        return np.ones(len(amounts), dtype=np.int64)
    unit = capacity / (_FINE_LEVELS if model.visits <= _FINE_UP_TO_VISITS else _COARSE_LEVELS)
    if (amounts == np.floor(amounts)).all():
        unit = max(unit, int(np.gcd.reduce(amounts.astype(np.int64))))
    return np.maximum(1, np.floor(amounts / unit + 1e-9)).astype(np.int64)


def _most_size(sizes: Rows, needs: Floats, room: float) -> int:
    """No visits whose `needs` fit in `room` have more size than this (a fractional knapsack)."""
    order = np.argsort(needs / sizes)
    needed, gained = np.cumsum(needs[order]), np.cumsum(sizes[order])
    room *= LOAD_ROUNDING**2
    whole = int(np.searchsorted(needed, room, side="right"))
    if whole == len(sizes):
        return int(gained[-1])
    lacking = (needed[whole] - room) / needs[order[whole]]
    return max(int(sizes.max()), int(gained[whole] - lacking * sizes[order[whole]]))
