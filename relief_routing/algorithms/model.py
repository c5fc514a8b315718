"""A problem as the solvers see it: matrices of step times, and the rules of the demands."""

from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property, reduce
from itertools import chain
from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats, Rows
from relief_routing.algorithms.demands import MOST_EXTRA_VISITS, Demands
from relief_routing.algorithms.feasibility import checked_loads
from relief_routing.algorithms.packing import Part
from relief_routing.algorithms.problem import (
    ANY_DEPOT,
    LOAD_ROUNDING,
    Fleet,
    Problem,
    fleet_of,
    matrices_of,
)
from relief_routing.algorithms.reachability import Access

_NEIGHBOURS = 100  # for each place
_SPARE_VISITS = 3  # that a splittable site may have beyond its loads, on average


class Stop(NamedTuple):
    """A visit, which is a site and an amount. Or a start or a reload, with the amount 0."""

    place: int
    amount: float = 0.0


Route = list[Stop]
"""From the start depot to the last visit, reloads included. An idle vehicle's is empty."""

Path = list[int]
"""The places of a route on which each site gets its whole demand."""


class Feature(Flag):
    """What a model may have beyond the plain problem.

    The search handles all of these. The exact solver and each bound declare which they support.
    """

    SPLITS = auto()  # a site may have several visits
    DEADLINES = auto()
    VOLUME = auto()  # a load has a second limit
    OWN_MATRICES = auto()  # not all vehicles have the same times
    WAITING = auto()  # a vehicle may have to wait at a site
    UNDER_WAY = auto()  # a vehicle starts away from the depots, or part loaded


