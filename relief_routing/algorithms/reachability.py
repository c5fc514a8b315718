"""Which vehicles can reach which sites, where some travel times are infinite.

A vehicle *can reach* a site if its own matrix has a way there, by any stops, from a depot that it
may start at. If routes return, there must be a way back to that depot too.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats, Rows
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING, Fleet, Problem, matrices_of
from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.vehicle import fleet_lines


class Zone(NamedTuple):
    """The sites that just the same vehicles can reach."""

    sites: Rows
    vehicles: Flags


class Access(NamedTuple):
    """The places that a vehicle can reach. It is true of all depots, since they need nothing."""

    table: Flags  # [matrix, home, place]; the last home is ANY_DEPOT

    @classmethod
    def everywhere(cls, problem: Problem) -> "Access":
        shape = len(matrices_of(problem)), problem.depots + 1, len(problem.travel)
        return cls(np.broadcast_to(True, shape))

    def of(self, fleet: Fleet, vehicle: int) -> Flags:
        """By place: whether one vehicle can reach it."""
        return np.asarray(self.table[fleet.matrix[vehicle], fleet.home[vehicle]])

    def to(self, fleet: Fleet, place: int) -> Flags:
        """By vehicle: whether it can reach one place."""
        return np.asarray(self.table[fleet.matrix, fleet.home, place])

    def largest_capacity(self, fleet: Fleet) -> Floats:
        """By place: that of the largest vehicle that can reach it, or 0."""
        largest = np.zeros(self.table.shape[:2])
        np.maximum.at(largest, (fleet.matrix, fleet.home), fleet.capacity)
        capacities = np.broadcast_to(largest[:, :, None], self.table.shape)
        return np.asarray(capacities.max(axis=(0, 1), where=self.table, initial=0))

    def zones(self, fleet: Fleet, sites: Rows) -> list[Zone]:
        """The zones of these sites. Those that the fewest vehicles can reach come first."""
        matrix, home = np.unique([fleet.matrix, fleet.home], axis=1)
        _, zone = np.unique(self.table[matrix, home][:, sites], axis=1, return_inverse=True)
        groups = [sites[zone.ravel() == each] for each in range(zone.max() + 1)]
        zones = [Zone(group, self.to(fleet, group[0])) for group in groups]
        return sorted(zones, key=lambda each: each.vehicles.sum())


def checked_access(problem: Problem, fleet: Fleet) -> Access:
    """What the fleet can reach. Raise an InputError where that proves that there is no plan."""
    matrices, used = matrices_of(problem), np.unique(fleet.matrix).tolist()
    ways = {matrix: np.isfinite(matrices[matrix]) for matrix in used}
    if all(each.all() for each in ways.values()):
        return Access.everywhere(problem)
    is_site = np.arange(len(problem.travel)) >= problem.depots
    there, and_back = (np.zeros(Access.everywhere(problem).table.shape, bool) for _ in range(2))
    for matrix in used:
        there[matrix], and_back[matrix] = _from_each_home(ways[matrix], problem.depots)
    one_way, round_trip = Access(there | ~is_site), Access(and_back | ~is_site)
    if (cut_off := one_way.largest_capacity(fleet) == 0).any():
        raise InputError(
            Message(
                "no_way_to_sites",
                "There is no way to the site(s) in {rows:rows} from any vehicle's depot. Leave "
                "those rows out of travel, or add a depot and a vehicle that can reach them.",
                rows=np.flatnonzero(cut_off),
            )
        )
    if problem.return_to_depot and (cut_off := round_trip.largest_capacity(fleet) == 0).any():
        raise InputError(
            Message(
                "no_way_back_from_sites",
                "There is no way back from the site(s) in {rows:rows} to any vehicle's depot. "
                "Leave those rows out of travel, or add a depot and a vehicle that can reach them.",
                rows=np.flatnonzero(cut_off),
                settled_by="return_to_depot",
            )
        )
    access = round_trip if problem.return_to_depot else one_way
    _refuse_too_few(problem, fleet, ways, is_site)
    if len(used) > 1:
        _refuse_too_few_of_a_class(problem, fleet, ways, access)
    return access


def _from_each_home(ways: Flags, depots: int) -> tuple[Flags, Flags]:
    """[home, place]: where there is a way to, and where there is a way to and back from."""
    there, and_back = np.zeros((2, depots + 1, len(ways)), dtype=bool)
    for depot in range(depots):
        if not there[depot, depot]:
            start = np.arange(len(ways)) == depot
            onward = _reached(ways, start)
            both = onward & _reached(ways.T, start)
            # Depots with a round trip between them reach the same places.
            joined = np.flatnonzero(both[:depots])
            there[joined], and_back[joined] = onward, both
    there[ANY_DEPOT], and_back[ANY_DEPOT] = there.any(axis=0), and_back.any(axis=0)
    return there, and_back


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


def _shortage(
    problem: Problem, fleet: Fleet, ways: dict[int, Flags], sites: Flags
) -> tuple[int, int]:
    """In how many parts the sites lie for these vehicles, and how many more vehicles that takes.

    Each part needs a vehicle, and on single trips enough room.
    """
    links = reduce(np.logical_or, (ways[matrix] for matrix in np.unique(fleet.matrix).tolist()))
    components = _components(links | links.T, sites)
    is_free = fleet.home == ANY_DEPOT
    largest_free = fleet.capacity[is_free].max(initial=0) or fleet.capacity.max()
    wanted = 0
    for component in components:
        based = fleet.capacity[~is_free & component[fleet.home]]
        demand = problem.demand[component & sites].sum()
        short = 0 if problem.multi_trip else max(0, demand / LOAD_ROUNDING - based.sum())
        wanted += max(int(np.ceil(short / largest_free)), 0 if len(based) else 1)
    return len(components), wanted - int(is_free.sum())


def _refuse_too_few(problem: Problem, fleet: Fleet, ways: dict[int, Flags], sites: Flags) -> None:
    parts, more = _shortage(problem, fleet, ways, sites)
    if more > 0:
        raise InputError(
            Message(
                "too_few_vehicles_for_parts",
                "The sites lie in {count} part(s) with no way between them, and each needs "
                "vehicles of its own. That takes at least {needed} vehicles, and there are "
                "{vehicles}. Add vehicles, or plan each part by itself.",
                count=parts,
                needed=fleet.size + more,
                vehicles=fleet.size,
                settled_by="vehicles",
            )
        )


def _refuse_too_few_of_a_class(
    problem: Problem, fleet: Fleet, ways: dict[int, Flags], access: Access
) -> None:
    """The same, for the sites that only some classes of vehicle can reach."""
    reaches = np.zeros((len(access.table), len(problem.travel)), dtype=bool)
    for matrix in ways:
        reaches[matrix] = access.table[matrix, np.unique(fleet.home[fleet.matrix == matrix])].any(0)
    for classes in np.unique(reaches[:, problem.depots :].T, axis=0):
        vehicles, sites = np.flatnonzero(classes[fleet.matrix]), ~reaches[~classes].any(axis=0)
        if len(vehicles) == fleet.size:
            continue
        parts, more = _shortage(problem, fleet.take(vehicles), ways, sites)
        if more > 0 and parts > 1:
            names = [line.name for line in fleet_lines(problem.vehicles) for _ in range(line.count)]
            raise InputError(
                Message(
                    "too_few_vehicles_that_reach",
                    "Only {vehicles} vehicle(s), such as {name}, can reach {sites} of the sites. "
                    "For them, these lie in {count} parts with no way between them, and each part "
                    "needs vehicles of its own. Add at least {more} that can reach these sites, or "
                    "plan each part by itself.",
                    vehicles=len(vehicles),
                    name=names[vehicles[0]],
                    sites=int(sites.sum()),
                    count=parts,
                    more=more,
                    settled_by="vehicles",
                )
            )
