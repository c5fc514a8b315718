"""Cheapest insertion: find the best position for an amount, and put it there.

A split site's amount need not fit one trip. Each position with room for a part of it is then an
*offer*, and `covering.py` chooses among the offers.
"""

from typing import NamedTuple

from relief_routing.algorithms.compiled import inlined, inlined_by_numba, kernel
from relief_routing.algorithms.search.cost import added_cost, timing_cost
from relief_routing.algorithms.search.load import (
    Load,
    fits,
    is_within,
    is_worth_a_visit,
    load_of,
    part_that_fits,
    room_in_trip,
)
from relief_routing.algorithms.search.moves.covering import add_offer, best_offer
from relief_routing.algorithms.search.rng import random_uniform
from relief_routing.algorithms.search.state import (
    NOWHERE,
    Record,
    Search,
    as_index,
    as_signed,
    is_visit,
)
from relief_routing.algorithms.search.timing import (
    best_reload,
    delay_effects,
    reload_time,
    step_time,
    update_times,
    visit_effects,
)
from relief_routing.algorithms.search.undo_log import (
    add_reload,
    edit_node,
    edit_vehicle,
    link_after,
    new_visit,
)

SAME_TRIP, SAME_VISIT = -1, -2
# Positions are tried beside this many visits with room, at about this many of the nearest sites.
_NEIGHBOURS_TRIED, _NEIGHBOURS_SEEN = 6, 40
_NEIGHBOURS_TRIED_WITH_SPLITS = 14  # many of them have room for only a part
_VISITS_SEEN_A_SITE = 8
_BLINK_RATE = 0.02  # how often a better position is passed over


class Request(NamedTuple):
    """An amount to deliver to a site."""

    site: int
    amount: float
    least_load: Load  # what a trip must have room for: the load of all of it, or of the least part
    splittable: bool


class Position(NamedTuple):
    """Where an amount could be delivered, and what that would cost."""

    cost: float
    before: int  # the node that the visit would follow; with SAME_VISIT, the visit itself
    depot: int  # where the visit's own new trip starts, or SAME_TRIP or SAME_VISIT


@inlined_by_numba
def cheapest_position(
    search: Search, site: int, amount: float, limit: float
) -> tuple[Position, float]:
    """The best position that costs less than `limit`, and how much of the amount goes there.

    Its `before` is NOWHERE if there is none. Only positions beside the site's neighbours and beside
    the anchors (see `add_anchor`) are tried.
    """
    nodes, run, place = search.nodes, search.run, search.places[site]
    may_cut = place.splittable and (
        run.cuts_freely or amount > run.smallest_capacity or has_a_visit(search, site)
    )
    request = Request(
        site, amount, load_of(place, place.least_part if may_cut else amount), may_cut
    )
    best = Position(limit, as_index(NOWHERE), SAME_TRIP)
    run.offer_count = 0
    if request.splittable:
        best = _try_own_visits(search, request, best)
    sites = search.neighbours[site]
    count = as_index(min(len(sites), _NEIGHBOURS_SEEN + 1))
    wanted, splits = _NEIGHBOURS_TRIED_WITH_SPLITS if run.splits else _NEIGHBOURS_TRIED, run.splits
    for index in range(count):
        visit = sites[index]
        for _ in range(_VISITS_SEEN_A_SITE):
            node = nodes[visit]
            if (node.before != NOWHERE) & _has_room(search, request, visit):
                best = _try_after(search, request, visit, best)
                best = _try_after(search, request, node.before, best)
                wanted -= 1
            if not splits or node.next_visit == sites[index]:
                break
            visit = node.next_visit
        if wanted <= 0:
            break
    for index in range(run.anchor_count):
        best = _try_anchor(search, request, run.anchors[index], best)
    if run.offer_count:
        chosen = best_offer(search, amount, best.cost, best.before != NOWHERE)
        if chosen >= 0:
            offer = search.offers[chosen]
            return Position(offer.cost, offer.before, as_signed(offer.depot)), offer.room
    return best, amount


@inlined
def has_a_visit(search: Search, site: int) -> bool:
    """Whether some route visits the site just now."""
    node = search.nodes[site]
    return bool(node.before != NOWHERE or node.next_visit != site)


