"""Put the removed visits back, one at a time, each where it costs least."""

import numpy as np

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.cost import round_cost
from relief_routing.algorithms.search.insertion import cheapest_position, insert_visit
from relief_routing.algorithms.search.rng import any_below, chance
from relief_routing.algorithms.search.ruin import add_gap
from relief_routing.algorithms.search.state import NOWHERE, Search
from relief_routing.algorithms.search.update_route import time_deadlines


@kernel
def reinsert(search: Search, allowance: float) -> bool:
    """Return False as soon as a visit fits nowhere, or the round must cost over `allowance`."""
    run = search.run
    for index in range(run.logged_vehicles):
        vehicle = search.vehicle_log[index].index
        _offer_depot_legs(search, vehicle)
        if run.deadlines:
            time_deadlines(search, search.vehicles[vehicle])
    _offer_depot_legs(search, run.shortest)
    _offer_depot_legs(search, any_below(search, len(search.vehicles)))
    _order_removed(search)

    # The cost of the round so far, with the least that each visit still out will add to it.
    outlook = round_cost(search)
    for index in range(run.removed):
        outlook += search.nodes[search.slots[index].node].least
    for index in range(run.removed):
        visit = search.slots[index].node
        limit = allowance - outlook + search.nodes[visit].least
        cost, before, depot = cheapest_position(search, visit, limit)
        if before == NOWHERE:
            return False
        insert_visit(search, visit, before, depot)
        outlook += cost - search.nodes[visit].least
    return True


@inlined
def _offer_depot_legs(search: Search, index: int) -> None:
    """Legs to and from depots are long, so they pass visits that neither end is a neighbour of."""
    nodes, vehicle = search.nodes, search.vehicles[index]
    head = vehicle.start
    add_gap(search, head)
    while head != vehicle.end:
        head = nodes[head].next_head
        add_gap(search, head)


@inlined
def _order_removed(search: Search) -> None:
    """Sort by one of: chance, largest amount, farthest from a depot, nearest, earliest deadline."""
    run, slots = search.run, search.slots
    rule = chance(search)
    for index in range(run.removed):
        visit = slots[index].node
        key = chance(search)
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
    least = np.inf
    for depot in range(search.run.depots):
        least = min(least, search.step[visit, depot])
    return least
