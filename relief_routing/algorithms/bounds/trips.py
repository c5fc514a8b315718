"""A Lagrangian lower bound, from covering the visits with trips and giving each visit a price.

Suppose that a plan ends by the time T. Give each visit a price. Charge a fee for each trip that
ends a route, of which there are at most k, the number of vehicles. Then the plan's work, which is
the time of all its vehicles together, is at least

    the sum of the prices - k fees + the sum over its trips of (time + fee - prices).

The rewards for entering clusters of visits (`clusters.py`) come into the sum in the same way.

Divide each trip's *term*, in the brackets, among its visits by their sizes. Replace each visit's
share by the least that it has in any trip through it (`pricing.py`). The sum then no longer depends
on the plan. If the fleet can't do that much work by T, no plan ends by T. This holds for any
prices, so they are moved along the subgradient to raise the bound.

No trip lasts longer than T. So for any μ ≥ 0, a trip's term may be lowered by μ (T - its time).
With μ > 0 the bound also sees when a few long trips to far sites set the makespan.
"""

from contextlib import suppress

import numpy as np

from relief_routing.algorithms.bounds.bound import Bound, rounded_up
from relief_routing.algorithms.bounds.relaxation import (
    Duals,
    Relaxation,
    full_pass_seconds,
    loads_of,
)
from relief_routing.algorithms.bounds.simple import makespan_for_work
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.model import Feature, Model
from relief_routing.errors import StoppedError

# Each leg gets the least time of any vehicle. The others only forbid plans or delay them.
SUPPORTED = Feature.OWN_MATRICES | Feature.DEADLINES | Feature.VOLUME | Feature.WAITING

_FEWEST_STEPS, _ENOUGH_STEPS, _MOST_STEPS = 20, 150, 300  # of one ascent
_ROUNDS_A_STEP = 20  # a step counts as this many rounds of the budget
_FULL_PASSES = 6  # at most this many steps price all legs
_FIRST_STEP, _LAST_STEP = 0.5, 0.02  # step sizes, in units of `Model.typical_drive`
_MOMENTUM = 0.8
_TIME_WEIGHTS = (0.0, 3.0)  # the values of μ
# The longer the trips, the more a walk gains from each wrong price. So prices move more slowly
# where a trip typically has more visits than this.
_UNDAMPED_VISITS = 14


def trip_bound(model: Model, known: float, upper: float, budget: Budget) -> Bound:
    """A lower bound on the makespan that is at least the `known` one.

    `upper` is the makespan of some plan. If the budget runs out or the caller asks to stop, the
    result is the best bound that was proven by then.
    """
    if not (loads := loads_of(model, upper)):
        return Bound(known)
    allowed = min(budget.seconds, budget.expected_rounds * 1e-5)
    if 3 * full_pass_seconds(model, loads.max_load) > allowed:
        return Bound(known, was_cut_short=True)
    ascent, fewest_steps = None, 0
    with suppress(StoppedError):
        relaxation = Relaxation(model, loads)
        ascent = _SubgradientAscent(model, relaxation, known, upper)
        steps = ascent.run((0.0,), budget.part(1))
        if relaxation.has_trips_beyond(ascent.bound):
            # Rewards that were found with μ = 0 are a poor start for the other weights.
            ascent.duals.rewards[:] = 0
            steps = min(steps, ascent.run(_TIME_WEIGHTS, budget.part(1)))
        fewest_steps = steps
    bound = known if ascent is None else rounded_up(model, ascent.bound)
    return Bound(bound, was_cut_short=bound < upper and fewest_steps < _ENOUGH_STEPS)


class _SubgradientAscent:
    """Moves the multipliers to raise the bound. `bound` is the best that is proven so far."""

    def __init__(self, model: Model, relaxation: Relaxation, known: float, upper: float) -> None:
        self.model, self.relaxation = model, relaxation
        self.bound, self.upper = known, upper
        self.duals = relaxation.first_duals()

    def run(self, weights: tuple[float, ...], budget: Budget) -> int:
        """Take steps until the budget is spent, with these values of μ. Return how many.

        Most steps price only the candidate legs. Only a full pass, over all legs, proves a bound.
        """
        reserve = self.relaxation.full_pass_seconds * len(weights)
        if budget.seconds < 3 * reserve:
            return 0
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
            # `trial` is the T that the step aims at. It stays just above the bound being reached.
            trial += 0.1 * (max(self.bound, self._finish(trial)) * 1.003 - trial)
            for part, slope in zip(direction, self.relaxation.subgradient(trial), strict=True):
                part += (1 - _MOMENTUM) * (slope - part)
            self._move(direction, _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress)
            step += 1
        return step

    def _move(self, direction: Duals, share: float) -> None:
        """Take one step, whose size is this share of the typical drive."""
        damping = min(1, _UNDAMPED_VISITS / self.relaxation.typical_visits)
        size = share * damping * self.model.typical_drive
        self.duals = Duals(
            self.duals.prices + size * direction.prices.clip(-2, 2),
            (self.duals.rewards + size * damping * direction.rewards.clip(-1, 1)).clip(0),
            (self.duals.fee + size * direction.fee).clip(0),
        )

    def _finish(self, limit: float) -> float:
        """No plan that ends by `limit` can end before this."""
        return min(self.upper, makespan_for_work(self.model, self.relaxation.least_work(limit)))

    def _proven(self) -> float:
        """For any T, either no plan ends by T, or none ends before finish(T). Find the best T."""
        low, high, proven = self.bound, self.upper, 0.0
        for _ in range(24):
            middle = (low + high) / 2
            earliest = self._finish(middle)
            proven = max(proven, min(middle, earliest))
            low, high = (middle, high) if earliest > middle else (low, middle)
        return max(proven, min(high, self._finish(high)))
