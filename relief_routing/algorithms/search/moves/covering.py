"""Choose which trips share a split site's amount: a covering knapsack problem, solved greedily."""

import math

import numpy as np

from relief_routing.algorithms.compiled import inlined, kernel
from relief_routing.algorithms.search.state import Search

_TAKEN = 0  # no trip has this number


@inlined
def add_offer(search: Search, cost: float, room: float, before: int, depot: int, trip: int) -> None:
    """List an offer, unless its trip has a cheaper one. A full list loses its dearest."""
    run, offers = search.run, search.offers
    index = 0
    while index < run.offer_count and offers[index].trip != trip:
        index += 1
    if index == len(offers):
        index = 0
        for other in range(1, len(offers)):
            if offers[other].cost / offers[other].room > offers[index].cost / offers[index].room:
                index = other
    if index == run.offer_count:
        run.offer_count += 1
    elif offers[index].cost / offers[index].room <= cost / room:
        return
    offer = offers[index]
    offer.cost, offer.room, offer.before, offer.depot, offer.trip = cost, room, before, depot, trip


@kernel
def best_offer(search: Search, amount: float, limit: float, has_whole: bool) -> int:
    """The offer to take first, or -1 if no set of offers covers the amount for less than `limit`.

    The offers are taken in order of their cost for each unit. At each step, the cheapest one that
    would cover the rest is tried as the last. `has_whole` means one visit can do it for `limit`.
    """
    offers, count = search.offers, search.run.offer_count
    first, left, spent, least = -1, amount, 0.0, np.inf
    for _ in range(count):
        taken, finishing = -1, np.inf
        for index in range(count):
            offer = offers[index]
            if offer.trip == _TAKEN:
                continue
            if offer.room >= left:
                finishing = min(finishing, offer.cost)
            elif taken < 0 or offer.cost * offers[taken].room < offers[taken].cost * offer.room:
                taken = index
        least = min(least, spent + finishing)
        if taken < 0 or spent >= min(least, limit):
            break
        first = taken if first < 0 else first
        if offers[taken].trip < 0:  # A vehicle can make a new trip again and again.
            least = min(least, spent + offers[taken].cost * math.ceil(left / offers[taken].room))
        left, spent = left - offers[taken].room, spent + offers[taken].cost
        offers[taken].trip = _TAKEN
    if least == np.inf and not has_whole:
        # The offers don't cover it, but taking one may open up more, such as a further trip.
        least = spent
    return first if least < limit else -1
