"""Bin packing: fit loads into vehicles that make one trip each, wherever the sites lie.

Best fit decreasing makes a first packing. While a vehicle is overfull, pairs of vehicles are packed
again. Where vehicles can reach different sites, this is done one zone at a time.
"""

from typing import NamedTuple

import numpy as np

from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.demands import Demands, part_that_fits
from relief_routing.algorithms.problem import LOAD_ROUNDING, Fleet
from relief_routing.algorithms.reachability import Zone
from relief_routing.errors import NoPlanFoundError
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped

_REPACKING_ROUNDS, _ROUNDS_A_ZONE = 30_000, 500
_REPACKED_ITEMS = 14  # at a time; all 2**14 ways to divide them are tried


class Part(NamedTuple):
    """An amount for a site, on one vehicle."""

    site: int
    amount: float
    vehicle: int


def pack_single_trips(demands: Demands, fleet: Fleet, zones: list[Zone]) -> list[Part]:
    """Share the demands among the vehicles, or raise `NoPlanFoundError`.

    The fleet must hold the total demand. If no packing keeps to the zones, the result ignores them,
    and it is left to the search to mend that.
    """
    parts = pack_by_zone(demands, fleet, zones) if len(zones) > 1 else None
    if parts is None:
        sites = np.sort(np.concatenate([zone.sites for zone in zones]))
        vehicles = np.any([zone.vehicles for zone in zones], axis=0)
        parts = pack_by_zone(demands, fleet, [Zone(sites, vehicles)], _REPACKING_ROUNDS)
    if parts is None:
        raise NoPlanFoundError(_no_packing(demands, fleet))
    return parts


def pack_by_zone(
    demands: Demands, fleet: Fleet, zones: list[Zone], rounds: int = _ROUNDS_A_ZONE
) -> list[Part] | None:
    """Pack each zone in turn, into the room that its vehicles have left. None if that fails.

    A zone first tries the vehicles on which the later zones have the least claim.
    """
    if not all(zone.vehicles.any() for zone in zones):
        return None
    claims = [
        zone.vehicles * demands.amount[zone.sites].sum() / fleet.capacity[zone.vehicles].sum()
        for zone in zones
    ]
    room, parts = fleet.capacity.copy(), []
    for later, zone in enumerate(zones, start=1):
        claim = sum(claims[later:], np.zeros(fleet.size))
        for most in np.unique(claim[zone.vehicles]):
            vehicles = np.flatnonzero(zone.vehicles & (claim <= most))
            if packed := _pack_sites(demands, zone.sites, room[vehicles], rounds):
                break
        else:
            return None
        for site, amount, index in packed:
            parts.append(Part(site, amount, int(vehicles[index])))
            room[vehicles[index]] = max(0, room[vehicles[index]] - amount)
    return parts


def _pack_sites(demands: Demands, sites: Rows, capacity: Floats, rounds: int) -> list[Part] | None:
    """Pack the whole demands, and divide the splittable ones over the room that is left."""
    whole, others = sites[~demands.splittable[sites]], sites[demands.splittable[sites]]
    vehicle_of = pack(demands.amount[whole], capacity, rounds) if len(whole) else whole
    if vehicle_of is None:
        return None
    parts = [*map(Part, whole.tolist(), demands.amount[whole].tolist(), vehicle_of.tolist())]
    room = capacity - np.bincount(vehicle_of, demands.amount[whole], minlength=len(capacity))
    # Where the fleet is all but full, a token amount may be the only way to carry everything.
    for least in (demands.least_part, np.zeros(len(demands.amount))):
        if (divided := _divide(demands.amount, least, others, room.copy())) is not None:
            return parts + divided
    return None


def _no_packing(demands: Demands, fleet: Fleet) -> Message:
    return Message(
        "no_packing_found",
        "No way was found to fit the demands ({demand:.10g} in all) into "
        "{vehicles} vehicle(s) ({capacity:.10g} in all) on a single trip each, "
        "with each site that may not be shared served by one. Add a vehicle, allow "
        "reloads, or give {@split:any}.",
        demand=demands.amount.sum(),
        vehicles=fleet.size,
        capacity=fleet.capacity.sum(),
    )


