"""Brute force and random small problems. Nothing here shares code with the solvers."""

import math
from collections import defaultdict
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

import relief_routing as rr


class Single(NamedTuple):
    capacity: float
    home: int | None
    available: float
    travel: np.ndarray


def single_vehicles(problem):
    """A `Single` for each vehicle."""
    lines = problem.vehicles
    if isinstance(lines, int):
        lines = [rr.Vehicle(count=lines)]
    return [
        Single(
            line.capacity or problem.capacity or math.inf,
            line.depot,
            line.available_from,
            problem.travel_by_vehicle.get(line.name, problem.travel),
        )
        for line in lines
        for _ in range(line.count)
    ]


def aims(problem, plan):
    """(lateness, makespan, mean delivery time, driving) of a plan.

    A plan has a list of (row, amount) for each vehicle, with the drive back if there is one.
    """
    late, ends, deliveries, driving = defaultdict(float), [], [], 0.0
    for route, (_, _, clock, travel) in zip(plan, single_vehicles(problem), strict=True):
        for step, ((here, _), (there, amount)) in enumerate(pairwise(route), start=2):
            clock += travel[here, there]
            driving += travel[here, there]
            if there >= problem.depots:
                clock += problem.service[there]
                late[there] = max(late[there], clock - problem.deadline[there])
                deliveries.append((there, amount, clock))
            elif step < len(route):
                clock += problem.loading_time + problem.service[there]
            ends.append(clock)
    sites = slice(problem.depots, None)
    choices = (problem.people, problem.demand, np.ones(len(problem.demand)))
    weight = next(each for each in choices if each is not None and each[sites].any())
    mean = sum(
        weight[site] * clock * (amount / problem.demand[site] if amount else 1)
        for site, amount, clock in deliveries
    )
    figures = (sum(late.values()), max(ends), mean / weight[sites].sum(), driving)
    return tuple(round(float(figure), 7) for figure in figures)


def _extended(problem, least, vehicle, route, trip, left):
    """Each way to go on with a route and its last trip, and what that leaves for other vehicles."""
    start, has_way = route[0][0], np.isfinite(vehicle.travel[route[-1][0]])
    go_on = partial(_extended, problem, least, vehicle)
    if trip and not problem.return_to_depot:
        yield route, left
    elif trip and has_way[start]:
        yield [*route, (start, 0)], left
    for depot in range(problem.depots) if trip and left and problem.multi_trip else ():
        if has_way[depot]:
            yield from go_on([*route, (depot, 0)], {}, left)
    room = vehicle.capacity - sum(trip.values()) + 1e-9
    for site, need in left.items():
        parts = range(math.ceil(least[site]), int(need - least[site]) + 1) if need else ()
        for amount in (need, *parts):
            if site not in trip and has_way[site] and amount <= room:
                rest = left | {site: need - amount}
                rest = {key: each for key, each in rest.items() if each or key != site}
                yield from go_on([*route, (site, amount)], trip | {site: amount}, rest)


def every_plan(problem, least=None):
    """Each plan in turn, as `aims` takes it. Only for the tiniest problems.

    No site is split, unless `least` gives each site's smallest amount. Amounts are then whole.
    """
    fleet, depots = single_vehicles(problem), range(problem.depots)
    needs = dict(enumerate(problem.demand.tolist()[problem.depots :], start=problem.depots))
    least = dict(zip(needs, least or needs.values(), strict=True))

    def plans(vehicles, left):
        if not (vehicles and left):
            yield from [] if left else [[[]] * len(vehicles)]
            return
        vehicle, *others = vehicles
        yield from ([[], *plan] for plan in plans(others, left))
        for start in depots if vehicle.home is None else [vehicle.home]:
            for route, rest in _extended(problem, least, vehicle, [(start, 0)], {}, left):
                yield from ([route, *plan] for plan in plans(others, rest))

    return plans(fleet, needs)


