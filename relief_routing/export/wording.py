"""How the map, the sheets and the manifest word times, amounts and the plan's result."""

import math
from datetime import datetime
from typing import NamedTuple

from relief_routing.export.cells import Row
from relief_routing.export.served import ServedCurve
from relief_routing.phrases import format_duration
from relief_routing.plan_data import PlanData
from relief_routing.support.clock import clock_at

ROAD_CREDIT = "Road data © OpenStreetMap contributors"
_SERVED = {
    "people": ("the people", "are served"),
    "amount": ("the amount", "is delivered"),
    "sites": ("the sites", "are served"),
}


class Result(NamedTuple):
    """The plan in three phrases, as in "Last delivery ends after", "3 h 12 min", "Optimal"."""

    event: str
    finish: str
    certificate: str


def result(plan: PlanData) -> Result:
    """The headline of a plan: when it ends, and how far that can be from the best."""
    if not plan.sites_served:
        return Result("Nothing to drive", "No site is served", "")
    event = "Last vehicle is back" if plan.settings.get("return_to_depot") else "Last delivery ends"
    return Result(
        f"{event} {'at' if plan.start else 'after'}",
        moment(plan.makespan, plan.start),
        _certificate(plan),
    )


def _certificate(plan: PlanData) -> str:
    """What the lower bound proves. The gap is rounded up, so that it never claims too much."""
    if plan.lower_bound >= plan.makespan:
        return "This is optimal: no plan can end sooner."
    bound = moment(plan.lower_bound, plan.start, round_down=True)
    if plan.lower_bound <= 0:
        return f"No plan can end before {bound}."
    gap = math.ceil(round(1000 * (plan.makespan / plan.lower_bound - 1), 9)) / 10
    return f"No plan can end before {bound}, so this one is within {gap:g}% of the best."


def served(curve: ServedCurve, start: datetime | None) -> str:
    """When half and nine tenths are served, and how much is in the end if that is not all."""
    whole, verb = _SERVED[curve.measure]
    percent = math.floor(round(100 * curve.final_share, 6))
    if curve.half_s is None:
        return f"Only {percent}% of {whole} {verb}."
    by = "by" if start else "within"
    text = f"Half of {whole} {verb} {by} {moment(curve.half_s, start)}"
    if curve.nine_tenths_s is None:
        return f"{text}, but only {percent}% in the end."
    text += f", and nine tenths {by} {moment(curve.nine_tenths_s, start)}."
    return text if percent == 100 else f"{text} In the end, {percent}% {verb}."


def moment(seconds: float, start: datetime | None, *, round_down: bool = False) -> str:
    """Write a time that is given in seconds from the start of the plan.

    With a `start`, it is the time of day to the nearest minute, and has the date too after the
    first day. Without one, it is a duration. Pass `round_down` for a lower bound.
    """
    if start is None:
        return format_duration(seconds, round_down=round_down) if seconds else "0 min"
    clock = clock_at(start, seconds + (0 if round_down else 30))
    text = f"{clock:%H:%M}" if clock.date() == start.date() else f"{clock:%H:%M, %d %b}"
    # When the clocks go back, an hour comes twice.
    return f"{text} (new time)" if clock.fold else text


def vehicle_size(vehicle: Row) -> str:
    """What is known of a vehicle's size, as in "12 t, 3.6 m high". Older plans have none."""
    forms = {"weight_t": "{:g} t", "height_m": "{:g} m high", "width_m": "{:g} m wide"}
    parts = [form.format(vehicle[field]) for field, form in forms.items() if vehicle.get(field)]
    if (has_it := vehicle.get("four_wheel_drive")) is not None:
        parts.append("four-wheel drive" if has_it else "no four-wheel drive")
    return ", ".join(parts)


def amount(value: float) -> str:
    """Write an amount with no thousands mark, since many take a comma for a decimal mark."""
    return f"{value:.3f}".rstrip("0").rstrip(".") if value >= 1 else f"{value:.4g}"
