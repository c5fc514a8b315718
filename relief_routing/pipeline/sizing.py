"""The answer to "how many vehicles do we need?", on real roads."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from relief_routing.algorithms.budget import default_time_limit
from relief_routing.algorithms.sizing import Trial, try_sizes
from relief_routing.errors import InputError, SearchInterrupted
from relief_routing.ingest.inputs.places import Places
from relief_routing.ingest.tables.sources import Source
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import build_fleet
from relief_routing.pipeline.locations import locate, read_places
from relief_routing.pipeline.problem import PlanProblem, build_problem
from relief_routing.pipeline.solving import solve_with
from relief_routing.pipeline.tables import build_plan
from relief_routing.result import FleetSizing
from relief_routing.support.durations import Duration, parse_duration
from relief_routing.vehicle import MOST_VEHICLES


def size_fleet(
    sites: Source, depots: Source, *, finish_within: Duration, **options: Any
) -> FleetSizing:
    """Find the fewest vehicles that finish in time. Travel times are computed once.

    The options are those of `plan`, except ``method``. A count in ``vehicles`` is the most to try.
    From a list of vehicles, or a ``fleet`` table, the first so many are taken. ``time_limit`` is
    for each size tried.

    Raises
    ------
    InputError
        If no fleet can finish in time; `NoPlanFoundError` if that is not proven.
    """
    limit = parse_duration(finish_within, "--finish-within")
    settings = Settings(**options)
    if limit == 0 or settings.method != "best":
        raise InputError("Sizing a fleet takes a --finish-within above 0, and no other --method.")
    site_places, depot_places = read_places(sites, depots, settings)
    if settings.vehicles is None and settings.fleet is None:
        settings = settings.replace(vehicles=_one_for_each_load(site_places, settings))
    fleet = build_fleet(site_places, depot_places, settings)
    built = build_problem(locate(site_places, depot_places, settings), fleet, settings)
    if settings.time_limit is None and settings.iterations is None:
        settings = settings.replace(time_limit=math.ceil(default_time_limit(built.problem) / 2))
    try:
        trials = try_sizes(built.problem, limit, partial(solve_with, settings))
    except SearchInterrupted:
        raise KeyboardInterrupt from None
    return _result(replace(built, settings=settings), trials, limit)


def _one_for_each_load(sites: Places, settings: Settings) -> int:
    """More vehicles than this can't help."""
    loads = np.ceil(sites.table["demand"].fillna(0) / (settings.capacity or math.inf))
    return int(min(MOST_VEHICLES, np.maximum(loads, 1).sum()))


def _result(built: PlanProblem, trials: list[Trial], limit: float) -> FleetSizing:
    enough = next(trial for trial in trials if trial.makespan <= limit)
    assert enough.solution is not None
    too_few = [trial.vehicles for trial in trials if trial.lower_bound > limit]
    table = pd.DataFrame(
        {
            "vehicles": trial.vehicles,
            "makespan_s": trial.makespan,
            "lower_bound_s": trial.lower_bound,
            "lateness_s": trial.solution.lateness if trial.solution else math.inf,
            "in_time": trial.makespan <= limit,
        }
        for trial in trials
    )
    chosen = replace(built, vehicles=built.vehicles[: enough.vehicles])
    return FleetSizing(
        finish_within=limit,
        fewest_found=enough.vehicles,
        fewest_possible=max(too_few, default=0) + 1,
        table=table.replace(math.inf, math.nan),
        plan=build_plan(chosen, enough.solution),
    )
