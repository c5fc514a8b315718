"""Read a column of durations or of clock times, such as service times and deadlines, as seconds."""

import math
import re
from collections import defaultdict
from datetime import datetime, time, timedelta

from relief_routing.columns import Cells, Column
from relief_routing.errors import InputError
from relief_routing.ingest.tables.headers import is_blank, time_unit
from relief_routing.ingest.tables.numbers import decimal_mark, parse_number, readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.words import AT_ONCE, TIME_UNITS
from relief_routing.messages import Message
from relief_routing.support.clock import ClockTime, day_meant, parse_clock, seconds_after
from relief_routing.support.durations import parse_duration
from relief_routing.support.text import fold, plain_digits

_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S
# Without seconds, 10:00 could be ten hours or ten minutes; 0:10 can only be meant one way.
_STOPWATCH = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)|(0?0):([0-5]\d)")
_FRENCH_CLOCK = re.compile(r"\d{1,2} ?h ?\d\d", re.IGNORECASE)
_WORD = re.compile(r"[^\d\s.,]+")
_END_OF_DAY = Message("date_as_end_of_day", "a date alone was read as the end of that day")
_NEXT_DAY = Message("time_as_next_day", "a time of day before the start was read as the next day's")


def time_column(
    table: Table, header: str, column: Column, options: TableOptions, start: datetime | None
) -> list[float]:
    """Each cell as seconds. A clock time counts from the plan's `start`.

    An empty cell gives NaN. So does one that can't be read, and it adds a fault to the table. Cells
    with the same problem share one fault.
    """
    reader = _TimeReader(header, column, decimal_mark(table, header, options), start)
    seconds = []
    problems: dict[Message, list[tuple[int, str]]] = defaultdict(list)
    for row, cell in zip(table.rows, table.columns[header], strict=True):
        try:
            seconds.append(math.nan if is_blank(cell) else float(reader.seconds(row, cell)))
        except InputError as error:
            seconds.append(math.nan)
            problems[error.message].append((row, cell))
    advice = None
    if all(map(math.isnan, seconds)):
        ignore = options.column_option(column.role, "none")
        advice = Message("ignore_column", "To ignore the column: {ignore}.", ignore=ignore)
    for number, (problem, cells) in enumerate(problems.items(), 1):
        (row, cell), others = cells[0], [row for row, _ in cells[1:]]
        likewise = Message("likewise_rows", "Likewise {rows:rows}.", rows=others)
        fault = Message(
            "bad_time_cell",
            "{cell:quoted} in column {header:quoted} {problem}.{others:optional}{advice:optional}",
            cell=cell,
            header=header,
            problem=problem,
            others=likewise if others else None,
            advice=advice if number == len(problems) else None,
        )
        table.findings.fault(fault, row)
    for assumption, rows in reader.assumptions.items():
        table.findings.warn(
            Message(
                "time_assumed",
                "column {header:quoted}, {rows:rows}: {assumption}.",
                header=header,
                rows=rows,
                assumption=assumption,
            )
        )
    return seconds


class _TimeReader:
    """Reads the cells of one column. Its errors complete "'10' in column 'service' ..."."""

    def __init__(self, header: str, column: Column, mark: str, start: datetime | None) -> None:
        self.column, self.mark, self.start = column, mark, start
        self.unit_s = time_unit(header)
        self.assumptions: dict[Message, list[int]] = defaultdict(list)  # each with its rows

    def seconds(self, row: int, cell: str) -> float:
        text = plain_digits(cell)
        if readings(cell):
            return self._plain_number(parse_number(cell, self.mark))
        if self.column.cells is Cells.DURATION:
            if watch := _STOPWATCH.fullmatch(text):
                parts = [int(part) for part in watch.groups() if part]
                return float(sum(part * _HOUR_S / 60**place for place, part in enumerate(parts)))
        elif clock := parse_clock(text):
            return self._clock(row, clock)
        elif self.start and _FRENCH_CLOCK.fullmatch(text):
            raise InputError(
                Message(
                    "clock_time_or_duration",
                    "could be a time of day or a duration. Write 09:30 or 9h 30min",
                )
            )
        elif self.column.cells is Cells.EARLIEST_TIME and fold(text) in AT_ONCE:
            return 0
        return self._duration(_WORD.sub(lambda word: TIME_UNITS.get(fold(word[0]), word[0]), text))

    def _plain_number(self, number: float) -> float:
        """A number takes its unit from the header. Only zero needs none."""
        if number > 0 and self.unit_s is None:
            raise InputError(
                Message(
                    "time_without_unit",
                    "has no unit. Write it like 10min or 2h, or end the header with the unit, as "
                    "in {role}_min or {role}_h",
                    role=self.column.role,
                )
            )
        return self._duration(number * (self.unit_s or 1))

    def _duration(self, value: str | float) -> float:
        try:
            return parse_duration(value, self.column.role)
        except InputError:
            if self.column.cells is Cells.DURATION:
                problem = Message(
                    "cell_not_a_duration",
                    "is not a time of zero or more. Write it like 10min or 1.5h",
                )
            else:
                problem = Message(
                    "cell_not_a_time",
                    "is not a time of zero or more. Write it like 2h, 09:30 or 2026-05-06 09:30",
                )
            raise InputError(problem) from None

    def _clock(self, row: int, clock: ClockTime) -> float:
        """The seconds from the start to a clock time, or 0 if that time has passed.

        A time of day with no date, 12 hours or more before the start, means the next day. One that
        is less early is unclear, and is refused. The exception is an earliest time up to 6 hours
        before the start: a vehicle that was free at 06:30 is free at 07:00.
        """
        if self.start is None:
            raise InputError(
                Message(
                    "clock_time_needs_start",
                    "is a clock time, so the plan needs one too, as in {@start:2026-05-06 07:00}",
                )
            )
        is_latest = self.column.cells is Cells.LATEST_TIME
        if clock.time is None and is_latest:
            self.assumptions[_END_OF_DAY].append(row)
        of_day = clock.time or (time(23, 59, 59) if is_latest else time.min)
        seconds = round(seconds_after(self.start, day_meant(clock, self.start), of_day))
        if seconds >= 0:
            return seconds
        if not clock.days and seconds <= -_DAY_S / 2:
            self.assumptions[_NEXT_DAY].append(row)
            return round(seconds_after(self.start, self.start.date() + timedelta(days=1), of_day))
        if not clock.days and (is_latest or seconds < -_DAY_S / 4):
            raise InputError(
                Message(
                    "time_before_start",
                    "is earlier in the day than {@start}, so it could be past or on the next day. "
                    "Write its date too, as in 2026-05-07 06:00",
                    settled_by=None,
                )
            )
        if is_latest:
            past = Message(
                "time_already_past",
                "the {role} is already past, so lateness counts from the start",
                role=self.column.called,
            )
            self.assumptions[past].append(row)
        return 0
