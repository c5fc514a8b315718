"""Ruins that change how many trips a vehicle makes.

Strings alone seldom do that where loads are uneven. A lorry's trip is too long for one string to
empty. And a new one never looks cheap to the first amount that is put back, which pays for all of
it, though it would replace several trips of the pickups.
"""

from relief_routing.algorithms.compiled import kernel
from relief_routing.algorithms.search.load import (
    is_worth_a_visit,
    load_of_trip,
    part_that_fits,
)
from relief_routing.algorithms.search.moves.insertion import insert_visit
from relief_routing.algorithms.search.moves.ruin import MOST_VISITS_A_SITE, add_anchor, remove_visit
from relief_routing.algorithms.search.rng import random_below, random_visit
from relief_routing.algorithms.search.state import NOWHERE, Search, as_signed, is_visit
from relief_routing.algorithms.search.timing import best_reload

_VEHICLES_DRAWN = 4  # the largest of so many gets the new trip
_SITES_SEEN, _MOST_REMOVED = 30, 20
_FULL_ENOUGH = 0.9  # of the capacity


@kernel
def remove_trip(search: Search, visit: int) -> None:
    """Remove all visits of the trip that one is in."""
    head = search.nodes[search.nodes[visit].trip]
    head.ruined = search.run.round
    add_anchor(search, search.nodes[visit].trip)
    while is_visit(search, head.after):
        remove_visit(search, head.after)


@kernel
def open_trip(search: Search) -> bool:
    """Empty some trips that lie together, and start one in their place on a large vehicle.

    Return False if the move must be undone. `reinsert` places the other removed amounts.
    """
    nodes, vehicles, run = search.nodes, search.vehicles, search.run
    vehicle = vehicles[nodes[random_visit(search)].vehicle]
    for _ in range(_VEHICLES_DRAWN - 1):
        other = vehicles[nodes[random_visit(search)].vehicle]
        vehicle = other if other.capacity.real > vehicle.capacity.real else vehicle
    _remove_trips_near(search, random_visit(search), vehicle.capacity.real)
    last = nodes[vehicle.end].before
    if not (run.removed and is_visit(search, last)):
        return False
    slot = search.slots[random_below(search, run.removed)]
    site = slot.node
    part = part_that_fits(search.places[site], slot.amount, vehicle.capacity, vehicle)
    if not is_worth_a_visit(search.places[site], part):
        return False
    slot.amount -= part
    if slot.amount == 0:
        run.removed -= 1
        slot.node, slot.amount = search.slots[run.removed].node, search.slots[run.removed].amount
    depot = as_signed(best_reload(search, vehicle, nodes[last].place, site))
    add_anchor(search, vehicle.end)
    return insert_visit(search, site, part, last, depot)


@kernel
def _remove_trips_near(search: Search, centre: int, capacity: float) -> None:
    """Remove whole trips around a visit, until their loads add up to about a capacity."""
    nodes, site, room = search.nodes, search.nodes[centre].place, capacity
    for rank in range(-1, min(search.neighbours.shape[1], _SITES_SEEN)):
        visit = centre if rank < 0 else search.neighbours[site, rank]
        for _ in range(MOST_VISITS_A_SITE):
            node = nodes[visit]
            if node.before != NOWHERE and load_of_trip(search, node).real <= room:
                room -= load_of_trip(search, node).real
                remove_trip(search, visit)
            visit = node.next_visit
        if search.run.removed > _MOST_REMOVED or room < (1 - _FULL_ENOUGH) * capacity:
            break
