"""What each site needs: how much, for how long, and by when."""

import math
from datetime import datetime

from relief_routing.ingest.places.columns import Roles
from relief_routing.ingest.places.numbers import number_column
from relief_routing.ingest.places.options import TableOptions
from relief_routing.ingest.places.table import Table
from relief_routing.ingest.places.text import quoted
from relief_routing.ingest.places.times import time_column


def read_demands(table: Table, roles: Roles, options: TableOptions) -> list[tuple[float, str]]:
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


def read_times(
    table: Table, roles: Roles, options: TableOptions, start: datetime | None
) -> dict[str, list[float]]:
    """The columns ``service_s`` and ``deadline_s``."""
    return {
        f"{role}_s": time_column(table, roles[role], role, options, start)
        if role in roles
        else [math.nan] * len(table.rows)
        for role in ("service", "deadline")
    }


def _no_demand(cell: str) -> str:
    problem = f"{quoted(cell)} is not a number of zero or more" if cell else "is empty"
    return f"The demand {problem}. Write the amount, or 0 for a visit with nothing to deliver."