@inlined
def _has_room(search: Search, request: Request, beside: int) -> bool:
    """Whether the trip of the node `beside` can take the amount, or a part of it."""
    return is_within(request.least_load, room_in_trip(search, search.nodes[beside]))


@kernel
def _try_own_visits(search: Search, request: Request, best: Position) -> Position:
    """Try to deliver more on the visits that the site has already."""
    visit = request.site
    for _ in range(2 * _VISITS_SEEN_A_SITE):
        node = search.nodes[visit]
        if node.before != NOWHERE:
            best = _offered(search, request, Position(0.0, visit, SAME_VISIT), 0.0, best)
        visit = node.next_visit
        if visit == request.site:
            break
    return best


@inlined
def _try_anchor(search: Search, request: Request, anchor: int, best: Position) -> Position:
    """Try the positions at an anchor, and return the best so far.

    For a visit, that is the leg after it. For a start, a reload or an end, it is the legs on both
    sides, and a new trip just before it.
    """
    node = search.nodes[anchor]
    vehicle = search.vehicles[node.vehicle]
    if anchor == vehicle.start and not (vehicle.visits or vehicle.under_way):
        return _try_idle(search, request, anchor, best)
    in_route = anchor == vehicle.start or node.before != NOWHERE
    if in_route and anchor != vehicle.end and _has_room(search, request, anchor):
        best = _try_after(search, request, anchor, best)
    if is_visit(search, anchor) or anchor == vehicle.start:
        return best
    if is_visit(search, node.before) or (vehicle.under_way and node.before == vehicle.start):
        if _has_room(search, request, node.before):
            best = _try_after(search, request, node.before, best)
        if search.run.reloads and fits(request.least_load, vehicle):
            best = _try_new_trip(search, request, node.before, best)
    return best


@inlined
def _try_after(search: Search, request: Request, before: int, best: Position) -> Position:
    """Try a visit straight after a node, in the same trip."""
    node = search.nodes[before]
    vehicle = search.vehicles[node.vehicle]
    there = step_time(search, vehicle, node.place, request.site)
    delay = there + step_time(search, vehicle, request.site, search.nodes[node.after].place)
    return _cheaper(search, request, Position(delay - node.leg, before, SAME_TRIP), there, best)


@inlined
def _try_new_trip(search: Search, request: Request, before: int, best: Position) -> Position:
    """Try a reload and then a visit, straight after a node."""
    node = search.nodes[before]
    vehicle = search.vehicles[node.vehicle]
    depot = best_reload(search, vehicle, node.place, request.site)
    there = reload_time(search, vehicle, node.place, depot, request.site)
    delay = there + step_time(search, vehicle, request.site, search.nodes[node.after].place)
    return _cheaper(
        search, request, Position(delay - node.leg, before, as_signed(depot)), there, best
    )


@inlined
def _try_idle(search: Search, request: Request, start: int, best: Position) -> Position:
    """Try a first visit for an idle vehicle, from each depot that it may start at."""
    vehicle = search.vehicles[search.nodes[start].vehicle]
    if not fits(request.least_load, vehicle):
        return best
    for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
        there = step_time(search, vehicle, depot, request.site)
        delay = there + step_time(search, vehicle, request.site, search.run.places + depot)
        best = _cheaper(search, request, Position(delay - vehicle.work, start, depot), there, best)
    return best


@inlined
def _cheaper(
    search: Search, request: Request, option: Position, there: float, best: Position
) -> Position:
    """Price an option, and return the cheaper of it and `best`.

    The option's `cost` comes in as the seconds that it adds to the route. `there` is the time from
    the node before until the visit is done. Now and then a better position is passed over (a
    "blink"), so that the same ruin can end differently.
    """
    vehicle = search.vehicles[search.nodes[option.before].vehicle]
    if (option.cost - vehicle.waiting) * vehicle.cost_per_second >= best.cost:
        return best
    cost = added_cost(search, vehicle, option.cost - vehicle.waiting)
    if cost >= best.cost:
        return best
    if request.splittable or search.run.timed:
        return _offered(search, request, option, there, best)
    if random_uniform(search) > _BLINK_RATE:
        return Position(cost, option.before, option.depot)
    return best


