"""Share the visits among the vehicles in the best of all ways."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.algorithms.exact.tours import (
    LABEL,
    OUTCOME,
    Records,
    Task,
    add_vehicle,
    best_tours,
)
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.problem import LOAD_ROUNDING

MOST_VISITS = 12
# Both keep the work to about a second, on fleets with many kinds of vehicle.
_MOST_SETS = 24 * 2**MOST_VISITS
_MOST_SHARES = 100 * 3**MOST_VISITS
_LABELS_A_SET = 400


class _Kind(NamedTuple):
    """Vehicles of one kind have the same best tours."""

    capacity: float
    available: float
    starts: range


class _TooLargeError(Exception):
    """The labels ran out."""


def exact_routes(model: Model) -> tuple[list[Route], float] | None:
    """The best routes and the least makespan of any plan, or None if the problem is too large."""
    if model.visits > MOST_VISITS:
        return None
    vehicles = model.useful_vehicles.tolist()
    options = {vehicle: _kinds(model, vehicle) for vehicle in vehicles}
    kinds = {kind for choices in options.values() for kind in choices}
    if len(kinds) * 2**model.visits > _MOST_SETS or len(vehicles) * 3**model.visits > _MOST_SHARES:
        return None
    try:
        best = _optimum(model, options)
        if best is None or not model.has_deadlines:
            return best
        # A plan that is later on its deadlines may end sooner, and the bound is for all plans.
        soonest = _optimum(replace(model, deadline=np.full(model.places, np.inf)), options)
    except _TooLargeError:
        return None
    return soonest and (best[0], soonest[1])


def _kinds(model: Model, vehicle: int) -> list[_Kind]:
    """A vehicle that must come back to where it left from is of one kind for each such depot."""
    starts = model.starts(vehicle)
    choices = [range(d, d + 1) for d in starts] if model.problem.return_to_depot else [starts]
    capacity, available = model.fleet.capacity[vehicle], model.fleet.available[vehicle]
    return [_Kind(float(capacity), float(available), choice) for choice in choices]


def _optimum(model: Model, options: dict[int, list[_Kind]]) -> tuple[list[Route], float] | None:
    visits = np.arange(model.depots, model.places)
    kinds = {kind for choices in options.values() for kind in choices}
    tours = {kind: _tours(model, kind, visits)[0] for kind in kinds}
    best = {vehicle: _best_of([tours[k] for k in choices]) for vehicle, choices in options.items()}
    makespan = float(_share(list(best.values()), summed=False)[-1]["time"][-1])
    if makespan == np.inf:
        return None
    # Of all the ways to end by then, take the one with the least work.
    for vehicle, table in best.items():
        in_time = table["time"] <= makespan * (1 + 1e-12)
        table["time"] = np.where(in_time, table["time"] - model.fleet.available[vehicle], np.inf)
    routes: list[Route] = [[] for _ in range(model.fleet.size)]
    left = 2**model.visits - 1
    for vehicle, shares in reversed(
        list(zip(best, _share(list(best.values()), summed=True), strict=True))
    ):
        if own := int(shares["choice"][left]):
            kind = options[vehicle][best[vehicle]["choice"][own]]
            routes[vehicle] = _route(model, kind, visits[own >> np.arange(model.visits) & 1 == 1])
            left ^= own
    return routes, makespan


def _best_of(tables: list[Records]) -> Records:
    """For each set the best of several outcomes, with its table's position as the choice."""
    stacked = np.stack(tables)
    choice = np.lexsort((stacked["time"], stacked["lateness"].round(6)), axis=0)[0]
    best: Records = stacked[choice, np.arange(len(choice))]
    best["choice"] = choice
    return best


def _share(tours: list[Records], *, summed: bool) -> list[Records]:
    """The outcomes for each set with the first vehicle, the first two, and so on."""
    nobody = np.zeros(len(tours[0]), OUTCOME)
    nobody["lateness"][1:] = nobody["time"][1:] = np.inf
    shares = [nobody]
    for table in tours:
        shares.append(np.empty_like(nobody))
        add_vehicle(shares[-2], table, shares[-1], summed)
    return shares[1:]


def _tours(model: Model, kind: _Kind, visits: Rows) -> tuple[Records, Records]:
    step, depots = model.step, np.arange(model.depots)
    by_reload = (step[np.ix_(visits, depots)][:, :, None] + step[np.ix_(depots, visits)]).min(
        axis=1
    )
    amount = model.amount[visits]
    task = Task(
        first=kind.available + step[np.ix_(np.array(kind.starts), visits)].min(axis=0),
        step=step[np.ix_(visits, visits)],
        step_by_reload=by_reload if model.may_reload else np.full_like(by_reload, np.inf),
        last=step[visits, model.places + kind.starts[0]],
        amount=amount if amount.sum() > kind.capacity else np.zeros_like(amount),
        deadline=model.deadline[visits],
        capacity=kind.capacity * LOAD_ROUNDING,
        horizon=model.horizon,
    )
    sets = 2 ** len(visits)
    labels, outcomes = np.empty(_LABELS_A_SET * sets, LABEL), np.zeros(sets, OUTCOME)
    if not best_tours(task, labels, np.zeros(sets * len(visits) + 1, np.int64), outcomes):
        raise _TooLargeError
    return outcomes, labels


def _route(model: Model, kind: _Kind, visits: Rows) -> Route:
    outcomes, labels = _tours(model, kind, visits)
    label = labels[outcomes["choice"][-1]]
    backwards = [int(visits[label["visit"]])]
    while label["parent"] >= 0:
        reloaded, label = label["reloaded"], labels[label["parent"]]
        visit = int(visits[label["visit"]])
        backwards += [model.best_reload(visit, backwards[-1]), visit] if reloaded else [visit]
    start = min(kind.starts, key=lambda depot: model.step[depot, backwards[-1]])
    return [start, *reversed(backwards)]
