"""Read and check a column's cells, in the way that its declaration in `columns` says."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from relief_routing.columns import COLUMNS, NUMBERS, TIMES, Cells, Column
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.numbers import number_column
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles, set_aside
from relief_routing.ingest.tables.table import Findings, Table
from relief_routing.ingest.tables.times import time_column
from relief_routing.messages import Message


class ColumnValues(NamedTuple):
    """One column of a table, once it is read."""

    values: list[Any]
    """For each row, a float (seconds, for a time) or a text."""
    rejected: dict[int, str]
    """By the row's index, each cell that failed the check of a number. Its value is NaN."""


def read_column(
    table: Table, roles: Roles, column: Column, options: TableOptions, start: datetime | None
) -> ColumnValues:
    """Read any column but a position. If the table lacks it, each row gets its default.

    A time that can't be read becomes a fault of the table. What a rejected number means is left to
    the caller: a site is then not served, while a fleet is refused.
    """
    header = roles.get(column.role)
    if column.cells not in (*NUMBERS, *TIMES):
        return ColumnValues(list(map(str, table.cells(header))), {})
    rejected = {}
    if header is None:
        numbers = [math.nan] * len(table.rows)
    elif column.cells in TIMES:
        numbers = time_column(table, header, column, options, start)
    else:
        numbers = number_column(table, header, options)
        rejected = {
            index: cell
            for index, cell in enumerate(table.columns[header])
            if not _is_accepted(cell, numbers[index], column)
        }
    values = [float(column.default) if math.isnan(number) else number for number in numbers]
    for index in rejected:
        values[index] = math.nan
    return ColumnValues(values, rejected)


def readable_roles(
    table: Table, roles: Roles, options: TableOptions, start: datetime | None
) -> Roles:
    """The roles, without each tolerant one that no option names and that can't be read in full.

    Each of those gets a warning.
    """
    kept = dict(roles)
    for role, header in roles.items():
        column = COLUMNS[role]
        if not column.tolerant or role in options.columns:
            continue
        trial = replace(table, findings=Findings(table.source))
        rejected = read_column(trial, roles, column, options, start).rejected
        for index, cell in rejected.items():
            trial.findings.fault(_unreadable(cell, header, column), table.rows[index])
        if trial.findings.faults:
            table.findings.warnings.append(set_aside(column, trial.findings.faults[0], options))
            del kept[role]
    return kept


def _unreadable(cell: str, header: str, column: Column) -> Message:
    return Message(
        "cell_unreadable",
        "{cell:quoted} in column {header:quoted} can't be read as the {role}. {advice}",
        cell=cell,
        header=header,
        role=column.called,
        advice=column.check.advice,
    )


def _is_accepted(cell: str, number: float, column: Column) -> bool:
    if math.isnan(number):
        return is_blank(cell) and column.check.accepts(number)
    return (column.cells is not Cells.COUNT or number.is_integer()) and column.check.accepts(number)
