"""The search against brute force, with each feature that a `Problem` can't ask for."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

import relief_routing as rr
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.exact.optimum import exact_routes
from relief_routing.algorithms.model import Feature, Stop, build_model
from relief_routing.algorithms.search.improve import MultiStartSearch
from tests.algorithms.brute import changed, random_travel
from tests.algorithms.test_against_brute_force import MORE

HIDDEN = [Feature.VOLUME, Feature.WAITING, Feature.UNDER_WAY]
TOGETHER = Feature.VOLUME | Feature.OWN_MATRICES | Feature.WAITING | Feature.UNDER_WAY
MIXES = [Feature(0), Feature.SPLITS, Feature.DEADLINES, Feature.SPLITS | Feature.DEADLINES]


def model_with(features, seed):
    """Two vehicles and a few units of demand. The first vehicle can carry any site's whole."""
    rng = np.random.default_rng(seed)
    loading = int(rng.integers(1, 3))
    depots = loading + (Feature.UNDER_WAY in features)
    demand = rng.permutation([1, 2, 2] if Feature.SPLITS in features else [1, 1, 2, 3])
    size, kind = depots + len(demand), rng.choice(["plane", "metric"])
    problem = rr.Problem(
        random_travel(rng, size, kind),
        depots=depots,
        vehicles=[
            rr.Vehicle("Van", capacity=3),
            rr.Vehicle(capacity=4, available_from=seed % 3 * 10),
        ],
        demand=[0] * depots + [*demand],
        service=int(rng.choice([0, 5])),
        loading_time=int(rng.choice([0, 8])),
        return_to_depot=bool(rng.random() < 0.4),
        deadline=rng.choice([40, 80, 130], size) if Feature.DEADLINES in features else None,
        split="any" if Feature.SPLITS in features else "never",
    )
    if Feature.OWN_MATRICES in features:
        problem = changed(problem, travel_by_vehicle={"Van": random_travel(rng, size, kind)})
    model, is_site = build_model(problem), np.arange(size) >= depots
    if Feature.VOLUME in features:
        unit_volume = rng.choice([0.5, 1, 2, 2], size) * is_site
        volume = np.array([(unit_volume * problem.demand).max(), rng.choice([1, 2, 3])])
        model = replace(model, unit_volume=unit_volume, fleet=model.fleet._replace(volume=volume))
    if Feature.WAITING in features:
        model = replace(model, earliest_finish=rng.choice([1.0, 40, 70, 120], size) * is_site)
    if Feature.UNDER_WAY in features:
        steps = model.steps.copy()
        steps[:, :, loading] = model.big_m
        home = rng.permutation([loading, rng.choice([-1, 0, loading])])
        on_board = np.where(home < 0, 1, rng.choice([0, 0.5, 0.75, 1], 2))
        fleet = model.fleet._replace(home=home, on_board=on_board)
        model = replace(model, steps=steps, fleet=fleet, loading_depots=loading)
    assert model.features == features
    return model


def start_depots(model, vehicle):
    home = model.fleet.home[vehicle]
    return range(model.loading_depots) if home < 0 else [home]


def one_trip_for_each_site(model):
    route = [Stop(int(start_depots(model, 0)[0]))]
    for site in range(model.depots, model.places):
        route += [Stop(0), Stop(site, model.problem.demand[site])]
    return [route, []]


def drive(model, vehicle, route):
    """When each site's last visit ends, and when the route does. None if a trip is overloaded."""
    fleet, step = model.fleet, model.steps[model.fleet.matrix[vehicle]]
    clock, share, weight, volume = fleet.available[vehicle], fleet.on_board[vehicle], 0, 0
    done = [0.0] * model.places
    for (here, _), (there, amount) in pairwise(route):
        clock = max(clock + step[here, there], model.earliest_finish[there])
        if there < model.depots:
            share, weight, volume = 1, 0, 0
            continue
        weight, volume = weight + amount, volume + amount * model.unit_volume[there]
        if max(weight / fleet.capacity[vehicle], volume / fleet.volume[vehicle]) > share + 1e-9:
            return None
        done[there] = clock
    return tuple(done), clock + step[route[-1][0], model.places + route[0][0]]


