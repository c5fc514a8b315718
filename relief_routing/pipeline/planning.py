"""The pipeline: places and roads in, a plan out."""

import logging
from collections.abc import Iterable
from typing import Any

from relief_routing.errors import SearchInterrupted
from relief_routing.ingest.roads.load import RoadSource
from relief_routing.ingest.tables.sources import Source
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import build_fleet
from relief_routing.pipeline.locations import locate, read_places
from relief_routing.pipeline.problem import build_problem
from relief_routing.pipeline.solving import solve_with
from relief_routing.pipeline.tables import build_plan
from relief_routing.result import Plan
from relief_routing.vehicle import Vehicle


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
    settings = Settings(**{"roads": roads, "vehicles": vehicles, "capacity": capacity} | options)
    site_places, depot_places = read_places(sites, depots, settings)
    fleet = build_fleet(site_places, depot_places, settings)
    built = build_problem(locate(site_places, depot_places, settings), fleet, settings)
    logging.getLogger(__name__).info("Planning the routes")
    try:
        solution = solve_with(settings, built.problem)
    except SearchInterrupted as interrupt:
        raise SearchInterrupted(build_plan(built, interrupt.best)) from None
    return build_plan(built, solution)