@dataclass(frozen=True, eq=False)
class Model:
    """A problem, prepared for the solvers. Times are seconds.

    The *places* are the problem's rows: the depots, and then the sites. The depots from
    `loading_depots` on are only where a vehicle under way starts, and no way leads to them.

    `step[a, b]` is the time from being done at place a to being done at place b: the drive, and
    then the service or the loading. Column `places + d` is the last step of a route that began at
    depot d: the drive back, or 0 on an open route. Where there is no way, a step is `big_m` or
    more.
    """

    problem: Problem
    fleet: Fleet
    split: str  # the rule, which may be another than the problem's
    access: Access
    demands: Demands
    unit_volume: Floats  # by place: the volume of one unit of its demand
    stop_time: Floats  # service at a site, loading at a depot
    earliest_finish: Floats  # by place: a vehicle that would be done sooner waits
    deadline: Floats  # inf for none
    steps: Floats  # a `step` for each class of vehicle; see `Fleet.matrix`
    loading_depots: int
    horizon: float  # no route on real ways ends later
    big_m: float  # a finite penalty that outweighs any real route and all real lateness
    packing: list[Part] | None  # for single trips: one way to keep to the capacities

    @cached_property
    def step(self) -> Floats:
        """The least step of any vehicle. It is every vehicle's, without `Feature.OWN_MATRICES`."""
        return self._least_of(list(self.steps))

    def step_of(self, vehicle: int) -> Floats:
        return np.asarray(self.steps[self.fleet.matrix[vehicle]])

    def least_travel(self) -> Floats:
        """The least travel time of any vehicle. With several classes, each call makes a matrix."""
        return self._least_of(matrices_of(self.problem))

    def _least_of(self, by_class: list[Floats]) -> Floats:
        used = [by_class[matrix] for matrix in np.unique(self.fleet.matrix)]
        return np.asarray(reduce(np.minimum, used))

    @property
    def depots(self) -> int:
        return self.problem.depots

    @property
    def places(self) -> int:
        return len(self.stop_time)

    @property
    def sites(self) -> int:
        return self.places - self.depots

    @property
    def under_way(self) -> Flags:
        """By vehicle: whether it starts away from the depots, or part loaded."""
        return np.asarray((self.fleet.home >= self.loading_depots) | (self.fleet.on_board < 1))

    @cached_property
    def features(self) -> Feature:
        fleet, found = self.fleet, Feature(0)
        for feature, is_used in {
            Feature.SPLITS: self.demands.splittable,
            Feature.DEADLINES: np.isfinite(self.deadline),
            Feature.VOLUME: self.unit_volume > 0,
            Feature.OWN_MATRICES: fleet.matrix != fleet.matrix[0],
            Feature.WAITING: self.earliest_finish > 0,
            Feature.UNDER_WAY: self.under_way,
        }.items():
            found |= feature if is_used.any() else Feature(0)
        return found

    @cached_property
    def has_uneven_loads(self) -> bool:
        """Whether a load is anything but the same number of sites on every vehicle."""
        capacity, demand = self.fleet.capacity, self.demands.amount[self.depots :]
        is_even = (capacity == capacity[0]).all() and (demand == demand[0]).all()
        return Feature.SPLITS in self.features or not is_even

    @cached_property
    def least_visits(self) -> Rows:
        """By place: how many visits its demand takes, even with the largest vehicle it can get."""
        loads = np.ceil(self.demands.amount / self.demands.largest_load / LOAD_ROUNDING)
        return np.asarray(np.maximum(loads, np.arange(self.places) >= self.depots), np.int64)

    @cached_property
    def most_visits(self) -> int:
        """How many visits the search has room for. A plan may have more, so no bound can use it."""
        splittable = self.demands.splittable
        loads = np.floor(self.demands.amount[splittable] / self.fleet.capacity.min()).sum()
        needed = int(self.least_visits.sum())
        wanted = min(self.sites + int(loads), needed + MOST_EXTRA_VISITS)
        return max(needed, wanted) + _SPARE_VISITS * int(splittable.sum())

    @cached_property
    def weight(self) -> Floats:
        """By place: its share in the mean delivery time, by its people or else by its demand."""
        is_site = np.arange(self.places) >= self.depots
        choices = (self.problem.people, self.demands.amount, is_site)
        weights = next(
            each * is_site for each in choices if each is not None and each[is_site].any()
        )
        return np.asarray(weights / weights.sum())

    @property
    def may_reload(self) -> bool:
        return self.problem.multi_trip

    @cached_property
    def has_whole_seconds(self) -> bool:
        rows = chain([self.fleet.available], *self.steps)
        return all((times == np.floor(times)).all() for times in rows)

    @cached_property
    def neighbours(self) -> Rows:
        """For each place, the nearest other sites by the drive there and back, nearest first."""
        count = min(_NEIGHBOURS, self.sites - 1)
        nearest = np.empty((self.places, count), dtype=np.int64)
        sites = slice(self.depots, self.places)
        for first in range(0, self.places, 256):
            block = np.arange(first, min(first + 256, self.places))
            rows = slice(first, first + len(block))
            apart = self.step[rows, sites] + self.step[sites, rows].T - self.stop_time[sites]
            own = block[block >= self.depots]
            apart[own - first, own - self.depots] = np.inf
            near = np.argpartition(apart, count, axis=1)[:, :count]
            order = np.take_along_axis(apart, near, axis=1).argsort(axis=1, kind="stable")
            nearest[rows] = np.take_along_axis(near, order, axis=1) + self.depots
        return nearest

    @cached_property
    def typical_drive(self) -> float:
        """The mean drive from a site to its five nearest. It scales temperatures and prices."""
        near = self.neighbours[self.depots :]
        drives = (
            self.step[np.arange(self.depots, self.places)[:, None], near] - self.stop_time[near]
        )
        real = (drives > 0) & (drives < self.horizon)
        nearest = drives[real & (real.cumsum(axis=1) <= 5)]
        if not len(nearest):
            return 0.01 * float(self.step[: self.depots, self.depots : self.places].min()) or 1.0
        # A few remote sites must not set the scale for all the others.
        return float(np.minimum(nearest, 5 * np.median(nearest)).mean())

    @cached_property
    def reaches_a_site(self) -> Flags:
        """By vehicle. One that can reach none is idle in every plan."""
        has_site = np.asarray(self.access.table[:, :, self.depots :].any(axis=2))
        return np.asarray(has_site[self.fleet.matrix, self.fleet.home])

    @cached_property
    def useful_vehicles(self) -> Rows:
        """The vehicles worth considering: of identical ones, no more than there can be visits."""
        groups = [group for group in self.fleet.identical_groups() if self.reaches_a_site[group[0]]]
        return np.sort(np.concatenate([group[: self.most_visits] for group in groups]))

    def keeps_to_ways(self, routes: list[Route]) -> bool:
        """Whether each vehicle's own matrix has a way for every leg of its route."""
        return all(
            self.duration(path_of(route), self.step_of(vehicle)) < self.big_m
            for vehicle, route in enumerate(routes)
        )

    def starts(self, vehicle: int) -> range:
        """The depots that a vehicle may start from."""
        home = int(self.fleet.home[vehicle])
        return range(self.loading_depots) if home == ANY_DEPOT else range(home, home + 1)

    def duration(self, path: Path, step: Floats) -> float:
        """The time from leaving the first depot to the end of the route, by these steps alone."""
        if not path:
            return 0.0
        return float(step[path, [*path[1:], self.places + path[0]]].sum())

    def best_reload(self, before: int, after: int, step: Floats) -> int:
        """The depot that is quickest to reload at between two sites, by these steps."""
        return int((step[before, : self.depots] + step[: self.depots, after]).argmin())

    def route_along(self, path: Path) -> Route:
        """The route that gives each site of a path its whole demand."""
        return [*map(Stop, path, self.demands.amount[path].tolist())]

    def varied(self, *, fleet: Fleet | None = None, split: str | None = None) -> "Model":
        """The model with a part of its fleet, or with another rule for splitting.

        The matrix and all that is worked out from it are shared, so this is quick.
        """
        fleet, split = fleet or self.fleet, split or self.split
        loads = checked_loads(self.problem, fleet, split)
        model = replace(self, fleet=fleet, split=split, **loads._asdict())
        vars(model).update(neighbours=self.neighbours, typical_drive=self.typical_drive)
        return model


