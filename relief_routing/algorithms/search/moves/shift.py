"""Shift an amount from one visit of a split site to another whose trip has room.

That costs no time, and it moves the spare room to another trip, where the next move may use it.
"""

from relief_routing.algorithms.compiled import kernel
from relief_routing.algorithms.search.load import load_of, part_that_fits, room_in_trip
from relief_routing.algorithms.search.rng import random_visit
from relief_routing.algorithms.search.state import NOWHERE, Search
from relief_routing.algorithms.search.undo_log import drop_visit, edit_node, edit_vehicle


@kernel
def shift_amount(search: Search) -> bool:
    """Draw a visit, and give the next one to its site all that fits. Say if anything changed."""
    nodes, source = search.nodes, random_visit(search)
    target = nodes[source].next_visit
    if nodes[target].before == NOWHERE:
        target = nodes[target].next_visit
    if target == source:
        return False
    site, vehicle = search.places[nodes[source].place], search.vehicles[nodes[target].vehicle]
    part = part_that_fits(site, nodes[source].amount, room_in_trip(search, nodes[target]), vehicle)
    if part <= 1e-6 * site.least_part:
        return False
    edit_vehicle(search, nodes[source].vehicle)
    edit_vehicle(search, nodes[target].vehicle)
    giver, taker = edit_node(search, source), edit_node(search, target)
    if part == giver.amount:
        drop_visit(search, source)
    giver.amount, taker.amount = giver.amount - part, taker.amount + part
    giver.load, taker.load = load_of(site, giver.amount), load_of(site, taker.amount)
    return True
