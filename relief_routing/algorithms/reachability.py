"""Refuse a problem in which infinite travel times put some site beyond the fleet's reach."""

import numpy as np

from relief_routing.algorithms.arrays import Flags
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING, Fleet, Problem
from relief_routing.errors import InputError
from relief_routing.messages import Message


def refuse_unreachable(problem: Problem, fleet: Fleet) -> None:
    """Raise an InputError where the infinite travel times prove that there is no plan."""
    ways = np.isfinite(problem.travel)
    if ways.all():
        return
    rows = np.arange(len(ways))
    is_site = rows >= problem.depots
    starts = ~is_site if (fleet.home == ANY_DEPOT).any() else np.isin(rows, fleet.home)
    if (cut_off := is_site & ~_reached(ways, starts)).any():
        raise InputError(
            Message(
                "no_way_to_sites",
                "There is no way to the site(s) in {rows:rows} from any vehicle's depot. Leave "
                "those rows out of travel, or add a depot and a vehicle that can reach them.",
                rows=np.flatnonzero(cut_off),
            )
        )
    if problem.return_to_depot and (cut_off := is_site & ~_reached(ways.T, starts)).any():
        raise InputError(
            Message(
                "no_way_back_from_sites",
                "There is no way back from the site(s) in {rows:rows} to any vehicle's depot. "
                "Leave those rows out of travel, or add a depot and a vehicle that can reach them.",
                rows=np.flatnonzero(cut_off),
                settled_by="return_to_depot",
            )
        )
    _refuse_too_few(problem, fleet, _components(ways | ways.T, is_site))


def _reached(ways: Flags, starts: Flags) -> Flags:
    """Which rows can be reached from the `starts`, by breadth-first search."""
    reached, frontier = starts.copy(), starts
    while frontier.any():
        frontier = ways[frontier].any(axis=0) & ~reached
        reached |= frontier
    return reached


def _components(links: Flags, is_site: Flags) -> list[Flags]:
    """The connected components that have a site, each as a mask over the rows."""
    components, left = [], is_site.copy()
    while left.any():
        components.append(_reached(links, np.arange(len(links)) == left.argmax()))
        left &= ~components[-1]
    return components


def _refuse_too_few(problem: Problem, fleet: Fleet, components: list[Flags]) -> None:
    """Refuse a fleet that can't give each component a vehicle, or on single trips enough room."""
    is_free = fleet.home == ANY_DEPOT
    largest_free = fleet.capacity[is_free].max(initial=0) or fleet.capacity.max()
    wanted = 0
    for component in components:
        based = fleet.capacity[~is_free & component[fleet.home]]
        demand = problem.demand[problem.depots :][component[problem.depots :]].sum()
        short = 0 if problem.multi_trip else max(0, demand / LOAD_ROUNDING - based.sum())
        wanted += max(int(np.ceil(short / largest_free)), 0 if len(based) else 1)
    if wanted > is_free.sum():
        raise InputError(
            Message(
                "too_few_vehicles_for_parts",
                "The sites lie in {count} part(s) with no way between them, and each needs "
                "vehicles of its own. That takes at least {needed} vehicles, and there are "
                "{vehicles}. Add vehicles, or plan each part by itself.",
                count=len(components),
                needed=fleet.size + wanted - is_free.sum(),
                vehicles=fleet.size,
                settled_by="vehicles",
            )
        )
