"""Fit the paper's routes, which assume identical vehicles and loads, to the real ones."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from relief_routing.algorithms.approximation.paths import is_homogeneous
from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.demands import MOST_EXTRA_VISITS, part_that_fits
from relief_routing.algorithms.homes import choices_of_homes, needed_homes, round_trips
from relief_routing.algorithms.model import Feature, Model, Path, Route, Stop
from relief_routing.algorithms.packing import Part, pack_by_zone
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING


def fit_to_fleet(model: Model, paths: list[Path]) -> list[Route]:
    """Return a route for each vehicle that keeps to its capacity and its home depot.

    Paths that already fit are left as they are. Otherwise each goes to a suitable vehicle, and the
    demands that don't fit go to whichever vehicles are done with them soonest. If that fails too,
    the demands are divided as in `Model.packing`. A route may still have a leg with no way.
    """
    if is_homogeneous(model) and len(paths) <= model.fleet.size:
        return [*map(model.route_along, paths), *([] for _ in range(model.fleet.size - len(paths)))]
    tours = [[place for place in path if place >= model.depots] for path in paths]
    homes = needed_homes(model) if _has_own_roads(model) else model.fleet.home
    routes = _along_tours(_RouteBuilder(model, homes), tours)
    if routes and (model.may_reload or not _has_own_roads(model) or model.keeps_to_ways(routes)):
        return routes
    homes, packing = _packing(model)
    builder = _RouteBuilder(model, homes)
    order = {site: rank for rank, site in enumerate(site for tour in tours for site in tour)}
    for site, amount, vehicle in sorted(packing, key=lambda part: order[part.site]):
        builder.append(vehicle, site, amount)
    return builder.routes


def _has_own_roads(model: Model) -> bool:
    """Whether the paper's tours may lead a vehicle where it can't go."""
    return Feature.OWN_MATRICES in model.features or not model.access.table.all()


def _packing(model: Model) -> tuple[Rows, list[Part]]:
    """Homes and loads for single trips. If it can, it keeps each vehicle to one side of a river."""
    assert model.packing is not None, "with reloads, some vehicle can take any site"
    for homes in choices_of_homes(model) if _has_own_roads(model) else ():
        fleet = model.fleet._replace(home=homes)
        zones = round_trips(model).zones(fleet, np.arange(model.depots, model.places))
        if packing := pack_by_zone(model.demands, fleet, zones):
            return homes, packing
    return model.fleet.home, model.packing


def _along_tours(builder: "_RouteBuilder", tours: list[Path]) -> list[Route] | None:
    """Routes that follow the tours as far as they can. None if there is no room for the rest."""
    vehicle_of, demand = _match(builder.model, tours), builder.model.demands.amount.tolist()
    left_over = [
        site
        for index, tour in enumerate(tours)
        for site in tour
        if (vehicle := vehicle_of.get(index)) is None
        or not (builder.suits(vehicle, site) and builder.append(vehicle, site, demand[site]))
    ]
    left_over.sort(key=lambda site: -demand[site])
    return builder.routes if all(map(builder.deliver, left_over)) else None


def _first_steps(model: Model, site: int) -> Floats:
    """Each vehicle's time from its depot until a first visit is done."""
    from_depots = model.steps[:, : model.depots, site]
    home, matrix = model.fleet.home, model.fleet.matrix
    return np.where(home == ANY_DEPOT, from_depots.min(axis=1)[matrix], from_depots[matrix, home])


def _match(model: Model, tours: list[Path]) -> dict[int, int]:
    """Assign tours to vehicles that are near and large enough. Return the vehicle by tour.

    If there are too few vehicles, the tours with the most sites are preferred.
    """
    typical_step = np.median(
        model.steps[:, : model.depots, model.depots : model.places].min((0, 1))
    )
    cost = np.empty((len(tours), model.fleet.size))
    for index, tour in enumerate(tours):
        amounts = model.demands.amount[tour]
        needed = np.sort(amounts) if model.may_reload else np.cumsum(amounts)
        taken = np.searchsorted(needed, model.fleet.capacity * LOAD_ROUNDING, side="right")
        cost[index] = model.fleet.available + _first_steps(model, tour[0]) - taken * typical_step
    paired_tours, vehicles = linear_sum_assignment(cost)
    return dict(zip(paired_tours.tolist(), vehicles.tolist(), strict=True))


