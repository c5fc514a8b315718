"""The pipeline: places and roads in, a plan out."""

from relief_routing.errors import SearchInterrupted
from relief_routing.ingest.tables.sources import Source
from relief_routing.messages import Wording
from relief_routing.options.declared import Settings
from relief_routing.pipeline.locations import read_places
from relief_routing.pipeline.problem import prepare_problem
from relief_routing.pipeline.solving import PLANNING, solve_with
from relief_routing.pipeline.tables import build_plan
from relief_routing.progress import report
from relief_routing.result import Plan


def make_plan(sites: Source, depots: Source, settings: Settings, wording: Wording) -> Plan:
    """The work of `relief_routing.plan`. `wording` is for the plan's warnings and reasons."""
    site_places, depot_places = read_places(sites, depots, settings)
    built = prepare_problem(site_places, depot_places, settings)
    report(PLANNING)
    try:
        solution = solve_with(settings, built.problem)
    except SearchInterrupted as interrupt:
        raise SearchInterrupted(build_plan(built, interrupt.best, wording)) from None
    return build_plan(built, solution, wording)
