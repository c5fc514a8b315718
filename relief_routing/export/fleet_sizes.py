"""Finish time against fleet size, as a table and a chart."""

import math
from pathlib import Path

import pandas as pd

from relief_routing.errors import InputError
from relief_routing.export.templating import render
from relief_routing.storage import replacing

TABLE, CHART = "fleet-sizes.csv", "fleet-sizes.svg"
_LEFT, _RIGHT, _TOP, _BOTTOM = 100, 690, 80, 370
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)


def save_fleet_sizes(table: pd.DataFrame, limit: float, folder: Path) -> list[Path]:
    """Write both files, or neither."""
    try:
        with replacing(folder / TABLE) as csv, replacing(folder / CHART) as svg:
            table.round(1).to_csv(csv, index=False)
            svg.write_text(_chart(table, limit), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"Could not write {TABLE} and {CHART} in {folder}: {error.strerror}. Close them if "
            "they are open, or choose another --out."
        ) from error
    return [folder / TABLE, folder / CHART]


def _chart(table: pd.DataFrame, limit: float) -> str:
    latest = max(limit, table["makespan_s"].max())
    steps = (60 * minutes for minutes in _TICK_MINUTES if latest / (60 * minutes) <= 8)
    tick = next(steps, 86400 * math.ceil(latest / 8 / 86400))
    top = tick * math.ceil(latest / tick)
    first, last = table["vehicles"].min() - 0.5, table["vehicles"].max() + 0.5

    def x(vehicles: float) -> float:
        return round(float(_LEFT + (_RIGHT - _LEFT) * (vehicles - first) / (last - first)), 1)

    def y(seconds: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * seconds / top, 1)

    def points(column: str) -> list[dict[str, float]]:
        known = table[table[column] <= top]
        return [
            {"x": x(vehicles), "y": y(seconds), "vehicles": vehicles, "seconds": seconds}
            for vehicles, seconds in zip(known["vehicles"], known[column], strict=True)
        ]

    every = math.ceil((last - first) / 20)
    return render(
        "templates/fleet_sizes.svg",
        frame={"left": _LEFT, "right": _RIGHT, "bottom": _BOTTOM},
        sizes=[(x(size), size) for size in range(math.ceil(first), math.ceil(last), every)],
        times=[(y(seconds), seconds) for seconds in range(0, top + 1, tick)],
        plans=points("makespan_s"),
        bounds=points("lower_bound_s"),
        limit=limit,
        limit_y=y(limit),
        fewest=table.loc[table["in_time"], "vehicles"].min(),
    )
