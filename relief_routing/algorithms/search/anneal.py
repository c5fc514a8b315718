"""The annealing loop: draw a move, make it, and keep it or take it back."""

import math

import numpy as np

from relief_routing.algorithms.compiled import entry_point, inlined, kernel
from relief_routing.algorithms.search.chance import any_visit, chance
from relief_routing.algorithms.search.cost import round_cost
from relief_routing.algorithms.search.exchange import try_exchange
from relief_routing.algorithms.search.journal import keep_changes, restore_nodes
from relief_routing.algorithms.search.reassign import reassign_vehicle
from relief_routing.algorithms.search.recreate import reinsert
from relief_routing.algorithms.search.reloads import place_reloads
from relief_routing.algorithms.search.reversal import try_reversal
from relief_routing.algorithms.search.ruin import remove_strings
from relief_routing.algorithms.search.settle import settle
from relief_routing.algorithms.search.state import Search
from relief_routing.algorithms.search.trip_swap import swap_trips

_TIE = 1e-11


@entry_point
def anneal(search: Search, rounds: int) -> None:
    """Run at the state's temperature. A round is one ruin and recreation, and some small moves."""
    run = search.run[0]
    if run.longest < 0:
        for vehicle in range(len(search.vehicles)):
            settle(search, vehicle)
            search.vehicles[vehicle].settled = 0
        _accept(search)
    for _ in range(rounds):
        run.round += 1
        allowance = _allowance(search)
        _conclude(search, _ruin_and_recreate(search, allowance), allowance)
        for _ in range(int(run.p[11])):
            if try_exchange(search, allowance):
                _conclude(search, True, allowance)
                allowance = _allowance(search)
        for _ in range(int(run.p[12])):
            if try_reversal(search, allowance):
                _conclude(search, True, allowance)
                allowance = _allowance(search)
        if chance(search) < run.p[13]:
            _conclude(search, swap_trips(search), _allowance(search))


@inlined
def _allowance(search: Search) -> float:
    """By how much the next move may raise the cost and still be kept."""
    return float(-search.run[0].temperature * math.log(1.0 - chance(search)))


@kernel
def _ruin_and_recreate(search: Search, allowance: float) -> bool:
    run = search.run[0]
    run.removed = run.gaps = 0
    if chance(search) < run.p[14]:
        if not reassign_vehicle(search):
            return False
    else:
        remove_strings(search, any_visit(search))
    if not reinsert(search, allowance):
        return False
    if run.reloads and chance(search) < run.p[15]:
        for entry in range(run.logged_vehicles):
            place_reloads(search, search.vehicle_log[entry].index)
    return True


@kernel
def _conclude(search: Search, made: bool, allowance: float) -> None:
    """Price the changed routes exactly, and keep them if they are within the allowance."""
    run = search.run[0]
    if made:
        for entry in range(run.logged_vehicles):
            settle(search, search.vehicle_log[entry].index)
        if round_cost(search) <= allowance:
            _accept(search)
            return
    restore_nodes(search)
    for entry in range(run.logged_vehicles):
        vehicle = search.vehicle_log[entry].index
        if search.vehicles[vehicle].settled:
            settle(search, vehicle)
        search.vehicles[vehicle] = search.vehicle_log[entry].former
    run.logged_vehicles = 0


@kernel
def _accept(search: Search) -> None:
    keep_changes(search)
    run = search.run[0]
    lateness, work, latest, earliest = 0.0, 0.0, -1.0, np.inf
    for index in range(len(search.vehicles)):
        vehicle = search.vehicles[index]
        finish = vehicle.available + vehicle.work
        lateness += vehicle.lateness
        work += vehicle.work
        if vehicle.visits and finish > latest:
            run.longest, latest = index, finish
        if finish < earliest:
            run.shortest, earliest = index, finish
    run.makespan, run.work = latest, work
    if _is_best(search, lateness):
        run.best_lateness, run.best_makespan, run.best_work = lateness, latest, work
        for index in range(len(search.nodes)):
            node, link = search.nodes[index], search.best[index]
            link.after, link.place = node.after, node.place


@inlined
def _is_best(search: Search, lateness: float) -> bool:
    """Least lateness comes first, then the makespan, then the least work."""
    run = search.run[0]
    tie = _TIE * run.makespan
    if abs(lateness - run.best_lateness) > tie:
        return bool(lateness < run.best_lateness)
    if abs(run.makespan - run.best_makespan) > tie:
        return bool(run.makespan < run.best_makespan)
    return bool(run.work < run.best_work - tie)
