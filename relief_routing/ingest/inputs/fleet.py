"""Reading the fleet table."""

import math
from dataclasses import dataclass
from datetime import datetime

from relief_routing.errors import InputError
from relief_routing.ingest.tables.numbers import number_column
from relief_routing.ingest.tables.options import TableOptions, options_for
from relief_routing.ingest.tables.roles import Roles, assign_roles, column_list
from relief_routing.ingest.tables.sources import Source, open_table
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.times import time_column
from relief_routing.ingest.tables.totals import drop_totals
from relief_routing.options.declared import PlaceOptions
from relief_routing.phrases import listed, quoted
from relief_routing.support.text import fold

MOST_VEHICLES_IN_A_ROW = 10_000
_ANY_DEPOT = {
    *("", "any", "any depot", "cualquiera", "qualquer", "n importe lequel", "herhangi"),
    *("mana saja", "bebas", "اي", "任意"),
}


@dataclass(frozen=True)
class FleetRow:
    """Some like vehicles."""

    where: str
    name: str
    count: int
    capacity: float | None
    """None if the table has no capacity column."""
    depot: str | None
    """The home depot's id or name as typed, or None for any."""
    available_s: float


@dataclass(frozen=True)
class FleetReading:
    """A fleet with how it was read. The faults in the table's findings are not yet raised."""

    rows: list[FleetRow]
    table: Table
    roles: Roles


def inspect_fleet(source: Source, options: PlaceOptions, *, start: datetime | None) -> FleetReading:
    """Read as far as can be, gathering faults in place of stopping at the first."""
    own = options_for("fleet", options)
    table = open_table(source, own)
    roles = _roles(table, own)
    for row, damage in table.damage.items():
        table.findings.fault(damage, row)
    counts = _counts(table, roles, own)
    free = [0.0] * len(counts)
    if "available" in roles:
        free = time_column(table, roles["available"], "available", own, start)
    rows = [
        FleetRow(
            where=f"{table.source} row {row}",
            name=str(name),
            count=count,
            capacity=capacity,
            depot=None if fold(depot) in _ANY_DEPOT else str(depot),
            available_s=0.0 if math.isnan(seconds) else float(seconds),
        )
        for row, name, count, capacity, depot, seconds in zip(
            table.rows,
            table.cells(roles.get("name")),
            counts,
            _capacities(table, roles, own, counts),
            table.cells(roles.get("depot")),
            free,
            strict=True,
        )
        if count
    ]
    if not rows and not table.findings.faults:
        table.findings.fault("every count is 0. A plan needs at least one vehicle.")
    return FleetReading(rows, table, roles)


def _roles(table: Table, options: TableOptions) -> Roles:
    roles = assign_roles(table, options) if table.rows else {}
    drop_totals(table, roles, "fleet")
    if not table.rows:
        raise InputError(f"{table.source} has no vehicles: it has no rows under a header.")
    if not roles:
        raise InputError(
            f"{table.source} has none of a fleet's columns: name, count, capacity, depot and "
            f"available. {column_list(table)} Name them as in {options.column_option('capacity')}."
        )
    unread = [column for column in table.columns if column not in roles.values()]
    missing = [role for role in ("count", "capacity", "depot", "available") if role not in roles]
    if unread and missing:
        table.findings.warn(
            f"not read: {listed(map(quoted, unread))}. If one of these is the "
            f"{' or '.join(missing)} column, name it as in {options.column_option(missing[0])}."
        )
    return roles


def _counts(table: Table, roles: Roles, options: TableOptions) -> list[int]:
    if "count" not in roles:
        return [1] * len(table.rows)
    numbers = number_column(table, roles["count"], options)
    counts = []
    for row, cell, number in zip(table.rows, table.columns[roles["count"]], numbers, strict=True):
        is_count = 0 <= number <= MOST_VEHICLES_IN_A_ROW and number.is_integer()
        counts.append(int(number) if is_count else 1)
        if not is_count:
            table.findings.fault(
                f"the count is {quoted(cell) if cell else 'empty'}. Write a whole number of "
                f"vehicles, from 0 to {MOST_VEHICLES_IN_A_ROW:,}.",
                row,
            )
    return counts


def _capacities(
    table: Table, roles: Roles, options: TableOptions, counts: list[int]
) -> list[float | None]:
    if "capacity" not in roles:
        return [None] * len(table.rows)
    cells = table.columns[roles["capacity"]]
    numbers = number_column(table, roles["capacity"], options)
    for row, cell, number, count in zip(table.rows, cells, numbers, counts, strict=True):
        if count and not number > 0:
            table.findings.fault(
                f"the capacity is {quoted(cell) if cell else 'empty'}. Write a number above 0, in "
                "the demand's unit. For no limit, write one that is larger than the total demand.",
                row,
            )
    return list(numbers)
