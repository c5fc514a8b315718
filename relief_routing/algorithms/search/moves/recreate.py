"""The second half of ruin and recreate: put each removed amount back where it costs least."""

import numpy as np

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.search.cost import cost_change
from relief_routing.algorithms.search.moves.insertion import (
    cheapest_position,
    has_a_visit,
    insert_visit,
)
from relief_routing.algorithms.search.moves.ruin import add_anchor
from relief_routing.algorithms.search.rng import random_below, random_uniform
from relief_routing.algorithms.search.state import NOWHERE, Search
from relief_routing.algorithms.search.timing import step_time, update_times

# Of a route with more trips, only the ruined ones and about so many others are anchored.
_MOST_TRIPS_ANCHORED, _OTHER_TRIPS_ANCHORED = 10, 2


@inlined
def reinsert(search: Search, threshold: float) -> bool:
    """Insert the removed amounts one at a time, and return whether all found a position.

    It gives up as soon as one fits nowhere, or the move is sure to cost more than `threshold`.
    """
    run = search.run
    for index in range(run.logged_vehicles):
        logged = search.vehicle_log[index].index
        _anchor_depot_legs(search, logged)
        if run.timed:
            update_times(search, search.vehicles[logged])
    for other in (run.shortest, random_below(search, len(search.vehicles))):
        if not search.vehicles[other].logged:
            _anchor_depot_legs(search, other)
    _order_removed(search)

    # The cost of the move so far, plus the least that each site not yet served will add.
    projected = cost_change(search) - run.lateness_weight * run.hidden_lateness
    for index in range(run.removed):
        projected += _least_cost(search, search.slots[index].node)
    for index in range(run.removed):
        site, left = search.slots[index].node, search.slots[index].amount
        projected -= _least_cost(search, site)
        while True:
            position, part = cheapest_position(search, site, left, threshold - projected)
            cost, before, depot = position
            if before == NOWHERE or not insert_visit(search, site, part, before, depot):
                return False
            projected += cost
            if part == left:
                break
            left -= part
    return True


@inlined
def _least_cost(search: Search, site: int) -> float:
    """A site that has no visit left will cost its service time, if work is what counts."""
    is_free = has_a_visit(search, site) or search.run.timed
    return 0.0 if is_free else float(search.places[site].service)


@inlined
def _anchor_depot_legs(search: Search, index: int) -> None:
    """Have the removed visits tried on each of a vehicle's legs to and from a depot.

    Those legs are long, so they pass close to visits that are no neighbour of either end.
    """
    nodes, vehicle = search.nodes, search.vehicles[index]
    head, takes_all = vehicle.start, vehicle.trips <= _MOST_TRIPS_ANCHORED
    add_anchor(search, head)
    while head != vehicle.end:
        follows_ruin = nodes[head].ruined == search.run.round
        head = nodes[head].next_head
        if (
            takes_all
            or follows_ruin
            or head == vehicle.end
            or nodes[head].ruined == search.run.round
            or random_uniform(search) * vehicle.trips < _OTHER_TRIPS_ANCHORED
        ):
            add_anchor(search, head)


@inlined
def _order_removed(search: Search) -> None:
    """Sort the removed amounts, by the `key` of their slots, in an order that is drawn at random.

    The orders are: largest amount first, farthest from a depot first, nearest first, earliest
    deadline first, and shuffled.
    """
    run, slots = search.run, search.slots
    rule = random_uniform(search)
    for index in range(run.removed):
        site, amount = slots[index].node, slots[index].amount
        key = random_uniform(search)
        if rule < 0.3:
            key = key * 1e-6 - amount * search.places[site].unit_load.real
        elif rule < 0.5:
            key = -_depot_time(search, site)
        elif rule < 0.6:
            key = _depot_time(search, site)
        elif rule < 0.8:
            key += min(search.places[site].deadline, 1e12)
        while index > 0 and slots[index - 1].key > key:
            slots[index].node, slots[index].key = slots[index - 1].node, slots[index - 1].key
            slots[index].amount = slots[index - 1].amount
            index -= 1
        slots[index].node, slots[index].key, slots[index].amount = site, key, amount


@inlined
def _depot_time(search: Search, site: int) -> float:
    """The time of the step from a site to its nearest depot."""
    least = np.inf
    for depot in range(search.run.depots):
        least = min(least, step_time(search, search.vehicles[0], site, depot))
    return least
