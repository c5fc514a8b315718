"""The data of one annealing run, in arrays of records that compiled code can change in place.

Routes are doubly linked lists of *nodes*. A visit's node has a site and an amount. Each site owns
the node with the number of its place in the `Model`. Further visits to a split site come from a
pool, and are linked with the site's own node in a ring. After that pool come a start node for each
vehicle, an end node for each vehicle, and a pool of reload nodes. A start or reload node is the
*head* of the trip that follows it.

Times are seconds. A vehicle's *work* is the time from leaving its depot to the end of its route.
A *load* has a weight and a volume; see `load.py`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.compiled import inlined

Records = NDArray[Any]
Record = Any
Nodes = NDArray[np.uint32]

# Number 0 belongs to a depot, so no node has it. A node whose `before` is NOWHERE is in no route.
NOWHERE = 0
# Gives every index of a node or a vehicle one type. Numba would compile a kernel for each type.
as_index = cast(Callable[[int], int], np.uint32)
as_signed = cast(Callable[[int], int], np.int64)

NODE = np.dtype(
    [
        ("before", "u4"),  # the previous node of the route
        ("after", "u4"),  # the next node
        ("place", "u4"),  # its row and column in `step`
        ("trip", "u4"),  # the node that heads its trip
        ("vehicle", "u4"),
        ("next_visit", "u4"),  # in the ring of its site's visits
        ("previous_visit", "u4"),
        ("logged", "u4"),  # 1 once the undo log holds its former value
        ("load", "c16"),  # what a visit delivers; on a head, the room left in its trip
        ("leg", "f8"),  # the time of the step to the next node
        ("amount", "f8"),  # what a visit delivers, in its site's unit
        ("rank", "u4"),  # its position in the route
        ("next_head", "u4"),  # on a head: the next head, or the end node
        ("finish", "f8"),  # when the vehicle is done here
        ("backward", "f8"),  # the time that the route up to here would take in reverse
        ("carried", "c16"),  # the load delivered on the trip so far, this visit included
        ("slack", "f8"),  # the longest delay here that adds no lateness, here or later
        ("weight_on", "f8"),  # the weight in the mean delivery time of this and all later visits
        ("ruined", "i8"),  # on a head: the last round that took a string from its trip
    ],
    align=True,
)
# One for each column of `step`.
PLACE = np.dtype(
    [
        ("unit_load", "c16"),  # of one unit of its amount
        ("amount", "f8"),  # its whole demand. A demand of 0 is one unit that has no load
        ("least_part", "f8"),  # the smallest amount for one visit
        ("service", "f8"),
        ("earliest_finish", "f8"),
        ("deadline", "f8"),
        ("unit_weight", "f8"),  # of one unit of its amount, in the mean delivery time
        ("seen_in", "i8"),  # scratch for `update_route`: the last trip that was seen to visit it,
        ("seen_at", "u4"),  # and the node
        ("splittable", "?"),
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("start", "u4"),  # its start node
        ("end", "u4"),  # its end node
        ("first_depot", "u4"),  # it may start from depots `first_depot` to `last_depot`
        ("last_depot", "u4"),
        ("first_row", "u4"),  # where its own matrix begins in `step`
        ("visits", "i4"),  # how many its route has
        ("trips", "i4"),
        ("logged", "u1"),  # 1 once the undo log holds its former value
        ("updated", "u1"),  # 1 if the current move has rewritten its nodes' derived fields
        ("overfull", "u1"),  # 1 if one of its trips is over its capacity
        ("under_way", "?"),  # it doesn't start full at a depot, so it may drive to one first
        ("capacity", "c16"),  # a full load, and the margin
        ("margin", "c16"),  # for rounding, so that 0.1 + 0.2 fits into 0.3
        ("missing", "c16"),  # what its first trip lacks of a full load
        ("available", "f8"),  # when it can leave
        ("cost_per_second", "f8"),  # of its work; see `cooling.py`
        ("scarcity", "f8"),  # multiplies the whole cost of its time; see `cooling.py`
        ("work", "f8"),  # from leaving the depot to the end of the route
        ("waiting", "f8"),  # a part of the work
        ("lateness", "f8"),  # each visit's, times its share of its site's demand
        ("latency", "f8"),  # its visits' part of the mean delivery time
    ],
    align=True,
)
# A way to deliver a part of a split site's demand; see `insertion.py`.
OFFER = np.dtype(
    [("cost", "f8"), ("room", "f8"), ("before", "u4"), ("depot", "i4"), ("trip", "i8")]
)
RUN = np.dtype(
    [
        ("depots", "i8"),
        ("places", "i8"),
        ("reloads", "?"),  # whether vehicles may reload
        ("splits", "?"),  # whether any site may have several visits
        ("split_deadlines", "?"),  # whether any such site has a deadline
        ("uneven", "?"),  # `Model.has_uneven_loads`
        ("smallest_capacity", "f8"),
        ("cuts_freely", "?"),  # whether this round may cut a demand that any vehicle could carry
        ("timed", "?"),  # whether it matters when a visit ends, and not only when a route does
        ("trip_visits", "f8"),  # how many visits a trip typically has
        ("needs_update", "?"),  # the links were set from Python, and the derived fields are stale
        ("rng_state", "u8"),
        ("round", "i8"),
        ("trips_seen", "i8"),  # numbers the trips for `PLACE.seen_in`
        # The pool of visits runs from `places` to `visit_nodes`, and is in use up to `visits_top`.
        ("visit_nodes", "u4"),
        ("visits_top", "u4"),
        ("visit_cursor", "u4"),  # where to start looking for a free node
        ("reload_cursor", "u4"),
        # How much of each buffer is in use.
        ("logged_nodes", "i8"),
        ("logged_vehicles", "i8"),
        ("removed", "i8"),
        ("offer_count", "i8"),
        ("anchor_count", "i8"),
        ("anchors", "u4", (64,)),  # see `ruin.add_anchor`
        # What `Cooling` sets. `cost.py` shows how they are used.
        ("temperature", "f8"),
        ("target", "f8"),
        ("excess_weight", "f8"),
        ("excess_curve", "f8"),
        ("lateness_weight", "f8"),
        ("latency_weight", "f8"),
        ("cutting_rate", "f8"),  # the share of rounds that cut freely
        # The current plan.
        ("longest", "u4"),  # the vehicle that is done last
        ("shortest", "u4"),  # the vehicle that is done first, which may be an idle one
        ("hidden_lateness", "f8"),  # see `timing.hidden_lateness`
        ("lateness", "f8"),
        ("makespan", "f8"),
        ("work", "f8"),
        # The best plan. Its latency is 0 unless the run is `timed`.
        ("best_lateness", "f8"),
        ("best_makespan", "f8"),
        ("best_latency", "f8"),
        ("best_work", "f8"),
    ],
    align=True,
)
# What the undo log keeps of a node and of a vehicle.
_LOGGED = "before after place trip vehicle next_visit previous_visit load leg amount"
NODE_ENTRY = np.dtype(
    [("index", "u4")] + [(name, NODE[name]) for name in _LOGGED.split()], align=True
)
VEHICLE_ENTRY = np.dtype([("index", "u4"), ("visits", "i4"), ("work", "f8"), ("cost", "f8")])
# Scratch space for one visit. `ruin.py` and `reloads.py` each say how they use the fields.
SLOT = np.dtype(
    [("node", "u4"), ("link", "u4"), ("key", "f8"), ("amount", "f8"), ("load", "c16")], align=True
)
# As much of a node as it takes to read a plan back.
LINK = np.dtype([("after", "u4"), ("place", "u4"), ("amount", "f8")])


class Search(NamedTuple):
    """The state of one run. Every kernel of the search takes it as its first argument."""

    step: Floats  # `Model.steps`, one below the other
    neighbours: Nodes  # `Model.neighbours`
    nodes: Records
    places: Records
    vehicles: Records
    run: Record  # the single values of RUN
    node_log: Records  # the undo log
    vehicle_log: Records
    slots: Records  # scratch: the removed amounts, or one route's visits
    offers: Records  # scratch
    best: Records  # the links of the best plan


@inlined
def is_visit(search: Search, node: int) -> bool:
    """Whether a node of a route is a visit, and not a start, a reload or an end."""
    return bool(node < search.run.visit_nodes)
