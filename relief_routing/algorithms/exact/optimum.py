"""Divide the visits among the vehicles in the best of all ways: set partitioning.

`tours.py` gives the best route of one vehicle for every set of visits. The vehicles are then added
one at a time.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.algorithms.exact.tours import (
    LABEL,
    OUTCOME,
    Records,
    TourInput,
    add_vehicle,
    best_tours,
)
from relief_routing.algorithms.model import Feature, Model, Path, Route
from relief_routing.algorithms.problem import LOAD_ROUNDING

SUPPORTED = Feature.DEADLINES | Feature.OWN_MATRICES
MOST_SITES = 12
# Both limits keep the work to about a second, on fleets with many types of vehicle.
_MOST_SETS = 24 * 2**MOST_SITES
_MOST_PARTITIONS = 100 * 3**MOST_SITES
_LABELS_A_SET = 400  # the room that is set aside, on average


class _VehicleType(NamedTuple):
    """All that a vehicle's best tours depend on."""

    capacity: float
    available: float
    starts: range
    matrix: int


class _TooLargeError(Exception):
    """There are more labels than there is room for."""


def exact_routes(model: Model) -> tuple[list[Route], float] | None:
    """The best routes, and the least makespan of any plan in seconds.

    None if the problem is too large for this method, has a feature that it doesn't support, or has
    no plan.
    """
    if model.sites > MOST_SITES or model.features not in SUPPORTED:
        return None
    vehicles = model.useful_vehicles.tolist()
    options = {vehicle: _types_of(model, vehicle) for vehicle in vehicles}
    types = {vehicle_type for choices in options.values() for vehicle_type in choices}
    if (
        len(types) * 2**model.sites > _MOST_SETS
        or len(vehicles) * 3**model.sites > _MOST_PARTITIONS
    ):
        return None
    try:
        best = _optimum(model, options)
        if best is None or Feature.DEADLINES not in model.features:
            return best
        # A plan that is later on its deadlines may end sooner, and the bound is for all plans.
        soonest = _optimum(replace(model, deadline=np.full(model.places, np.inf)), options)
    except _TooLargeError:
        return None
    return soonest and (best[0], soonest[1])


def _types_of(model: Model, vehicle: int) -> list[_VehicleType]:
    """The types that a vehicle can act as: one, or one for each start depot if it must return."""
    starts = model.starts(vehicle)
    choices = [range(d, d + 1) for d in starts] if model.problem.return_to_depot else [starts]
    capacity, available = model.fleet.capacity[vehicle], model.fleet.available[vehicle]
    matrix = int(model.fleet.matrix[vehicle])
    return [_VehicleType(float(capacity), float(available), choice, matrix) for choice in choices]


def _optimum(
    model: Model, options: dict[int, list[_VehicleType]]
) -> tuple[list[Route], float] | None:
    """The best routes and their makespan, or None. `options` has each vehicle's types."""
    visits = np.arange(model.depots, model.places)
    types = {vehicle_type for choices in options.values() for vehicle_type in choices}
    tours = {vehicle_type: _tours(model, vehicle_type, visits)[0] for vehicle_type in types}
    best = {vehicle: _best_of([tours[k] for k in choices]) for vehicle, choices in options.items()}
    makespan = float(_partitions(list(best.values()), summed=False)[-1]["time"][-1])
    if makespan == np.inf:
        return None
    # Of all the ways to end by then, take the one with the least work.
    for vehicle, table in best.items():
        in_time = table["time"] <= makespan * (1 + 1e-12)
        table["time"] = np.where(in_time, table["time"] - model.fleet.available[vehicle], np.inf)
    routes: list[Route] = [[] for _ in range(model.fleet.size)]
    left = 2**model.sites - 1
    for vehicle, partitions in reversed(
        list(zip(best, _partitions(list(best.values()), summed=True), strict=True))
    ):
        if own := int(partitions["choice"][left]):
            vehicle_type = options[vehicle][best[vehicle]["choice"][own]]
            sites = visits[own >> np.arange(model.sites) & 1 == 1]
            routes[vehicle] = model.route_along(_path(model, vehicle_type, sites))
            left ^= own
    return routes, makespan


def _best_of(tables: list[Records]) -> Records:
    """For each set the best of several outcomes, with its table's position as the choice."""
    stacked = np.stack(tables)
    choice = np.lexsort((stacked["time"], stacked["lateness"].round(6)), axis=0)[0]
    best: Records = stacked[choice, np.arange(len(choice))]
    best["choice"] = choice
    return best


def _partitions(tours: list[Records], *, summed: bool) -> list[Records]:
    """The best outcome for each set with the first vehicle, with the first two, and so on.

    An outcome's time is the sum of the vehicles' times if `summed`, and else the largest.
    """
    no_vehicle = np.zeros(len(tours[0]), OUTCOME)
    no_vehicle["lateness"][1:] = no_vehicle["time"][1:] = np.inf
    partitions = [no_vehicle]
    for table in tours:
        partitions.append(np.empty_like(no_vehicle))
        add_vehicle(partitions[-2], table, partitions[-1], summed)
    return partitions[1:]


def _tours(model: Model, vehicle_type: _VehicleType, visits: Rows) -> tuple[Records, Records]:
    """One vehicle's best outcome for each set of these visits, and the labels behind them."""
    step, depots = model.steps[vehicle_type.matrix], np.arange(model.depots)
    by_reload = (step[np.ix_(visits, depots)][:, :, None] + step[np.ix_(depots, visits)]).min(
        axis=1
    )
    amount = model.demands.amount[visits]
    given = TourInput(
        first=vehicle_type.available
        + step[np.ix_(np.array(vehicle_type.starts), visits)].min(axis=0),
        step=step[np.ix_(visits, visits)],
        step_by_reload=by_reload if model.may_reload else np.full_like(by_reload, np.inf),
        last=step[visits, model.places + vehicle_type.starts[0]],
        amount=amount if amount.sum() > vehicle_type.capacity else np.zeros_like(amount),
        deadline=model.deadline[visits],
        capacity=vehicle_type.capacity * LOAD_ROUNDING,
        horizon=model.horizon,
    )
    sets = 2 ** len(visits)
    labels, outcomes = np.empty(_LABELS_A_SET * sets, LABEL), np.zeros(sets, OUTCOME)
    if not best_tours(given, labels, np.zeros(sets * len(visits) + 1, np.int64), outcomes):
        raise _TooLargeError
    return outcomes, labels


def _path(model: Model, vehicle_type: _VehicleType, visits: Rows) -> Path:
    """The best route through all these visits, traced back from its last label."""
    outcomes, labels = _tours(model, vehicle_type, visits)
    step, label = model.steps[vehicle_type.matrix], labels[outcomes["choice"][-1]]
    backwards = [int(visits[label["visit"]])]
    while label["parent"] >= 0:
        reloaded, label = label["reloaded"], labels[label["parent"]]
        visit = int(visits[label["visit"]])
        backwards += [model.best_reload(visit, backwards[-1], step), visit] if reloaded else [visit]
    start = min(vehicle_type.starts, key=lambda depot: step[depot, backwards[-1]])
    return [start, *reversed(backwards)]
