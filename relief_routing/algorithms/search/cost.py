"""The cost that the annealing minimises.

The makespan alone can't guide the search, since most moves don't touch the longest route. So the
cost is the work of all vehicles, plus a penalty for each second that one runs past a target time,
plus a penalty for lateness. `cooling.py` sets the target and the weights.
"""

import numpy as np

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.state import Record, Search


@inlined
def time_cost(search: Search, vehicle: Record, work: float) -> float:
    """The cost of a vehicle that is in use for `work` seconds, without its lateness."""
    run = search.run
    excess = max(0.0, vehicle.available + work - run.target)
    return float(
        vehicle.cost_per_second * work + excess * (run.excess_weight + run.excess_curve * excess)
    )


@inlined
def added_cost(search: Search, vehicle: Record, seconds: float) -> float:
    """What it costs to make a vehicle's route longer by `seconds`, without any new lateness."""
    present = time_cost(search, vehicle, vehicle.work) if vehicle.visits else 0.0
    return time_cost(search, vehicle, vehicle.work + seconds) - present


@inlined
def vehicle_cost(search: Search, vehicle: Record) -> float:
    """The whole cost of a vehicle's route. It is infinite if a trip is over capacity."""
    if vehicle.overfull:
        return np.inf
    if not vehicle.visits:
        return 0.0
    return float(time_cost(search, vehicle, vehicle.work) + lateness_cost(search, vehicle))


@inlined
def lateness_cost(search: Search, vehicle: Record) -> float:
    """What a vehicle's lateness costs now, which is the most that a move could save on it."""
    return float(search.run.lateness_weight * vehicle.lateness)


@inlined
def cost_change(search: Search) -> float:
    """By how much the changes in the undo log have raised the plan's cost."""
    change = 0.0
    for index in range(search.run.logged_vehicles):
        entry = search.vehicle_log[index]
        change += vehicle_cost(search, search.vehicles[entry.index]) - entry.cost
    return change