def _endings(problem, capacity, home, available, travel):
    """For each set of sites, the (lateness, finish) of every route of one vehicle through it."""
    travel, service = travel.tolist(), problem.service.tolist()
    demand, deadline = problem.demand.tolist(), problem.deadline.tolist()
    depots, sites = range(problem.depots), frozenset(range(problem.depots, len(travel)))
    found = defaultdict(set)

    def drive_on(start, here, served, clock, load, lateness):
        end = clock + (travel[here][start] if problem.return_to_depot else 0)
        if served and end < math.inf:
            found[served].add((round(lateness, 7), end))
        for site in sites - served:
            ways = [(travel[here][site], load)]
            if served and problem.multi_trip:
                by_depot = min(travel[here][d] + service[d] + travel[d][site] for d in depots)
                ways.append((by_depot + problem.loading_time, 0))
            for time, aboard in ways:
                done = clock + time + service[site]
                if aboard + demand[site] <= capacity + 1e-9 and done < math.inf:
                    late = lateness + max(0, done - deadline[site])
                    drive_on(start, site, served | {site}, done, aboard + demand[site], late)

    for start in depots if home is None else [home]:
        drive_on(start, start, frozenset(), available, 0, 0)
    return found


def optimum(problem):
    """The least (lateness, makespan), and the least makespan, with no site split. Or two Nones."""
    sites, fleet = range(problem.depots, len(problem.travel)), single_vehicles(problem)
    # Of a set's routes, only the best on lateness and then time can be in the best plan.
    tours, found = [], {}
    for vehicle in fleet:
        key = (*vehicle[:3], id(vehicle.travel))
        if key not in found:
            found[key] = {
                served: (*min(endings), min(end for _, end in endings))
                for served, endings in _endings(problem, *vehicle).items()
            }
        tours.append(found[key])
    plans = []
    for owners in product(range(len(fleet)), repeat=len(sites)):
        shares = defaultdict(set)
        for site, owner in zip(sites, owners, strict=True):
            shares[owner].add(site)
        chosen = [tours[owner].get(frozenset(own)) for owner, own in shares.items()]
        if all(chosen):
            late, end, soonest = zip(*chosen, strict=True)
            plans.append(((round(sum(late), 6), round(max(end), 9)), max(soonest)))
    if not plans:
        return None, None
    return min(best for best, _ in plans), min(soonest for _, soonest in plans)


def score(problem, solution):
    """The `aims` of a solution, after checking it and its own figures anew."""
    received, plan = np.zeros(len(problem.travel)), []
    for route, amounts, (capacity, home, *_) in zip(
        solution.routes, solution.delivered, single_vehicles(problem), strict=True
    ):
        assert route[0] < problem.depots and home in (None, route[0])
        plan.append(list(zip(route, amounts, strict=True)))
        if len(route) == 1:
            continue
        assert (route[-1] == route[0]) if problem.return_to_depot else route[-1] >= problem.depots
        assert problem.multi_trip or min(route[1:-1], default=math.inf) >= problem.depots
        trip = {}
        for row, amount in plan[-1]:
            assert row not in trip
            trip = trip | {row: amount} if row >= problem.depots else {}
            received[row] += amount
            assert sum(trip.values()) <= capacity * (1 + 1e-8)
    assert {row for route in solution.routes for row in route} >= set(
        range(problem.depots, len(problem.travel))
    )
    assert np.allclose(received[problem.depots :], problem.demand[problem.depots :])
    found = aims(problem, plan)
    stated = ("lateness", "makespan", "mean_delivery_time", "driving_time")
    assert np.allclose(found, [getattr(solution, name) for name in stated], rtol=1e-9, atol=1e-6)
    return found


def closure(weights):
    """The shortest-path times, which obey the triangle inequality."""
    return floyd_warshall(csgraph_from_dense(weights, null_value=np.inf))


def random_travel(rng, size, kind):
    """Travel times of one of four kinds, each of which can have zeros.

    They are distances on a "plane", any "metric", "asymmetric" with no triangle inequality, or that
    with "gaps" where there is no way.
    """
    if kind == "plane":
        points = rng.integers(0, 12, (size, 2)) * 7.3
        return np.linalg.norm(points[:, None] - points, axis=2)
    times = rng.integers(0, 60, (size, size)).astype(float)
    if kind == "metric":
        return closure(np.minimum(times, times.T))
    if kind == "gaps":
        times[rng.random((size, size)) < 0.25] = np.inf
    return times