class _RouteBuilder:
    """Routes that grow at their ends, with a reload wherever the load runs out.

    Where vehicles have their own roads, a site goes to one that has a round trip to it from its
    start, if any such has room. The `homes` may fix more starts than the model does.
    """

    def __init__(self, model: Model, homes: Rows) -> None:
        self.model = replace(model, fleet=model.fleet._replace(home=homes))
        self.start = homes.copy()
        self.round_trips = (round_trips(model) if _has_own_roads(model) else model.access).table
        self.can_reach = partial(model.access.to, model.fleet)
        self.routes: list[Route] = [[] for _ in range(model.fleet.size)]
        self.full = model.fleet.capacity * LOAD_ROUNDING
        self.load = np.zeros(model.fleet.size)
        self.finish = model.fleet.available.copy()
        self.last: Rows = np.full(model.fleet.size, -1)  # each vehicle's latest site
        self.spare_visits = MOST_EXTRA_VISITS

    def suits(self, vehicle: int, site: int) -> bool:
        return bool(self.round_trips[self.model.fleet.matrix[vehicle], self.start[vehicle], site])

    def deliver(self, site: int) -> bool:
        """Give a site's demand, in parts if it may be split, to the vehicles that are done soonest.

        Return False if no vehicle has room for what is left.
        """
        demands, model = self.model.demands, self.model
        left, least = float(demands.amount[site]), float(demands.least_part[site])
        first_steps = _first_steps(model, site)
        steps_in, matrix = model.steps[:, :, site], model.fleet.matrix
        by_reload = (model.steps[:, :, : model.depots] + steps_in[:, None, : model.depots]).min(2)
        can_reach = self.can_reach(site)
        while True:
            room = model.fleet.capacity - (0 if model.may_reload else self.load)
            able = can_reach & (room * LOAD_ROUNDING >= least)
            if (suited := able & self.round_trips[matrix, self.start, site]).any():
                able = suited
            # Small vehicles would make more visits than the search has room for.
            wanted = least if self.spare_visits > 0 else min(left, room.max(where=able, initial=0))
            is_there = self.last == site
            reloads = is_there | (self.load + np.minimum(left, room) > self.full)
            steps = np.where(reloads, by_reload[matrix, self.last], steps_in[matrix, self.last])
            finish = self.finish + np.where(self.last < 0, first_steps, steps)
            able &= (room * LOAD_ROUNDING >= wanted) & (model.may_reload | ~is_there)
            vehicle = int(np.where(able, finish, np.inf).argmin())
            part = part_that_fits(left, float(room[vehicle]), least)
            if not (able[vehicle] and (part or not left) and self.append(vehicle, site, part)):
                return False
            if part == left:
                return True
            left -= part
            self.spare_visits -= room[vehicle] < demands.largest_load[site]

    def append(self, vehicle: int, site: int, amount: float) -> bool:
        """Add a visit if the vehicle can take it, and say whether it could."""
        model, route, last = self.model, self.routes[vehicle], int(self.last[vehicle])
        is_full = self.load[vehicle] + amount > self.full[vehicle] or last == site
        if amount > self.full[vehicle] or (is_full and not model.may_reload):
            return False
        step = model.step_of(vehicle)
        if not route:
            suited = self.round_trips[model.fleet.matrix[vehicle], :, site]
            last = min(model.starts(vehicle), key=lambda at: (not suited[at], step[at, site]))
            route.append(Stop(last))
            self.start[vehicle] = last
        elif is_full:
            route.append(Stop(model.best_reload(last, site, step)))
            self.finish[vehicle] += step[last, route[-1].place]
            self.load[vehicle], last = 0, route[-1].place
        self.finish[vehicle] += step[last, site]
        self.load[vehicle] += amount
        self.last[vehicle] = site
        route.append(Stop(site, amount))
        return True
