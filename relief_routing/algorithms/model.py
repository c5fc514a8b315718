"""A problem as the solvers see it: visits in place of sites, and one matrix of step times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.problem import ANY_DEPOT, Fleet, Problem, fleet_of
from relief_routing.algorithms.reachability import refuse_unreachable
from relief_routing.algorithms.visits import plan_visits

Route = list[int]
"""Places from the start depot to the last visit, reloads included. An idle vehicle's is empty."""

_NEIGHBOURS = 100  # for each place


@dataclass(frozen=True, eq=False)
class Model:
    """A problem, prepared for the solvers. Times are seconds.

    The *places* are the depots, and then the visits. A site has one visit, or several if it needs
    more than one load.

    `step[a, b]` is the time from being done at place a to being done at place b: the drive, and
    then the service or the loading. Column `places + d` is the last step of a route that began at
    depot d: the drive back, or 0 on an open route. Where there is no way, a step is `big_m` or
    more.
    """

    problem: Problem
    fleet: Fleet
    row: Rows  # each place's row in the problem
    amount: Floats  # delivered at each place
    stop_time: Floats  # service at a visit, loading at a depot
    deadline: Floats  # inf for none
    step: Floats
    horizon: float  # no route on real ways ends later
    big_m: float  # a finite penalty that outweighs any real route and all real lateness
    packing: Rows | None  # for single trips, a vehicle for each visit that respects capacity

    @property
    def depots(self) -> int:
        return self.problem.depots

    @property
    def places(self) -> int:
        return len(self.row)

    @property
    def visits(self) -> int:
        return self.places - self.depots

    @property
    def has_deadlines(self) -> bool:
        return bool(np.isfinite(self.deadline).any())

    @property
    def splits_demand(self) -> bool:
        """Whether some site has several visits."""
        return self.places > len(self.problem.travel)

    @property
    def may_reload(self) -> bool:
        return self.problem.multi_trip

    @cached_property
    def has_whole_seconds(self) -> bool:
        return all((times == np.floor(times)).all() for times in (self.fleet.available, *self.step))

    @cached_property
    def neighbours(self) -> Rows:
        """For each place, the nearest other visits by the drive there and back, nearest first."""
        count = min(_NEIGHBOURS, self.visits - 1)
        nearest = np.empty((self.places, count), dtype=np.int64)
        visits = slice(self.depots, self.places)
        for first in range(0, self.places, 256):
            block = np.arange(first, min(first + 256, self.places))
            rows = slice(first, first + len(block))
            apart = self.step[rows, visits] + self.step[visits, rows].T - self.stop_time[visits]
            own = block[block >= self.depots]
            apart[own - first, own - self.depots] = np.inf
            near = np.argpartition(apart, count, axis=1)[:, :count]
            order = np.take_along_axis(apart, near, axis=1).argsort(axis=1, kind="stable")
            nearest[rows] = np.take_along_axis(near, order, axis=1) + self.depots
        return nearest

    @cached_property
    def typical_drive(self) -> float:
        """The mean drive from a visit to its five nearest. It scales temperatures and prices."""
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
    def useful_vehicles(self) -> Rows:
        """The vehicles worth considering: of identical ones, no more than there are visits."""
        groups = self.fleet.identical_groups()
        return np.sort(np.concatenate([group[: self.visits] for group in groups]))

    def starts(self, vehicle: int) -> range:
        """The depots that a vehicle may start from."""
        home = int(self.fleet.home[vehicle])
        return range(self.depots) if home == ANY_DEPOT else range(home, home + 1)

    def duration(self, route: Route) -> float:
        """The time from leaving the first depot to the end of the route."""
        if not route:
            return 0.0
        return float(self.step[route, [*route[1:], self.places + route[0]]].sum())

    def best_reload(self, before: int, after: int) -> int:
        """The depot that is quickest to reload at between two visits."""
        return int((self.step[before, : self.depots] + self.step[: self.depots, after]).argmin())


def build_model(problem: Problem) -> Model:
    """Prepare a problem for solving, or refuse one that can't be solved."""
    fleet = fleet_of(problem)
    refuse_unreachable(problem, fleet)
    (sites, amounts), packing = plan_visits(problem, fleet)
    depots = problem.depots
    row = np.concatenate([np.arange(depots), sites])
    stop_time = problem.service[row]
    stop_time[:depots] += problem.loading_time
    deadline = problem.deadline[row]
    deadline[:depots] = np.inf
    amount = np.concatenate([np.zeros(depots), amounts])
    longest = float(np.max(problem.travel, where=np.isfinite(problem.travel), initial=0))
    horizon = 2 * len(row) * (longest + float(stop_time.max()) + 1) + float(fleet.available.max())
    big_m = horizon * (len(row) + 2)
    step = _steps(problem, row, stop_time, big_m)
    return Model(problem, fleet, row, amount, stop_time, deadline, step, horizon, big_m, packing)


def _steps(problem: Problem, row: Rows, stop_time: Floats, big_m: float) -> Floats:
    """The matrix `Model.step`."""
    places = len(row)
    step = np.zeros((places, places + problem.depots))
    for place, origin in enumerate(row):
        drives = np.minimum(problem.travel[origin, row], big_m)
        # Two pieces of one site's demand, handed over together, share one service time.
        step[place, :places] = np.where(row == origin, 0, drives + stop_time)
        if problem.return_to_depot:
            step[place, places:] = drives[: problem.depots]
    return step
