"""Finish time against fleet size, as a table and a chart."""

import math
from pathlib import Path

import pandas as pd

from relief_routing.errors import InputError
from relief_routing.export.drawing.chart import Point, Series, time_chart
from relief_routing.export.drawing.colours import PALETTE, LineStyle
from relief_routing.messages import Message
from relief_routing.phrases import counted, format_duration
from relief_routing.support.files import replacing

TABLE, CHART = "fleet-sizes.csv", "fleet-sizes.svg"
_PLANS = LineStyle(PALETTE[0], ())
_BOUNDS = LineStyle("#777777", (2.0, 1.6))
_LIMIT = LineStyle(PALETTE[1], ())


def save_fleet_sizes(table: pd.DataFrame, limit: float, folder: Path) -> list[Path]:
    """Write the table and the chart, or neither, and return their paths.

    `table` is `FleetSizing.table`, and `limit` is the time allowed, in seconds.
    """
    try:
        with replacing(folder / TABLE) as csv, replacing(folder / CHART) as svg:
            table.round(1).to_csv(csv, index=False)
            svg.write_text(_chart(table, limit), encoding="utf-8")
    except OSError as error:
        raise InputError(
            Message(
                "fleet_sizes_not_written",
                "Could not write {files:list} in {folder}: {cause}. Close them if they are open, "
                "or choose another {@out}.",
                files=[TABLE, CHART],
                folder=folder,
                cause=error.strerror,
            )
        ) from error
    return [folder / TABLE, folder / CHART]


def _chart(table: pd.DataFrame, limit: float) -> str:
    sizes = table.to_dict("records")
    plans = [
        Point(
            size["vehicles"],
            size["makespan_s"],
            f"{counted(size['vehicles'], 'vehicle')}: {format_duration(size['makespan_s'])}",
            hollow=not size["in_time"],
            note=f"{size['sites_late']} late" if size["sites_late"] else "",
        )
        for size in sizes
        if not math.isnan(size["makespan_s"])
    ]
    latest = max(limit, table["makespan_s"].max())
    bounds = [
        Point(s["vehicles"], s["lower_bound_s"]) for s in sizes if s["lower_bound_s"] <= latest
    ]
    fewest = min(int(point.x) for point in plans if not point.hollow)
    also = " and keep every possible deadline" if table["sites_late"].any() else ""
    return time_chart(
        f"{counted(fewest, 'vehicle')} can finish within {format_duration(limit)}{also}",
        "Vehicles",
        [
            Series("Best plan found", _PLANS, plans),
            Series("No plan can end before", _BOUNDS, bounds),
            Series("Time allowed", _LIMIT, [Point(size["vehicles"], limit) for size in sizes]),
        ],
    )
