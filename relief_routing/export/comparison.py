"""A study's results, as a table and as a page that compares the scenarios."""

import math
from collections import defaultdict
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from urllib.parse import quote

import pandas as pd
from markupsafe import Markup

from relief_routing.export.cells import Row, records
from relief_routing.export.drawing.chart import Point, Series, time_chart
from relief_routing.export.drawing.colours import nth_style
from relief_routing.export.folder import replacing_outputs
from relief_routing.export.formats import MAP_FILE, STUDY_PAGE, STUDY_TABLE
from relief_routing.export.templating import render
from relief_routing.phrases import assignments, format_duration
from relief_routing.plain_text import isolated
from relief_routing.support.spreadsheets import write_csv

FEWER_SITES = (
    "A plan that leaves sites unserved has less to do, so it may end sooner without being better."
)
_MOST_LINES = 16  # with more, the chart is left out


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What the table and the page show of a study."""

    title: str
    table: pd.DataFrame  # a row for each scenario, as in results.csv
    swept: list[str]  # the options of the sweep, which tries every combination of their values
    sweep_size: int  # how many scenarios the sweep has; they are the first rows
    warnings: dict[str, list[str]]  # the scenarios that each warning is about
    has_maps: bool

    def rows(self) -> list[Row]:
        return records(self.table)


def save_comparison(comparison: Comparison, folder: Path) -> None:
    """Write results.csv and index.html. Both replace the earlier ones, or neither does."""
    rows = comparison.rows()
    with replacing_outputs(folder) as staging:
        write_csv(staging / STUDY_TABLE, [list(comparison.table), *(row.values() for row in rows)])
        (staging / STUDY_PAGE).write_bytes(_page(comparison, rows).encode())


def _page(comparison: Comparison, rows: list[Row]) -> str:
    for row in rows:
        has_map = comparison.has_maps and row["folder"]
        row["link"] = f"{quote(row['folder'])}/{MAP_FILE}" if has_map else ""
        row["is_short"] = row["status"] == "ok" and row["sites_served"] < row["sites_total"]
    return render(
        "templates/comparison.html",
        title=comparison.title,
        rows=rows,
        chart=_chart(comparison.swept, rows[: comparison.sweep_size]),
        longest_s=max([1, *(row["makespan_s"] or 0 for row in rows)]),
        fewer_sites=FEWER_SITES,
        warnings=comparison.warnings,
        table_file=STUDY_TABLE,
    )


def _chart(swept: list[str], rows: list[Row]) -> Markup | None:
    """A chart of the makespan against the first swept option that takes numbers, or None.

    Each combination of the other options gets a line. The seed is the axis only if nothing else can
    be.
    """
    axes = [key for key in swept if _is_axis([row[key] for row in rows])]
    if not axes:
        return None
    axis = min(axes, key=lambda key: key == "seed")
    others = [key for key in swept if key != axis and len({row[key] for row in rows}) > 1]
    lines: dict[str, list[Point]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row[axis]):
        points = lines[assignments({key: row[key] for key in others})]
        if row["status"] == "ok":
            points.append(_point(row, axis))
    if not any(lines.values()) or len(lines) > _MOST_LINES:
        return None
    series = [
        Series(label, nth_style(n), points) for n, (label, points) in enumerate(lines.items())
    ]
    return time_chart("When the plan ends", axis, [each for each in series if each.points])


def _is_axis(values: list[object]) -> bool:
    """Whether these are finite numbers, and not all the same."""
    return len(set(values)) > 1 and all(
        isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
        for value in values
    )


def _point(row: Row, axis: str) -> Point:
    title = (
        f"{isolated(row['scenario'])}: {format_duration(row['makespan_s'])}, "
        f"{row['sites_served']} of {row['sites_total']} sites"
    )
    return Point(row[axis], row["makespan_s"], title, hollow=row["is_short"], link=row["link"])
