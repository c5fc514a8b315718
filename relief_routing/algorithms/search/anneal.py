"""The loop of simulated annealing: draw a move, make it, and then accept it or undo it."""

import math

import numpy as np

from relief_routing.algorithms.compiled import entry_point, inlined, inlined_by_numba, kernel
from relief_routing.algorithms.search.cost import HIDDEN_LATENESS_SHARE, cost_change
from relief_routing.algorithms.search.moves.exchange import try_exchange
from relief_routing.algorithms.search.moves.reassign import reassign_vehicle
from relief_routing.algorithms.search.moves.recreate import reinsert
from relief_routing.algorithms.search.moves.reloads import place_reloads
from relief_routing.algorithms.search.moves.reversal import try_reversal
from relief_routing.algorithms.search.moves.ruin import remove_strings
from relief_routing.algorithms.search.moves.shift import shift_amount
from relief_routing.algorithms.search.moves.trip_swap import swap_trips
from relief_routing.algorithms.search.moves.whole_trips import open_trip, remove_trip
from relief_routing.algorithms.search.rng import random_uniform, random_visit
from relief_routing.algorithms.search.state import Search, as_index
from relief_routing.algorithms.search.timing import hidden_lateness
from relief_routing.algorithms.search.undo_log import keep_changes, restore_nodes
from relief_routing.algorithms.search.update_route import update_route

# How many times in a round each move is tried. A value below 1 is a probability.
_EXCHANGES, _REVERSALS, _SHIFTS = 16, 6, 2
_TRIP_SWAPS, _RELOAD_PLACINGS, _REASSIGNMENTS = 0.5, 0.15, 0.003
_TRIP_OPENINGS, _TRIP_REMOVALS = 0.1, 0.07
_TIE = 1e-11  # times that differ by less than this share of the makespan count as equal


@entry_point
def anneal(search: Search, rounds: int) -> None:
    """Run so many rounds at the state's temperature.

    A round is one ruin-and-recreate move, and then some small moves. With 0 rounds, this only works
    out the times of routes that were just put in.
    """
    run = search.run
    if run.needs_update:
        run.needs_update = False
        for vehicle in range(len(search.vehicles)):
            update_route(search, as_index(vehicle))
            search.vehicles[vehicle].updated = 0
        _accept(search, hidden_lateness(search) if run.split_deadlines else 0.0)
    for _ in range(rounds):
        run.round += 1
        threshold = _draw_threshold(search)
        _accept_or_undo(search, _ruin_and_recreate(search, threshold), threshold)
        _small_moves(search)


@inlined_by_numba
def _small_moves(search: Search) -> None:
    run = search.run
    threshold = _draw_threshold(search)
    for attempt in range(_EXCHANGES + _REVERSALS if search.neighbours.shape[1] else 0):
        if attempt < _EXCHANGES:
            made = try_exchange(search, threshold)
        else:
            made = try_reversal(search, threshold)
        if made:
            _accept_or_undo(search, made, threshold)
            threshold = _draw_threshold(search)
    for _ in range(_SHIFTS if run.splits else 0):
        if shift_amount(search):
            _accept_or_undo(search, True, _draw_threshold(search))
    if random_uniform(search) < _TRIP_SWAPS:
        _accept_or_undo(search, swap_trips(search), _draw_threshold(search))


@inlined
def _draw_threshold(search: Search) -> float:
    """By how much the next move may raise the cost and still be accepted.

    This is the Metropolis criterion, drawn before the move, so that a hopeless move can be given up
    early.
    """
    return float(-search.run.temperature * math.log(1.0 - random_uniform(search)))


@inlined_by_numba
def _ruin_and_recreate(search: Search, threshold: float) -> bool:
    """Take some visits out and put them back. Return False if the move was given up half done."""
    run = search.run
    run.removed = run.anchor_count = 0
    run.cuts_freely = run.splits and random_uniform(search) < run.cutting_rate
    if not (_ruin(search) and reinsert(search, threshold)):
        return False
    if run.reloads and random_uniform(search) < _RELOAD_PLACINGS:
        for entry in range(run.logged_vehicles):
            place_reloads(search, search.vehicle_log[entry].index)
    return True


@inlined_by_numba
def _ruin(search: Search) -> bool:
    kind = random_uniform(search)
    changes_trips = search.run.uneven and search.run.reloads
    if kind < _REASSIGNMENTS:
        return reassign_vehicle(search)
    if changes_trips and kind > 1 - _TRIP_OPENINGS:
        return open_trip(search)
    centre = random_visit(search)
    if changes_trips and kind > 1 - _TRIP_OPENINGS - _TRIP_REMOVALS:
        remove_trip(search, centre)
    remove_strings(search, centre)
    return True


@kernel
def _accept_or_undo(search: Search, made: bool, threshold: float) -> None:
    """Accept a move that was `made` in full, if its exact cost is within the threshold.

    Otherwise restore the routes from the undo log.
    """
    run = search.run
    if made:
        for entry in range(run.logged_vehicles):
            update_route(search, search.vehicle_log[entry].index)
        change, hidden = cost_change(search), 0.0
        stake = HIDDEN_LATENESS_SHARE * run.lateness_weight
        if run.split_deadlines and change - stake * run.hidden_lateness <= threshold:
            hidden = hidden_lateness(search)
        if change + stake * (hidden - run.hidden_lateness) <= threshold:
            _accept(search, hidden)
            return
    restore_nodes(search)
    for entry in range(run.logged_vehicles):
        former = search.vehicle_log[entry]
        vehicle = search.vehicles[former.index]
        if vehicle.updated:
            update_route(search, former.index)
        vehicle.visits, vehicle.work = former.visits, former.work
        vehicle.logged = vehicle.updated = 0
    run.logged_vehicles = 0


@kernel
def _accept(search: Search, hidden: float) -> None:
    """Make the changed routes the current plan, and save it if it is the best so far."""
    keep_changes(search)
    run = search.run
    lateness, latency, work, latest, earliest = hidden, 0.0, 0.0, -1.0, np.inf
    for index in range(len(search.vehicles)):
        vehicle = search.vehicles[index]
        finish = vehicle.available + vehicle.work
        if vehicle.visits:
            lateness += vehicle.lateness
            latency += vehicle.latency
            work += vehicle.work
            if finish > latest:
                run.longest, latest = index, finish
        if finish < earliest:
            run.shortest, earliest = index, finish
    run.lateness, run.hidden_lateness, run.makespan, run.work = lateness, hidden, latest, work
    if _is_best(search, latency):
        run.best_lateness, run.best_makespan = lateness, latest
        run.best_latency, run.best_work = latency, work
        if run.latency_weight:
            run.target = latest
        for index in range(len(search.nodes)):
            node, link = search.nodes[index], search.best[index]
            link.after, link.place, link.amount = node.after, node.place, node.amount


@inlined
def _is_best(search: Search, latency: float) -> bool:
    """Whether the current plan beats the best: by lateness, then makespan, latency and work."""
    run = search.run
    tie = _TIE * run.makespan
    if abs(run.lateness - run.best_lateness) > tie:
        return bool(run.lateness < run.best_lateness)
    if abs(run.makespan - run.best_makespan) > tie:
        return bool(run.makespan < run.best_makespan)
    if abs(latency - run.best_latency) > tie:
        return bool(latency < run.best_latency)
    return bool(run.work < run.best_work - tie)
