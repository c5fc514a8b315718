"""After a route's links have changed, work out its depots, times and loads again."""

import numpy as np

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.load import NO_LOAD, fits
from relief_routing.algorithms.search.state import Record, Search, as_index, is_visit
from relief_routing.algorithms.search.timing import best_reload, step_time, update_times
from relief_routing.algorithms.search.undo_log import drop_visit, edit_node, unlink


@kernel
def update_route(search: Search, index: int) -> None:
    """Tidy a vehicle's route, choose its depots, and rewrite its nodes' derived fields.

    Tidying drops empty trips, and joins a trip's visits to one site. Only that goes into the undo
    log. The rest follows from the links, so a move is undone by restoring them and calling this.
    """
    vehicle, nodes = search.vehicles[index], search.nodes
    if search.run.splits:
        _join_repeated_visits(search, vehicle)
    _drop_leading_reloads(search, vehicle)
    _choose_start(search, vehicle)
    head = previous = nodes[vehicle.start]
    head.trip, head.vehicle, head.finish = vehicle.start, index, vehicle.available
    head.carried = carried = vehicle.missing
    finish, backward = vehicle.available, 0.0
    rank, visits, overfull = 0, 0, False
    while True:
        current = previous.after
        node = nodes[current]
        if is_visit(search, current):
            carried += node.load
            visits += 1
        elif current != vehicle.end and not is_visit(search, node.after):
            unlink(search, current)
            continue
        else:
            if current != vehicle.end:
                node.place = best_reload(search, vehicle, previous.place, nodes[node.after].place)
            overfull |= not fits(carried, vehicle)
            head.load, head.next_head = vehicle.capacity - carried, current
            head, carried = node, NO_LOAD
            node.trip = current
        previous.leg = step_time(search, vehicle, previous.place, node.place)
        finish += previous.leg
        rank += 1
        node.trip, node.vehicle, node.rank = head.trip, index, rank
        node.finish, node.carried = finish, carried
        if current == vehicle.end:
            break
        backward += step_time(search, vehicle, node.place, previous.place)
        node.backward = backward
        previous = node
    vehicle.work, vehicle.trips = finish - vehicle.available, rank - visits
    vehicle.visits, vehicle.overfull, vehicle.updated = visits, overfull, 1
    if search.run.timed:
        update_times(search, vehicle)
        if vehicle.lateness > 0 and vehicle.first_depot < vehicle.last_depot and visits:
            _start_where_least_late(search, vehicle)


@kernel
def _start_where_least_late(search: Search, vehicle: Record) -> None:
    """A depot nearer the first visit may be less late, though the drive back to it is longer."""
    start = search.nodes[vehicle.start]
    first = search.nodes[start.after].place
    chosen, lateness, work, way_out = start.place, vehicle.lateness, vehicle.work, start.leg
    for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
        if step_time(search, vehicle, depot, first) < way_out:
            _start_at(search, vehicle, as_index(depot))
            if vehicle.lateness < lateness or (
                vehicle.lateness == lateness and vehicle.work < work
            ):
                chosen, lateness, work = as_index(depot), vehicle.lateness, vehicle.work
    if chosen != start.place:
        _start_at(search, vehicle, chosen)


@inlined
def _start_at(search: Search, vehicle: Record, depot: int) -> None:
    start, end = search.nodes[vehicle.start], search.nodes[vehicle.end]
    first, last = search.nodes[start.after], search.nodes[end.before]
    start.place, end.place = depot, search.run.places + depot
    start.leg = step_time(search, vehicle, depot, first.place)
    last.leg = step_time(search, vehicle, last.place, end.place)
    update_times(search, vehicle)


@kernel
def _join_repeated_visits(search: Search, vehicle: Record) -> None:
    """Where a trip visits a site again, deliver that amount on the first visit."""
    nodes, run = search.nodes, search.run
    current = vehicle.start
    while current != vehicle.end:
        node = nodes[current]
        following = node.after
        if not is_visit(search, current):
            run.trips_seen += 1
        elif node.next_visit != current:
            site = search.places[node.place]
            if site.seen_in == run.trips_seen:
                first = edit_node(search, site.seen_at)
                first.amount, first.load = first.amount + node.amount, first.load + node.load
                drop_visit(search, current)
            else:
                site.seen_in, site.seen_at = run.trips_seen, current
        current = following


@inlined
def _drop_leading_reloads(search: Search, vehicle: Record) -> None:
    """Only a vehicle that is under way has a reason to reload before its first visit."""
    start = search.nodes[vehicle.start]
    while (
        not vehicle.under_way and start.after != vehicle.end and not is_visit(search, start.after)
    ):
        unlink(search, start.after)


@inlined
def _choose_start(search: Search, vehicle: Record) -> None:
    """Start at the allowed depot with the least time to the first visit and back from the last."""
    nodes, places = search.nodes, search.run.places
    first, last = nodes[vehicle.start].after, nodes[vehicle.end].before
    chosen, least = vehicle.first_depot, np.inf
    if first != vehicle.end and vehicle.first_depot < vehicle.last_depot:
        while last != vehicle.start and not is_visit(search, last):
            last = nodes[last].before
        for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
            time = step_time(search, vehicle, depot, nodes[first].place)
            time += step_time(search, vehicle, nodes[last].place, places + depot)
            if time < least:
                chosen, least = depot, time
    nodes[vehicle.start].place, nodes[vehicle.end].place = chosen, places + chosen
