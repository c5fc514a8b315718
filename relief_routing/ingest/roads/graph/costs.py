"""The cost that a path minimises: first the things to avoid, then the seconds.

The things to avoid are entering a private road, a U-turn in the middle of a road, and some hazards.
Each adds `AVOID`, or a multiple, so it is done only where there is no other way. That is taken off
again afterwards, so it adds no made-up time. Costs are whole 1024ths of a second, so every sum is
exact.
"""

import numpy as np

from relief_routing.ingest.arrays import Floats

AVOID = 2.0**30
"""The cost of one thing to avoid: more seconds than any journey takes."""


def as_cost(seconds: Floats) -> Floats:
    """Round seconds to whole 1024ths."""
    return np.round(seconds * 1024) / 1024


def to_seconds(costs: Floats) -> Floats:
    """Turn costs back into seconds, in place, by taking off every `AVOID`."""
    return np.fmod(costs, AVOID, out=costs, where=np.isfinite(costs))
