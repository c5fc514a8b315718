"""The arithmetic of loads. Every move calls these, and compares no loads by itself.

A load is a vector of a weight and a volume. It is held as a complex number, whose two parts NumPy
and Numba add and subtract together. A trip's load counts what its vehicle lacked at the start too,
so the same limit holds for every trip.
"""

from relief_routing.algorithms.compiled import inlined
from relief_routing.algorithms.problem import LOAD_ROUNDING
from relief_routing.algorithms.search.state import Record

Load = complex
NO_LOAD = 0j


@inlined
def fits(load: Load, vehicle: Record) -> bool:
    """Whether one trip of the vehicle can carry a load."""
    return bool((load.real <= vehicle.capacity.real) & (load.imag <= vehicle.capacity.imag))


@inlined
def load_of(site: Record, amount: float) -> Load:
    """The load of an amount for a site."""
    return complex(amount * site.unit_load.real, amount * site.unit_load.imag)


@inlined
def part_that_fits(site: Record, left: float, load: Load, vehicle: Record) -> float:
    """The most of what is `left` for a split site that fits on top of a trip's load.

    Unless that is all of it, enough is left over for a visit of its own.
    """
    if fits(load + load_of(site, left), vehicle):
        return left
    spare, unit = vehicle.full_load - load, site.unit_load
    room = spare.real / unit.real
    if unit.imag > 0:
        room = min(room, spare.imag / unit.imag)
    return float(min(room, left - site.least_part))


@inlined
def is_worth_a_visit(site: Record, amount: float) -> bool:
    """Whether an amount is more than a token one."""
    return bool(amount * LOAD_ROUNDING >= site.least_part)
