"""The second half of ruin and recreate: put each removed visit back where it costs least."""

import numpy as np

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import cost_change
from relief_routing.algorithms.search.insertion import cheapest_position, insert_visit
from relief_routing.algorithms.search.rng import random_below, random_uniform
from relief_routing.algorithms.search.ruin import add_anchor
from relief_routing.algorithms.search.state import NOWHERE, Search
from relief_routing.algorithms.search.update_route import update_slack


@kernel
def reinsert(search: Search, threshold: float) -> bool:
    """Insert the removed visits one at a time, and return whether all found a position.

    It gives up as soon as a visit fits nowhere, or the move is sure to cost more than `threshold`.
    """
    run = search.run
    for index in range(run.logged_vehicles):
        vehicle = search.vehicle_log[index].index
        _anchor_depot_legs(search, vehicle)
        if run.deadlines:
            update_slack(search, search.vehicles[vehicle])
    _anchor_depot_legs(search, run.shortest)
    _anchor_depot_legs(search, random_below(search, len(search.vehicles)))
    _order_removed(search)

    # The cost of the move so far, plus the least that each visit not yet inserted will add.
    projected = cost_change(search)
    for index in range(run.removed):
        projected += search.nodes[search.slots[index].node].least_time
    for index in range(run.removed):
        visit = search.slots[index].node
        limit = threshold - projected + search.nodes[visit].least_time
        cost, before, depot = cheapest_position(search, visit, limit)
        if before == NOWHERE:
            return False
        insert_visit(search, visit, before, depot)
        projected += cost - search.nodes[visit].least_time
    return True


@inlined
def _anchor_depot_legs(search: Search, index: int) -> None:
    """Have the removed visits tried on each of a vehicle's legs to and from a depot.

    Those legs are long, so they pass close to visits that are no neighbour of either end.
    """
    nodes, vehicle = search.nodes, search.vehicles[index]
    head = vehicle.start
    add_anchor(search, head)
    while head != vehicle.end:
        head = nodes[head].next_head
        add_anchor(search, head)


@inlined
def _order_removed(search: Search) -> None:
    """Sort the removed visits, by the `key` of their slots, in an order that is drawn at random.

    The orders are: largest amount first, farthest from a depot first, nearest first, earliest
    deadline first, and shuffled.
    """
    run, slots = search.run, search.slots
    rule = random_uniform(search)
    for index in range(run.removed):
        visit = slots[index].node
        key = random_uniform(search)
        if rule < 0.3:
            key = key * 1e-6 - search.nodes[visit].load
        elif rule < 0.5:
            key = -_depot_time(search, visit)
        elif rule < 0.6:
            key = _depot_time(search, visit)
        elif rule < 0.8:
            key += min(search.nodes[visit].deadline, 1e12)
        while index > 0 and slots[index - 1].key > key:
            slots[index].node, slots[index].key = slots[index - 1].node, slots[index - 1].key
            index -= 1
        slots[index].node, slots[index].key = visit, key


@inlined
def _depot_time(search: Search, visit: int) -> float:
    """The time of the step from a visit to its nearest depot."""
    least = np.inf
    for depot in range(search.run.depots):
        least = min(least, search.step[visit, depot])
    return least
