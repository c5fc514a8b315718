"""The answer to "how many vehicles do we need?", on real roads."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from relief_routing.algorithms.budget import cores, default_time_limit, limits
from relief_routing.algorithms.sizing import Effort, Sizes, try_sizes
from relief_routing.errors import InputError, SearchInterrupted
from relief_routing.ingest.inputs.places import Places
from relief_routing.ingest.tables.sources import Source
from relief_routing.messages import Message, OptionRef, Wording
from relief_routing.options.declared import Settings
from relief_routing.pipeline.locations import read_places
from relief_routing.pipeline.problem import PlanProblem, prepare_problem
from relief_routing.pipeline.tables import build_plan
from relief_routing.result import FleetSizing
from relief_routing.support.durations import Duration, parse_duration
from relief_routing.vehicle import MOST_VEHICLES


def find_fleet_size(
    sites: Source, depots: Source, finish_within: Duration, settings: Settings, wording: Wording
) -> FleetSizing:
    """The work of `relief_routing.size_fleet`. `wording` is for the plan's warnings and reasons."""
    limit = parse_duration(finish_within, OptionRef("finish_within"))
    if limit == 0 or settings.method != "best":
        raise InputError(
            Message(
                "bad_sizing_options",
                "Sizing a fleet takes a {@finish_within} above 0, and no other {@method}.",
                settled_by="finish_within" if limit == 0 else "method",
            )
        )
    site_places, depot_places = read_places(sites, depots, settings)
    if settings.vehicles is None and settings.fleet is None:
        settings = settings.replace(vehicles=_one_for_each_load(site_places, settings))
    built = prepare_problem(site_places, depot_places, settings)
    if settings.time_limit is None and settings.iterations is None:
        settings = settings.replace(time_limit=math.ceil(default_time_limit(built.problem) / 2))
    seconds, rounds = limits(settings.time_limit, settings.iterations, built.problem)
    workers = settings.workers or (cores() if settings.iterations is None else 1)
    try:
        sizes = try_sizes(built.problem, limit, Effort(seconds, rounds, settings.seed, workers))
    except SearchInterrupted:
        raise KeyboardInterrupt from None
    return _result(replace(built, settings=settings), sizes, limit, wording)


def _one_for_each_load(sites: Places, settings: Settings) -> int:
    """The most vehicles that can be of use: one for each site, or each load of a large site."""
    loads = np.ceil(sites.table["demand"].fillna(0) / (settings.capacity or math.inf))
    return int(min(MOST_VEHICLES, np.maximum(loads, 1).sum()))


def _result(built: PlanProblem, sizes: Sizes, limit: float, wording: Wording) -> FleetSizing:
    enough = sizes.enough
    assert enough.solution is not None
    table = pd.DataFrame(
        {
            "vehicles": trial.vehicles,
            "makespan_s": trial.makespan,
            "lower_bound_s": trial.lower_bound,
            "lateness_s": trial.solution.lateness if trial.solution else math.inf,
            "in_time": trial.in_time,
            "sites_late": len(trial.delays),
            "ruled_out": trial.ruled_out,
        }
        for trial in sizes.trials
    )
    chosen = replace(
        built,
        vehicles=built.vehicles[: enough.vehicles],
        warnings=(*built.warnings, *_excused_warning(built, sizes.excused)),
    )
    return FleetSizing(
        finish_within=limit,
        fewest_found=enough.vehicles,
        fewest_possible=sizes.fewest_possible,
        table=table.replace(math.inf, math.nan),
        plan=build_plan(chosen, enough.solution, wording),
    )


def _excused_warning(built: PlanProblem, excused: list[int]) -> Iterator[Message]:
    if excused:
        sites = built.locations.sites
        yield Message(
            "deadlines_beyond_reach",
            "{count} site(s) are late even if a vehicle drives straight there, the first being "
            "{first}. Their deadlines don't count towards the size of the fleet.",
            count=len(excused),
            first=sites.places.label(sites.usable[excused[0] - built.problem.depots]),
        )
