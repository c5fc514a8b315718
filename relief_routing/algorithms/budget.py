"""How much computing a solve may use: cores, and seconds or rounds, whichever end first."""

import math
import os
import time
from dataclasses import dataclass, field

import numpy as np

from relief_routing.algorithms.problem import Problem, fleet_of
from relief_routing.options.declared import OPTIONS
from relief_routing.support.durations import Duration

# About what one core does. It is used only to plan the work: the clock is what ends it.
_ROUNDS_A_SECOND = 100_000


def _now() -> float:
    return time.perf_counter()


@dataclass(frozen=True)
class Budget:
    """A limit on the seconds since `started`, and one on the rounds of search.

    Either may be infinite. If `seconds` is, nothing depends on the clock, so a run can be repeated
    exactly.
    """

    seconds: float
    rounds: float  # for each worker
    started: float = field(default_factory=lambda: _now())

    @property
    def elapsed(self) -> float:
        return _now() - self.started

    @property
    def expected_rounds(self) -> float:
        """About how many rounds one worker will make before either limit is reached."""
        return min(self.rounds, self.seconds * _ROUNDS_A_SECOND)

    def used(self, rounds: float = 0) -> float:
        """The share that is gone, from 0 to 1, after this many rounds."""
        if not (self.seconds > 0 and self.rounds > 0):
            return 1.0
        return min(1.0, max(self.elapsed / self.seconds, rounds / self.rounds))

    def part(self, share: float) -> "Budget":
        """A budget that starts now, with this share of the time that is left and of the rounds."""
        return Budget(max(0, self.seconds - self.elapsed) * share, self.rounds * share)

    def slice(self, share: float) -> "Budget":
        """A budget that starts now, with this share of the whole, if so much time is left."""
        return Budget(min(self.seconds * share, self.part(1).seconds), self.rounds * share)

    def leaving(self, later: float, earlier: float) -> "Budget":
        """A budget that starts now, and leaves a share of the whole for `later`.

        The share of the rounds that was used `earlier` is taken off too. For time, the clock knows.
        """
        seconds = max(0, self.seconds * (1 - later) - self.elapsed)
        return Budget(seconds, self.rounds * (1 - later - earlier))


def default_time_limit(problem: Problem) -> float:
    """The seconds to search for: one for every 25 visits, from 1 s to 2 min."""
    loads = problem.demand[problem.depots :] / fleet_of(problem).capacity.max()
    visits = np.maximum(1, np.ceil(loads)).sum()
    return float(min(120, max(1, round(visits / 25))))


def limits(
    time_limit: Duration | None, iterations: int | None, problem: Problem
) -> tuple[float, float]:
    """Check a caller's options, and return the seconds and the rounds. No limit is infinity.

    With neither option, the default time limit applies.
    """
    rounds = OPTIONS["iterations"].checked(iterations)
    seconds = OPTIONS["time_limit"].checked(time_limit)
    if seconds is None:
        seconds = default_time_limit(problem) if rounds is None else math.inf
    return seconds, math.inf if rounds is None else rounds


def cores() -> int:
    """How many processor cores this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
