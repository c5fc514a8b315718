"""A lower bound for mixed fleets and split demands, by column generation.

Give each need of each site a price (`needs.py`). Pay each kind of vehicle a wage for its time, and
a fee for the first and for the last trip of a route. Suppose that no trip earns more in prices than
it is paid (`pricing.py`). Any plan earns all the prices, so it can't end before the fleet has been
paid that much. Where the best trip does make a profit, the pay is raised to cover it. So any prices
prove a bound, and the work can stop at any time.

A linear program over the trips found so far suggests the prices (`master.py`). Nothing that it says
is trusted. Its suggestions are mixed with the best prices so far, as Wentges proposed, which takes
far fewer steps.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.bounds.bound import Bound, earliest_finish, rounded_up
from relief_routing.algorithms.bounds.kinds import Kind, kinds_of
from relief_routing.algorithms.bounds.mixed.master import LEAST_WAGE, Duals, Master, Suggestion
from relief_routing.algorithms.bounds.mixed.needs import Needs
from relief_routing.algorithms.bounds.mixed.pricing import Pricing, Rates, Trips, ways_of
from relief_routing.algorithms.bounds.mixed.units import MOST_UNITS, Units, units_of
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Feature, Model, Route
from relief_routing.errors import StoppedError

# All but the splits only forbid plans or delay them.
SUPPORTED = Feature.SPLITS | Feature.DEADLINES | Feature.VOLUME | Feature.WAITING

_MOST_KINDS = 8
_MOST_SITES = 3000  # beyond which the program takes too much memory
_FEWEST_UNITS = 20
# A *pass* prices the trips of all kinds. Units are made coarser until there is time for the wanted
# number. With time for less than the fewest, the quick bounds are better.
_FEWEST_PASSES, _WANTED_PASSES, _MOST_PASSES = 15, 45, 400
_LAST_PASSES = 3  # at most so many, to make good the estimate of the best prices
_SMOOTHING = 0.75  # the share of the best prices in the mix
_TOLERANCE = 0.003  # it ends when it is this near to all that it can prove
_MANY_SITES = 60  # with fewer, there is less smoothing and less tolerance
_MARGIN = 1 - 1e-8  # for rounding errors, and for loads that pass a capacity by `LOAD_ROUNDING`
_NOTABLE = 0.01  # a gain that is worth a larger budget

# About how long the computer takes. A budget of rounds is spent by these, and not by the clock.
_SECONDS_A_ROUND = 30e-6
_SECONDS_A_LEG, _SECONDS_A_SIZE, _SECONDS_A_CALL = 0.8e-9, 4e-9, 2e-4
_SECONDS_A_PIVOT_AND_ROW, _SECONDS_A_DETOUR = 2e-7, 1.2e-9


def mixed_bound(
    model: Model, known: float, routes: list[Route], upper: float, budget: Budget
) -> Bound:
    """A bound that is at least the `known` one. The `routes` are a plan that ends at `upper`."""
    if upper > model.horizon or model.sites > _MOST_SITES:
        return Bound(known)
    detours = _SECONDS_A_DETOUR * model.sites**2 * int(model.demands.splittable.sum())
    allowed = min(budget.seconds, budget.rounds * _SECONDS_A_ROUND) - detours
    if allowed <= _FEWEST_PASSES * _SECONDS_A_LEG * model.sites**2:
        return Bound(known, was_cut_short=True)
    kinds = kinds_of(model, _MOST_KINDS)
    finest = [units_of(model, kind, upper, MOST_UNITS) for kind in kinds]
    kinds = [kind for kind, units in zip(kinds, finest, strict=True) if units.serves.any()]
    finest = units = [units for units in finest if units.serves.any()]
    if not kinds:
        return Bound(max(known, upper))
    most = MOST_UNITS
    while _WANTED_PASSES * _pass_seconds(units) > allowed and most > _FEWEST_UNITS:
        most = max(_FEWEST_UNITS, most * 3 // 4)
        units = [units_of(model, kind, upper, most) for kind in kinds]
    if _FEWEST_PASSES * _pass_seconds(units) > allowed:
        return Bound(known, was_cut_short=True)
    generation, has_ended = None, False
    with suppress(StoppedError):
        generation = _Generation(model, kinds, units, known, upper)
        generation.start_from(routes)
        has_ended = generation.run(budget, allowed)
    bound = known if generation is None else max(known, rounded_up(model, generation.bound))
    is_coarse = any(a.lost > b.lost + 2 * _NOTABLE for a, b in zip(units, finest, strict=True))
    return Bound(bound, was_cut_short=bound < upper and (is_coarse or not has_ended))


def _pass_seconds(units: list[Units]) -> float:
    """About how long the dynamic programs of one pass take."""
    return sum(
        each.max_load * _SECONDS_A_LEG * len(each.serves) ** 2
        + each.max_load * _SECONDS_A_SIZE * int((each.full_size - each.least_size + 1).sum())
        for each in units
    )


class _Estimate(NamedTuple):
    """Duals whose wages cover the trips that were found, and their bound if they cover all."""

    duals: Duals
    finish: float
    is_proven: bool


class _Generation:
    """Adds trips to the program and asks it for prices. `bound` is the best that is proven."""

    def __init__(
        self, model: Model, kinds: list[Kind], units: list[Units], known: float, upper: float
    ) -> None:
        self.model, self.bound, self.upper = model, known, upper
        capacities = sorted({kind.capacity for kind in kinds})
        capacities = sorted({capacities[at] for at in (0, len(capacities) // 2, -1)})
        self.needs = Needs(model, capacities, max(1e-6 * capacities[-1], *(u.unit for u in units)))
        self.ways = ways_of(model)
        self.pricings = [
            Pricing(kind, each, self.needs, self.ways)
            for kind, each in zip(kinds, units, strict=True)
        ]
        self.master = Master(len(self.needs.site), self.pricings, upper)
        self.counts = np.array([len(kind.starts) for kind in kinds])
        self.starts = np.concatenate([kind.starts for kind in kinds])
        self.pass_seconds = _pass_seconds(units) + _SECONDS_A_CALL * len(kinds)
        self.spent, self.added = 0.0, 0

    def start_from(self, routes: list[Route]) -> None:
        """Give the program the trips of a plan, each for the nearest kind in capacity."""
        model, capacities = self.model, np.array([each.kind.capacity for each in self.pricings])
        for route, capacity in zip(routes, model.fleet.capacity.clip(0, capacities.max())):
            if not route:
                continue
            places, amounts = (np.array(column) for column in zip(*route, strict=True))
            trip, at_site = np.cumsum(places < model.depots) - 1, places >= model.depots
            steps = model.step[places, np.append(places[1:], model.places + places[0])]
            number, site = np.arange(trip[-1] + 1), places[at_site] - model.depots
            delivered = np.zeros((len(number), model.sites))
            delivered[trip[at_site], site] = amounts[at_site]
            shares = self.needs.shares(delivered)[:, self.needs.is_used]
            trips = Trips(shares, np.bincount(trip, steps), number == 0, number == trip[-1])
            self.master.add(int(np.abs(capacities - capacity).argmin()), trips)

    def run(self, budget: Budget, allowed: float) -> bool:
        """Raise the bound, and tell whether more passes would be of little use."""
        scale, reserve = min(1, self.model.sites / _MANY_SITES), _LAST_PASSES * self.pass_seconds
        best, failures = self._pass(self._first_duals(), None), 0
        promise, has_time = np.inf, True
        for _ in range(_MOST_PASSES):
            has_time = self.spent < allowed - reserve and budget.elapsed < budget.seconds - reserve
            if not has_time:
                break
            least = max(self.bound, best.finish)
            is_near = least >= min(promise, self.upper) * (1 - _TOLERANCE * scale**2 - 1e-7)
            if is_near and best.finish <= self.bound * (1 + 1e-9):
                return True
            if (is_near or failures >= 2) and not best.is_proven:
                best = self._pass(best.duals, None)  # Its estimate may be too high.
                continue
            if is_near or not (suggestion := self._suggestion(best, least)):
                return True
            promise, smoothing = suggestion.finish, _SMOOTHING * scale if self.added else 0
            trial = self._pass(_mixed(best.duals, suggestion.duals, smoothing), suggestion.duals)
            if trial.finish > best.finish:
                best, failures = trial, 0
            elif not smoothing and not self.added and best.is_proven and promise < np.inf:
                return True
            else:
                failures += 1
        for _ in range(_LAST_PASSES):
            if not best.is_proven and best.finish > self.bound and budget.elapsed < budget.seconds:
                best = self._pass(best.duals, None)
        return has_time or promise <= self.bound * (1 + _NOTABLE)

    def _first_duals(self) -> Duals:
        """A first guess: a short step into each site, and its share of the ways out and back."""
        model, ways = self.model, self.ways
        capacity = np.average([each.kind.capacity for each in self.pricings], weights=self.counts)
        loads = model.demands.amount[model.depots :] / capacity
        out = np.min([each.kind.reach.out for each in self.pricings], axis=0).clip(0, self.upper)
        step_in = np.minimum(np.sort(ways.between, axis=0)[:3].mean(axis=0), out)
        back = np.where(ways.to_reload < self.upper, ways.to_reload, 0)
        guess = step_in * np.maximum(1, loads) + (out + back) * loads + 1e-3 * self.upper
        prices = np.zeros(len(self.needs.site))
        prices[: model.sites] = guess / guess.sum() * self.upper * len(self.starts)
        return Duals(prices, [Rates(1.0, 0.0, 0.0)] * len(self.pricings))

    def _suggestion(self, best: _Estimate, least: float) -> Suggestion | None:
        """Ask the program for prices, of up to about twice the best ones of each site."""
        site = self.needs.site
        worth = np.bincount(site, best.duals.prices)
        typical = max(worth.mean(), self.upper * len(self.starts) / len(worth))
        self.master.set_least_finish(least)
        if suggestion := self.master.solve((2 * worth + typical)[site]):
            self.spent += _SECONDS_A_CALL + _SECONDS_A_PIVOT_AND_ROW * suggestion.pivots * len(site)
        return suggestion

    def _pass(self, duals: Duals, suggested: Duals | None) -> _Estimate:
        """Price all kinds, and give the program the trips that profit at the `suggested` duals."""
        prices, proven, estimated = duals.prices, [], []
        target, self.added = suggested or duals, 0
        for kind, (pricing, rates) in enumerate(zip(self.pricings, duals.rates, strict=True)):
            trips, profit = pricing.best_trips(prices, rates)
            proven.append(_covering(rates, profit, pricing.least_trip))
            seconds = np.maximum(trips.seconds, 1e-9 * self.upper)
            wage = (trips.earnings(prices, rates) / seconds).max() * (1 + 1e-10)
            estimated.append(rates._replace(wage=max(LEAST_WAGE, wage, rates.wage * (profit <= 0))))
            pay = target.rates[kind].wage * trips.seconds + 1e-7 * self.upper
            is_new = trips.earnings(target.prices, target.rates[kind]) > pay
            is_new &= trips.seconds < self.model.big_m
            self.master.add(kind, trips.take(is_new))
            self.added += int(is_new.sum())
        self.spent += self.pass_seconds
        finish = self._finish(Duals(prices, estimated))
        certain = self._finish(Duals(prices, proven))
        self.bound = max(self.bound, certain)
        scale = len(self.starts) / (self.counts * [rates.wage for rates in estimated]).sum()
        scaled = Duals(prices * scale, [Rates(*np.multiply(each, scale)) for each in estimated])
        return _Estimate(scaled, finish, is_proven=certain >= finish * (1 - 1e-9))

    def _finish(self, duals: Duals) -> float:
        """When the fleet can have been paid all the prices. A vehicle that would lose stays idle."""
        wage, first_fee, last_fee = np.repeat(duals.rates, self.counts, axis=0).T
        if np.isinf(wage).any():
            return 0.0
        fees = first_fee + last_fee
        least = np.repeat([each.least_route for each in self.pricings], self.counts)
        least = np.maximum(least, -fees / wage)
        earned, at_once = duals.prices.sum() * _MARGIN, np.maximum(0, wage * least + fees)
        return min(self.upper, earliest_finish(earned, self.starts + least, at_once, wage))


def _covering(rates: Rates, profit: float, least_trip: float) -> Rates:
    """Rates that leave no trip a profit. Each is the last of its route, or takes `least_trip`."""
    if profit <= 0:
        return rates
    rise = profit / least_trip if least_trip else np.inf
    return Rates(rates.wage + rise, rates.first_fee, rates.last_fee + profit)


def _mixed(first: Duals, second: Duals, share: float) -> Duals:
    """The duals that have this share of the first, and the rest of the second."""
    rates = share * np.array(first.rates) + (1 - share) * np.array(second.rates)
    prices = share * first.prices + (1 - share) * second.prices
    return Duals(prices, [Rates(*each) for each in rates.tolist()])
