"""Where a first plan should start the vehicles that have no home, if their roads are divided.

Left alone, they might all start where most of the work is, and none on the far side of a river.
"""

from collections.abc import Iterator

import numpy as np

from relief_routing.algorithms.arrays import Flags, Floats, Rows
from relief_routing.algorithms.model import Model
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING
from relief_routing.algorithms.reachability import Access

_ATTEMPTS = 6


def round_trips(model: Model) -> Access:
    """The places with a direct way there and back. On roads, a vehicle is never stuck at these."""
    out = model.steps[:, : model.depots, : model.places]
    back = model.steps[:, :, : model.depots].swapaxes(1, 2)
    table = (out < model.big_m) & (back < model.big_m)
    return Access(np.concatenate([table, table.any(axis=1, keepdims=True)], axis=1))


def needed_homes(model: Model) -> Rows:
    """`Fleet.home`, with as many more homes as it takes to have a vehicle for every demand."""
    cover = _Cover(model)
    cover.add_vehicles(cover.left_by_homed_vehicles())
    return cover.home


def choices_of_homes(model: Model) -> Iterator[Rows]:
    """A few ways to give a home to every vehicle of use, with the spare ones shared by demand."""
    rng = np.random.default_rng(0)
    for attempt in range(_ATTEMPTS if (model.fleet.home == ANY_DEPOT).any() else 1):
        cover = _Cover(model)
        if attempt:
            cover.order = rng.permutation(cover.order)
        cover.add_vehicles(cover.left_by_homed_vehicles())
        while cover.add_vehicles(cover.demand.copy()):
            pass
        yield cover.home


class _Cover:
    """Sets vehicles against demands. The sites that the fewest vehicles can serve go first."""

    def __init__(self, model: Model) -> None:
        self.model, self.fleet, self.access = model, model.fleet, round_trips(model)
        self.home, self.least = model.fleet.home.copy(), model.demands.least_part / LOAD_ROUNDING
        # A site that needs nothing still needs a visit.
        self.demand = model.demands.amount.clip(1e-9 * min(1, model.fleet.capacity.min()))
        self.demand[: model.depots] = 0
        choices, self.reach = np.zeros(model.places), np.zeros(model.fleet.size)
        for group in model.fleet.identical_groups():
            served = self._served(group[0])
            choices += len(group) * served
            self.reach[group] = served.sum()
        self.order = np.argsort(choices, kind="stable")

    def left_by_homed_vehicles(self) -> Floats:
        left, homed = self.demand.copy(), np.flatnonzero(self.home != ANY_DEPOT)
        for vehicle in homed[np.argsort(self.reach[homed], kind="stable")].tolist():
            self._deliver(vehicle, left)
        return left

    def add_vehicles(self, left: Floats) -> bool:
        """Give out homes until no vehicle could take what is `left`. Say if any got one."""
        before = self.home.copy()
        for site in self.order.tolist():
            while left[site] > 0 and len(able := self._free_for(site)):
                # One that can go to few other sites will be missed least.
                vehicle = int(able[self.reach[able].argmin()])
                way_in = self.model.step_of(vehicle)[: self.model.depots, site]
                has_way = self.access.table[self.fleet.matrix[vehicle], :ANY_DEPOT, site]
                self.home[vehicle] = np.where(has_way, way_in, np.inf).argmin()
                self._deliver(vehicle, left)
        return bool((self.home != before).any())

    def _free_for(self, site: int) -> Rows:
        able = self.access.to(self.fleet, site) & (self.least[site] <= self.fleet.capacity)
        return np.flatnonzero(able & (self.home == ANY_DEPOT))

    def _served(self, vehicle: int) -> Flags:
        has_way = self.access.table[self.fleet.matrix[vehicle], self.home[vehicle]]
        return np.asarray(has_way & (self.least <= self.fleet.capacity[vehicle]))

    def _deliver(self, vehicle: int, left: Floats) -> None:
        """Take what a vehicle can deliver off what is `left`."""
        sites = self.order[self._served(vehicle)[self.order]]
        room = np.inf if self.model.may_reload else self.fleet.capacity[vehicle]
        left[sites] = (np.cumsum(left[sites]) - room).clip(0, left[sites])
