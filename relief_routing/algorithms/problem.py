"""The problem that the solvers are given: a min-max capacitated path cover."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.algorithms import arguments
from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef
from relief_routing.options.declared import OPTIONS
from relief_routing.support import checks
from relief_routing.support.durations import Duration, parse_duration
from relief_routing.vehicle import Vehicle, checked_vehicles, fleet_lines

ANY_DEPOT = -1
# A load may pass a capacity by this factor, so that 0.1 + 0.2 fits into 0.3.
LOAD_ROUNDING = 1 + 1e-9


class Fleet(NamedTuple):
    """A fleet with an entry for each single vehicle."""

    capacity: Floats  # inf if unlimited
    home: Rows  # the depot that it starts from, or ANY_DEPOT
    available: Floats  # seconds until it can leave
    volume: Floats  # the second limit on a load; inf if there is none
    matrix: Rows  # which of `matrices_of` the problem, and of `Model.steps`, has its times
    on_board: Floats  # the share of a full load that it starts with

    @property
    def size(self) -> int:
        return len(self.home)

    def identical_groups(self) -> list[list[int]]:
        """The vehicles' numbers, in groups that differ in nothing."""
        groups: dict[tuple[float, ...], list[int]] = {}
        types = zip(*(column.tolist() for column in self), strict=True)
        for vehicle, vehicle_type in enumerate(types):
            groups.setdefault(vehicle_type, []).append(vehicle)
        return list(groups.values())

    def take(self, vehicles: Rows) -> "Fleet":
        """A fleet of these vehicles. A number may be given more than once."""
        return Fleet._make(column[vehicles] for column in self)


