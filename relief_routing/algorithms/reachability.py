"""Refuse a problem whose missing ways leave some site beyond the fleet's reach."""

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING, Fleet, Problem
from relief_routing.errors import InputError
from relief_routing.phrases import rows_named

Flags = NDArray[np.bool_]


def refuse_unreachable(problem: Problem, fleet: Fleet) -> None:
    """Raise an InputError where the infinite travel times prove that there is no plan."""
    ways = np.isfinite(problem.travel)
    if ways.all():
        return
    rows = np.arange(len(ways))
    is_site = rows >= problem.depots
    starts = ~is_site if (fleet.home == ANY_DEPOT).any() else np.isin(rows, fleet.home)
    _refuse_sites(is_site & ~_reached(ways, starts), "to", "from any vehicle's depot")
    if problem.return_to_depot:
        _refuse_sites(is_site & ~_reached(ways.T, starts), "back from", "to any vehicle's depot")
    _refuse_too_few(problem, fleet, _parts(ways | ways.T, is_site))


def _reached(ways: Flags, starts: Flags) -> Flags:
    reached, frontier = starts.copy(), starts
    while frontier.any():
        frontier = ways[frontier].any(axis=0) & ~reached
        reached |= frontier
    return reached


def _refuse_sites(stranded: Flags, direction: str, depot: str) -> None:
    if stranded.any():
        rows = rows_named(np.flatnonzero(stranded).tolist())
        raise InputError(
            f"There is no way {direction} the site(s) in {rows} {depot}. Leave those rows "
            "out of travel, or add a depot and a vehicle that can reach them."
        )


def _parts(links: Flags, is_site: Flags) -> list[Flags]:
    """The groups of rows with sites among them that no way joins, in either direction."""
    parts, left = [], is_site.copy()
    while left.any():
        parts.append(_reached(links, np.arange(len(links)) == left.argmax()))
        left &= ~parts[-1]
    return parts


def _refuse_too_few(problem: Problem, fleet: Fleet, parts: list[Flags]) -> None:
    is_free = fleet.home == ANY_DEPOT
    largest_free = fleet.capacity[is_free].max(initial=0) or fleet.capacity.max()
    wanted = 0
    for part in parts:
        based = fleet.capacity[~is_free & part[fleet.home]]
        demand = problem.demand[problem.depots :][part[problem.depots :]].sum()
        short = 0 if problem.multi_trip else max(0, demand / LOAD_ROUNDING - based.sum())
        wanted += max(int(np.ceil(short / largest_free)), 0 if len(based) else 1)
    if wanted > is_free.sum():
        raise InputError(
            f"The sites lie in {len(parts)} part(s) with no way between them, and each needs "
            f"vehicles of its own. That takes at least {fleet.size + wanted - is_free.sum()} "
            f"vehicles, and there are {fleet.size}. Add vehicles, or plan each part by itself."
        )
