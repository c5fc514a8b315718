"""An exact solver for tiny problems that also chooses the amounts, and random cases for it.

Nothing here shares code with the solvers. Plans are grown a visit at a time, in order of time and
best first. The amounts are never listed: by Hall's theorem, some amounts fit the trips exactly when
no set of sites needs more than the trips that touch it have room for.
"""

import heapq
import math
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import count, product
from operator import le
from typing import NamedTuple

import numpy as np

import relief_routing as rr
from tests.algorithms.brute import closure, on_own_roads, random_travel, single_vehicles

_ROUNDING = 1e-9
_MOST_PLANS = 4000
METRIC = ("plane", "metric")  # the kinds of travel times on which no visit is a short cut


class TooLargeError(Exception):
    """The search would take more than a fraction of a second. One small case in 300 does."""


def least_makespan(problem, *, least_part=False):
    """The least makespan, whatever the deadlines, or None if there is no plan.

    See `smallest_amounts` for `least_part`.
    """
    best = _Search(problem, least_part, [math.inf] * len(problem.travel)).best()
    return best and best[1]


def optimum(problem, *, least_part=False):
    """The least (lateness, makespan), or None. A site is as late as its last visit."""
    return _Search(problem, least_part, problem.deadline.tolist()).best()


def smallest_amounts(problem, least_part=True):
    """For each site, the least that one visit may bring. It is all, if the site can't be split.

    With `least_part`, that is a tenth of the demand or of the smallest capacity, rounded up to the
    last decimal of the inputs. Without, it is 1 if the inputs are whole, and otherwise 0.
    """
    capacities = [vehicle.capacity for vehicle in single_vehicles(problem)]
    demands = problem.demand[problem.depots :].tolist()
    rule = problem.split if problem.has_demand else "never"
    limits = {"never": _largest_that_reaches(problem), "large": min(capacities), "any": 0}
    limits = np.broadcast_to(limits[rule], len(problem.travel))[problem.depots :]
    numbers = [_exact(each) for each in demands + capacities if each < math.inf]
    units = (Fraction(1, 10**decimals) for decimals in range(7))
    unit = next((unit for unit in units if all(each % unit == 0 for each in numbers)), None)

    def smallest(demand, kept_whole):
        if demand <= kept_whole * (1 + _ROUNDING):
            return demand
        if not least_part:
            return float(unit == 1)
        tenth = _exact(min(demand, *capacities)) / 10
        return float(math.ceil(tenth / unit) * unit if unit else tenth)

    return [*map(smallest, demands, limits)]


def _largest_that_reaches(problem):
    """By row: the largest capacity with a way there from its depot, and back if routes return."""
    largest = np.zeros(len(problem.travel))
    for capacity, home, _, travel in single_vehicles(problem):
        times = closure(travel)
        times = times + times.T if problem.return_to_depot else times
        starts = slice(problem.depots) if home is None else [home]
        largest = np.maximum(largest, np.where(times[starts].min(axis=0) < np.inf, capacity, 0))
    return largest


def _exact(number):
    return Fraction(f"{number:.13g}")


class _Vehicle(NamedTuple):
    capacity: float
    matrix: int
    start: int
    here: int
    trip: int  # the sites of the trip that it is on, a bit for each
    clock: float


class _Plan(NamedTuple):
    driving: tuple  # the vehicles that may still make visits
    short: tuple  # for each set of sites, what the finished trips leave it short of
    visits: tuple  # by site
    late: tuple  # by site
    end: float  # of the vehicles that are done


class _Times:
    """What the search needs of one matrix, as lists."""

    def __init__(self, problem, travel):
        is_depot = np.arange(len(travel)) < problem.depots
        step = travel + problem.service + problem.loading_time * is_depot
        reload = (step[:, is_depot, None] + step[is_depot]).min(axis=1)
        back = travel if problem.return_to_depot else np.zeros_like(step)
        self.step, self.reload, self.back = step.tolist(), reload.tolist(), back.tolist()
        # No way, by whatever stops, is quicker than these. They only say which plan to grow next.
        away = np.where(np.eye(len(step)), np.inf, step)
        self.soonest = (away[:, :, None] + closure(step)).min(axis=1).tolist()
        self.soonest_back = closure(back).tolist()


