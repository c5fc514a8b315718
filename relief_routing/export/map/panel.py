"""What the panel beside the map says: the result, the timeline and what needs attention."""

from typing import Any

from relief_routing.export import wording
from relief_routing.export.drawing.chart import round_minutes
from relief_routing.export.itinerary import Itinerary, depot_places, site_places
from relief_routing.export.served import ServedCurve, served_curve
from relief_routing.plan_data import PlanData

_MOST_TICKS = 4
_MOST_STEPS = 250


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
    into_day_min = plan.start.hour * 60 + plan.start.minute if plan.start else 0
    minutes = range(-into_day_min % step_min, int(span_s / 60) + 1, step_min)
    return [(minute * 60, _tick_label(plan, minute, step_min)) for minute in minutes]


def _tick_label(plan: PlanData, minute: int, step_min: int) -> str:
    if plan.start and step_min < 1440:
        return wording.moment(minute * 60, plan.start).partition(",")[0]
    if plan.start:
        return wording.moment(minute * 60, plan.start).rpartition(", ")[2]
    return f"{minute / 60:g} h" if step_min >= 30 else f"{minute} min"
