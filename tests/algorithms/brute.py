"""Brute force and random small problems. Nothing here shares code with the solvers."""

import math
from collections import defaultdict
from itertools import pairwise, product

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

import relief_routing as rr


def single_vehicles(problem):
    """(capacity, home or None, available) for each vehicle."""
    lines = problem.vehicles
    if isinstance(lines, int):
        lines = [rr.Vehicle(count=lines)]
    return [
        (line.capacity or problem.capacity or math.inf, line.depot, line.available_from)
        for line in lines
        for _ in range(line.count)
    ]


def walk(problem, route, available):
    """(lateness, finish) of a route."""
    clock, lateness = available, 0.0
    for step, (here, there) in enumerate(pairwise(route), start=2):
        clock += problem.travel[here, there]
        if there >= problem.depots:
            clock += problem.service[there]
            lateness += max(0.0, clock - problem.deadline[there]) if clock < math.inf else math.inf
        elif step < len(route):
            clock += problem.loading_time + problem.service[there]
    return lateness, clock


def _endings(problem, capacity, home, available):
    """For each set of sites, the (lateness, finish) of every route of one vehicle through it."""
    travel, service = problem.travel.tolist(), problem.service.tolist()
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
    """The least (lateness, makespan, work), and the least makespan. Both None without a plan."""
    sites, fleet = range(problem.depots, len(problem.travel)), single_vehicles(problem)
    # Of a set's routes, only the best on lateness and then time can be in the best plan.
    tours = {
        vehicle: {
            served: (*min(endings), min(end for _, end in endings), vehicle[2])
            for served, endings in _endings(problem, *vehicle).items()
        }
        for vehicle in set(fleet)
    }
    plans = []
    for owners in product(range(len(fleet)), repeat=len(sites)):
        shares = defaultdict(set)
        for site, owner in zip(sites, owners, strict=True):
            shares[owner].add(site)
        chosen = [tours[fleet[owner]].get(frozenset(own)) for owner, own in shares.items()]
        if all(chosen):
            late, end, soonest, start = zip(*chosen, strict=True)
            plans.append(
                ((round(sum(late), 6), round(max(end), 9), sum(end) - sum(start)), max(soonest))
            )
    if not plans:
        return None, None
    return min(best for best, _ in plans), min(soonest for _, soonest in plans)


def score(problem, solution):
    """(lateness, makespan, work) of a solution, after checking it anew."""
    fleet = single_vehicles(problem)
    assert len(solution.routes) == len(fleet)
    received = np.zeros(len(problem.travel))
    lateness, ends, work = 0.0, [], 0.0
    for route, amounts, (capacity, home, available) in zip(
        solution.routes, solution.delivered, fleet, strict=True
    ):
        assert route[0] < problem.depots and home in (None, route[0])
        if len(route) == 1:
            continue
        assert (route[-1] == route[0]) if problem.return_to_depot else route[-1] >= problem.depots
        assert problem.multi_trip or min(route[1:-1], default=math.inf) >= problem.depots
        load = 0.0
        for row, amount in zip(route, amounts, strict=True):
            load = load + amount if row >= problem.depots else 0.0
            received[row] += amount
            assert load <= capacity * (1 + 1e-8)
        late, end = walk(problem, route, available)
        lateness, work = lateness + late, work + end - available
        ends.append(end)
    assert {row for route in solution.routes for row in route} >= set(
        range(problem.depots, len(problem.travel))
    )
    assert np.allclose(received[problem.depots :], problem.demand[problem.depots :])
    assert math.isclose(max(ends), solution.makespan, rel_tol=1e-9, abs_tol=1e-9)
    return round(lateness, 6), max(ends), work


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


OPTIONS = ("service", "demand", "loading", "fleet", "return", "deadlines", "single_trip")


def random_problem(seed, sites, options=None, kind=None):
    """A problem with these options, or a random choice of them. No site needs a split."""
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
    return rr.Problem(travel, return_to_depot="return" in options, **given)


def town(seed, sites, depots=1, **options):
    """A larger problem on a plane. Its times differ by direction, as with one-way streets."""
    rng = np.random.default_rng(seed)
    points = rng.random((depots + sites, 2)) * 1500
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    travel = np.ceil(closure(travel * rng.uniform(1, 1.3, travel.shape)))
    return rr.Problem(travel, depots=depots, **{"service": 120, **options})
