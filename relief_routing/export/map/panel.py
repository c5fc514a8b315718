"""What the panel beside the map says: the result, the timeline and what needs attention."""

from datetime import datetime, time, timedelta
from typing import Any

from relief_routing.export import wording
from relief_routing.export.drawing.chart import round_minutes
from relief_routing.export.itinerary import Itinerary, depot_places, idle_names, site_places
from relief_routing.export.served import ServedCurve, served_curve
from relief_routing.plan_data import PlanData
from relief_routing.support.clock import clock_at, seconds_after

_MOST_TICKS = 4
_MOST_STEPS = 250
_DAY_MIN = 24 * 60


def panel(plan: PlanData, vehicles: list[Itinerary]) -> dict[str, Any]:
    """The values for page/body.html. Places have the same numbers as in `map_features`."""
    sites = list(enumerate(site_places(plan)))
    depots = list(enumerate(depot_places(plan), len(sites)))
    span_s = max([plan.makespan, 1, *plan.routes["finish_s"]])
    served = served_curve(plan)
    last_visits = [(index, site) for index, site in sites if site.visit == site.visits]
    return {
        "plan": plan,
        "result": wording.result(plan),
        "vehicles": vehicles,
        "idle": idle_names(plan),
        "span_s": span_s,
        "ticks": _ticks(plan, span_s),
        "served": served,
        "served_text": wording.served(served, plan.start),
        "served_steps": _steps(served, span_s),
        "unserved": [(index, site) for index, site in sites if site.row["status"] == "unserved"],
        "late": [(index, site) for index, site in last_visits if site.row["late_s"]],
        "unusable": [(index, depot) for index, depot in depots if depot.row["status"] != "open"],
        "reloads": any(len(vehicle.trips) > 1 for vehicle in vehicles),
        "shut": bool((plan.closures["speed_factor"] == 0).any()),
        "slowed": bool((plan.closures["speed_factor"] > 0).any()),
    }


def _steps(curve: ServedCurve, span_s: float) -> list[tuple[float, float]]:
    """The curve's corners. Of those too close in time to tell apart, the last stands for all."""
    corners = zip(curve.seconds, curve.shares, strict=True)
    return list({round(_MOST_STEPS * corner[0] / span_s): corner for corner in corners}.values())


def _ticks(plan: PlanData, span_s: float) -> list[tuple[float, str]]:
    """Round times along the timeline, as seconds and a short label."""
    step_min = round_minutes(span_s / 60 / _MOST_TICKS)
    if plan.start:
        return _clock_ticks(plan.start, span_s, step_min)
    return [
        (minute * 60, f"{minute / 60:g} h" if step_min >= 30 else f"{minute} min")
        for minute in range(0, int(span_s / 60) + 1, step_min)
    ]


def _clock_ticks(start: datetime, span_s: float, step_min: int) -> list[tuple[float, str]]:
    """The ticks are round on the clock, so they are unevenly spaced where the clocks change."""
    midnight = datetime.combine(start.date(), time.min)
    minutes = range(0, int(span_s / 60) + 2 * _DAY_MIN, step_min)
    clocks = (midnight + timedelta(minutes=minute) for minute in minutes)
    ticks = {seconds_after(start, clock.date(), clock.time()) for clock in clocks}
    form = "%H:%M" if step_min < _DAY_MIN else "%d %b"
    return [(s, clock_at(start, s).strftime(form)) for s in sorted(ticks) if 0 <= s <= span_s]
