"""The linear program over the trips that have been found. It only suggests prices.

It minimises the finish T. Its rows, with their duals, are:

- For each need, the shares that trips meet add up to 1 or more: its *price*.
- For each kind, the trips take no longer than its vehicles have until T: its *wage*.
- For each kind, there is a first and a last trip for each vehicle that is not idle: its *fees*.

Prices would swing wildly while there are few trips. So they are capped, by letting the program buy
what it lacks of a need at the highest price.
"""

from typing import NamedTuple

import highspy
import numpy as np

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.bounds.mixed.pricing import Pricing, Rates, Trips

_LEAST_WAGE = 1e-9
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_strategy": 4,  # primal, since new columns leave the last solution feasible
    "simplex_iteration_limit": 1500,  # to let the caller stop it
}
_TRIPS_A_ROW = 5  # beyond so many, the trips with the greatest loss are dropped


class Duals(NamedTuple):
    """Prices and rates, in seconds of a typical vehicle's time."""

    prices: Floats  # by need; never negative
    rates: list[Rates]  # by kind


class Suggestion(NamedTuple):
    """The result of solving the program."""

    duals: Duals
    finish: float  # no prices under the caps prove more; inf if the solver didn't get to the end
    is_capped: bool  # whether it had to pay for anything
    pivots: int


class Master:
    """The program for the plans that end by `limit`. Its unit of time is a tenth of that."""

    def __init__(self, needs: int, pricings: list[Pricing], limit: float) -> None:
        self.needs, self.limit, self.unit = needs, limit, limit / 10
        self.starts = [pricing.kind.starts for pricing in pricings]
        self.vehicles = sum(map(len, self.starts))
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self.highs.setOptionValue(name, value)
        lower, upper = [1.0] * needs, [np.inf] * needs
        for pricing, count in zip(pricings, map(len, self.starts), strict=True):
            has_far_home = (pricing.kind.reach.out > pricing.ways.out).any()
            lower += [-np.inf, count if has_far_home else -np.inf, count]
            upper += [0, np.inf, count]
        self.rows, none = len(lower), np.zeros(0, dtype=np.int32)
        self.highs.addRows(self.rows, np.array(lower), np.array(upper), 0, none, none, np.zeros(0))
        # The columns are buying each need, T, each kind's idle vehicles, and then the trips.
        self.finish, self.first_trip = needs, needs + 1 + len(pricings)
        columns = np.zeros((self.first_trip, self.rows))
        columns[:needs, :needs] = np.eye(needs)
        columns[needs + 1 :, needs:] = np.kron(np.eye(len(pricings)), [0, 1, 1])
        self._add(columns)
        self.highs.changeColCost(self.finish, self.vehicles)

    def _add(self, columns: Floats) -> None:
        column, row = np.nonzero(columns)
        firsts, zeros = np.searchsorted(column, np.arange(len(columns))), np.zeros(len(columns))
        entries = firsts.astype(np.int32), row.astype(np.int32), columns[column, row]
        self.highs.addCols(len(columns), zeros, zeros, zeros + np.inf, len(row), *entries)

    def add(self, kind: int, trips: Trips) -> None:
        own = np.zeros((len(trips.seconds), len(self.starts), 3))
        own[:, kind] = np.column_stack([trips.seconds / self.unit, trips.is_first, trips.is_last])
        self._add(np.hstack([trips.shares, own.reshape(len(own), self.rows - self.needs)]))

    def set_least_finish(self, least: float) -> None:
        """Say that no plan ends before `least`, which is before the limit.

        A vehicle has no time until it is free, so the time that a kind has is not linear in T. It
        is taken as the straight line from `least` to the limit, which is never less.
        """
        for kind, starts in enumerate(self.starts):
            row = self.needs + 3 * kind
            low, high = ((end - starts).clip(0).sum() for end in (least, self.limit))
            slope = (high - low) / (self.limit - least)
            self.highs.changeCoeff(row, self.finish, -slope)
            self.highs.changeRowBounds(row, -np.inf, (low - slope * least) / self.unit)
            idle = max(0, least - starts[-1]) / self.unit
            self.highs.changeCoeff(row, self.finish + 1 + kind, idle)

    def solve(self, highest: Floats) -> Suggestion | None:
        """The best duals whose prices are no higher than these, or None if the solver fails."""
        buying = np.arange(self.needs, dtype=np.int32)
        self.highs.changeColsCost(self.needs, buying, highest / self.unit)
        if self.highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses to run if the calling program has already given it more threads.
            self.highs.setOptionValue("threads", 0)
            self.highs.run()
        solution, info = self.highs.getSolution(), self.highs.getInfo()
        duals = np.array(solution.row_dual)
        if not (solution.dual_valid and np.isfinite(duals).all()):
            return None
        rates = [
            Rates(max(_LEAST_WAGE, -wage), -first * self.unit, -last * self.unit)
            for wage, first, last in duals[self.needs :].reshape(-1, 3).tolist()
        ]
        is_solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        finish = info.objective_function_value * self.unit / self.vehicles if is_solved else np.inf
        prices = (duals[: self.needs] * self.unit).clip(0, highest)
        is_bought = np.array(solution.col_value[: self.needs]) > 1e-6
        is_capped, pivots = bool(highest[is_bought].any()), info.simplex_iteration_count
        self._drop_trips(np.array(solution.col_dual)[self.first_trip :])
        return Suggestion(Duals(prices, rates), finish, is_capped, pivots)

    def _drop_trips(self, losses: Floats) -> None:
        most = _TRIPS_A_ROW * self.rows + 100
        if len(losses) > most:
            worst = np.sort(np.argsort(losses, kind="stable")[most * 2 // 3 :])
            worst = worst[losses[worst] > 1e-6] + self.first_trip
            self.highs.deleteCols(len(worst), worst.astype(np.int32))