@kernel
def _offered(
    search: Search, request: Request, option: Position, there: float, best: Position
) -> Position:
    """`_cheaper` in full, for a split site or a timed run. Room for a part becomes an offer."""
    node, site = search.nodes[option.before], search.places[request.site]
    vehicle, part = search.vehicles[node.vehicle], request.amount
    if request.splittable:
        room = room_in_trip(search, node) if option.depot < 0 else vehicle.capacity
        part = part_that_fits(site, part, room, vehicle)
        is_top_up = option.depot == SAME_VISIT and part > 1e-6 * site.least_part
        if not (is_top_up or is_worth_a_visit(site, part)):
            return best
    if search.run.timed:
        cost = _timed_cost(search, site, part, option, there)
    else:
        cost = added_cost(search, vehicle, option.cost)
    if cost >= best.cost or random_uniform(search) <= _BLINK_RATE:
        return best
    if part == request.amount:
        return Position(cost, option.before, option.depot)
    cost += search.run.temperature * random_uniform(search)  # so that the cuts vary
    # Offers in one trip exclude each other, and so do new trips of one vehicle.
    trip = as_signed(node.trip) if option.depot < 0 else -1 - as_signed(node.vehicle)
    add_offer(search, cost, part, option.before, option.depot, trip)
    return best


@inlined
def _timed_cost(search: Search, site: Record, part: float, option: Position, there: float) -> float:
    node = search.nodes[option.before]
    vehicle = search.vehicles[node.vehicle]
    left_at = node.finish if vehicle.visits or vehicle.under_way else vehicle.available
    finish = max(left_at + there, site.earliest_finish)
    lateness, latency = visit_effects(site, part, finish)
    if option.depot == SAME_VISIT:
        return timing_cost(search, lateness, latency)
    delay = option.cost + finish - (left_at + there)
    work, more_lateness, more_latency = delay_effects(search, node.after, delay)
    timing = timing_cost(search, lateness + more_lateness, latency + more_latency)
    return added_cost(search, vehicle, work) + timing


@inlined
def insert_visit(search: Search, site: int, amount: float, before: int, depot: int) -> bool:
    """Deliver an amount at a `Position`, and keep the vehicle's work and the trip's load current.

    Return False if the pool has no node left.
    """
    nodes, load = search.nodes, load_of(search.places[site], amount)
    vehicle = edit_vehicle(search, nodes[before].vehicle)
    visit = before if depot == SAME_VISIT else new_visit(search, site)
    if visit == NOWHERE:
        return False
    node = edit_node(search, visit)
    if depot == SAME_VISIT:
        node.amount, node.load = node.amount + amount, node.load + load
    else:
        if depot != SAME_TRIP:
            before = _begin_trip(search, before, depot)
        node.amount, node.load = amount, load
        node.trip, node.vehicle = nodes[before].trip, nodes[before].vehicle
        vehicle.work -= nodes[before].leg
        link_after(search, before, visit)
        vehicle.work += nodes[before].leg + node.leg
        vehicle.visits += 1
    edit_node(search, node.trip).load -= load
    if search.run.timed:
        update_times(search, vehicle)
    return True


@inlined
def _begin_trip(search: Search, before: int, depot: int) -> int:
    """Start a trip at a depot after a node, and return its head."""
    nodes = search.nodes
    vehicle = search.vehicles[nodes[before].vehicle]
    if before == vehicle.start and not vehicle.under_way:
        _restart_at(search, vehicle, depot)
        return before
    vehicle.work -= nodes[before].leg
    reload = add_reload(search, before, as_index(depot))
    vehicle.work += nodes[before].leg + nodes[reload].leg
    return as_index(reload)


@inlined
def _restart_at(search: Search, vehicle: Record, depot: int) -> None:
    """Move a vehicle without visits to a depot. Its reloads stay, and are dropped if unused."""
    edit_node(search, vehicle.end).place = search.run.places + depot
    current = vehicle.start
    while current != vehicle.end:
        node = edit_node(search, current)
        node.place, node.leg = depot, 0.0
        current = node.after
    vehicle.work = 0.0
