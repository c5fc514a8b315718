"""Read and check a column's cells, in the way that its declaration in `columns` says."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from relief_routing.columns import COLUMNS, MEASURES, POSITIONS, TIMES, Cells, Column
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.measures import measure_column, yes_or_no
from relief_routing.ingest.tables.numbers import number_column
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles, guessed, is_tolerant, set_aside
from relief_routing.ingest.tables.table import Findings, Table
from relief_routing.ingest.tables.times import time_column
from relief_routing.messages import Message, located


class ColumnValues(NamedTuple):
    """One column of a table, once it is read."""

    values: list[Any]
    """For each row, a text or a float: seconds for a time, and 1 for yes."""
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
    if column.cells in (Cells.LABEL, Cells.TEXT):
        return ColumnValues(list(map(str, table.cells(header))), {})
    rejected = {}
    if header is None:
        numbers = [math.nan] * len(table.rows)
    elif column.cells in TIMES:
        numbers = time_column(table, header, column, options, start)
    else:
        numbers = _numbers(table, header, column, options)
        rejected = {
            index: cell
            for index, cell in enumerate(table.columns[header])
            if not _is_accepted(cell, numbers[index], column)
        }
    values = [float(column.default) if math.isnan(number) else number for number in numbers]
    for index in rejected:
        values[index] = math.nan
    if header and column.risk and column.role not in options.columns:
        for index, cell in rejected.items():
            cause = located(_unreadable(cell, header, column), table.source, table.rows[index])
            warning = Message(
                "cell_set_aside",
                "{cause} Until then, this row has no {role}. {risk}",
                cause=cause,
                role=column.called,
                risk=column.risk,
            )
            table.findings.warnings.append(warning)
        rejected = {}
    return ColumnValues(values, rejected)


def _numbers(table: Table, header: str, column: Column, options: TableOptions) -> list[float]:
    if column.cells in MEASURES:
        return measure_column(table, header, column, options)
    if column.cells is Cells.YES_NO:
        return list(map(yes_or_no, table.columns[header]))
    return number_column(table, header, options)


def readable_roles(
    table: Table, roles: Roles, options: TableOptions, start: datetime | None
) -> Roles:
    """The roles, without each tolerant one that no option names and that can't be read in full.

    Each of those gets a warning. So does a newer header that is used, since it changes the plan.
    """
    kept = dict(roles)
    for role, header in roles.items():
        column = COLUMNS[role]
        if column.cells in POSITIONS or not is_tolerant(table, roles, role, options):
            continue
        trial = replace(table, findings=Findings(table.source))
        rejected = read_column(trial, roles, column, options, start).rejected
        for index, cell in rejected.items():
            trial.findings.fault(_unreadable(cell, header, column), table.rows[index])
        if trial.findings.faults:
            table.findings.warnings.append(set_aside(column, trial.findings.faults[0], options))
            del kept[role]
        elif not column.tolerant and column.cells is not Cells.LABEL:
            table.findings.warn(guessed(column, header, options))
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
