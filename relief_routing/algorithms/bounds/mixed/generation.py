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

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.bounds.bound import Bound, earliest_finish, rounded_up
from relief_routing.algorithms.bounds.kinds import Kind, kinds_of
from relief_routing.algorithms.bounds.mixed.master import Duals, Master, Suggestion
from relief_routing.algorithms.bounds.mixed.needs import Needs
from relief_routing.algorithms.bounds.mixed.pricing import (
    Pricing,
    Rates,
    Trips,
    Ways,
    trips_of,
    ways_of,
)
from relief_routing.algorithms.bounds.mixed.units import (
    Units,
    pass_seconds,
    served_by,
    units_within,
)
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Feature, Model, Route
from relief_routing.errors import StoppedError

# The last three only forbid plans or delay them.
SUPPORTED = (
    Feature.SPLITS | Feature.OWN_MATRICES | Feature.DEADLINES | Feature.VOLUME | Feature.WAITING
)

_MOST_KINDS = 8
_MOST_SITES = 2000  # beyond which the program takes too much memory
# A *pass* prices the trips of all kinds. Units are made coarser until there is time for the wanted
# number. With time for less than the fewest, the quick bounds are better.
_FEWEST_PASSES, _WANTED_PASSES, _MOST_PASSES = 15, 55, 300
_LAST_PASSES = 2  # are kept back, to prove the estimate of the best prices
_SMOOTHING = 0.6  # the share of the best prices in the mix
_FIRST_RISE, _MOST_RISE = 0.3, 1000  # the share by which a price may pass the best one
_TOLERANCE = 0.003  # it ends when it is this near to all that it can prove
_MANY_SITES = 60  # with fewer, the steps are bolder and the tolerance is smaller
_MARGIN = 1 - 1e-8  # for rounding errors, and for loads that pass a capacity by `LOAD_ROUNDING`
_NOTABLE = 0.01  # a gain that is worth a larger budget

# About how long the computer takes. A budget of rounds is spent by these, and not by the clock.
_SECONDS_A_ROUND, _SECONDS_A_CALL = 30e-6, 3e-4
_SECONDS_A_PIVOT_AND_ROW, _SECONDS_A_DETOUR = 2.5e-7, 0.4e-9


def mixed_bound(
    model: Model, known: float, routes: list[Route], upper: float, budget: Budget
) -> Bound:
    """A bound that is at least the `known` one. The `routes` are a plan that ends at `upper`."""
    if upper > model.horizon or model.sites > _MOST_SITES:
        return Bound(known)
    detours = _SECONDS_A_DETOUR * model.sites**2 * int(model.demands.splittable.sum())
    detours *= min(_MOST_KINDS, len(np.unique(model.fleet.matrix)))
    allowed = min(budget.seconds, budget.rounds * _SECONDS_A_ROUND) - detours
    if allowed <= _FEWEST_PASSES * _SECONDS_A_CALL / 2:
        return Bound(known, was_cut_short=True)
    generation, is_done = None, False
    with suppress(StoppedError):
        kinds = kinds_of(model, _MOST_KINDS)
        round_trips = {kind.matrix: _round_trip(model, kind) for kind in kinds}
        # A site that can be supplied in no time can have no price, and is left out.
        has_price = np.min(list(round_trips.values()), axis=0) > 1e-6 * upper
        kinds = [kind._replace(fits=kind.fits & has_price) for kind in kinds]
        if not (kinds := [kind for kind in kinds if served_by(kind, upper).any()]):
            return Bound(known)
        units, is_fine = units_within(model, kinds, upper, allowed / _WANTED_PASSES)
        if _FEWEST_PASSES * pass_seconds(units) <= allowed:
            ways = {
                matrix: ways_of(model, step, np.where(has_price, round_trips[matrix], 0))
                for matrix, step in {kind.matrix: kind.times.step for kind in kinds}.items()
            }
            generation = _Generation(model, kinds, units, ways, known, upper)
            generation.start_from(routes)
            generation.spent += detours
            is_done = generation.run(budget) and is_fine
    bound = known if generation is None else max(known, rounded_up(model, generation.bound))
    return Bound(bound, was_cut_short=bound < upper and not is_done)


