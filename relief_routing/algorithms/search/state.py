"""The data of one annealing run, in arrays of records that compiled code can change in place.

Routes are doubly linked lists of *nodes*. A visit's node has the same number as its place in the
`Model`. After the places come a start node for each vehicle, an end node for each vehicle, and a
pool of reload nodes. A start or reload node is the *head* of the trip that follows it.

Times are seconds. A vehicle's *work* is the time from leaving its depot to the end of its route.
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
# Gives every index of a node or a vehicle one type. Numba would compile a kernel for each type.
as_index = cast(Callable[[int], int], np.uint32)

NODE = np.dtype(
    [
        ("before", "u4"),  # the previous node of the route
        ("after", "u4"),  # the next node
        ("place", "u4"),  # its row and column in `step`
        ("trip", "u4"),  # the node that heads its trip
        ("vehicle", "u4"),
        ("rank", "u4"),  # its position in the route
        ("next_head", "u4"),  # on a head: the next head, or the end node
        ("logged", "u4"),  # 1 once the undo log holds its former value
        ("load", "f8"),  # a visit's amount; on a head, its trip's total
        ("leg", "f8"),  # the time of the step to the next node
        ("finish", "f8"),  # when the vehicle is done here
        ("backward", "f8"),  # the time that the route up to here would take in reverse
        ("carried", "f8"),  # the amount delivered on the trip so far, this visit included
        ("deadline", "f8"),
        ("slack", "f8"),  # the longest delay here that adds no lateness, here or later
        ("least_time", "f8"),  # what a visit adds to any route: its service time, or 0 if split
        ("ruined", "i8"),  # on a head: the last round that took a string from its trip
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("start", "u4"),  # its start node
        ("end", "u4"),  # its end node
        ("first_depot", "u4"),  # it may start from depots `first_depot` to `last_depot`
        ("last_depot", "u4"),
        ("visits", "i4"),  # how many its route has
        ("logged", "u1"),  # 1 once the undo log holds its former value
        ("updated", "u1"),  # 1 if the current move has rewritten its nodes' derived fields
        ("overfull", "u1"),  # 1 if one of its trips is over its capacity
        ("capacity", "f8"),
        ("available", "f8"),  # when it can leave
        ("cost_per_second", "f8"),  # of its work; see `cooling.py`
        ("work", "f8"),  # from leaving the depot to the end of the route
        ("lateness", "f8"),
    ],
    align=True,
)
RUN = np.dtype(
    [
        ("depots", "i8"),
        ("places", "i8"),
        ("reloads", "?"),  # whether vehicles may reload
        ("deadlines", "?"),  # whether any visit has one
        ("trip_visits", "f8"),  # how many visits a trip typically has
        ("needs_update", "?"),  # the links were set from Python, and the derived fields are stale
        ("rng_state", "u8"),
        ("round", "i8"),
        ("pool_cursor", "u4"),  # where to start looking for a free reload node
        # How much of each buffer is in use.
        ("logged_nodes", "i8"),
        ("logged_vehicles", "i8"),
        ("removed", "i8"),
        ("anchor_count", "i8"),
        ("anchors", "u4", (64,)),  # see `ruin.add_anchor`
        # What `Cooling` sets. `cost.py` shows how they are used.
        ("temperature", "f8"),
        ("target", "f8"),
        ("excess_weight", "f8"),
        ("excess_curve", "f8"),
        ("lateness_weight", "f8"),
        # The current plan.
        ("longest", "u4"),  # the vehicle that is done last
        ("shortest", "u4"),  # the vehicle that is done first, which may be an idle one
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
# What the undo log keeps of a node and of a vehicle.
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
# Scratch space for one visit. `recreate.py` and `reloads.py` each say how they use the fields.
SLOT = np.dtype([("node", "u4"), ("link", "u4"), ("key", "f8"), ("time", "f8")], align=True)
# As much of a node as it takes to read a plan back.
LINK = np.dtype([("after", "u4"), ("place", "u4")])


class Search(NamedTuple):
    """The state of one run. Every kernel of the search takes it as its first argument."""

    step: Floats  # `Model.step`
    neighbours: Nodes  # `Model.neighbours`
    nodes: Records
    vehicles: Records
    run: Record  # the single values of RUN
    node_log: Records  # the undo log
    vehicle_log: Records
    slots: Records  # scratch: the removed visits, or one route's visits
    best: Records  # the links of the best plan


@inlined
def is_visit(search: Search, node: int) -> bool:
    """Whether a node of a route is a visit, and not a start, a reload or an end."""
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
    is_only_visit = np.bincount(model.row)[model.row] == 1
    nodes["least_time"][: model.places] = model.stop_time * is_only_visit

    fleet = np.zeros(vehicles, VEHICLE)
    fleet["start"] = model.places + np.arange(vehicles)
    fleet["end"] = fleet["start"] + vehicles
    fleet["first_depot"] = [model.starts(vehicle)[0] for vehicle in chosen]
    fleet["last_depot"] = [model.starts(vehicle)[-1] for vehicle in chosen]
    fleet["capacity"] = model.fleet.capacity[chosen] * LOAD_ROUNDING
    fleet["cost_per_second"] = 1
    fleet["available"] = model.fleet.available[chosen]

    if model.has_deadlines:
        # Lateness counts before all else. Without this deadline, a plan could be on time by
        # taking a leg that doesn't exist after its last deadline.
        nodes["deadline"][fleet["end"]] = model.horizon

    run = np.zeros(1, RUN)[0]
    run["depots"], run["places"] = model.depots, model.places
    run["reloads"], run["deadlines"] = model.may_reload, model.has_deadlines
    loads = model.amount.sum() / model.fleet.capacity[chosen].mean()
    run["trip_visits"] = model.visits / max(vehicles, loads)
    run["rng_state"] = seed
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
    search.run["needs_update"] = True


def best_routes(search: Search) -> list[Route]:
    """The routes of the best plan so far, one for each of the search's vehicles."""
    after, place = search.best["after"].tolist(), search.best["place"].tolist()
    routes = []
    for start, end in search.vehicles[["start", "end"]].tolist():
        route, node = [], start
        while node != end:
            route.append(place[node])
            node = after[node]
        routes.append(route if len(route) > 1 else [])
    return routes
