"""The arithmetic of loads. Every move calls these, and compares no loads by itself.

A load is a vector of a weight and a volume. It is held as a complex number, whose two parts NumPy
and Numba add and subtract together. A trip's load counts what its vehicle lacked at the start too,
so the same limit holds for every trip.
"""

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.problem import LOAD_ROUNDING
from relief_routing.algorithms.search.state import Record, Search

Load = complex
NO_LOAD = 0j


@inlined
def is_within(load: Load, room: Load) -> bool:
    return bool((load.real <= room.real) & (load.imag <= room.imag))


@inlined
def fits(load: Load, vehicle: Record) -> bool:
    """Whether one trip of the vehicle can carry a load."""
    return is_within(load, vehicle.capacity)


@inlined
def room_in_trip(search: Search, node: Record) -> Load:
    """What more the trip of a node can carry. Its head keeps this, since it is asked so often."""
    return complex(search.nodes[node.trip].load)


@inlined
def load_of_trip(search: Search, node: Record) -> Load:
    return complex(search.vehicles[node.vehicle].capacity - room_in_trip(search, node))


@inlined
def load_of(site: Record, amount: float) -> Load:
    """The load of an amount for a site."""
    return complex(amount * site.unit_load.real, amount * site.unit_load.imag)


@inlined
def part_that_fits(site: Record, left: float, room: Load, vehicle: Record) -> float:
    """The most of what is `left` for a split site that fits into the room of a trip.

    Unless that is all of it, enough is left over for a visit of its own.
    """
    if is_within(load_of(site, left), room):
        return left
    spare, unit = room - vehicle.margin, site.unit_load
    most = spare.real / unit.real
    if unit.imag > 0:
        most = min(most, spare.imag / unit.imag)
    return float(min(most, left - site.least_part))


@inlined
def is_worth_a_visit(site: Record, amount: float) -> bool:
    """Whether an amount is more than a token one."""
    return bool(amount * LOAD_ROUNDING >= site.least_part)
