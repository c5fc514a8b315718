"""What the annealing minimises.

The makespan alone is too flat to steer by: most moves don't touch the longest route. So a plan
costs all its vehicles' work, and more for each second that one runs past a target.
"""

import numpy as np

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.state import Record, Search


@inlined
def time_cost(search: Search, vehicle: Record, work: float) -> float:
    """The cost of a vehicle that is in use for `work` seconds."""
    run = search.run
    excess = max(0.0, vehicle.available + work - run.target)
    return float(vehicle.rate * work + excess * (run.excess_weight + run.excess_curve * excess))


@inlined
def added_cost(search: Search, vehicle: Record, seconds: float) -> float:
    """What it costs to make a vehicle's route longer, lateness aside."""
    present = time_cost(search, vehicle, vehicle.work) if vehicle.visits else 0.0
    return time_cost(search, vehicle, vehicle.work + seconds) - present


@inlined
def vehicle_cost(search: Search, vehicle: Record) -> float:
    if vehicle.overfull:
        return np.inf
    if not vehicle.visits:
        return 0.0
    lateness_cost = search.run.lateness_weight * vehicle.lateness
    return float(time_cost(search, vehicle, vehicle.work) + lateness_cost)


@inlined
def lateness_at_stake(search: Search, vehicle: Record) -> float:
    """The most that a move could save on a vehicle's lateness."""
    return float(search.run.lateness_weight * vehicle.lateness)


@inlined
def round_cost(search: Search) -> float:
    """By how much this round has raised the plan's cost so far."""
    change = 0.0
    for index in range(search.run.logged_vehicles):
        entry = search.vehicle_log[index]
        change += vehicle_cost(search, search.vehicles[entry.index]) - entry.cost
    return change