class _Search:
    def __init__(self, problem, least_part, deadline):
        self.problem, self.depots = problem, problem.depots
        self.deadline = deadline[self.depots :]
        self.demand = problem.demand[self.depots :].tolist()
        self.sites = range(len(self.demand))
        self.sets = [
            [site for site in self.sites if bits >> site & 1]
            for bits in range(2 ** len(self.demand))
        ]
        self.least = smallest_amounts(problem, least_part)
        self.most_visits = [
            int(demand / least + _ROUNDING) if least else math.inf if demand else 1
            for demand, least in zip(self.demand, self.least, strict=True)
        ]
        matrices = {id(each.travel): each.travel for each in single_vehicles(problem)}
        self.matrices = list(matrices)
        self.times = [_Times(problem, travel) for travel in matrices.values()]
        self.room = cache(self._room)

    def best(self):
        queue, seen, order = [], {}, count()

        def add(plan):
            times = (plan.end, *plan.late, *(each.clock for each in plan.driving))
            key = (tuple(each[:-1] for each in plan.driving), plan.short, plan.visits)
            rivals = seen.setdefault(key, [])
            if not any(all(map(le, rival, times)) for rival in rivals):
                rivals.append(times)
                if (hope := self._hope(plan))[1] < math.inf:
                    heapq.heappush(queue, (hope, -next(order), plan))

        for plan in self._empty_plans():
            add(plan)
        while queue:
            hope, _, plan = heapq.heappop(queue)
            if not plan.driving:
                return hope[:2]
            if len(seen) > _MOST_PLANS:
                raise TooLargeError
            for longer in self._next_plans(plan):
                add(longer)
        return None

    def _empty_plans(self):
        choices = [
            [
                _Vehicle(
                    min(capacity, sum(self.demand)),
                    self.matrices.index(id(travel)),
                    depot,
                    depot,
                    0,
                    available,
                )
                for depot in (range(self.depots) if home is None else [home])
            ]
            for capacity, home, available, travel in single_vehicles(self.problem)
        ]
        short = tuple(sum(self.demand[site] for site in sites) for sites in self.sets)
        zeros = (0,) * len(self.sites)
        for vehicles in product(*choices):
            yield _Plan(tuple(sorted(vehicles)), short, zeros, zeros, 0.0)

    def _room(self, capacity, trip):
        """For each set of sites, the most that a trip can bring it. None if it is overloaded."""
        if sum(self.least[site] for site in self.sets[trip]) > capacity * (1 + _ROUNDING):
            return None
        return [
            capacity - sum(self.least[site] for site in self.sets[trip & ~bits])
            if trip & bits
            else 0
            for bits in range(len(self.sets))
        ]

    def _after_trip(self, short, vehicle):
        if not vehicle.trip:
            return short
        room = self.room(vehicle.capacity, vehicle.trip)
        return tuple([a - b if a - b > _ROUNDING else 0 for a, b in zip(short, room, strict=True)])

    def _next_plans(self, plan):
        """The vehicle that is free first stops for good, or makes one more visit."""
        vehicle = min(plan.driving, key=lambda each: each.clock)
        others = list(plan.driving)
        others.remove(vehicle)
        capacity, matrix, start, here, trip, clock = vehicle
        times = self.times[matrix]
        emptied = self._after_trip(plan.short, vehicle)
        end = max(plan.end, clock + times.back[here][start]) if trip else plan.end
        yield _Plan(tuple(others), emptied, plan.visits, plan.late, end)
        for site in self.sites:
            if plan.visits[site] >= self.most_visits[site]:
                continue
            row, bit, ways = self.depots + site, 1 << site, []
            if not trip & bit:
                ways.append((times.step[here][row], trip | bit, plan.short))
            if trip and self.problem.multi_trip:
                ways.append((times.reload[here][row], bit, emptied))
            for time, sites, short in ways:
                if time == math.inf or self.room(capacity, sites) is None:
                    continue
                visits, late = list(plan.visits), list(plan.late)
                visits[site] = visits[site] + 1 if self.least[site] else 1
                late[site] = max(late[site], clock + time - self.deadline[site])
                driving = sorted(
                    [*others, _Vehicle(capacity, matrix, start, row, sites, clock + time)]
                )
                yield _Plan(tuple(driving), short, tuple(visits), tuple(late), plan.end)

    def _hope(self, plan):
        """No plan that grows from this has less (lateness, makespan). Then, what is still short."""
        short, end, late = plan.short, plan.end, list(plan.late)
        served, ended = [math.inf] * len(late), [math.inf] * len(late)
        for vehicle in plan.driving:
            _, matrix, start, here, trip, clock = vehicle
            times = self.times[matrix]
            short = self._after_trip(short, vehicle)
            if trip:
                end = max(end, clock + times.soonest_back[here][start])
            for site, time in enumerate(times.soonest[here][self.depots :]):
                if plan.visits[site] < self.most_visits[site]:
                    back = times.soonest_back[self.depots + site][start]
                    served[site] = min(served[site], clock + time)
                    ended[site] = min(ended[site], clock + time + back)
        for site in self.sites:
            if short[1 << site] or not plan.visits[site]:
                end = max(end, ended[site])
                late[site] = max(late[site], served[site] - self.deadline[site])
        for sites, missing in zip(self.sets, short, strict=True):
            if missing:
                end = max(end, min([ended[site] for site in sites]))
        return round(sum(late), 7), round(end, 9), short[-1]


