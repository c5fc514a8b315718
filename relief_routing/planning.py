"""The pipeline: places and roads in, a plan out."""

import logging
import math
from collections.abc import Iterable
from typing import Any

from relief_routing.algorithms.approximation.approximate import approximate
from relief_routing.algorithms.budget import limits
from relief_routing.algorithms.problem import Vehicle
from relief_routing.algorithms.solve import solve
from relief_routing.errors import SearchInterrupted
from relief_routing.ingest.places.sources import Source
from relief_routing.ingest.roads.options import RoadSource
from relief_routing.pipeline.fleet import named_vehicles
from relief_routing.pipeline.scenario import Scenario, pose
from relief_routing.pipeline.settings import settings_from
from relief_routing.pipeline.survey import read_places, survey_roads
from relief_routing.pipeline.tables import build_plan
from relief_routing.plan import Plan


def plan(
    sites: Source,
    depots: Source,
    *,
    roads: "RoadSource | None" = None,
    vehicles: int | Iterable[Vehicle] | None = None,
    capacity: float | None = None,
    **options: Any,
) -> Plan:
    """Plan who drives where, so that the last site is served as early as possible.

    Parameters
    ----------
    sites, depots
        Paths of tables or GIS files, DataFrames or GeoDataFrames.
    roads
        A road file, an OSMnx graph or the result of `load_roads`. Without it, and without
        ``place``, the roads around the sites are downloaded.
    vehicles
        A count of like vehicles, or a list of `Vehicle`. Or give a table as ``fleet``.
    capacity
        What a trip carries: a number of sites, or an amount if the sites have a demand column.
    **options
        The other options of ``relief-routing plan``, with underscores: ``closures``,
        ``service_time``, ``return_to_depot``, ``start``, ``time_limit``, ``seed`` and so on.
        ``--single-trip`` is ``multi_trip=False``. A duration is seconds, or a text like "10min".

    Raises
    ------
    InputError
        If an input or an option can't be used. A site that can't be served is no error: it is in
        the plan's `unserved`.
    ServiceError
        If a download or the online geocoder fails.
    SearchInterrupted
        On Ctrl-C during the search. Its `best` is the best plan so far.
    """
    settings = settings_from({"roads": roads, "vehicles": vehicles, "capacity": capacity} | options)
    site_places, depot_places = read_places(sites, depots, settings)
    warnings: list[str] = []
    fleet = named_vehicles(settings, depot_places, warnings)
    survey = survey_roads(site_places, depot_places, settings)
    return _solved(pose(survey, fleet, settings, warnings))


def _solved(scenario: Scenario) -> Plan:
    settings, problem = scenario.settings, scenario.problem
    logging.getLogger(__name__).info("Planning the routes")
    if settings.method == "approximation":
        return build_plan(scenario, approximate(problem), None)
    seconds, _ = limits(settings.time_limit, settings.iterations, problem)
    limit = seconds if seconds < math.inf else None
    try:
        solution = solve(
            problem,
            time_limit=limit,
            iterations=settings.iterations,
            seed=settings.seed,
            workers=settings.workers,
        )
    except SearchInterrupted as interrupt:
        raise SearchInterrupted(build_plan(scenario, interrupt.best, limit)) from None
    return build_plan(scenario, solution, limit)