def aims(model, drives):
    """(lateness, makespan) of the vehicles' `drive`s."""
    done, ends = zip(*drives, strict=True)
    late = sum(max(0, max(each) - due) for *each, due in zip(*done, model.deadline, strict=True))
    return round(late, 6), round(max(ends), 6)


def every_route(model, vehicle):
    """The `drive` of each route with whole amounts, by what it delivers to each place."""
    demand, step = model.demands.amount.astype(int), model.steps[model.fleet.matrix[vehicle]]
    found = defaultdict(set, {(0,) * model.places: {((0.0,) * model.places, 0.0)}})

    def extend(route, trip, delivered):
        for site in np.flatnonzero(delivered < demand):
            depot = min(
                range(model.loading_depots), key=lambda d: step[route[-1][0], d] + step[d, site]
            )
            may_reload = (
                trip or model.fleet.on_board[vehicle] < 1 or route[0][0] >= model.loading_depots
            )
            ways = [([], trip)] * (site not in trip) + [([(depot, 0)], ())] * bool(may_reload)
            least = 1 if model.split == "any" else demand[site]
            for (way, seen), amount in product(
                ways, range(least, demand[site] - delivered[site] + 1)
            ):
                longer = [*route, *way, (site, amount)]
                if outcome := drive(model, vehicle, longer):
                    more = delivered + amount * (np.arange(model.places) == site)
                    found[tuple(more)].add(outcome)
                    extend(longer, (*seen, site), more)

    for depot in start_depots(model, vehicle):
        extend([(depot, 0)], (), 0 * demand)
    return found


def optimum(model):
    first, second = every_route(model, 0), every_route(model, 1)
    return min(
        aims(model, pair)
        for delivered, drives in first.items()
        for pair in product(drives, second[tuple(model.demands.amount.astype(int) - delivered)])
    )


def checked_aims(model, search):
    """Check the search's best plan, and its own figures for it."""
    drives, delivered = [], np.zeros(model.places)
    for vehicle, route in enumerate(search.routes()):
        if route:
            assert route[0].place in start_depots(model, vehicle)
            drives.append(drive(model, vehicle, route))
            np.add.at(delivered, *map(list, zip(*route, strict=True)))
    assert all(drives), "a trip is overloaded"
    assert delivered == pytest.approx(model.demands.amount)
    assert aims(model, drives) == pytest.approx((search.lateness, search.makespan), abs=1e-5)
    return aims(model, drives)


@pytest.mark.parametrize("mix", MIXES, ids=lambda mix: mix.name or "alone")
@pytest.mark.parametrize("feature", [*HIDDEN, TOGETHER], ids=lambda feature: feature.name)
def test_the_search_finds_the_optimum(feature, mix):
    first_seed = 100 * (feature | mix).value
    for seed in range(first_seed, first_seed + 3 * MORE):
        model = model_with(feature | mix, seed)
        search = MultiStartSearch(model, one_trip_for_each_site(model), 0, 1, lambda: None)
        search.main_runs(0, Budget(math.inf, 2500))
        found = checked_aims(model, search)
        assert found == pytest.approx(optimum(model), abs=1e-5), seed
        search.polish(search.routes(), Budget(math.inf, 500))
        assert checked_aims(model, search) == pytest.approx(found, abs=1e-5), seed


@pytest.mark.parametrize("feature", [*HIDDEN, Feature.SPLITS], ids=lambda feature: feature.name)
def test_the_exact_method_declines_a_feature_that_it_lacks(feature):
    assert exact_routes(model_with(Feature.DEADLINES, 0)) is not None
    assert exact_routes(model_with(feature, 0)) is None
    assert exact_routes(model_with(feature | Feature.DEADLINES, 0)) is None
