"""Columns of times: how long a stop takes, when it is due, and when a vehicle is free."""

import math
import re
from collections import defaultdict
from datetime import datetime, time

from relief_routing.errors import InputError
from relief_routing.ingest.tables.headers import is_blank, time_unit
from relief_routing.ingest.tables.numbers import decimal_mark, parse_number, readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.phrases import quoted, rows_named
from relief_routing.support.clock import ClockTime, day_meant, parse_clock, seconds_after
from relief_routing.support.durations import parse_duration
from relief_routing.support.text import fold, plain_digits

_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S
# Without seconds, 10:00 could be ten hours or ten minutes; 0:10 can only be meant one way.
_STOPWATCH = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)|(0?0):([0-5]\d)")
_FRENCH_CLOCK = re.compile(r"\d{1,2} ?h ?\d\d", re.IGNORECASE)
_AT_ONCE = {"now", "ya", "ahora", "agora", "maintenant", "simdi", "hemen", "sekarang", "الان", "今"}


def time_column(
    table: Table, column: str, role: str, options: TableOptions, start: datetime | None
) -> list[float]:
    """Seconds for the role `service`, `deadline` or `available`, with NaN for an empty cell."""
    reader = _TimeReader(column, role, decimal_mark(table, column, options), start)
    seconds = []
    faults: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for row, cell in zip(table.rows, table.columns[column], strict=True):
        try:
            seconds.append(math.nan if is_blank(cell) else float(reader.seconds(row, cell)))
        except InputError as error:
            seconds.append(math.nan)
            faults[str(error)].append((row, cell))
    for problem, cells in faults.items():
        (row, cell), others = cells[0], [row for row, _ in cells[1:]]
        likewise = f" Likewise {rows_named(others)}." if others else ""
        table.findings.fault(f"{quoted(cell)} in column {quoted(column)} {problem}.{likewise}", row)
    if faults and all(map(math.isnan, seconds)):
        table.findings.faults[-1] += (
            f" To ignore the column: {options.column_option(role, 'none')}."
        )
    for remark, rows in reader.remarks.items():
        table.findings.warn(f"column {quoted(column)}, {rows_named(rows)}: {remark}.")
    return seconds


class _TimeReader:
    def __init__(self, column: str, role: str, mark: str, start: datetime | None) -> None:
        self.role, self.mark, self.start = role, mark, start
        self.unit = time_unit(column)
        self.remarks: dict[str, list[int]] = defaultdict(list)

    def seconds(self, row: int, cell: str) -> float:
        text = plain_digits(cell)
        if readings(cell):
            return self._bare(parse_number(cell, self.mark))
        if self.role == "service":
            if watch := _STOPWATCH.fullmatch(text):
                parts = [int(part) for part in watch.groups() if part]
                return float(sum(part * _HOUR_S / 60**place for place, part in enumerate(parts)))
        elif clock := parse_clock(text):
            return self._clock(row, clock)
        elif self.start and _FRENCH_CLOCK.fullmatch(text):
            raise InputError("could be a time of day or a duration. Write 09:30 or 9h 30min")
        elif self.role == "available" and fold(text) in _AT_ONCE:
            return 0
        return self._duration(text)

    def _bare(self, number: float) -> float:
        if number > 0 and self.unit is None:
            raise InputError(
                "has no unit. Write it like 10min or 2h, or end the header with the unit, as in "
                f"{self.role}_min or {self.role}_h"
            )
        return self._duration(number * (self.unit or 1))

    def _duration(self, value: str | float) -> float:
        try:
            return parse_duration(value, self.role)
        except InputError:
            forms = "10min or 1.5h" if self.role == "service" else "2h, 09:30 or 2026-05-06 09:30"
            raise InputError(f"is not a time of zero or more. Write it like {forms}") from None

    def _clock(self, row: int, clock: ClockTime) -> float:
        if self.start is None:
            raise InputError(
                'is a clock time, so the plan needs one too, as in --start "2026-05-06 07:00"'
            )
        is_deadline = self.role == "deadline"
        if clock.time is None and is_deadline:
            self.remarks["a date alone was read as the end of that day"].append(row)
        of_day = clock.time or (time(23, 59, 59) if is_deadline else time.min)
        seconds = round(seconds_after(self.start, day_meant(clock, self.start), of_day))
        if seconds >= 0:
            return seconds
        if not clock.days and seconds <= -_DAY_S / 2:
            self.remarks["a time of day before the start was read as the next day's"].append(row)
            return seconds + _DAY_S
        if not clock.days and (is_deadline or seconds < -_DAY_S / 4):
            raise InputError(
                "is earlier in the day than --start, so it could be past or on the next day. "
                "Write its date too, as in 2026-05-07 06:00"
            )
        if is_deadline:
            self.remarks["the deadline is already past, so lateness counts from the start"].append(
                row
            )
        return 0
