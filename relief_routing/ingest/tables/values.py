"""Read and check a column's cells, in the way that its declaration in `columns` says."""

import math
from datetime import datetime
from typing import Any, NamedTuple

from relief_routing.columns import NUMBERS, TIMES, Cells, Column
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.numbers import number_column
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.times import time_column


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


def _is_accepted(cell: str, number: float, column: Column) -> bool:
    if math.isnan(number):
        return is_blank(cell) and column.check.accepts(number)
    return (column.cells is not Cells.COUNT or number.is_integer()) and column.check.accepts(number)