class Problem:
    """Sites to serve from depots, so that the last one is served as early as possible.

    Parameters
    ----------
    travel
        Seconds from each row to each column; square, possibly asymmetric, inf where there is no
        way. The first `depots` rows are the depots, and the others are the sites.
    service
        Seconds spent on each visit: one number for all sites, or one for each row. A depot's
        entry is spent on each reload there, on top of `loading_time`.
    depots
        How many rows are depots.
    vehicles
        A count of identical vehicles, each free to start at any depot, or a list of `Vehicle`.
    capacity
        What one trip can carry, in the unit of `demand`. None is unlimited.
    multi_trip
        Whether a vehicle may reload, at any depot, and go on.
    return_to_depot
        Whether the makespan runs until each vehicle is back at the depot it left from.
    demand
        What each site needs, 1 by default: one number for all sites, or one for each row. Depots'
        entries are not used.
    loading_time
        Seconds that a reload takes. Vehicles start loaded.
    deadline
        Seconds by which service should have ended: one number for all sites, or one for each row,
        with inf for none. Least total lateness then comes before the makespan. A site's lateness is
        that of its last visit.
    split
        Which sites may get their `demand` in several visits. "never": only one that fits no
        vehicle that can reach it. "large": any that doesn't fit the smallest in the fleet. "any":
        all. The solver chooses the amounts, in whole units if the demands and capacities are whole.
        Each visit takes the site's service time. Without `demand`, this has no effect.
    people
        How many people each site serves: one number for all sites, or one for each row. After the
        makespan, the aim is the earliest deliveries on average, weighted by this, or else by
        `demand`.
    travel_by_vehicle
        By the name of a `Vehicle`: a matrix like `travel`, which replaces it for the vehicles of
        that name. Use it for a lorry that is slower, or is barred from some roads. Each site needs
        only one vehicle that can reach it. A vehicle that can reach none stays idle.
    """

    def __init__(
        self,
        travel: ArrayLike,
        *,
        service: ArrayLike | None = None,
        depots: int = 1,
        vehicles: int | Iterable[Vehicle],
        capacity: float | None = None,
        multi_trip: bool = True,
        return_to_depot: bool = False,
        demand: ArrayLike | None = None,
        loading_time: Duration = 0.0,
        deadline: ArrayLike | None = None,
        split: str = "never",
        people: ArrayLike | None = None,
        travel_by_vehicle: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self.travel = arguments.travel_matrix(travel)
        self.depots = checks.whole_number(depots, OptionRef("depots"), least=1)
        if len(self.travel) <= self.depots:
            raise InputError(
                Message(
                    "travel_has_no_sites",
                    "There are no sites: travel has {rows} rows and depots is {depots}. "
                    "Add a row and a column for each site, after the depots.",
                    rows=len(self.travel),
                    depots=self.depots,
                    settled_by="depots",
                )
            )
        self.service = self._per_row(service, "service", default=0, at_depots=0)
        self.demand = self._per_row(demand, "demand", default=1, at_depots=0)
        self.deadline = self._per_row(deadline, "deadline", default=np.inf, at_depots=np.inf)
        self.has_demand = demand is not None
        self.split = OPTIONS["split"].type.check(split, OptionRef("split"))
        self.people = (
            None if people is None else self._per_row(people, "people", default=0, at_depots=0)
        )
        self.loading_time = parse_duration(loading_time, OptionRef("loading_time"))
        self.capacity = (
            None if capacity is None else checks.capacity(capacity, OptionRef("capacity"))
        )
        self.multi_trip = checks.switch(multi_trip, OptionRef("multi_trip"))
        self.return_to_depot = checks.switch(return_to_depot, OptionRef("return_to_depot"))
        self.vehicles = checked_vehicles(vehicles)
        self.travel_by_vehicle = arguments.matrices_by_name(
            {} if travel_by_vehicle is None else travel_by_vehicle,
            [line.name for line in fleet_lines(self.vehicles)],
            self.travel,
        )
        refuse_overloaded(self, fleet_of(self))

    def travel_of(self, vehicle: int) -> Floats:
        """The travel times of one vehicle, given its position in a solution's `routes`."""
        if not self.travel_by_vehicle:
            return self.travel
        # `approximate` may add vehicles after the last, which are identical to it.
        return self._travels[min(vehicle, len(self._travels) - 1)]

    @cached_property
    def _travels(self) -> list[Floats]:
        lines = fleet_lines(self.vehicles)
        return [_travel_of_line(self, line) for line in lines for _ in range(line.count)]

    def _per_row(
        self, values: ArrayLike | None, name: str, *, default: float, at_depots: float
    ) -> Floats:
        given = default if values is None else values
        return arguments.per_row(given, name, len(self.travel), self.depots, at_depots=at_depots)

    def __repr__(self) -> str:
        sites = len(self.travel) - self.depots
        return f"<Problem: {sites} sites, {self.depots} depots, {fleet_of(self).size} vehicles>"


def _travel_of_line(problem: Problem, line: Vehicle) -> Floats:
    return problem.travel_by_vehicle.get(line.name, problem.travel)


def matrices_of(problem: Problem) -> list[Floats]:
    """The different matrices that the vehicles drive on: one for each *class* of vehicle."""
    used = [_travel_of_line(problem, line) for line in fleet_lines(problem.vehicles) if line.count]
    return list({id(matrix): matrix for matrix in used}.values())


def fleet_of(problem: Problem) -> Fleet:
    """The problem's vehicles one by one, in the order of a solution's routes."""
    lines = fleet_lines(problem.vehicles)
    counts = [int(line.count) for line in lines]
    capacity = [float(line.capacity or problem.capacity or np.inf) for line in lines]
    home = [_home(line, problem.depots) for line in lines]
    available = [parse_duration(line.available_from, "available_from") for line in lines]
    number = {id(matrix): index for index, matrix in enumerate(matrices_of(problem))}
    matrix = [number.get(id(_travel_of_line(problem, line)), 0) for line in lines]
    return Fleet(
        capacity=np.repeat(capacity, counts),
        home=np.repeat(home, counts),
        available=np.repeat(available, counts),
        volume=np.full(sum(counts), np.inf),
        matrix=np.repeat(matrix, counts),
        on_board=np.ones(sum(counts)),
    )


def _home(line: Vehicle, depots: int) -> int:
    if line.depot is None:
        return ANY_DEPOT
    if isinstance(line.depot, str) or line.depot >= depots:
        raise InputError(
            Message(
                "home_depot_not_a_row",
                "{vehicle}: its home depot {depot} doesn't exist. Give a depot's row, "
                "from 0 to {last}, or None for any.",
                vehicle=line.name,
                depot=repr(line.depot),
                last=depots - 1,
                settled_by="vehicles",
            )
        )
    return int(line.depot)


def refuse_overloaded(problem: Problem, fleet: Fleet) -> None:
    """Raise an InputError if the vehicles make one trip each and can't hold the total demand."""
    needed, room = problem.demand[problem.depots :].sum(), fleet.capacity.sum()
    if problem.multi_trip or needed <= room * LOAD_ROUNDING:
        return
    largest = fleet.capacity.max()
    more = int(np.ceil((needed - room) / largest / LOAD_ROUNDING))
    raise InputError(
        Message(
            "single_trip_overloaded",
            "On a single trip each, {vehicles} vehicle(s) carry {capacity:.10g} in all, and the "
            "sites need {demand:.10g}. Use at least {needed} vehicles ({more} more of capacity "
            "{largest:.10g}), raise the capacity, or allow reloads.",
            vehicles=fleet.size,
            capacity=room,
            demand=needed,
            needed=fleet.size + more,
            more=more,
            largest=largest,
            settled_by="multi_trip",
        )
    )


def require_problem(problem: object) -> None:
    """Refuse anything that is not a `Problem`, such as a bare matrix."""
    if not isinstance(problem, Problem):
        raise InputError(
            Message(
                "not_a_problem",
                "Expected a Problem, not {type}. Wrap it in Problem().",
                type=type(problem).__name__,
            )
        )
