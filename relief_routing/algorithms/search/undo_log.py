"""Change the routes, and log their former values, so that a rejected move can be undone.

A move must get each node and vehicle that it changes from `edit_node` or `edit_vehicle`.
"""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import vehicle_cost
from relief_routing.algorithms.search.state import NOWHERE, Record, Search


@inlined
def edit_node(search: Search, index: int) -> Record:
    """Return a node to change, after logging it if this move has not yet done so."""
    node, run = search.nodes[index], search.run
    if not node.logged:
        entry = search.node_log[run.logged_nodes]
        entry.index = index
        _copy_links(node, entry)
        run.logged_nodes += 1
        node.logged = 1
    return node


@inlined
def edit_vehicle(search: Search, index: int) -> Record:
    """Return a vehicle whose route is about to change, after logging it in the same way."""
    vehicle, run = search.vehicles[index], search.run
    if not vehicle.logged:
        entry = search.vehicle_log[run.logged_vehicles]
        entry.index, entry.cost = index, vehicle_cost(search, vehicle)
        entry.visits, entry.work, entry.lateness = vehicle.visits, vehicle.work, vehicle.lateness
        run.logged_vehicles += 1
        vehicle.logged = 1
    return vehicle


@kernel
def link(search: Search, first: int, second: int) -> None:
    """Make `second` follow `first`."""
    tail, head = edit_node(search, first), edit_node(search, second)
    tail.after, head.before = second, first
    tail.leg = search.step[tail.place, head.place]


@inlined
def unlink(search: Search, index: int) -> None:
    """Take a node out of its route, and close the gap."""
    node = edit_node(search, index)
    link(search, node.before, node.after)
    node.before = NOWHERE


@inlined
def link_after(search: Search, before: int, index: int) -> None:
    """Put a node that is in no route after another."""
    link(search, index, search.nodes[before].after)
    link(search, before, index)


@kernel
def add_reload(search: Search, before: int, depot: int) -> int:
    """Put a free reload node from the pool after a node, and return its number."""
    run = search.run
    while search.nodes[run.pool_cursor].before != NOWHERE:
        run.pool_cursor += 1
        if run.pool_cursor == len(search.nodes):
            run.pool_cursor = run.places + 2 * len(search.vehicles)
    index: int = run.pool_cursor
    reload = edit_node(search, index)
    reload.place, reload.trip, reload.load = depot, index, 0.0
    reload.vehicle = search.nodes[before].vehicle
    link_after(search, before, index)
    return index


@inlined
def keep_changes(search: Search) -> None:
    """Empty the log, so that the changes stay."""
    run = search.run
    for entry in range(run.logged_nodes):
        search.nodes[search.node_log[entry].index].logged = 0
    for entry in range(run.logged_vehicles):
        vehicle = search.vehicles[search.vehicle_log[entry].index]
        vehicle.logged = vehicle.updated = 0
    run.logged_nodes = run.logged_vehicles = 0


@inlined
def restore_nodes(search: Search) -> None:
    """Give the logged nodes their former values. The caller restores the vehicles."""
    run = search.run
    for entry in range(run.logged_nodes):
        node = search.nodes[search.node_log[entry].index]
        _copy_links(search.node_log[entry], node)
        node.logged = 0
    run.logged_nodes = 0


@inlined
def _copy_links(source: Record, target: Record) -> None:
    """Copy the logged fields one by one, since Numba copies a whole record a byte at a time."""
    target.before, target.after, target.place = source.before, source.after, source.place
    target.trip, target.vehicle = source.trip, source.vehicle
    target.load, target.leg = source.load, source.leg
