"""The cost that a path minimises: first the things to avoid, then the seconds.

One number holds both, so that a private road is driven only where there is no other way, and yet
adds no made-up time. Costs are whole 1024ths of a second, which makes every sum exact.
"""

import numpy as np

from relief_routing.ingest.arrays import Floats

AVOID = 2.0**30
"""The cost of one thing to avoid: more seconds than any journey takes."""


def as_cost(seconds: Floats) -> Floats:
    return np.round(seconds * 1024) / 1024


def to_seconds(costs: Floats) -> Floats:
    """Strip the things avoided from these costs, in place."""
    return np.fmod(costs, AVOID, out=costs, where=np.isfinite(costs))
