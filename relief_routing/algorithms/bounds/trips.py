"""A lower bound from pricing the visits: the Lagrangian dual of covering them with trips.

Suppose a plan ends by T. Give each visit a price, and charge a fee for each trip that ends a route,
of which there are at most k. Then the plan's work is at least

    the sum of the prices - k fees + the sum of its trips' (time + fee - prices).

Rewards for entering clusters of visits (`clusters.py`) enter the sum in the same way.
Share each trip's term among its visits by their sizes, and replace each visit's share by the least
over all trips through it. That no longer depends on the plan. If the fleet can't do so much work
by T, no plan ends by T. It holds for any prices; they are moved along the subgradient to raise it.

No trip outlasts T, so for any μ ≥ 0 a trip's term may be lowered by μ (T - its time). That is what
shows that a few long trips to far sites set the makespan.
"""

import numpy as np

from relief_routing.algorithms.bounds.relaxation import Duals, Relaxation
from relief_routing.algorithms.bounds.simple import rounded_up, shared_out
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Model

_FEWEST_STEPS, _MOST_STEPS = 20, 300
_ROUNDS_A_STEP = 20
_FULL_PASSES = 6
_FIRST_STEP, _LAST_STEP = 0.5, 0.02  # of the typical drive between neighbours
_MOMENTUM = 0.8
_TIME_WEIGHTS = (0.0, 3.0)
# The longer the trips, the more a walk gains from each wrong price, and the slower they must move.
_FULL_PACE_VISITS = 14


def trip_bound(model: Model, known: float, upper: float, budget: Budget) -> float:
    """Improve on a `known` bound within the budget, given a plan that ends at `upper`."""
    relaxation = Relaxation.within(model, upper, budget)
    if relaxation is None:
        return known
    ascent = _Ascent(model, relaxation, known, upper)
    ascent.climb((0.0,), budget.part(1))
    if relaxation.has_trips_beyond(ascent.bound):
        # Rewards that were set with no time limit hold the ascent in a poor place.
        ascent.duals.rewards[:] = 0
        ascent.climb(_TIME_WEIGHTS, budget.part(1))
    return rounded_up(model, ascent.bound)


class _Ascent:
    def __init__(self, model: Model, relaxation: Relaxation, known: float, upper: float) -> None:
        self.model, self.relaxation = model, relaxation
        self.bound, self.upper = known, upper
        self.duals = relaxation.first_duals()

    def climb(self, weights: tuple[float, ...], budget: Budget) -> None:
        """Most steps price the likely legs only. Only a pass over all legs proves a bound."""
        reserve = self.relaxation.full_pass_seconds * len(weights)
        if budget.seconds < 3 * reserve:
            return
        passes = int(min(_FULL_PASSES, budget.seconds / reserve / 3))
        steps = min(_MOST_STEPS, max(_FEWEST_STEPS, budget.rounds / _ROUNDS_A_STEP))
        direction = Duals(*(np.zeros_like(part) for part in self.duals))
        trial, done, step = self.bound, 0, 0
        while done < passes and self.bound < self.upper:
            progress = min(1, max(step / steps, budget.elapsed / (budget.seconds - reserve)))
            full = progress >= (done + 1) / passes
            self.relaxation.price(self.duals, weights, full=full)
            if full:
                self.bound = max(self.bound, self._proven())
                done = int(progress * passes + 1e-9)
            # The T to aim at keeps just ahead of what is being reached.
            trial += 0.1 * (max(self.bound, self._finish(trial)) * 1.003 - trial)
            for part, slope in zip(direction, self.relaxation.subgradient(trial), strict=True):
                part += (1 - _MOMENTUM) * (slope - part)
            self._move(direction, _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress)
            step += 1

    def _move(self, direction: Duals, share: float) -> None:
        pace = min(1, _FULL_PACE_VISITS / self.relaxation.typical_visits)
        size = share * pace * self.model.typical_drive
        self.duals = Duals(
            self.duals.prices + size * direction.prices.clip(-2, 2),
            (self.duals.rewards + size * pace * direction.rewards.clip(-1, 1)).clip(0),
            (self.duals.fee + size * direction.fee).clip(0),
        )

    def _finish(self, limit: float) -> float:
        """No plan that ends by `limit` can end before this."""
        return min(self.upper, shared_out(self.model, self.relaxation.least_work(limit)))

    def _proven(self) -> float:
        """For any T, either no plan ends by T, or none ends before finish(T). Find the best T."""
        low, high, proven = self.bound, self.upper, 0.0
        for _ in range(24):
            middle = (low + high) / 2
            earliest = self._finish(middle)
            proven = max(proven, min(middle, earliest))
            low, high = (middle, high) if earliest > middle else (low, middle)
        return max(proven, min(high, self._finish(high)))
