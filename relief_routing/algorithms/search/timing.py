"""The arithmetic of time. Every move calls these, and reads no matrix by itself.

In the plain problem a route's times simply add up, and only its end matters. A run is *timed* if it
also matters when each visit ends: for a deadline, for waiting, or for the mean delivery time. Only
a timed run pays for `update_times` and `delay_effects`.
"""

import numpy as np

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.state import NOWHERE, Record, Search, as_index


@inlined
def step_time(search: Search, vehicle: Record, origin: int, place: int) -> float:
    """The vehicle's time from being done at one place to being done at another, with no waiting."""
    return float(search.step[as_index(vehicle.first_row + origin), place])


@inlined
def best_reload(search: Search, vehicle: Record, before: int, after: int) -> int:
    """The depot that is quickest to reload at between two places."""
    chosen, least = 0, np.inf
    for depot in range(search.run.depots):
        time = step_time(search, vehicle, before, depot) + step_time(search, vehicle, depot, after)
        if time < least:
            chosen, least = depot, time
    return as_index(chosen)


@inlined
def reload_time(search: Search, vehicle: Record, before: int, depot: int, after: int) -> float:
    """The time from being done at one place to being done at another, by way of a reload."""
    return step_time(search, vehicle, before, depot) + step_time(search, vehicle, depot, after)


@kernel
def update_times(search: Search, vehicle: Record) -> None:
    """Work out a timed route's times from its legs, with its waiting, lateness and latency."""
    nodes = search.nodes
    current, finish = vehicle.start, vehicle.available
    waiting, lateness, latency = 0.0, 0.0, 0.0
    while current != vehicle.end:
        finish += nodes[current].leg
        current = nodes[current].after
        node = nodes[current]
        place = search.places[node.place]
        waiting += max(0.0, place.earliest_finish - finish)
        node.finish = finish = max(finish, place.earliest_finish)
        if finish > place.deadline:
            lateness += (finish - place.deadline) * _share(search, node)
        latency += finish * node.amount * place.unit_weight
    slack, weight = np.inf, 0.0
    while current != vehicle.start:
        node = nodes[current]
        place = search.places[node.place]
        slack = min(slack, max(0.0, place.deadline - node.finish))
        weight += node.amount * place.unit_weight
        node.slack, node.weight_on, current = slack, weight, node.before
    vehicle.work, vehicle.waiting = finish - vehicle.available, waiting
    vehicle.lateness, vehicle.latency, vehicle.updated = lateness, latency, 1


@inlined
def visit_effects(site: Record, amount: float, finish: float) -> tuple[float, float]:
    """The lateness and the latency of delivering an amount at this time."""
    late = max(0.0, finish - site.deadline)
    return late * amount / site.amount, finish * amount * site.unit_weight


@kernel
def delay_effects(search: Search, first: int, delay: float) -> tuple[float, float, float]:
    """What it adds to a timed route's work, lateness and latency if a node is reached later.

    Waiting further on takes up some of the delay.
    """
    nodes = search.nodes
    waits = search.vehicles[nodes[first].vehicle].waiting > 0
    current, lateness, latency = first, 0.0, delay * nodes[first].weight_on
    while current != NOWHERE and (waits or nodes[current].slack < delay):
        node = nodes[current]
        if waits:
            wait = min(
                max(0.0, delay), node.finish - nodes[node.before].finish - nodes[node.before].leg
            )
            delay, latency = delay - wait, latency - wait * node.weight_on
        overdue = node.finish - search.places[node.place].deadline
        lateness += (max(0.0, overdue + delay) - max(0.0, overdue)) * _share(search, node)
        current = node.after
    return delay, lateness, latency


@kernel
def hidden_lateness(search: Search) -> float:
    """What the plan's lateness has beyond the sum of the vehicles'.

    A split site is as late as its last visit. That can't be shared out among vehicles, so each
    counts only its own visits, by their shares of the demand. This is the rest.
    """
    hidden = 0.0
    for index in range(search.run.depots, search.run.places):
        site, current = search.places[index], as_index(index)
        if site.deadline == np.inf or search.nodes[current].next_visit == current:
            continue
        latest = 0.0
        while True:
            node = search.nodes[current]
            if node.before != NOWHERE and node.finish > site.deadline:
                latest = max(latest, node.finish - site.deadline)
                hidden -= (node.finish - site.deadline) * node.amount / site.amount
            current = node.next_visit
            if current == index:
                break
        hidden += latest
    return hidden


@inlined
def _share(search: Search, node: Record) -> float:
    """How much of its place's lateness a node counts for."""
    place = search.places[node.place]
    return float(node.amount / place.amount) if place.splittable else 1.0
