"""Every refusal that takes no search, and what the checks find out on the way."""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.demands import Demands, demands_of
from relief_routing.algorithms.packing import Part, pack_single_trips
from relief_routing.algorithms.problem import (
    LOAD_ROUNDING,
    Fleet,
    Problem,
    fleet_of,
    matrices_of,
    refuse_overloaded,
)
from relief_routing.algorithms.reachability import Access, Zone, checked_access
from relief_routing.errors import InputError
from relief_routing.messages import Message


class Loads(NamedTuple):
    """All of a model that depends on its fleet."""

    access: Access
    demands: Demands
    packing: list[Part] | None


def refuse_unsolvable(problem: Problem) -> None:
    """Raise the InputError that the solvers would raise before they search, if there is one."""
    checked_loads(problem, fleet_of(problem), problem.split)


def checked_loads(problem: Problem, fleet: Fleet, split: str) -> Loads:
    """Work out who can carry what. Refuse a fleet that can't serve the sites."""
    refuse_overloaded(problem, fleet)
    access = checked_access(problem, fleet)
    if len(matrices_of(problem)) == 1 and not _forces_a_split(problem, fleet, split, access):
        # On one matrix, the paper's tours and the search keep to the ways without this help.
        access = Access.everywhere(problem)
    demands = demands_of(problem, fleet, split, access)
    if problem.multi_trip:
        return Loads(access, demands, None)
    zones = access.zones(fleet, np.arange(problem.depots, len(problem.travel)))
    _refuse_overloaded_zone(demands, fleet, zones)
    return Loads(access, demands, pack_single_trips(demands, fleet, zones))


def _forces_a_split(problem: Problem, fleet: Fleet, split: str, access: Access) -> bool:
    """Whether a site that would be kept whole fits only vehicles that can't reach it."""
    demand = problem.demand / LOAD_ROUNDING
    is_forced = (demand > access.largest_capacity(fleet)) & (demand <= fleet.capacity.max())
    return (split == "never" or not problem.has_demand) and bool(is_forced.any())


def _refuse_overloaded_zone(demands: Demands, fleet: Fleet, zones: list[Zone]) -> None:
    """On single trips, each zone's vehicles must hold all that no other vehicle can deliver."""
    for zone in zones:
        sites = np.concatenate(
            [other.sites for other in zones if (other.vehicles <= zone.vehicles).all()]
        )
        needed, room = demands.amount[sites].sum(), fleet.capacity[zone.vehicles].sum()
        if needed > room * LOAD_ROUNDING:
            raise InputError(
                Message(
                    "single_trip_overloaded_in_zone",
                    "{sites} site(s) need {demand:.10g}, and only {vehicles} vehicle(s) can reach "
                    "them. On a single trip each, those carry {capacity:.10g} in all. Add vehicles "
                    "that can reach these sites, or allow reloads.",
                    sites=len(sites),
                    demand=needed,
                    vehicles=int(zone.vehicles.sum()),
                    capacity=room,
                    settled_by="multi_trip",
                )
            )
