"""The trips of one kind of vehicle that earn more than they cost, when each need has a price.

Take any trip, and move its load among its visits so that it earns most. All visits but one then
deliver all that they can, or nothing, or an amount at which the earnings bend (see `needs.py`).
Visits for nothing are left out, since the ways include the detours that they allow. The one other
amount is rounded up to whole units. The rest are rounded down, but keep their earnings. That still
fits the capacity, so no real trip earns more than the best walk of `walks.py`.
"""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats
from relief_routing.algorithms.bounds.kinds import Kind
from relief_routing.algorithms.bounds.mixed.needs import Needs
from relief_routing.algorithms.bounds.mixed.units import Units
from relief_routing.algorithms.bounds.mixed.walks import (
    DEPOT,
    Labels,
    Visits,
    allow_detours,
    extend_walks,
    trace_walks,
)
from relief_routing.algorithms.bounds.reach import reach_from
from relief_routing.algorithms.model import Model, Route
from relief_routing.progress import raise_if_stopped

_LEGS_A_CALL = 50_000_000  # compiled code returns after so many, to let the caller stop it


class Ways(NamedTuple):
    """The least times of a trip's legs, for one class of vehicle."""

    between: Floats  # [site, site]
    out: Floats  # by site, after a reload; inf for single trips
    to_reload: Floats  # by site; inf for single trips
    round_trip: Floats  # by site: no trip through it that ends in a reload is quicker


class Rates(NamedTuple):
    """What one kind of vehicle is paid. A fee may be negative."""

    wage: float  # for each second; above 0
    first_fee: float  # for the first trip of a route
    last_fee: float


class Trips(NamedTuple):
    """Some trips of one kind of vehicle."""

    shares: Floats  # [trip, need]: the share of the need that it meets
    seconds: Floats
    is_first: Flags  # of its route
    is_last: Flags

    def earnings(self, prices: Floats, rates: Rates) -> Floats:
        """What each trip has left to pay for its time."""
        fees = rates.first_fee * self.is_first + rates.last_fee * self.is_last
        # Not a matrix product, which may start threads.
        return np.asarray(np.einsum("tn,n->t", self.shares, prices) - fees)

    def take(self, chosen: Flags) -> "Trips":
        return Trips._make(column[chosen] for column in self)


def trips_of(model: Model, needs: Needs, route: Route, step: Floats) -> Trips:
    """The trips of a real route, timed by these steps."""
    places, amounts = (np.array(column) for column in zip(*route, strict=True))
    trip, at_site = np.cumsum(places < model.depots) - 1, places >= model.depots
    steps = step[places, np.append(places[1:], model.places + places[0])]
    number = np.arange(trip[-1] + 1)
    delivered = np.full((len(number), model.sites), -1.0)
    delivered[trip[at_site], places[at_site] - model.depots] = amounts[at_site]
    shares = needs.shares(delivered) * (delivered >= 0)[:, None]
    return Trips(
        shares[:, needs.is_used],
        np.bincount(trip, steps).astype(float),
        number == 0,
        number == trip[-1],
    )


def ways_of(model: Model, step: Floats, round_trip: Floats) -> Ways:
    """The ways, with any detours by sites that can be visited for nothing, or in no time."""
    sites = slice(model.depots, model.places)
    between, to_reload = step[sites, sites].copy(), step[sites, : model.depots].min(1)
    for site in np.flatnonzero(model.demands.splittable[sites] | (round_trip == 0)).tolist():
        raise_if_stopped()
        allow_detours(between, site)
    to_reload = np.minimum(to_reload, (between + to_reload).min(axis=1))
    np.fill_diagonal(between, np.inf)
    if not model.may_reload:
        no_way = np.full(model.sites, np.inf)
        return Ways(between, no_way, no_way, round_trip)
    out = reach_from(model, step, list(range(model.depots))).out
    return Ways(between, out, to_reload, round_trip)


class Pricing:
    """Finds trips for one kind of vehicle."""

    def __init__(self, kind: Kind, units: Units, needs: Needs, ways: Ways) -> None:
        self.kind, self.units, self.needs, self.ways = kind, units, needs, ways
        sizes = np.arange(units.full_size.max() + 1)[:, None] + np.zeros(len(units.amount))
        amounts = np.maximum(sizes * units.unit, needs.last_bend((sizes + 1 - 1e-9) * units.unit))
        self.shares = needs.shares(np.where(sizes >= units.full_size, units.amount, amounts))
        # The least time of a trip that ends in a reload, and of a whole route.
        self.least_trip = float(ways.round_trip[units.serves].min())
        self.least_route = float((kind.reach.out + kind.reach.end)[units.serves].min())

    def best_trips(self, prices: Floats, rates: Rates) -> tuple[Trips, float]:
        """The trip with the most profit for each last site, and the most profit of any trip."""
        reach, ways, wage = self.kind.reach, self.ways, rates.wage
        first, later = wage * reach.out + rates.first_fee, wage * ways.out
        last, earlier = wage * reach.end + rates.last_fee, wage * ways.to_reload
        labels = self._labels(prices, wage, np.minimum(first, later))
        lasts = np.flatnonzero(self.units.serves)
        loads = labels.cost[1:, 0, lasts].argmin(axis=0) + 1
        costs = labels.cost[loads, 0, lasts] + np.minimum(last, earlier)[lasts]
        sites, sizes = np.zeros((2, len(lasts), self.units.max_load + 1), dtype=np.int64)
        trace_walks(labels, lasts, loads, sites, sizes)
        trip, position = np.nonzero(sizes)
        site, size = sites[trip, position], sizes[trip, position]
        shares = np.zeros((len(lasts), *self.needs.is_used.shape))
        np.add.at(shares.swapaxes(1, 2), (trip, site), self.shares[size, :, site])
        is_last, is_start = (last <= earlier)[lasts], sizes[trip, position + 1] == 0
        out = np.where(first <= later, reach.out, ways.out)
        steps = np.where(is_start, out[site], ways.between[sites[trip, position + 1], site])
        trips = Trips(
            shares[:, self.needs.is_used],
            np.bincount(trip, steps).astype(float)
            + np.where(is_last, reach.end[lasts], ways.to_reload[lasts]),
            (first <= later)[site[is_start]],
            is_last,
        )
        return trips, -float(costs.min())

    def _labels(self, prices: Floats, wage: float, starts: Floats) -> Labels:
        units, between = self.units, self.ways.between
        shape = (units.max_load + 1, 2, len(starts))
        costs, rows = np.empty((2, *shape)), np.empty((3, *shape), dtype=np.int64)
        labels = Labels(costs[0], rows[0], costs[1], rows[1], rows[2])
        labels.arrival_cost[0, 0], labels.arrival_cost[0, 1] = starts, np.inf
        labels.arrival_origin[0] = DEPOT
        earnings = (self.shares * self.needs.by_site(prices)).sum(axis=1)
        visits = Visits(units.least_size, units.full_size, earnings.T.copy())
        loads_a_call = max(1, _LEGS_A_CALL // between.size)
        for first in range(1, shape[0], loads_a_call):
            raise_if_stopped()
            extend_walks(labels, visits, between, wage, first, min(first + loads_a_call, shape[0]))
        return labels
