"""Turn demands into visits: one for a site, or several where it needs more than a truckload."""

import math

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.packing import pack
from relief_routing.algorithms.problem import LOAD_ROUNDING, Fleet, Problem
from relief_routing.errors import InputError, NoPlanFoundError
from relief_routing.messages import Message

MOST_EXTRA_VISITS = 8_000  # beyond one for each site
# In a mixed fleet a truckload is cut for smaller vehicles into at most this many pieces.
_MOST_PIECES = 8

Visits = tuple[Rows, Floats]
"""The row and the amount of each visit."""


def plan_visits(problem: Problem, fleet: Fleet) -> tuple[Visits, Rows | None]:
    """Return the visits and, for single trips, a vehicle for each that respects the capacities."""
    sites = np.arange(problem.depots, len(problem.travel))
    visits = _truckloads(problem, sites, fleet)
    if problem.multi_trip:
        return visits, None
    packing = pack(visits[1], fleet.capacity)
    if packing is not None:
        return visits, packing
    large = problem.demand[sites] > fleet.capacity.max() * LOAD_ROUNDING
    packing = pack(problem.demand[sites[~large]], fleet.capacity) if large.any() else None
    if packing is None:
        raise NoPlanFoundError(
            Message(
                "no_packing_found",
                "No way was found to fit the demands ({demand:.10g} in all) into "
                "{vehicles} vehicle(s) ({capacity:.10g} in all) on a single trip each, "
                "with each site that fits one vehicle served by one. Add a vehicle, allow reloads, "
                "or list a large site as two rows.",
                demand=visits[1].sum(),
                vehicles=fleet.size,
                capacity=fleet.capacity.sum(),
                settled_by="multi_trip",
            )
        )
    return _split_over_spare_room(problem, fleet, sites[~large], packing, sites[large])


def _truckloads(problem: Problem, sites: Rows, fleet: Fleet) -> Visits:
    """Cut large demands into full loads and a remainder.

    In a mixed fleet each load is cut again, so that smaller vehicles can help. Pieces that follow
    each other on one trip count as one visit, so a large vehicle loses nothing by this.
    """
    largest = float(fleet.capacity.max())
    demand = problem.demand[sites]
    loads = np.maximum(np.ceil(demand / largest / LOAD_ROUNDING), 1)
    extra = loads.sum() - len(sites)
    if extra > MOST_EXTRA_VISITS:
        raise InputError(
            Message(
                "too_many_visits",
                "The demands add up to {demand:.10g} and a vehicle carries {capacity:.10g}, "
                "which makes {visits:,.0f} visits; at most {most:,} more than there are sites "
                "can be planned. Check that demand and capacity have the same unit.",
                demand=demand.sum(),
                capacity=largest,
                visits=loads.sum(),
                most=MOST_EXTRA_VISITS,
                settled_by="capacity",
            )
        )
    pieces = min(_MOST_PIECES, max(1, MOST_EXTRA_VISITS // 8 // max(extra, 1)))
    small = float(fleet.capacity[fleet.capacity >= largest / pieces].min())
    rows: list[int] = []
    amounts: list[float] = []
    for site, needed in zip(sites.tolist(), demand.tolist(), strict=True):
        parts = _cut(needed, largest)
        # Lateness is counted by the visit, so pieces of one visit would count it several times.
        if len(parts) > 1 and problem.deadline[site] == np.inf:
            parts = [piece for load in parts for piece in _cut(load, small)]
        rows += [site] * len(parts)
        amounts += parts
    return np.array(rows), np.array(amounts)


def _cut(amount: float, size: float) -> list[float]:
    """Cut an amount into pieces of this size, and a last one with the rest."""
    full = math.ceil(amount / size / LOAD_ROUNDING) - 1
    if full < 1:
        return [amount]
    return [size] * full + [min(size, amount - full * size)]


def _split_over_spare_room(
    problem: Problem, fleet: Fleet, small: Rows, packing: Rows, large: Rows
) -> tuple[Visits, Rows]:
    """Divide the demands of the `large` sites over the room that the `small` ones have left.

    `packing` has the vehicle of each small site. Return all visits, and the vehicle of each.
    """
    rows, amounts, vehicles = small.tolist(), problem.demand[small].tolist(), packing.tolist()
    room = fleet.capacity - np.bincount(packing, weights=amounts, minlength=fleet.size)
    for site in large.tolist():
        left = float(problem.demand[site])
        while left > problem.demand[site] * (LOAD_ROUNDING - 1) and room.max() > 0:
            vehicle = int(room.argmax())
            amount = min(left, float(room[vehicle]))
            rows.append(site)
            amounts.append(amount)
            vehicles.append(vehicle)
            room[vehicle] -= amount
            left -= amount
    return (np.array(rows), np.array(amounts)), np.array(vehicles)