def path_of(route: Route) -> Path:
    return [stop.place for stop in route]


def build_model(problem: Problem) -> Model:
    """Prepare a problem for solving, or refuse one that can't be solved."""
    fleet, places, depots = fleet_of(problem), len(problem.travel), problem.depots
    access, demands, packing = checked_loads(problem, fleet, problem.split)
    stop_time = problem.service.copy()
    stop_time[:depots] += problem.loading_time
    matrices = matrices_of(problem)
    longest = max(float(np.max(each, where=np.isfinite(each), initial=0)) for each in matrices)
    # Room for the visits of any part of the fleet, under any rule for splitting.
    loads = np.floor(demands.amount / fleet.capacity.min()).sum()
    stops = (1 + _SPARE_VISITS) * places + min(loads, 2 * MOST_EXTRA_VISITS)
    horizon = 2 * stops * (longest + float(stop_time.max()) + 1) + float(fleet.available.max())
    big_m = horizon * (places + 2)
    return Model(
        problem=problem,
        fleet=fleet,
        split=problem.split,
        access=access,
        demands=demands,
        unit_volume=np.zeros(places),
        stop_time=stop_time,
        earliest_finish=np.zeros(places),
        deadline=np.where(np.arange(places) < depots, np.inf, problem.deadline),
        steps=_steps(problem, stop_time, big_m),
        loading_depots=depots,
        horizon=horizon,
        big_m=big_m,
        packing=packing,
    )


def _steps(problem: Problem, stop_time: Floats, big_m: float) -> Floats:
    """The matrices `Model.steps`."""
    places, matrices = len(stop_time), matrices_of(problem)
    steps = np.zeros((len(matrices), places, places + problem.depots))
    for step, travel in zip(steps, matrices, strict=True):
        np.minimum(travel, big_m, out=step[:, :places])
        if problem.return_to_depot:
            step[:, places:] = step[:, : problem.depots]
        step[:, :places] += stop_time
    return steps
