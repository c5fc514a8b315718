"""VROOM, under a shift limit found by bisection. It has no reloads."""

import time
from datetime import timedelta

import numpy as np
import vroom
from cases import Case, Routes
from peer_setup import with_any_depot, with_start_depots

TRIES = 6


def solve(case: Case, start: Routes, seconds: float, seed: int) -> Routes:
    """The search is deterministic, so the seed is not used."""
    end, best = time.perf_counter() + seconds, start
    low, tried = int(case.service.sum() / case.vehicles), 0
    while (left := end - time.perf_counter()) > 0 and low + 1 < case.makespan(best):
        shift = (low + 2 * case.makespan(best)) // 3
        routes = _within(case, shift, left / max(1, TRIES - tried))
        low, best, tried = (low if routes else shift), routes or best, tried + 1
    return best


def _within(case: Case, shift: int, seconds: float) -> Routes | None:
    model, any_depot = vroom.Input(), len(case.travel)
    model.set_durations_matrix("car", with_any_depot(case).astype(np.uint32))
    window = vroom.TimeWindow(0, shift)
    for vehicle in range(case.vehicles):
        model.add_vehicle(
            vroom.Vehicle(vehicle, any_depot, capacity=[case.capacity], time_window=window)
        )
    for row in range(case.depots, any_depot):
        model.add_job(vroom.Job(row, row, default_service=int(case.service[row]), delivery=[1]))
    level = 5 if any_depot < 300 else 1
    solution = model.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds))
    if solution.summary.unassigned:
        return None
    jobs = solution.routes.query("type == 'job'").groupby("vehicle_id")["location_index"]
    return with_start_depots(case, [rows.tolist() for _, rows in jobs])
