"""A line chart of times against a number, as SVG that needs no script."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from relief_routing.export.drawing.colours import LineStyle
from relief_routing.export.templating import render

# Sizes are pixels. The legend is above the plot.
_WIDTH, _LEFT, _RIGHT, _PLOT_HEIGHT = 720, 100, 690, 290
_LEGEND_TOP, _LEGEND_LINE, _LEGEND_LETTER, _LEGEND_SWATCH = 55, 20, 7.5, 60
_LONGEST_LABEL = 70
_ROUND_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)
_MOST_TIME_TICKS, _MOST_NUMBERS = 8, 16


class Point(NamedTuple):
    """A point of a series. `title` is its tooltip, and `link` is what a click on it opens."""

    x: float
    seconds: float
    title: str = ""  # without one, the point gets no marker
    hollow: bool = False
    link: str = ""
    note: str = ""  # a word or two, written above the marker


class Series(NamedTuple):
    label: str
    style: LineStyle
    points: Sequence[Point]


def round_minutes(least: float) -> int:
    """The smallest step of at least so many minutes that suits a time axis."""
    return next((step for step in _ROUND_MINUTES if step >= least), 1440 * math.ceil(least / 1440))


def time_chart(title: str, x_label: str, series: Sequence[Series]) -> Markup:
    """Draw the series as SVG. At least one must have a point. The time axis runs up from zero."""
    points = [point for each in series for point in each.points]
    latest = max(1, *(point.seconds for point in points))
    tick = 60 * round_minutes(latest / 60 / _MOST_TIME_TICKS)
    ceiling = tick * math.ceil(latest / tick)
    numbers = sorted({point.x for point in points})
    margin = (numbers[-1] - numbers[0]) / 16 or 1
    legend = _legend_positions(series)
    top = max((y for _, y, _ in legend), default=_LEGEND_TOP - _LEGEND_LINE) + 25

    def x(number: float) -> float:
        span = (numbers[0] - margin, numbers[-1] + margin)
        return round(float(np.interp(number, span, (_LEFT, _RIGHT))), 1)

    def y(seconds: float) -> float:
        return round(top + _PLOT_HEIGHT * (1 - seconds / ceiling), 1)

    svg = render(
        "templates/chart.svg",
        title=title,
        x_label=x_label,
        frame={"width": _WIDTH, "left": _LEFT, "right": _RIGHT, "bottom": top + _PLOT_HEIGHT},
        numbers=_spaced(numbers),
        times=range(0, ceiling + 1, tick),
        legend=legend,
        series=series,
        x=x,
        y=y,
    )
    return Markup(svg)


def _legend_positions(series: Sequence[Series]) -> list[tuple[float, float, Series]]:
    """The x and y of each labelled series in the legend, which wraps into lines like text."""
    positions, x, y = [], float(_LEFT), _LEGEND_TOP
    for each in series:
        if each.label:
            is_long = len(each.label) > _LONGEST_LABEL
            label = each.label[:_LONGEST_LABEL] + "…" * is_long
            width = _LEGEND_SWATCH + _LEGEND_LETTER * len(label)
            if x > _LEFT and x + width > _WIDTH:
                x, y = _LEFT, y + _LEGEND_LINE
            positions.append((x, float(y), each._replace(label=label)))
            x += width
    return positions


def _spaced(numbers: list[float]) -> list[float]:
    """Those of the sorted numbers that are far enough apart to be labels on the axis."""
    room, kept = (numbers[-1] - numbers[0]) / _MOST_NUMBERS, numbers[:1]
    for number in numbers[1:]:
        if number - kept[-1] >= room:
            kept.append(number)
    return kept
