"""A lower bound, and the last steps from an amount of work to a bound."""

import math
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Model


class Bound(NamedTuple):
    """No plan that the model allows ends before `seconds`."""

    seconds: float
    was_cut_short: bool = False  # whether a larger budget would probably raise it


def earliest_finish(work: float, begins: Floats, at_once: Floats, rates: Floats) -> float:
    """The earliest time by which the vehicles can have done some work together.

    Each does nothing until it `begins`. It has then done `at_once`, and goes on at its rate.
    """
    order = np.argsort(begins, kind="stable")
    begins, at_once, rates = begins[order], at_once[order], rates[order]
    finishes = (work + np.cumsum(rates * begins - at_once)) / np.cumsum(rates)
    return float(np.maximum(begins, finishes).min(initial=np.inf))


def rounded_up(model: Model, bound: float) -> float:
    """Round a bound up if all times are whole seconds, since the optimum is then whole too."""
    return float(math.ceil(bound * (1 - 1e-9))) if model.has_whole_seconds else bound
