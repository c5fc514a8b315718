"""After a route's links have changed, work out its depots, times, loads and lateness again."""

import numpy as np

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.state import Record, Search, is_visit
from relief_routing.algorithms.search.undo_log import unlink


@kernel
def update_route(search: Search, index: int) -> None:
    """Drop a vehicle's empty trips, choose its depots, and rewrite its nodes' derived fields.

    Only the dropping goes into the undo log. The rest follows from the links, so a move is undone
    by restoring the links and calling this again.
    """
    vehicle, nodes = search.vehicles[index], search.nodes
    _drop_leading_reloads(search, vehicle)
    _choose_start(search, vehicle)
    head = previous = nodes[vehicle.start]
    head.trip, head.vehicle, head.finish = vehicle.start, index, vehicle.available
    finish, backward, carried, lateness = vehicle.available, 0.0, 0.0, 0.0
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
                node.place = best_reload(search, previous.place, node.after)
            overfull |= carried > vehicle.capacity
            head.load, head.next_head = carried, current
            head, carried = node, 0.0
            node.trip = current
        previous.leg = search.step[previous.place, node.place]
        finish += previous.leg
        lateness += max(0.0, finish - node.deadline)
        rank += 1
        node.trip, node.vehicle, node.rank = head.trip, index, rank
        node.finish, node.carried = finish, carried
        if current == vehicle.end:
            break
        backward += search.step[node.place, previous.place]
        node.backward = backward
        previous = node
    vehicle.work, vehicle.lateness = finish - vehicle.available, lateness
    vehicle.visits, vehicle.overfull, vehicle.updated = visits, overfull, 1
    if search.run.deadlines:
        update_slack(search, vehicle)


@inlined
def _drop_leading_reloads(search: Search, vehicle: Record) -> None:
    start = search.nodes[vehicle.start]
    while start.after != vehicle.end and not is_visit(search, start.after):
        unlink(search, start.after)


@inlined
def _choose_start(search: Search, vehicle: Record) -> None:
    """Start at the allowed depot with the least time to the first visit and back from the last."""
    nodes, places = search.nodes, search.run.places
    first, last = nodes[vehicle.start].after, nodes[vehicle.end].before
    while last != vehicle.start and not is_visit(search, last):
        last = nodes[last].before
    chosen, least = vehicle.first_depot, np.inf
    if first != vehicle.end:
        for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
            time = search.step[depot, first] + search.step[last, places + depot]
            if time < least:
                chosen, least = depot, time
    nodes[vehicle.start].place, nodes[vehicle.end].place = chosen, places + chosen


@inlined
def best_reload(search: Search, before: int, after: int) -> int:
    """The depot that is quickest to reload at between two visits."""
    chosen, least = 0, np.inf
    for depot in range(search.run.depots):
        time = search.step[before, depot] + search.step[depot, after]
        if time < least:
            chosen, least = depot, time
    return chosen


@kernel
def update_slack(search: Search, vehicle: Record) -> None:
    """Bring a route's finish times, slacks and lateness up to date, and change nothing else."""
    nodes = search.nodes
    current, finish, lateness = vehicle.start, vehicle.available, 0.0
    while current != vehicle.end:
        finish += nodes[current].leg
        current = nodes[current].after
        nodes[current].finish = finish
        lateness += max(0.0, finish - nodes[current].deadline)
    slack = np.inf
    while current != vehicle.start:
        node = nodes[current]
        slack = min(slack, max(0.0, node.deadline - node.finish))
        node.slack, current = slack, node.before
    vehicle.lateness, vehicle.updated = lateness, 1
