"""Choose the best reloads for a route whose order of visits is fixed: the Split algorithm."""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.state import Record, Search, as_index, is_visit
from relief_routing.algorithms.search.undo_log import add_reload, edit_vehicle, unlink
from relief_routing.algorithms.search.update_route import best_reload


@kernel
def place_reloads(search: Search, index: int) -> None:
    """Replace a vehicle's reloads by those that add the least time and keep to its capacity.

    That is a shortest path over the positions at which a trip could begin. `update_route` chooses
    each reload's depot afterwards.
    """
    vehicle, slots = edit_vehicle(search, index), search.slots
    count = _strip_reloads(search, vehicle)
    # `time` is the least that reloads add if a trip begins at this slot; `link` is where the trip
    # before it began; `key` is the load of all earlier slots.
    for position in range(1, count + 1):
        slot, cheapest = slots[position], position - 1
        earlier = cheapest - 1
        while earlier >= 0 and slot.key - slots[earlier].key <= vehicle.capacity:
            if slots[earlier].time <= slots[cheapest].time:
                cheapest = earlier
            earlier -= 1
        slot.time, slot.link = slots[cheapest].time, cheapest
        if position < count:
            slot.time += _detour(search, slots[position - 1].node, slot.node)
    position = slots[count].link if count else 0
    while position > 0:
        add_reload(search, slots[position - 1].node, as_index(0))
        position = slots[position].link


@inlined
def _strip_reloads(search: Search, vehicle: Record) -> int:
    """Take out the reloads, list the visits in the slots, and return how many there are."""
    slots, count = search.slots, 0
    slots[0].key = slots[0].time = 0.0
    current = search.nodes[vehicle.start].after
    while current != vehicle.end:
        following = search.nodes[current].after
        if is_visit(search, current):
            slots[count].node = current
            slots[count + 1].key = slots[count].key + search.nodes[current].load
            count += 1
        else:
            unlink(search, current)
        current = following
    return count


@inlined
def _detour(search: Search, before: int, after: int) -> float:
    """The seconds that a reload adds between two visits."""
    step, depot = search.step, best_reload(search, before, after)
    return float(step[before, depot] + step[depot, after] - step[before, after])