def _divide(amounts: Floats, least: Floats, sites: Rows, room: Floats) -> list[Part] | None:
    """Give each site the vehicles with the most room. None if that leaves too small a part."""
    parts = []
    for site in sites[np.argsort(-amounts[sites], kind="stable")].tolist():
        left, used = float(amounts[site]), np.zeros(len(room), dtype=bool)
        while left > amounts[site] * 4 * (LOAD_ROUNDING - 1):
            vehicle = int(np.where(used, -np.inf, room).argmax())
            part = part_that_fits(left, float(room[vehicle]), float(least[site]))
            if used[vehicle] or part <= 0:
                return None
            parts.append(Part(site, part, vehicle))
            room[vehicle], used[vehicle], left = room[vehicle] - part, True, left - part
    return parts


def pack(amounts: Floats, capacity: Floats, rounds: int) -> Rows | None:
    """Return a vehicle for each amount, or None if no packing was found. One may still exist."""
    room = capacity * LOAD_ROUNDING
    if amounts.sum() > room.sum() * LOAD_ROUNDING or _too_many_large(amounts, room):
        return None
    vehicle_of = _best_fit_decreasing(amounts, room)
    rng = np.random.default_rng(0)
    for _ in range(rounds):
        excess = np.bincount(vehicle_of, weights=amounts, minlength=len(room)) - room
        if excess.max() <= 0:
            return vehicle_of
        if len(room) == 1:
            break
        raise_if_stopped()
        _repack(amounts, room, vehicle_of, _pair(excess, rng), rng)
    return None


def _too_many_large(amounts: Floats, room: Floats) -> bool:
    """A quick proof of no packing: more loads are of some size or larger than could ever fit."""
    sizes, counts = np.unique(amounts[amounts > 0], return_counts=True)
    rooms, vehicles = np.unique(room, return_counts=True)
    places = np.floor(rooms / sizes[:, None]) @ vehicles
    return bool((np.cumsum(counts[::-1])[::-1] > places).any())


def _best_fit_decreasing(amounts: Floats, room: Floats) -> Rows:
    """Put each load, largest first, into the vehicle with the least room that holds it.

    A load that fits nowhere goes to the emptiest vehicle, which is then overfull.
    """
    left = room.copy()
    vehicle_of = np.zeros(len(amounts), dtype=np.int64)
    for item in np.argsort(-amounts, kind="stable"):
        fits = np.flatnonzero(left >= amounts[item])
        vehicle_of[item] = fits[left[fits].argmin()] if len(fits) else left.argmax()
        left[vehicle_of[item]] -= amounts[item]
    return vehicle_of


def _pair(excess: Floats, rng: np.random.Generator) -> tuple[int, int]:
    """Draw two vehicles: often an overfull one and one with room, and else any, for variety."""
    vehicles = np.arange(len(excess))
    first = rng.choice(vehicles[excess > 0] if rng.random() < 0.5 else vehicles)
    others = vehicles[vehicles != first]
    roomy = others[excess[others] < -1e-6 * np.abs(excess).max()]
    second = rng.choice(roomy if len(roomy) and rng.random() < 0.5 else others)
    return int(first), int(second)


def _repack(
    amounts: Floats,
    room: Floats,
    vehicle_of: Rows,
    pair: tuple[int, int],
    rng: np.random.Generator,
) -> None:
    """Divide two vehicles' loads again, in a random one of the ways with the least excess."""
    first, second = pair
    items = rng.permutation(np.flatnonzero((vehicle_of == first) | (vehicle_of == second)))
    free, fixed = items[:_REPACKED_ITEMS], items[_REPACKED_ITEMS:]
    # Entry s is the first vehicle's load when it takes the free items whose bits are set in s.
    loads = np.array([amounts[fixed][vehicle_of[fixed] == first].sum()])
    for item in free:
        loads = np.concatenate([loads, loads + amounts[item]])
    total = amounts[items].sum()
    excess = np.maximum(loads - room[first], 0) + np.maximum(total - loads - room[second], 0)
    # Now and then a worse division is accepted, or the search would stay in a dead end.
    slack = amounts.mean() * rng.exponential(0.1) if rng.random() < 0.01 else 1e-12 * total
    chosen = rng.choice(np.flatnonzero(excess <= excess.min() + slack))
    vehicle_of[free] = np.where(chosen >> np.arange(len(free)) & 1, first, second)
