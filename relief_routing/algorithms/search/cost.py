"""The cost that the annealing minimises.

The makespan alone can't guide the search, since most moves don't touch the longest route. So the
cost is the work of all vehicles, plus a penalty for each second that one runs past a target time,
plus a penalty for lateness. In the last phase the *latency*, which is the mean delivery time, takes
the place of the work. `cooling.py` sets the target and the weights.
"""

import numpy as np

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.state import Record, Search

# Below 1, so that a split site's earlier visits count a little too, and the cost has a slope.
HIDDEN_LATENESS_SHARE = 0.9


@inlined
def time_cost(search: Search, vehicle: Record, work: float) -> float:
    """The cost of a vehicle that is in use for `work` seconds, whenever its visits end."""
    run = search.run
    excess = max(0.0, vehicle.available + work - run.target)
    penalty = excess * (run.excess_weight + run.excess_curve * excess)
    return float(vehicle.cost_per_second * work + vehicle.scarcity * penalty)


@inlined
def added_cost(search: Search, vehicle: Record, seconds: float) -> float:
    """What it adds to `time_cost` to make a vehicle's route longer by `seconds`."""
    run = search.run
    if not vehicle.visits:
        return time_cost(search, vehicle, vehicle.work + seconds)
    past_target = vehicle.available + vehicle.work - run.target
    now, then = max(0.0, past_target), max(0.0, past_target + seconds)
    penalty = (then - now) * (run.excess_weight + run.excess_curve * (then + now))
    return float(vehicle.cost_per_second * seconds + vehicle.scarcity * penalty)


@inlined
def least_added_cost(search: Search, vehicle: Record, seconds: float) -> float:
    """The same at best: if waiting takes up the delay, and all the vehicle's lateness goes."""
    cost = added_cost(search, vehicle, seconds - vehicle.waiting)
    return float(cost - search.run.lateness_weight * vehicle.lateness)


@inlined
def timing_cost(search: Search, lateness: float, latency: float) -> float:
    return float(search.run.lateness_weight * lateness + search.run.latency_weight * latency)


@inlined
def vehicle_cost(search: Search, vehicle: Record) -> float:
    """The whole cost of a vehicle's route. It is infinite if a trip is over capacity."""
    if vehicle.overfull:
        return np.inf
    if not vehicle.visits:
        return 0.0
    timing = timing_cost(search, vehicle.lateness, vehicle.latency)
    return time_cost(search, vehicle, vehicle.work) + timing


@inlined
def cost_change(search: Search) -> float:
    """By how much the changes in the undo log have raised the vehicles' cost."""
    change = 0.0
    for index in range(search.run.logged_vehicles):
        entry = search.vehicle_log[index]
        change += vehicle_cost(search, search.vehicles[entry.index]) - entry.cost
    return change
