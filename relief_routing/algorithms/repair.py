"""Fit the paper's routes, which assume identical vehicles and loads, to the real ones."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from relief_routing.algorithms.approximation.paths import is_homogeneous
from relief_routing.algorithms.arrays import Floats, Rows
from relief_routing.algorithms.model import Model, Route
from relief_routing.algorithms.problem import ANY_DEPOT, LOAD_ROUNDING


def fit_to_fleet(model: Model, routes: list[Route]) -> list[Route]:
    """Return a route for each vehicle that keeps to its capacity and its home depot.

    Routes that already fit are left as they are. Otherwise each goes to a suitable vehicle, and the
    visits that don't fit go to whichever vehicle is done with them soonest. If that fails too, the
    visits are divided as in `Model.packing`.
    """
    if is_homogeneous(model) and len(routes) <= model.fleet.size:
        return routes + [[] for _ in range(model.fleet.size - len(routes))]
    tours = [[place for place in route if place >= model.depots] for route in routes]
    vehicle_of = _match(model, tours)
    builder = _RouteBuilder(model)
    left_over = [
        visit
        for index, tour in enumerate(tours)
        for visit in tour
        if not (index in vehicle_of and builder.append(vehicle_of[index], visit))
    ]
    left_over.sort(key=lambda visit: -model.amount[visit])
    if all(builder.append(builder.earliest_for(visit), visit) for visit in left_over):
        return builder.routes
    assert model.packing is not None, "with reloads, the largest vehicle can take any visit"
    builder = _RouteBuilder(model)
    for visit in (visit for tour in tours for visit in tour):
        builder.append(int(model.packing[visit - model.depots]), visit)
    return builder.routes


def _first_steps(model: Model, visit: int) -> Floats:
    """Each vehicle's time from its depot until a first visit is done."""
    from_depots = model.step[: model.depots, visit]
    home = model.fleet.home
    return np.where(home == ANY_DEPOT, from_depots.min(), from_depots[home])


def _match(model: Model, tours: list[Route]) -> dict[int, int]:
    """Assign tours to vehicles that are near and large enough. Return the vehicle by tour.

    If there are too few vehicles, the tours with the most visits are preferred.
    """
    typical_step = np.median(model.step[: model.depots, model.depots : model.places].min(axis=0))
    cost = np.empty((len(tours), model.fleet.size))
    for index, tour in enumerate(tours):
        amounts = model.amount[tour]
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
        self.last: Rows = np.full(model.fleet.size, -1)

    def _room(self) -> Floats:
        """The largest amount that each vehicle can still take on one more visit."""
        return self.full if self.model.may_reload else self.full - self.load

    def earliest_for(self, visit: int) -> int:
        """The vehicle that would be done soonest with this visit, of those with room if any."""
        model = self.model
        steps = np.where(self.last < 0, _first_steps(model, visit), model.step[self.last, visit])
        fits = self._room() >= model.amount[visit]
        return int(np.where(fits, self.finish + steps, np.inf).argmin())

    def append(self, vehicle: int, visit: int) -> bool:
        """Add the visit if the vehicle can take it, and say whether it could."""
        model, route = self.model, self.routes[vehicle]
        if self._room()[vehicle] < model.amount[visit]:
            return False
        if not route:
            route.append(min(model.starts(vehicle), key=lambda depot: model.step[depot, visit]))
        elif model.may_reload and self.load[vehicle] + model.amount[visit] > self.full[vehicle]:
            route.append(model.best_reload(route[-1], visit))
            self.finish[vehicle] += model.step[route[-2], route[-1]]
            self.load[vehicle] = 0
        self.finish[vehicle] += model.step[route[-1], visit]
        self.load[vehicle] += model.amount[visit]
        self.last[vehicle] = visit
        route.append(visit)
        return True
