"""What each site needs: how much, for how long, and by when."""

import math
from datetime import datetime
from typing import NamedTuple

from relief_routing.ingest.tables.numbers import number_column
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.times import time_column
from relief_routing.phrases import quoted


class Needs(NamedTuple):
    """One value for each row. A time that is not given is NaN."""

    demands: list[float]
    reasons: list[str]
    """Why a row's demand is NaN, or else empty."""
    service_s: list[float]
    deadline_s: list[float]


def read_needs(table: Table, roles: Roles, options: TableOptions, start: datetime | None) -> Needs:
    """Read the demand, service time and deadline columns, where there are any."""
    demands, reasons = zip(*_demands(table, roles, options), strict=True)
    service, deadlines = (
        time_column(table, roles[role], role, options, start)
        if role in roles
        else [math.nan] * len(table.rows)
        for role in ("service", "deadline")
    )
    return Needs(list(demands), list(reasons), service, deadlines)


def _demands(table: Table, roles: Roles, options: TableOptions) -> list[tuple[float, str]]:
    """Each row's demand, or NaN and the reason why it has none."""
    column = roles.get("demand")
    if column is None:
        return [(1.0, "")] * len(table.rows)
    amounts = number_column(table, column, options)
    if not any(amount >= 0 for amount in amounts):
        table.findings.fault(
            f"the demand column, {quoted(column)}, holds no amount of zero or more. Fill it in "
            "with numbers alone, name another with --demand-column NAME, or count stops with "
            "--demand-column none."
        )
    return [
        (amount, "") if amount >= 0 else (math.nan, _no_demand(cell))
        for amount, cell in zip(amounts, table.columns[column], strict=True)
    ]


def _no_demand(cell: str) -> str:
    problem = f"{quoted(cell)} is not a number of zero or more" if cell else "is empty"
    return f"The demand {problem}. Write the amount, or 0 for a visit with nothing to deliver."
