"""Make a run's state from a model, and move routes into it and out of it."""

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.algorithms.model import Feature, Model, Route, Stop
from relief_routing.algorithms.problem import LOAD_ROUNDING
from relief_routing.algorithms.search import state
from relief_routing.algorithms.search.state import NOWHERE, Records, Search

_MOST_OFFERS = 24
_CACHE_LINE = 64


def new_search(model: Model, chosen: Rows, visits: int, seed: int) -> Search:
    """A search with the chosen vehicles of the fleet, room for so many visits, and no routes."""
    visit_nodes = model.places + (visits if Feature.SPLITS in model.features else 0)
    first_reload = visit_nodes + 2 * len(chosen)
    size = first_reload + (2 * visits + len(chosen) + 8 if model.may_reload else 0)
    run = np.zeros(1, state.RUN)[0]
    run["depots"], run["places"], run["visit_nodes"] = model.depots, model.places, visit_nodes
    run["reloads"], run["splits"] = model.may_reload, Feature.SPLITS in model.features
    run["split_deadlines"] = np.isfinite(model.deadline[model.demands.splittable]).any()
    run["uneven"] = model.has_uneven_loads
    run["smallest_capacity"] = model.fleet.capacity.min()
    run["timed"] = bool(model.features & (Feature.DEADLINES | Feature.WAITING))
    loads = model.demands.amount.sum() / model.fleet.capacity[chosen].mean()
    run["trip_visits"] = model.least_visits.sum() / max(len(chosen), loads)
    run["rng_state"] = seed
    run["reload_cursor"] = first_reload
    run["best_lateness"] = run["best_makespan"] = run["best_work"] = np.inf
    return Search(
        step=model.steps.reshape(-1, model.steps.shape[2]),
        neighbours=model.neighbours.astype(np.uint32),
        nodes=_aligned_zeros(size, state.NODE),
        places=_places(model),
        vehicles=_vehicles(model, chosen, visit_nodes),
        run=run,
        node_log=np.zeros(size, state.NODE_ENTRY),
        vehicle_log=np.zeros(len(chosen), state.VEHICLE_ENTRY),
        slots=np.zeros(visit_nodes + 2, state.SLOT),
        offers=np.zeros(_MOST_OFFERS, state.OFFER),
        best=np.zeros(size, state.LINK),
    )


def put_routes(search: Search, routes: list[Route]) -> None:
    """Make these the current routes. The next annealing call works out the derived fields."""
    nodes, run = search.nodes, search.run
    depots, places = int(run["depots"]), int(run["places"])
    nodes["before"] = NOWHERE
    reloads = iter(range(int(search.vehicles["end"][-1]) + 1, len(nodes)))
    rings: list[list[int]] = [[] for _ in range(places)]
    top = places
    for vehicle, route in zip(search.vehicles, routes, strict=True):
        chain = [vehicle["start"]]
        for place, _ in route[1:]:
            if place < depots:
                chain.append(next(reloads))
            else:
                chain.append(top if rings[place] else place)
                top += bool(rings[place])
                rings[place].append(chain[-1])
        if route:
            nodes["place"][chain], nodes["amount"][chain] = zip(*route, strict=True)
        chain.append(vehicle["end"])
        nodes["after"][chain[:-1]] = chain[1:]
        nodes["before"][chain[1:]] = chain[:-1]
    visits = [node for ring in rings for node in ring]
    following = [node for ring in rings for node in (*ring[1:], *ring[:1])]
    nodes["next_visit"][visits], nodes["previous_visit"][following] = following, visits
    sites = search.places[nodes["place"][visits]]
    amounts = np.where(sites["splittable"], nodes["amount"][visits], sites["amount"])
    nodes["amount"][visits], nodes["load"][visits] = amounts, amounts * sites["unit_load"]
    run["visits_top"], run["visit_cursor"], run["needs_update"] = top, places, True


def best_routes(search: Search) -> list[Route]:
    """The routes of the best plan so far, one for each of the search's vehicles."""
    best, routes = search.best, []
    has_load = search.places["unit_load"][best["place"]] != 0
    after, place = best["after"].tolist(), best["place"].tolist()
    amount = np.where(has_load, best["amount"], 0).tolist()
    for start, end in search.vehicles[["start", "end"]].tolist():
        route, node = [], start
        while node != end:
            route.append(Stop(place[node], amount[node]))
            node = after[node]
        routes.append(route if len(route) > 1 else [])
    return routes


def _places(model: Model) -> Records:
    columns = np.zeros(model.steps.shape[2], state.PLACE)
    # Lateness counts before all else. Without a deadline on the routes' ends, a plan could be on
    # time by taking a leg that doesn't exist after its last deadline.
    columns["deadline"] = model.horizon if Feature.DEADLINES in model.features else np.inf
    columns["amount"] = 1
    places, demands = columns[: model.places], model.demands
    has_load = demands.amount > 0
    places["unit_load"] = has_load * (1 + 1j * model.unit_volume)
    places["amount"] = np.where(has_load, demands.amount, 1)
    places["least_part"] = np.where(has_load, demands.least_part, 1)
    places["service"], places["splittable"] = model.stop_time, demands.splittable
    places["earliest_finish"], places["deadline"] = model.earliest_finish, model.deadline
    places["unit_weight"] = model.weight / places["amount"]
    return columns


def _vehicles(model: Model, chosen: Rows, first_start: int) -> Records:
    fleet, vehicles = model.fleet.take(chosen), np.zeros(len(chosen), state.VEHICLE)
    vehicles["start"] = first_start + np.arange(len(chosen))
    vehicles["end"] = vehicles["start"] + len(chosen)
    vehicles["first_depot"] = [model.starts(vehicle)[0] for vehicle in chosen]
    vehicles["last_depot"] = [model.starts(vehicle)[-1] for vehicle in chosen]
    vehicles["first_row"] = fleet.matrix * model.places
    vehicles["under_way"] = model.under_way[chosen]
    # No limit becomes a finite one that nothing reaches, so that loads can be subtracted from it.
    demand = model.demands.amount
    weight = np.where(np.isinf(fleet.capacity), 2 * demand.sum() + 1, fleet.capacity)
    volume = np.where(np.isinf(fleet.volume), 2 * demand @ model.unit_volume + 1, fleet.volume)
    full_load = weight + 1j * volume
    vehicles["capacity"] = full_load * LOAD_ROUNDING
    vehicles["margin"] = vehicles["capacity"] - full_load
    vehicles["missing"] = full_load * (1 - fleet.on_board)
    vehicles["cost_per_second"] = vehicles["scarcity"] = 1
    vehicles["available"] = fleet.available
    return vehicles


def _aligned_zeros(size: int, dtype: np.dtype[np.void]) -> Records:
    """Records that start on a cache line, so that each touches as few lines as it can."""
    memory = np.zeros(size * dtype.itemsize + _CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE
    return memory[first : first + size * dtype.itemsize].view(dtype)