def _round_trip(model: Model, kind: Kind) -> Floats:
    """`Ways.round_trip`, before any site is left out."""
    out, back = kind.times.drives
    return out + model.stop_time[model.depots :] + back + (0 if model.may_reload else np.inf)


class _Estimate(NamedTuple):
    """Duals whose wages cover the trips that were found, and their bound if they cover all."""

    duals: Duals
    finish: float
    is_proven: bool


class _Generation:
    """Adds trips to the program and asks it for prices. `bound` is the best that is proven."""

    def __init__(
        self,
        model: Model,
        kinds: list[Kind],
        units: list[Units],
        ways: dict[int, Ways],  # by `Kind.matrix`
        known: float,
        upper: float,
    ) -> None:
        self.model, self.bound, self.upper = model, known, upper
        capacities = sorted({kind.capacity for kind in kinds})
        capacities = sorted({capacities[at] for at in (0, len(capacities) // 2, -1)})
        self.needs = Needs(model, capacities, max(1e-6 * capacities[-1], *(u.unit for u in units)))
        self.ways, self.has_price = list(ways.values()), ways[kinds[0].matrix].round_trip > 0
        self.pricings = [
            Pricing(kind, each, self.needs, ways[kind.matrix])
            for kind, each in zip(kinds, units, strict=True)
        ]
        self.master = Master(len(self.needs.site), self.pricings, upper)
        self.counts = np.array([len(kind.starts) for kind in kinds])
        self.starts = np.concatenate([kind.starts for kind in kinds])
        self.pass_seconds = pass_seconds(units) + _SECONDS_A_CALL * len(kinds)
        size = min(1, model.sites / _MANY_SITES)
        self.smoothing, self.rise = _SMOOTHING * size, _FIRST_RISE / size
        self.tolerance = _TOLERANCE * size**2 + 1e-7
        self.spent = 0.0  # seconds, as estimated
        self.added = 0  # trips, by the last pass

    def start_from(self, routes: list[Route]) -> None:
        """Give the program the trips of a plan, which has a route for each vehicle or none."""
        for kind, pricing in enumerate(self.pricings):
            for vehicle in pricing.kind.vehicles.tolist() if routes else ():
                if routes[vehicle]:
                    step = pricing.kind.times.step
                    self.master.add(kind, trips_of(self.model, self.needs, routes[vehicle], step))

    def run(self, budget: Budget) -> bool:
        """Raise the bound, and tell whether more passes would be of little use."""
        best, failures, promise = self._pass(self._first_duals(), None), 0, np.inf
        for _ in range(_MOST_PASSES):
            if not self._has_time(budget, _LAST_PASSES + 1):
                self._prove(best, budget)
                return promise <= self.bound * (1 + _NOTABLE)
            least = max(self.bound, best.finish)
            is_near = least >= min(promise * (1 - self.tolerance), self.upper * (1 - 1e-7))
            if not best.is_proven and (is_near or failures >= 2):
                best = self._pass(best.duals, None)  # Its estimate may be too high.
                continue
            if is_near or not (suggestion := self._suggestion(best, least)):
                break
            promise, smoothing = suggestion.finish, self.smoothing if self.added else 0
            trial = self._pass(_mixed(best.duals, suggestion.duals, smoothing), suggestion.duals)
            failures += 1
            if trial.finish > best.finish:
                best, failures = trial, 0
            elif best.is_proven and promise < np.inf and not (smoothing or self.added):
                break  # The program has all the trips, and would only say the same again.
        self._prove(best, budget)
        return True

    def _has_time(self, budget: Budget, passes: int) -> bool:
        seconds = passes * self.pass_seconds
        has_rounds = self.spent + seconds <= budget.rounds * _SECONDS_A_ROUND
        return has_rounds and budget.elapsed + seconds <= budget.seconds

    def _prove(self, best: _Estimate, budget: Budget) -> None:
        """Raise the wages until they cover all trips, so that the estimate becomes a bound."""
        for _ in range(_LAST_PASSES):
            if not best.is_proven and best.finish > self.bound and self._has_time(budget, 0):
                best = self._pass(best.duals, None)

    def _first_duals(self) -> Duals:
        """A first guess: a short step into each site, and its share of the ways out and back."""
        model = self.model
        capacity = np.average([each.kind.capacity for each in self.pricings], weights=self.counts)
        loads = model.demands.amount[model.depots :] / capacity
        out = np.min([each.kind.reach.out for each in self.pricings], axis=0).clip(0, self.upper)
        steps_in = [np.sort(ways.between, axis=0)[:3].mean(axis=0) for ways in self.ways]
        step_in = np.min([*steps_in, out], axis=0)
        to_reload = np.min([ways.to_reload for ways in self.ways], axis=0)
        back = np.where(to_reload < self.upper, to_reload, 0)
        guess = step_in * np.maximum(1, loads) + (out + back) * loads + 1e-3 * self.upper
        guess *= self.has_price
        prices = np.zeros(len(self.needs.site))
        prices[: model.sites] = guess / guess.sum() * self.upper * len(self.starts)
        saved = [
            max(0, np.mean(back - each.kind.reach.end.clip(0, back))) for each in self.pricings
        ]
        return Duals(prices, [Rates(1.0, 0.0, each) for each in saved])

    def _suggestion(self, best: _Estimate, least: float) -> Suggestion | None:
        """Ask the program for prices that are not far above the best ones of each site."""
        site = self.needs.site
        worth = np.bincount(site, best.duals.prices)
        typical = max(worth.mean(), self.upper * len(self.starts) / len(worth))
        highest = (self.has_price * (worth + self.rise * (worth + typical / 6)))[site]
        self.master.set_least_finish(least)
        if not (suggestion := self.master.solve(highest)):
            return None
        self.spent += _SECONDS_A_CALL + _SECONDS_A_PIVOT_AND_ROW * suggestion.pivots * len(site)
        if suggestion.is_capped and self.rise < _MOST_RISE:
            if suggestion.finish < least * (1 + 2 * _NOTABLE):
                self.rise *= 2  # It is the caps that hold the bound back.
            return suggestion._replace(finish=np.inf)
        return suggestion

    def _pass(self, duals: Duals, suggested: Duals | None) -> _Estimate:
        """Price all kinds, and give the program the trips that profit at the `suggested` duals."""
        prices, proven, estimated = duals.prices, [], []
        target, self.added = suggested or duals, 0
        for kind, (pricing, rates) in enumerate(zip(self.pricings, duals.rates, strict=True)):
            trips, profit = pricing.best_trips(prices, rates)
            proven.append(_covering(rates, profit, pricing.least_trip))
            estimated.append(self._estimated(trips, prices, rates) if profit > 0 else rates)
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

    def _estimated(self, trips: Trips, prices: Floats, rates: Rates) -> Rates:
        """Rates that just cover these trips. The last fee rises too, for a last trip is short."""
        profits = trips.earnings(prices, rates) - rates.wage * trips.seconds
        saved = min(max(0.01 * self.upper, rates.last_fee / rates.wage), self.upper)
        seconds = trips.seconds + saved * trips.is_last
        rise = (profits / seconds).max() + 1e-10 * rates.wage
        return Rates(rates.wage + rise, rates.first_fee, rates.last_fee + rise * saved)

    def _finish(self, duals: Duals) -> float:
        """When the fleet can have been paid all the prices. No vehicle works for a loss."""
        wage, first_fee, last_fee = np.repeat(duals.rates, self.counts, axis=0).T
        fees = first_fee + last_fee
        least = np.repeat([each.least_route for each in self.pricings], self.counts)
        least = np.maximum(least, -fees / wage)
        earned, at_once = duals.prices.sum() * _MARGIN, np.maximum(0, wage * least + fees)
        return min(self.upper, earliest_finish(earned, self.starts + least, at_once, wage))


def _covering(rates: Rates, profit: float, least_trip: float) -> Rates:
    """Rates that leave no trip a profit. Each is the last of its route, or takes `least_trip`."""
    if profit <= 0:
        return rates
    return Rates(rates.wage + profit / least_trip, rates.first_fee, rates.last_fee + profit)


def _mixed(first: Duals, second: Duals, share: float) -> Duals:
    """The duals that have this share of the first, and the rest of the second."""
    rates = share * np.array(first.rates) + (1 - share) * np.array(second.rates)
    prices = share * first.prices + (1 - share) * second.prices
    return Duals(prices, [Rates(*each) for each in rates.tolist()])
