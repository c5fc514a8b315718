"""Fit the paper's routes, which assume identical vehicles and loads, to the real ones."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from relief_routing.algorithms.approximation.paths import is_homogeneous
from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.demands import MOST_EXTRA_VISITS, part_that_fits
from relief_routing.algorithms.model import Model, Path, Route, Stop
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING


def fit_to_fleet(model: Model, paths: list[Path]) -> list[Route]:
    """Return a route for each vehicle that keeps to its capacity and its home depot.

    Paths that already fit are left as they are. Otherwise each goes to a suitable vehicle, and the
    demands that don't fit go to whichever vehicles are done with them soonest. If that fails too,
    the demands are divided as in `Model.packing`.
    """
    if is_homogeneous(model) and len(paths) <= model.fleet.size:
        return [*map(model.route_along, paths), *([] for _ in range(model.fleet.size - len(paths)))]
    tours = [[place for place in path if place >= model.depots] for path in paths]
    vehicle_of, demand = _match(model, tours), model.demands.amount.tolist()
    builder = _RouteBuilder(model)
    left_over = [
        site
        for index, tour in enumerate(tours)
        for site in tour
        if not (index in vehicle_of and builder.append(vehicle_of[index], site, demand[site]))
    ]
    left_over.sort(key=lambda site: -demand[site])
    if all(map(builder.deliver, left_over)):
        return builder.routes
    assert model.packing is not None, "with reloads, the largest vehicle can take any site"
    builder = _RouteBuilder(model)
    order = {site: rank for rank, site in enumerate(site for tour in tours for site in tour)}
    for site, amount, vehicle in sorted(model.packing, key=lambda part: order[part.site]):
        builder.append(vehicle, site, amount)
    return builder.routes


def _first_steps(model: Model, site: int) -> Floats:
    """Each vehicle's time from its depot until a first visit is done."""
    from_depots = model.step[: model.depots, site]
    home = model.fleet.home
    return np.where(home == ANY_DEPOT, from_depots.min(), from_depots[home])


def _match(model: Model, tours: list[Path]) -> dict[int, int]:
    """Assign tours to vehicles that are near and large enough. Return the vehicle by tour.

    If there are too few vehicles, the tours with the most sites are preferred.
    """
    typical_step = np.median(model.step[: model.depots, model.depots : model.places].min(axis=0))
    cost = np.empty((len(tours), model.fleet.size))
    for index, tour in enumerate(tours):
        amounts = model.demands.amount[tour]
        needed = np.sort(amounts) if model.may_reload else np.cumsum(amounts)
        taken = np.searchsorted(needed, model.fleet.capacity * LOAD_ROUNDING, side="right")
        cost[index] = model.fleet.available + _first_steps(model, tour[0]) - taken * typical_step
    paired_tours, vehicles = linear_sum_assignment(cost)
    return dict(zip(paired_tours.tolist(), vehicles.tolist(), strict=True))


class _RouteBuilder:
    """Routes that grow at their ends, with a reload wherever the load runs out."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.routes: list[Route] = [[] for _ in range(model.fleet.size)]
        self.full = model.fleet.capacity * LOAD_ROUNDING
        self.load = np.zeros(model.fleet.size)
        self.finish = model.fleet.available.copy()
        self.last: Rows = np.full(model.fleet.size, -1)  # each vehicle's latest site
        self.spare_visits = MOST_EXTRA_VISITS

    def deliver(self, site: int) -> bool:
        """Give a site's demand, in parts if it may be split, to the vehicles that are done soonest.

        Return False if no vehicle has room for what is left.
        """
        demands, model = self.model.demands, self.model
        left, least = float(demands.amount[site]), float(demands.least_part[site])
        first_steps = _first_steps(model, site)
        by_reload = (model.step[:, : model.depots] + model.step[: model.depots, site]).min(axis=1)
        while True:
            room = model.fleet.capacity - (0 if model.may_reload else self.load)
            # Small vehicles would make more visits than the search has room for.
            wanted = least if self.spare_visits > 0 else min(left, room.max())
            is_there = self.last == site
            reloads = is_there | (self.load + np.minimum(left, room) > self.full)
            steps = np.where(reloads, by_reload[self.last], model.step[self.last, site])
            finish = self.finish + np.where(self.last < 0, first_steps, steps)
            able = (room * LOAD_ROUNDING >= wanted) & (model.may_reload | ~is_there)
            vehicle = int(np.where(able, finish, np.inf).argmin())
            part = part_that_fits(left, float(room[vehicle]), least)
            if not (able[vehicle] and (part or not left) and self.append(vehicle, site, part)):
                return False
            if part == left:
                return True
            left -= part
            self.spare_visits -= room[vehicle] < model.fleet.capacity.max()

    def append(self, vehicle: int, site: int, amount: float) -> bool:
        """Add a visit if the vehicle can take it, and say whether it could."""
        model, route, last = self.model, self.routes[vehicle], int(self.last[vehicle])
        is_full = self.load[vehicle] + amount > self.full[vehicle] or last == site
        if amount > self.full[vehicle] or (is_full and not model.may_reload):
            return False
        if not route:
            last = min(model.starts(vehicle), key=lambda depot: model.step[depot, site])
            route.append(Stop(last))
        elif is_full:
            route.append(Stop(model.best_reload(last, site)))
            self.finish[vehicle] += model.step[last, route[-1].place]
            self.load[vehicle], last = 0, route[-1].place
        self.finish[vehicle] += model.step[last, site]
        self.load[vehicle] += amount
        self.last[vehicle] = site
        route.append(Stop(site, amount))
        return True
