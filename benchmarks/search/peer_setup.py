"""What the peers share: none has open routes from any depot, so all get one more row for that.

The extra row is the last. Leaving it is leaving the best depot, and reaching it takes no time.
"""

import numpy as np
from cases import Case, Routes

import relief_routing as rr


def with_any_depot(case: Case) -> np.ndarray:
    travel = np.pad(case.travel, (0, 1))
    travel[-1, :-1] = case.travel[: case.depots].min(axis=0)
    return travel


def with_start_depots(case: Case, stop_lists: Routes) -> Routes:
    """Put the best depot before each list of stops, and drop depots at its ends."""
    routes = []
    for stops in stop_lists:
        sites = [position for position, row in enumerate(stops) if row >= case.depots]
        if sites:
            kept = stops[sites[0] : sites[-1] + 1]
            routes.append([int(case.travel[: case.depots, kept[0]].argmin()), *kept])
    return routes


def warm_start(case: Case) -> Routes:
    """The plan that our own search starts from."""
    routes = rr.solve(case.problem(), iterations=0).routes
    return [route for route in routes if len(route) > 1]
