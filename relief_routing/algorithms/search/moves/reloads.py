"""Choose the best reloads for a route whose order of visits is fixed: the Split algorithm."""

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.load import NO_LOAD, fits
from relief_routing.algorithms.search.state import Record, Search, as_index, is_visit
from relief_routing.algorithms.search.timing import best_reload, reload_time, step_time
from relief_routing.algorithms.search.undo_log import add_reload, edit_vehicle, unlink


@kernel
def place_reloads(search: Search, index: int) -> None:
    """Replace a vehicle's reloads by those that add the least time and keep to its capacity.

    That is a shortest path over the positions at which a trip could begin. `update_route` chooses
    each reload's depot afterwards.
    """
    vehicle, slots = edit_vehicle(search, index), search.slots
    count = _strip_reloads(search, vehicle)
    # `key` is the least time that reloads add if a trip begins at this slot; `link` is where the
    # trip before it began; `load` is that of all earlier slots.
    for position in range(1, count + 1):
        slot, cheapest = slots[position], position - 1
        earlier = cheapest - 1
        while earlier >= 0 and fits(slot.load - slots[earlier].load, vehicle):
            if slots[earlier].key <= slots[cheapest].key:
                cheapest = earlier
            earlier -= 1
        slot.key, slot.link = slots[cheapest].key, cheapest
        if position < count:
            slot.key += _detour(search, vehicle, slots[position - 1].node, slot.node)
    position = slots[count].link if count else 0
    while position > 0:
        add_reload(search, slots[position - 1].node, as_index(0))
        position = slots[position].link


@inlined
def _strip_reloads(search: Search, vehicle: Record) -> int:
    """Take out the reloads, list the visits in the slots, and return how many there are.

    A vehicle under way has its start as the first, with what it lacks of a full load.
    """
    slots, count = search.slots, 0
    slots[0].key, slots[0].load = 0.0, NO_LOAD
    if vehicle.under_way:
        slots[0].node, slots[1].load, count = vehicle.start, vehicle.missing, 1
    current = search.nodes[vehicle.start].after
    while current != vehicle.end:
        following = search.nodes[current].after
        if is_visit(search, current):
            slots[count].node = current
            slots[count + 1].load = slots[count].load + search.nodes[current].load
            count += 1
        else:
            unlink(search, current)
        current = following
    return count


@inlined
def _detour(search: Search, vehicle: Record, before: int, after: int) -> float:
    """The seconds that a reload adds between two nodes."""
    origin, place = search.nodes[before].place, search.nodes[after].place
    depot = best_reload(search, vehicle, origin, place)
    direct = step_time(search, vehicle, origin, place)
    return reload_time(search, vehicle, origin, depot, place) - direct
