"""Read a column of weights or lengths, with the unit in its header or cells, or of yes or no."""

import math
import re
from collections import defaultdict

from relief_routing.columns import Cells, Column
from relief_routing.ingest.tables.headers import unit_in
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.words import AMOUNT_UNITS, LENGTH_UNITS, YES_OR_NO
from relief_routing.messages import Message
from relief_routing.support.text import fold, plain_digits
from relief_routing.vehicle import LENGTHS_M, WEIGHTS_T

_RANGES = {Cells.WEIGHT: WEIGHTS_T, Cells.LENGTH: LENGTHS_M}
_UNIT_WORDS = {Cells.WEIGHT: AMOUNT_UNITS, Cells.LENGTH: LENGTH_UNITS}
TONNES = {"tonnes": 1, "kg": 0.001, "pounds": 0.00045359237}
_FACTORS = TONNES | {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
# A number with no unit is in the first of these that makes it a possible value.
_USUAL_UNITS = {Cells.WEIGHT: ("tonnes", "kg"), Cells.LENGTH: ("m", "cm", "mm")}
_WITH_UNIT = re.compile(r"([\d.,' ]*\d) ?(\D+)")
_FEET_AND_INCHES = re.compile(r"(\d\d?) ?(?:'|′|ft|feet)[ -]?(?:(\d\d?) ?(?:\"|″|”|''|in)?)?")
_UNIT_AS_DECIMAL_MARK = re.compile(r"(\d+) ?([mt]) ?(\d\d?)")  # 3m50 and 3t5
_DRIVEN_WHEELS = re.compile(r"([468]) ?[x×х*] ?([2468])")
_TICKS = {**dict.fromkeys("✓✔☑✅+○〇", 1.0), **dict.fromkeys("✗✘❌×", 0.0)}


def measure_column(table: Table, header: str, column: Column, options: TableOptions) -> list[float]:
    """Each cell in tonnes or in metres, or NaN unless just one reading suits a vehicle."""
    words = _UNIT_WORDS[column.cells]
    least, most = _RANGES[column.cells]
    header_unit = unit_in(header, words)
    values = []
    assumed = defaultdict(list)
    for row, cell in zip(table.rows, table.columns[header], strict=True):
        numbers, unit = _numbers_and_unit(cell, words)
        if options.decimal_mark in numbers:
            numbers = {options.decimal_mark: numbers[options.decimal_mark]}
        given = unit or header_unit
        value = math.nan
        for tried in [given] if given else _USUAL_UNITS[column.cells]:
            scaled = (round(n * _FACTORS.get(tried, math.nan), 6) for n in numbers.values())
            if possible := {n for n in scaled if least <= n <= most}:
                value = possible.pop() if len(possible) == 1 else math.nan
                if not given and _FACTORS[tried] != 1:
                    assumed[tried].append(row)
                break
        values.append(value)
    for unit, rows in assumed.items():
        table.findings.warn(
            Message(
                "unit_assumed",
                "column {header:quoted} has no unit, and was read as {unit} in {rows:rows}. "
                "If that is wrong, end the header with the unit.",
                header=header,
                unit=unit,
                rows=rows,
            )
        )
    return values


def _numbers_and_unit(cell: str, words: dict[str, str]) -> tuple[dict[str, float], str | None]:
    """A cell's `readings`, and the unit after them. An unknown unit leaves no readings."""
    text = plain_digits(cell).lower()
    if feet := _FEET_AND_INCHES.fullmatch(text):
        return ({".": int(feet[1]) + int(feet[2] or 0) / 12}, "ft") if "ft" in words else ({}, None)
    if parts := _UNIT_AS_DECIMAL_MARK.fullmatch(text):
        text = f"{parts[1]}.{parts[3]} {parts[2]}"
    if typed := _WITH_UNIT.fullmatch(text):
        unit = words.get(fold(typed[2]))
        return readings(typed[1]) if unit else {}, unit
    return readings(cell), None


def yes_or_no(cell: str) -> float:
    """1 for yes, 0 for no, and else NaN. ``4x4`` is yes, and ``6x4`` is no."""
    if wheels := _DRIVEN_WHEELS.fullmatch(plain_digits(cell).lower()):
        return float(wheels[1] == wheels[2])
    return _TICKS.get(cell.rstrip("\ufe0f"), float(YES_OR_NO.get(fold(cell), math.nan)))
