"""The best route of one vehicle for every set of visits: Held-Karp with Pareto labels.

A set is an integer in which bit v stands for visit v. Times are seconds.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.compiled import entry_point, inlined, kernel

Records = NDArray[Any]

# One way to have served a set and be at one of its visits. `parent` is the label at the visit
# before, or -1. `reloaded` is 1 if the vehicle reloaded in between.
LABEL = np.dtype(
    [
        ("finish", "f8"),
        ("load", "f8"),
        ("lateness", "f8"),
        ("parent", "i4"),
        ("visit", "i2"),
        ("reloaded", "i2"),
    ]
)
# The best way to serve a set. `choice` is the last label of a tour, or the set of one vehicle.
OUTCOME = np.dtype([("lateness", "f8"), ("time", "f8"), ("choice", "i8")])


class TourInput(NamedTuple):
    """One vehicle and the visits, which are numbered from 0."""

    first: Floats  # when each visit is done, if it is the first
    step: Floats  # [visit, visit], as in `Model.step`
    step_by_reload: Floats  # the same by way of the best depot; inf without reloads
    last: Floats  # the step that ends the route
    amount: Floats
    deadline: Floats
    capacity: float
    horizon: float


@entry_point
def best_tours(given: TourInput, labels: Records, starts: Rows, outcomes: Records) -> bool:
    """Fill an outcome for each set, or return False if `labels` has too little room.

    The labels of set s at visit v run from `starts[s * n + v]` to the next entry. None of them
    dominates another: none is as good as another in all of time, load and lateness.
    """
    size, used = len(given.first), 0
    for served in range(1, len(outcomes)):
        outcome = outcomes[served]
        outcome.lateness = outcome.time = np.inf
        for visit in range(size):
            first = starts[served * size + visit] = used
            if served >> visit & 1:
                earlier = served ^ 1 << visit
                parents = range(starts[earlier * size], starts[(earlier + 1) * size])
                if used + 2 * len(parents) + 1 > len(labels):
                    return False
                if not earlier:
                    used = _add(given, labels, first, used, -1, visit, 0)
                for parent in parents:
                    for reloaded in range(2):
                        used = _add(given, labels, first, used, parent, visit, reloaded)
            for index in range(first, used):
                finish = labels[index].finish + given.last[visit]
                if finish <= given.horizon:
                    keep_better(outcome, labels[index].lateness, finish, index)
    return True


@kernel
def _add(
    given: TourInput, labels: Records, first: int, used: int, parent: int, visit: int, reloaded: int
) -> int:
    """Extend a label to a visit, keep it unless it is dominated, and return the labels in use."""
    finish, load, lateness = given.first[visit], given.amount[visit], 0.0
    if parent >= 0:
        origin = labels[parent]
        steps = given.step_by_reload if reloaded else given.step
        finish, lateness = origin.finish + steps[origin.visit, visit], origin.lateness
        load += 0.0 if reloaded else origin.load
    if load > given.capacity or finish > given.horizon:
        return used
    lateness += max(0.0, finish - given.deadline[visit])
    for index in range(used - 1, first - 1, -1):
        other = labels[index]
        if other.finish <= finish and other.load <= load and other.lateness <= lateness:
            return used
        if finish <= other.finish and load <= other.load and lateness <= other.lateness:
            used -= 1
            moved = labels[used]
            other.finish, other.load, other.lateness = moved.finish, moved.load, moved.lateness
            other.parent, other.reloaded = moved.parent, moved.reloaded
    label = labels[used]
    label.finish, label.load, label.lateness = finish, load, lateness
    label.parent, label.visit, label.reloaded = parent, visit, reloaded
    return used + 1


@inlined
def keep_better(outcome: Any, lateness: float, time: float, choice: int) -> None:
    """Overwrite the outcome if the new one has less lateness, or as much and less time."""
    tie = 1e-11 * lateness
    if lateness + tie < outcome.lateness or (
        lateness - tie <= outcome.lateness and time < outcome.time
    ):
        outcome.lateness, outcome.time, outcome.choice = lateness, time, choice


@entry_point
def add_vehicle(others: Records, tours: Records, outcomes: Records, summed: bool) -> None:
    """The best way to share each set between one more vehicle and the others.

    The vehicles' times are summed, or else the largest counts. `choice` is the new vehicle's set.
    """
    for served in range(len(outcomes)):
        outcome = outcomes[served]
        outcome.lateness, outcome.time = others[served].lateness, others[served].time
        outcome.choice = 0
        own = served
        while own:
            tour, rest = tours[own], others[served ^ own]
            time = tour.time + rest.time if summed else max(tour.time, rest.time)
            if time < np.inf:
                keep_better(outcome, tour.lateness + rest.lateness, time, own)
            own = (own - 1) & served
