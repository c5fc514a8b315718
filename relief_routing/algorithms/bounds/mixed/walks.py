"""The dynamic program that finds the walks which earn most, and chooses their amounts.

A *walk* is a relaxed trip. It keeps to the capacity, and never goes straight back to the site that
it came from. Loads and *sizes* are whole numbers of units, and sites are numbered from 0.
"""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.compiled import entry_point, inlined_by_numba

DEPOT = -1


class Labels(NamedTuple):
    """[load, rank, site]: the cheapest walk, and at rank 1 the cheapest that comes from elsewhere.

    The second is for a walk that goes on to the first one's origin, and so may not come from there.
    """

    arrival_cost: Floats  # before the site's amount is added to the load, and its price is earned
    arrival_origin: Rows
    cost: Floats  # after that
    origin: Rows
    size: Rows  # of the site's amount


class Visits(NamedTuple):
    """By site: the sizes that a visit may have, and what they earn."""

    least_size: Rows  # above `full_size` if there may be no visit
    full_size: Rows
    earnings: Floats  # [site, size]


@entry_point
def allow_detours(between: Floats, site: int) -> None:
    """Shorten each step that is quicker by way of a site: a round of Floyd's algorithm."""
    onward = between[site]
    for origin in range(len(between)):
        steps, first = between[origin], between[origin, site]
        for target in range(len(steps)):
            detour = first + onward[target]
            steps[target] = detour if detour < steps[target] else steps[target]


@entry_point
def extend_walks(
    labels: Labels, visits: Visits, between: Floats, wage: float, first: int, end: int
) -> None:
    """Fill the labels for the loads from `first` up to `end`. A second costs `wage`.

    The arrivals with the load 0 are the ways out of the depot, which the caller gives.
    """
    for load in range(first, end):
        costs, other_costs = labels.arrival_cost[load, 0], labels.arrival_cost[load, 1]
        origins, other_origins = labels.arrival_origin[load, 0], labels.arrival_origin[load, 1]
        for site in range(len(between)):
            costs[site] = other_costs[site] = np.inf
        for site in range(len(between)):
            cost, other_cost, origin = _choose_amount(labels, visits, load, site)
            if cost == np.inf:
                continue
            steps = between[site]
            for onward in range(len(steps)):  # without branches, so that it is vectorised
                total = (other_cost if onward == origin else cost) + wage * steps[onward]
                best, second = costs[onward], other_costs[onward]
                best_origin, second_origin = origins[onward], other_origins[onward]
                second_origin = site if total < second else second_origin
                second = total if total < second else second
                other_costs[onward] = best if total < best else second
                other_origins[onward] = best_origin if total < best else second_origin
                costs[onward] = total if total < best else best
                origins[onward] = site if total < best else best_origin


@inlined_by_numba
def _choose_amount(
    labels: Labels, visits: Visits, load: int, site: int
) -> tuple[float, float, int]:
    """Fill a site's two labels from the arrivals. Return their costs, and the first's origin."""
    cost, other_cost = np.inf, np.inf
    origin, other_origin, chosen, other_chosen = DEPOT, DEPOT, 0, 0
    for size in range(min(visits.full_size[site], load), visits.least_size[site] - 1, -1):
        for rank in range(2):
            total = labels.arrival_cost[load - size, rank, site] - visits.earnings[site, size]
            if total >= other_cost:
                break
            source = labels.arrival_origin[load - size, rank, site]
            if total < cost:
                if source != origin:
                    other_cost, other_origin, other_chosen = cost, origin, chosen
                cost, origin, chosen = total, source, size
            elif source != origin:
                other_cost, other_origin, other_chosen = total, source, size
    labels.cost[load, 0, site], labels.cost[load, 1, site] = cost, other_cost
    labels.origin[load, 0, site], labels.origin[load, 1, site] = origin, other_origin
    labels.size[load, 0, site], labels.size[load, 1, site] = chosen, other_chosen
    return cost, other_cost, origin


@entry_point
def trace_walks(labels: Labels, lasts: Rows, loads: Rows, sites: Rows, sizes: Rows) -> None:
    """Write the cheapest walk to each last site and load as a row, with its last visit first."""
    for walk in range(len(lasts)):
        site, load, following, position = lasts[walk], loads[walk], DEPOT - 1, 0
        while site != DEPOT:
            rank = 1 if labels.origin[load, 0, site] == following else 0
            size = labels.size[load, rank, site]
            sites[walk, position], sizes[walk, position] = site, size
            site, following = labels.origin[load, rank, site], site
            load, position = load - size, position + 1