def small_case(seed, *, split=None, kind=None, deadlines=None):
    """A problem of 1 to 4 sites and 1 to 3 vehicles. With missing ways, it may have no plan.

    What is not given is chosen at random. `kind` is that of `random_travel`, or several. With
    every third seed, the vehicles have their own roads.
    """
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    sites, depots = one_of(1, 2, 2, 3, 3, 3, 4), one_of(1, 1, 2)
    size, multi_trip = depots + sites, rng.random() < 0.75
    unit = one_of(1, 1, 1, 50, 0.1, 0.25, 1 / 3)
    capacities = [one_of(2, 3, 4, 5, 8, 12) for _ in range(one_of(1, 2, 2, 2 if sites > 3 else 3))]
    if rng.random() < 0.3:
        capacities = [capacities[0]] * len(capacities)
    has_homes, has_late_starts = rng.random(2) < 0.4
    vehicles = [
        rr.Vehicle(
            capacity=capacity * unit,
            depot=one_of(None, *range(depots)) if has_homes else None,
            available_from=one_of(0.0, 0.0, 15.0, 80.0, 400.0) if has_late_starts else 0.0,
        )
        for capacity in capacities
    ]
    # Few enough loads for the search to be quick, even if the smallest vehicle takes them all.
    most = min(sum(capacities) + min(capacities) * (2 if sites < 3 else 1), 5 * min(capacities))
    total = rng.uniform(0.5, 1) * (most if multi_trip else sum(capacities))
    demand = np.floor(rng.dirichlet([2] * sites) * total) * (rng.random(sites) > 0.05)
    service = rng.choice([0, 3, 10, 25], size) * (rng.random() < 0.6)
    service[:depots] *= rng.random() < 0.3
    kinds = ("plane", "plane", "metric", "asymmetric", "gaps") if kind is None else kind
    kind = kinds if isinstance(kinds, str) else one_of(*kinds)
    rule, has_deadlines = one_of("never", "large", "any", "any"), rng.random() < 0.3
    deadline = rng.choice([np.inf, 20, 50, 90, 150], size)
    problem = rr.Problem(
        random_travel(rng, size, kind),
        service=service,
        depots=depots,
        vehicles=vehicles,
        multi_trip=bool(multi_trip),
        return_to_depot=bool(rng.random() < 0.4),
        demand=np.concatenate([np.zeros(depots), demand * unit]),
        loading_time=one_of(0.0, 0.0, 4.0, 30.0),
        deadline=deadline if (has_deadlines if deadlines is None else deadlines) else None,
        split=split or rule,
    )
    return problem if seed % 3 else on_own_roads(problem, seed, kind)


def solved_cases(seeds, answer=least_makespan, **choices):
    """(seed, problem, answer) for those small cases that have a plan, which must be most.

    `choices` are passed to `small_case`.
    """
    cases = []
    for seed in seeds:
        problem = small_case(seed, **choices)
        with suppress(TooLargeError):
            if (best := answer(problem)) is not None:
                cases.append((seed, problem, best))
    assert len(cases) >= 0.75 * len(seeds)
    return cases
