"""Change the routes, and log their former values, so that a rejected move can be undone.

A move must get each node and vehicle that it changes from `edit_node` or `edit_vehicle`.
"""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import vehicle_cost
from relief_routing.algorithms.search.state import NOWHERE, Record, Search, as_index
from relief_routing.algorithms.search.timing import step_time

_NODES_PROBED = 32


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
        entry.visits, entry.work = vehicle.visits, vehicle.work
        run.logged_vehicles += 1
        vehicle.logged = 1
    return vehicle


@inlined
def link(search: Search, first: int, second: int) -> None:
    """Make `second` follow `first`."""
    tail, head = edit_node(search, first), edit_node(search, second)
    tail.after, head.before = second, first
    tail.leg = step_time(search, search.vehicles[tail.vehicle], tail.place, head.place)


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
    while search.nodes[run.reload_cursor].before != NOWHERE:
        run.reload_cursor += 1
        if run.reload_cursor == len(search.nodes):
            run.reload_cursor = run.visit_nodes + 2 * len(search.vehicles)
    index: int = run.reload_cursor
    reload = edit_node(search, index)
    reload.place, reload.trip, reload.vehicle = depot, index, search.nodes[before].vehicle
    reload.load = search.vehicles[reload.vehicle].capacity
    link_after(search, before, index)
    return index


@inlined
def new_visit(search: Search, site: int) -> int:
    """A node for one more visit to a site, in its ring but in no route. Or else NOWHERE."""
    if search.nodes[site].before == NOWHERE:
        return site
    index = _free_visit_node(search)
    if index != NOWHERE:
        own, node = edit_node(search, site), edit_node(search, index)
        node.place, node.previous_visit, node.next_visit = site, site, own.next_visit
        edit_node(search, own.next_visit).previous_visit = index
        own.next_visit = index
    return index


@inlined
def drop_visit(search: Search, index: int) -> None:
    """Take a visit out of its route. Unless it is its site's own node, it goes back to the pool."""
    unlink(search, index)
    node = search.nodes[index]
    if index != node.place:
        edit_node(search, node.previous_visit).next_visit = node.next_visit
        edit_node(search, node.next_visit).previous_visit = node.previous_visit


@kernel
def _free_visit_node(search: Search) -> int:
    """The part of the pool in use grows only when it is crowded, so random draws mostly hit."""
    run = search.run
    is_at_its_largest = run.visits_top == run.visit_nodes
    size = run.visits_top - run.places
    for _ in range(size if is_at_its_largest else min(size, _NODES_PROBED)):
        run.visit_cursor = (
            run.visit_cursor + 1 if run.visit_cursor + 1 < run.visits_top else run.places
        )
        if search.nodes[run.visit_cursor].before == NOWHERE:
            return as_index(run.visit_cursor)
    if is_at_its_largest:
        return as_index(NOWHERE)
    run.visits_top += 1
    return as_index(run.visits_top - 1)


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
    target.next_visit, target.previous_visit = source.next_visit, source.previous_visit
    target.load, target.leg, target.amount = source.load, source.leg, source.amount
