"""All that one annealing run works on.

Routes are doubly linked lists of *nodes*. A visit's node has its place's number. Each vehicle has
a start node and an end node, and a pool of reload nodes follows those. A start or reload node
*heads* the trip of the visits after it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.problem import LOAD_ROUNDING

Records = NDArray[Any]
Record = Any
Nodes = NDArray[np.uint32]

# Number 0 belongs to a depot, so no node has it. A node whose `before` is NOWHERE is in no route.
NOWHERE = 0
# Nodes and vehicles are numbered in one type, or Numba would compile a kernel for each type.
numbered = cast(Callable[[int], int], np.uint32)

NODE = np.dtype(
    [
        ("before", "u4"),
        ("after", "u4"),
        ("place", "u4"),  # its row and column in `step`
        ("trip", "u4"),  # the node that heads its trip
        ("vehicle", "u4"),
        ("rank", "u4"),  # its position in the route
        ("next_head", "u4"),  # on a head: the next head, or the end node
        ("logged", "u4"),  # 1 once the journal holds its former value
        ("load", "f8"),  # a visit's amount; on a head, its trip's total
        ("leg", "f8"),  # the step to the node after it
        ("finish", "f8"),  # when the vehicle is done here
        ("backward", "f8"),  # the time that the route up to here would take in reverse
        ("carried", "f8"),  # the trip's load up to and with this visit
        ("deadline", "f8"),
        ("slack", "f8"),  # the delay from here on that adds no lateness
        ("least", "f8"),  # the least that a visit adds to a route: its service time
        ("ruined", "i8"),  # on a head: the last round that took a string from its trip
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("start", "u4"),
        ("end", "u4"),
        ("first_depot", "u4"),  # it may start from depots `first_depot` to `last_depot`
        ("last_depot", "u4"),
        ("visits", "i4"),
        ("logged", "u1"),
        ("settled", "u1"),  # 1 if this round has rewritten its nodes' derived fields
        ("overfull", "u1"),
        ("capacity", "f8"),
        ("available", "f8"),
        ("rate", "f8"),  # what a second of its work costs; see `schedule.py`
        ("work", "f8"),  # from leaving the depot to the end of the route
        ("lateness", "f8"),
    ],
    align=True,
)
RUN = np.dtype(
    [
        ("depots", "i8"),
        ("places", "i8"),
        ("reloads", "?"),
        ("deadlines", "?"),
        ("trip_visits", "f8"),  # how many visits a trip typically has
        ("fresh", "?"),  # the routes were put in from outside, and are not settled yet
        ("random", "u8"),
        ("round", "i8"),
        ("pool_cursor", "u4"),
        # How much of each buffer is in use.
        ("logged_nodes", "i8"),
        ("logged_vehicles", "i8"),
        ("removed", "i8"),
        ("gap_count", "i8"),
        ("gaps", "u4", (64,)),  # nodes after which any removed visit is tried
        # The schedule.
        ("temperature", "f8"),
        ("target", "f8"),
        ("excess_weight", "f8"),
        ("excess_curve", "f8"),
        ("lateness_weight", "f8"),
        # The current plan.
        ("longest", "u4"),
        ("shortest", "u4"),
        ("lateness", "f8"),
        ("makespan", "f8"),
        ("work", "f8"),
        # The best plan.
        ("best_lateness", "f8"),
        ("best_makespan", "f8"),
        ("best_work", "f8"),
    ],
    align=True,
)
# What the journal keeps of a node and of a vehicle.
NODE_ENTRY = np.dtype(
    [("index", "u4")]
    + [
        (name, NODE[name])
        for name in ("before", "after", "place", "trip", "vehicle", "load", "leg")
    ],
    align=True,
)
VEHICLE_ENTRY = np.dtype(
    [("index", "u4"), ("visits", "i4"), ("work", "f8"), ("lateness", "f8"), ("cost", "f8")]
)
SLOT = np.dtype([("node", "u4"), ("link", "u4"), ("key", "f8"), ("time", "f8")], align=True)
LINK = np.dtype([("after", "u4"), ("place", "u4")])


class Search(NamedTuple):
    step: Floats
    neighbours: Nodes
    nodes: Records
    vehicles: Records
    run: Record
    node_log: Records
    vehicle_log: Records
    slots: Records  # scratch: the removed visits, or one route's visits
    best: Records  # the links of the best plan


@inlined
def is_visit(search: Search, node: int) -> bool:
    return bool(node < search.run.places)


def new_search(model: Model, chosen: Rows, seed: int) -> Search:
    """A search with the chosen vehicles of the fleet, and no routes yet."""
    vehicles = len(chosen)
    first_reload = model.places + 2 * vehicles
    size = first_reload + (2 * model.visits + 8 if model.may_reload else 0)
    nodes = np.zeros(size, NODE)
    nodes["deadline"] = np.inf
    nodes["deadline"][: model.places] = model.deadline
    nodes["place"][: model.places] = np.arange(model.places)
    nodes["load"][: model.places] = model.amount
    nodes["least"][: model.places] = model.stay * (np.bincount(model.row)[model.row] == 1)

    fleet = np.zeros(vehicles, VEHICLE)
    fleet["start"] = model.places + np.arange(vehicles)
    fleet["end"] = fleet["start"] + vehicles
    fleet["first_depot"] = [model.starts(vehicle)[0] for vehicle in chosen]
    fleet["last_depot"] = [model.starts(vehicle)[-1] for vehicle in chosen]
    fleet["capacity"] = model.fleet.capacity[chosen] * LOAD_ROUNDING
    fleet["rate"] = 1
    fleet["available"] = model.fleet.available[chosen]

    if model.has_deadlines:
        # Otherwise a leg where there is no way, late in a route, would be a means to be on time.
        nodes["deadline"][fleet["end"]] = model.horizon

    run = np.zeros(1, RUN)[0]
    run["depots"], run["places"] = model.depots, model.places
    run["reloads"], run["deadlines"] = model.may_reload, model.has_deadlines
    loads = model.amount.sum() / model.fleet.capacity[chosen].mean()
    run["trip_visits"] = model.visits / max(vehicles, loads)
    run["random"] = seed
    run["pool_cursor"] = first_reload
    run["best_lateness"] = run["best_makespan"] = run["best_work"] = np.inf
    return Search(
        step=model.step,
        neighbours=model.neighbours.astype(np.uint32),
        nodes=nodes,
        vehicles=fleet,
        run=run,
        node_log=np.zeros(size, NODE_ENTRY),
        vehicle_log=np.zeros(vehicles, VEHICLE_ENTRY),
        slots=np.zeros(model.visits + 1, SLOT),
        best=np.zeros(size, LINK),
    )


def put_routes(search: Search, routes: list[Route]) -> None:
    """Make these the current routes. The next annealing call works out the derived fields."""
    nodes, depots = search.nodes, int(search.run["depots"])
    nodes["before"] = NOWHERE
    pool = iter(range(int(search.vehicles["end"][-1]) + 1, len(nodes)))
    for vehicle, route in zip(search.vehicles, routes, strict=True):
        stops = [place if place >= depots else next(pool) for place in route[1:]]
        chain = [vehicle["start"], *stops, vehicle["end"]]
        nodes["after"][chain[:-1]] = chain[1:]
        nodes["before"][chain[1:]] = chain[:-1]
    search.run["fresh"] = True


def best_routes(search: Search) -> list[Route]:
    """The best routes so far."""
    after, place = search.best["after"].tolist(), search.best["place"].tolist()
    routes = []
    for start, end in search.vehicles[["start", "end"]].tolist():
        route, node = [], start
        while node != end:
            route.append(place[node])
            node = after[node]
        routes.append(route if len(route) > 1 else [])
    return routes
