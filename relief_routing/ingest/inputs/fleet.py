"""Read the fleet table, in which each row stands for one or more identical vehicles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from relief_routing.columns import NUMBERS, Cells, Column, columns_of
from relief_routing.errors import InputError
from relief_routing.ingest.tables.headers import amount_unit
from relief_routing.ingest.tables.options import TableOptions, options_for
from relief_routing.ingest.tables.roles import Roles, assign_roles, column_list
from relief_routing.ingest.tables.sources import Source, open_table
from relief_routing.ingest.tables.table import Table, row_label
from relief_routing.ingest.tables.totals import drop_totals
from relief_routing.ingest.tables.values import read_column, readable_roles
from relief_routing.messages import Message
from relief_routing.options.declared import PlaceOptions
from relief_routing.support.text import fold

_ANY_DEPOT = {
    *("", "any", "any depot", "cualquiera", "qualquer", "n importe lequel", "herhangi"),
    *("mana saja", "bebas", "اي", "任意"),
}


@dataclass(frozen=True)
class FleetRow:
    """One or more identical vehicles."""

    where: Message
    """Names the row, as in ``fleet.csv row 7``."""
    values: Mapping[str, Any]
    """By `Column.field`, the value of every column that is declared for the fleet."""

    @property
    def name(self) -> str:
        return str(self.values["name"])

    @property
    def count(self) -> int:
        """1 if the cell could not be read, which is then a fault of the table."""
        return 1 if math.isnan(self.values["count"]) else int(self.values["count"])

    @property
    def capacity(self) -> float | None:
        """None if the table gives none."""
        return None if math.isnan(self.values["capacity"]) else float(self.values["capacity"])

    @property
    def depot(self) -> str | None:
        """The home depot's id or name as typed, or None for any."""
        return None if fold(self.values["depot"]) in _ANY_DEPOT else str(self.values["depot"])

    @property
    def available_s(self) -> float:
        """The seconds from the start of the plan until the vehicles can leave."""
        return float(self.values["available_s"])


@dataclass(frozen=True)
class FleetReading:
    """A fleet with how it was read. The faults in the table's findings are not yet raised."""

    rows: list[FleetRow]
    """Without the rows whose count is 0."""
    table: Table
    roles: Roles


def inspect_fleet(source: Source, options: PlaceOptions, *, start: datetime | None) -> FleetReading:
    """Read as far as can be, gathering faults in place of stopping at the first."""
    own = options_for("fleet", options)
    table = open_table(source, own)
    roles = readable_roles(table, _roles(table, own), own, start)
    for row, damage in table.damage.items():
        table.findings.fault(damage, row)
    values = _read_values(table, roles, own, start)
    rows = [
        FleetRow(row_label(table.source, row), {field: values[field][index] for field in values})
        for index, row in enumerate(table.rows)
        if values["count"][index] != 0
    ]
    if not rows and not table.findings.faults:
        table.findings.fault(
            Message("every_count_zero", "every count is 0. A plan needs at least one vehicle.")
        )
    return FleetReading(rows, table, roles)


def refuse_mixed_units(demand_column: str, capacity_column: str) -> None:
    """Refuse headers that give the demands and the capacities in different units.

    Amounts are never converted, so a demand in tonnes would fit any truck that is rated in kg.
    """
    demand, capacity = amount_unit(demand_column), amount_unit(capacity_column)
    if demand and capacity and demand != capacity:
        raise InputError(
            Message(
                "mixed_units",
                "The sites' demand, {demand_header:quoted}, is in {demand_unit}, but the fleet's "
                "capacity, {capacity_header:quoted}, is in {capacity_unit}. Give both in one unit.",
                demand_header=demand_column,
                demand_unit=demand,
                capacity_header=capacity_column,
                capacity_unit=capacity,
            )
        )


def _roles(table: Table, options: TableOptions) -> Roles:
    """Find the columns and drop the totals. Warn if an unread column may be one that is missing."""
    roles = assign_roles(table, options) if table.rows else {}
    drop_totals(table, roles, "fleet")
    if not table.rows:
        raise InputError(
            Message(
                "fleet_without_rows",
                "{file} has no vehicles: it has no rows under a header.",
                file=table.source,
            )
        )
    declared = [column for column in columns_of("fleet") if not column.tolerant]
    if not roles:
        raise InputError(
            Message(
                "no_fleet_columns",
                "{file} has none of a fleet's columns: {roles:list 30}. {columns} "
                "Name them as in {choose}.",
                file=table.source,
                roles=[column.role for column in declared],
                columns=column_list(table),
                choose=options.column_option("capacity"),
            )
        )
    unread = [header for header in table.columns if header not in roles.values()]
    missing = [c.role for c in declared if c.cells is not Cells.LABEL and c.role not in roles]
    if unread and missing:
        table.findings.warn(
            Message(
                "fleet_columns_not_read",
                "not read: {headers:quotes}. If one of these is the {roles:or} column, "
                "name it as in {choose}.",
                headers=unread,
                roles=missing,
                choose=options.column_option(missing[0]),
            )
        )
    return roles


def _read_values(
    table: Table, roles: Roles, options: TableOptions, start: datetime | None
) -> dict[str, list[Any]]:
    """By field, the values of each column. A number that fails its check becomes a fault."""
    values: dict[str, list[Any]] = {}
    # The count comes first, since the other numbers of a row with no vehicles don't matter.
    for column in sorted(
        columns_of("fleet"), key=lambda each: (each.role != "count", each.cells in NUMBERS)
    ):
        values[column.field], rejected = read_column(table, roles, column, options, start)
        for index, cell in rejected.items():
            if values["count"][index] != 0:
                table.findings.fault(_rejected_cell(cell, column), table.rows[index])
    return values


def _rejected_cell(cell: str, column: Column) -> Message:
    role, advice = column.called, column.check.advice
    if not cell:
        return Message(
            "fleet_number_missing", "the {role} is empty. {advice}", role=role, advice=advice
        )
    return Message(
        "fleet_number_rejected",
        "the {role} is {cell:quoted}. {advice}",
        role=role,
        cell=cell,
        advice=advice,
    )
