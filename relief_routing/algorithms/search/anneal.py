"""The annealing loop: draw a move, make it, and keep it or take it back."""

import math

import numpy as np

from relief_routing.algorithms.compiled import entry_point, inlined, kernel, merged
from relief_routing.algorithms.search.cost import round_cost
from relief_routing.algorithms.search.exchange import try_exchange
from relief_routing.algorithms.search.reassign import reassign_vehicle
from relief_routing.algorithms.search.recreate import reinsert
from relief_routing.algorithms.search.reloads import place_reloads
from relief_routing.algorithms.search.reversal import try_reversal
from relief_routing.algorithms.search.rng import any_visit, chance
from relief_routing.algorithms.search.ruin import remove_strings
from relief_routing.algorithms.search.state import Search, numbered
from relief_routing.algorithms.search.trip_swap import swap_trips
from relief_routing.algorithms.search.undo_log import keep_changes, restore_nodes
from relief_routing.algorithms.search.update_route import settle

# How often, in a round, each move is tried.
_EXCHANGES, _REVERSALS = 16, 6
_TRIP_SWAPS, _RELOAD_PLACINGS, _REASSIGNMENTS = 0.5, 0.15, 0.003
_TIE = 1e-11


@entry_point
def anneal(search: Search, rounds: int) -> None:
    """Run at the state's temperature. A round is one ruin and recreation, and some small moves."""
    run = search.run
    if run.fresh:
        run.fresh = False
        for vehicle in range(len(search.vehicles)):
            settle(search, numbered(vehicle))
            search.vehicles[vehicle].settled = 0
        _accept(search)
    for _ in range(rounds):
        run.round += 1
        allowance = _allowance(search)
        _conclude(search, _ruin_and_recreate(search, allowance), allowance)
        allowance = _allowance(search)
        for attempt in range(_EXCHANGES + _REVERSALS if search.neighbours.shape[1] else 0):
            if attempt < _EXCHANGES:
                made = try_exchange(search, allowance)
            else:
                made = try_reversal(search, allowance)
            if made:
                _conclude(search, made, allowance)
                allowance = _allowance(search)
        if chance(search) < _TRIP_SWAPS:
            _conclude(search, swap_trips(search), _allowance(search))


@inlined
def _allowance(search: Search) -> float:
    """By how much the next move may raise the cost and still be kept."""
    return float(-search.run.temperature * math.log(1.0 - chance(search)))


@merged
def _ruin_and_recreate(search: Search, allowance: float) -> bool:
    run = search.run
    run.removed = run.gap_count = 0
    if chance(search) < _REASSIGNMENTS:
        if not reassign_vehicle(search):
            return False
    else:
        remove_strings(search, any_visit(search))
    if not reinsert(search, allowance):
        return False
    if run.reloads and chance(search) < _RELOAD_PLACINGS:
        for entry in range(run.logged_vehicles):
            place_reloads(search, search.vehicle_log[entry].index)
    return True


@kernel
def _conclude(search: Search, made: bool, allowance: float) -> None:
    """Price the changed routes exactly, and keep them if they are within the allowance."""
    run = search.run
    if made:
        for entry in range(run.logged_vehicles):
            settle(search, search.vehicle_log[entry].index)
        if round_cost(search) <= allowance:
            _accept(search)
            return
    restore_nodes(search)
    for entry in range(run.logged_vehicles):
        former = search.vehicle_log[entry]
        vehicle = search.vehicles[former.index]
        if vehicle.settled:
            settle(search, former.index)
        vehicle.visits, vehicle.work, vehicle.lateness = former.visits, former.work, former.lateness
        vehicle.logged = vehicle.settled = 0
    run.logged_vehicles = 0


@kernel
def _accept(search: Search) -> None:
    keep_changes(search)
    run = search.run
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
    run.lateness, run.makespan, run.work = lateness, latest, work
    if _is_best(search, lateness):
        run.best_lateness, run.best_makespan, run.best_work = lateness, latest, work
        for index in range(len(search.nodes)):
            node, link = search.nodes[index], search.best[index]
            link.after, link.place = node.after, node.place


@inlined
def _is_best(search: Search, lateness: float) -> bool:
    """Least lateness comes first, then the makespan, then the least work."""
    run = search.run
    tie = _TIE * run.makespan
    if abs(lateness - run.best_lateness) > tie:
        return bool(lateness < run.best_lateness)
    if abs(run.makespan - run.best_makespan) > tie:
        return bool(run.makespan < run.best_makespan)
    return bool(run.work < run.best_work - tie)
