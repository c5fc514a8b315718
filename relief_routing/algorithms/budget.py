"""What a solve may spend: cores, and seconds or rounds of search, whichever end first."""

import math
import os
import time
from dataclasses import dataclass, field

import numpy as np

from relief_routing.algorithms.problem import Problem, fleet_of
from relief_routing.support import checks
from relief_routing.support.durations import Duration, parse_duration

# About what one core does. It sizes the work only; the clock is what ends it.
_ROUNDS_A_SECOND = 100_000


def _now() -> float:
    return time.perf_counter()


@dataclass(frozen=True)
class Budget:
    """Either limit may be infinite. Without `seconds`, nothing depends on the clock."""

    seconds: float
    rounds: float  # for each worker
    started: float = field(default_factory=lambda: _now())

    @property
    def elapsed(self) -> float:
        return _now() - self.started

    @property
    def expected_rounds(self) -> float:
        return min(self.rounds, self.seconds * _ROUNDS_A_SECOND)

    def used(self, rounds: float = 0) -> float:
        """The share that is gone, from 0 to 1, after this many rounds."""
        if not (self.seconds > 0 and self.rounds > 0):
            return 1.0
        return min(1.0, max(self.elapsed / self.seconds, rounds / self.rounds))

    def part(self, share: float) -> "Budget":
        """A budget that starts now, with this share of the time that is left and of the rounds."""
        return Budget(max(0, self.seconds - self.elapsed) * share, self.rounds * share)


def default_time_limit(problem: Problem) -> float:
    """A second for a small plan, ten for 250 sites, and two minutes at most."""
    loads = problem.demand[problem.depots :] / fleet_of(problem).capacity.max()
    visits = np.maximum(1, np.ceil(loads)).sum()
    return float(min(120, max(1, round(visits / 25))))


def limits(
    time_limit: Duration | None, iterations: int | None, problem: Problem
) -> tuple[float, float]:
    """The seconds and the rounds for a caller's options."""
    rounds = math.inf
    if iterations is not None:
        rounds = checks.whole_number(iterations, "The number of iterations", least=0)
    if time_limit is not None:
        return parse_duration(time_limit, "The time limit"), rounds
    return (default_time_limit(problem) if iterations is None else math.inf), rounds


def cores() -> int:
    """How many this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