def changed(problem, **changes):
    """The problem with some arguments replaced."""
    names = ("travel", "service", "depots", "vehicles", "capacity", "multi_trip")
    names += ("return_to_depot", "loading_time", "deadline", "split", "people", "travel_by_vehicle")
    given = {name: getattr(problem, name) for name in names}
    given |= {"demand": problem.demand if problem.has_demand else None}
    return rr.Problem(**given | changes)


def barred(travel, rows):
    """The times for a vehicle that can't get to some rows, or away from them."""
    travel = np.array(travel, dtype=float)
    travel[rows] = travel[:, rows] = np.inf
    return travel


def on_own_roads(problem, seed, kind, *, may_force_splits=True):
    """The problem with a matrix of this kind for most vehicles, each barred from some places.

    One vehicle can get to each site, and to all depots. Without `may_force_splits`, it can carry
    the whole demand too.
    """
    rng, fleet = np.random.default_rng([seed, 1]), single_vehicles(problem)
    size, capacity = len(problem.travel), np.array([vehicle.capacity for vehicle in fleet])
    is_barred = rng.random((len(fleet), size)) < 0.3
    for site in range(problem.depots, size):
        able = may_force_splits | (capacity >= problem.demand[site])
        is_barred[rng.choice(np.flatnonzero(able)), [site, *range(problem.depots)]] = False
    vehicles = [
        rr.Vehicle(
            str(index), capacity=each.capacity, depot=each.home, available_from=each.available
        )
        for index, each in enumerate(fleet)
    ]
    own = {
        vehicle.name: barred(random_travel(rng, size, kind) * rng.choice([1, 2]), rows)
        for vehicle, rows in zip(vehicles, is_barred, strict=True)
        if rng.random() < 0.8
    }
    return changed(problem, vehicles=vehicles, travel_by_vehicle=own)


OPTIONS = ("service", "demand", "loading", "fleet", "return", "deadlines", "single_trip")


def random_problem(seed, sites, options=None, kind=None):
    """A problem with these options, or a random choice of them. No site needs a split.

    With every third seed, the vehicles have their own roads.
    """
    rng = np.random.default_rng(seed)
    if options is None:
        options = [option for option in OPTIONS if rng.random() < 0.45]
    depots, count = int(rng.integers(1, 3)), int(rng.integers(1, 4))
    size = depots + sites
    kind = kind or rng.choice(["plane", "metric", "asymmetric", "asymmetric", "gaps"])
    given = {"depots": depots, "vehicles": count, "multi_trip": "single_trip" not in options}
    demand = np.ones(size)
    if "demand" in options:
        demand = given["demand"] = rng.choice([0, 0.1, 0.2, 0.7, 1, 2, 3], size)
    least = max(demand[depots:].max(), 0.1, 0 if given["multi_trip"] else demand.sum() / count)
    capacity = given["capacity"] = least + rng.choice([0, 0.3, 1, 2, 50])
    if "fleet" in options:
        given["vehicles"] = [
            rr.Vehicle(
                capacity=capacity * (rng.choice([0.6, 1, 1.5]) if index else 1),
                depot=rng.choice([None, *range(depots)]),
                available_from=float(rng.choice([0, 0, 15, 80])),
            )
            for index in range(count + (not given["multi_trip"]))
        ]
    if "service" in options:
        given["service"] = rng.choice([0, 3, 10, 100], size) * (np.arange(size) >= depots)
    if "loading" in options:
        given["loading_time"] = float(rng.choice([4, 30]))
    if "deadlines" in options:
        given["deadline"] = rng.choice([np.inf, np.inf, 20, 50, 90, 150], size)
    travel = random_travel(rng, size, kind)
    problem = rr.Problem(travel, return_to_depot="return" in options, **given)
    return problem if seed % 3 else on_own_roads(problem, seed, kind, may_force_splits=False)


def town(seed, sites, depots=1, **options):
    """A larger problem on a plane. Its times differ by direction, as with one-way streets."""
    rng = np.random.default_rng(seed)
    points = rng.random((depots + sites, 2)) * 1500
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    travel = np.ceil(closure(travel * rng.uniform(1, 1.3, travel.shape)))
    return rr.Problem(travel, depots=depots, **{"service": 120, **options})


def on_a_line(*positions, **options):
    at = np.array(positions, dtype=float)
    return rr.Problem(abs(at[:, None] - at), **options)
