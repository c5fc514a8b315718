"""Read the fleet table, in which each row stands for one or more identical vehicles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from relief_routing.columns import MEASURES, NUMBERS, Cells, Column, columns_of
from relief_routing.errors import InputError
from relief_routing.ingest.tables.headers import Fit, amount_unit, header_fits, mentions
from relief_routing.ingest.tables.measures import TONNES
from relief_routing.ingest.tables.options import TableOptions, options_for
from relief_routing.ingest.tables.roles import Roles, assign_roles, column_list
from relief_routing.ingest.tables.sources import Source, open_table
from relief_routing.ingest.tables.table import Table, row_label
from relief_routing.ingest.tables.totals import drop_totals
from relief_routing.ingest.tables.values import read_column, readable_roles
from relief_routing.ingest.tables.words import ANY_DEPOT
from relief_routing.messages import Message, located
from relief_routing.options.declared import PlaceOptions
from relief_routing.support.text import fold

_WEIGHTS_AND_VOLUMES = {*TONNES, "litres", "cubic metres"}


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
        return self._given("capacity")

    @property
    def depot(self) -> str | None:
        """The home depot's id or name as typed, or None for any."""
        depot = str(self.values["depot"])
        return depot if fold(depot) and fold(depot) not in ANY_DEPOT else None

    @property
    def available_s(self) -> float:
        """The seconds from the start of the plan until the vehicles can leave."""
        return float(self.values["available_s"])

    @property
    def weight_t(self) -> float | None:
        """When loaded. Like each size, it is None if it is not given or can't be read."""
        return self._given("weight_t")

    @property
    def height_m(self) -> float | None:
        return self._given("height_m")

    @property
    def width_m(self) -> float | None:
        return self._given("width_m")

    @property
    def four_wheel_drive(self) -> bool | None:
        answer = self._given("four_wheel_drive")
        return None if answer is None else bool(answer)

    def _given(self, field: str) -> float | None:
        return None if math.isnan(self.values[field]) else float(self.values[field])


@dataclass(frozen=True)
class FleetReading:
    """A fleet with how it was read. The faults in the table's findings are not yet raised."""

    rows: list[FleetRow]
    """Without the rows whose count is 0."""
    table: Table
    roles: Roles

    @property
    def weight_may_be_too_low(self) -> bool:
        """Whether the weight's header, such as ``Weight``, could also mean the payload."""
        return header_fits(self.roles.get("weight_t", "")).get("weight_t") == Fit.VAGUE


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
    _warn_of_low_weights(rows, table, roles)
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


def counted_sites_warnings(fleet: FleetReading, sites_file: str) -> list[Message]:
    """For sites with no demand column: a warning if the capacity is a weight or a volume."""
    header = fleet.roles.get("capacity", "")
    if (unit := amount_unit(header)) not in _WEIGHTS_AND_VOLUMES:
        return []
    message = Message(
        "capacity_counts_sites",
        "the capacity, {header:quoted}, is in {unit}, but {sites_file} has no demand column. So "
        "each site counts as 1, and a vehicle may be given more than it can carry. Add a demand "
        "column in {unit}, or name one with {@demand_column}.",
        header=header,
        unit=unit,
        sites_file=sites_file,
    )
    return [located(message, fleet.table.source)]


def _warn_of_low_weights(rows: list[FleetRow], table: Table, roles: Roles) -> None:
    """A loaded vehicle weighs more than its load. One that doesn't was given another weight."""
    tonnes = TONNES.get(amount_unit(roles.get("capacity", "")) or "")
    for row in rows:
        if tonnes and row.capacity and row.weight_t and row.weight_t <= row.capacity * tonnes:
            table.findings.warnings.append(
                Message(
                    "weight_below_capacity",
                    "{where}: the loaded weight, {weight:g} t, is no more than the load alone. "
                    "Write the weight of vehicle and load together, or the vehicle may be sent on "
                    "roads that it is too heavy for.",
                    where=row.where,
                    weight=row.weight_t,
                )
            )


def _warn_of_unread_sizes(table: Table, roles: Roles, options: TableOptions) -> None:
    """Warn of headers such as ``Empty weight``, where the table gives no such size that we read."""
    unread = [header for header in table.columns if header not in roles.values()]
    for column in columns_of("fleet"):
        if column.cells not in MEASURES or column.role in {*roles, *options.columns}:
            continue
        headers = [header for header in unread if mentions(header, column.role)]
        # Headers that do fit are unread because they tie, and that has its own warning.
        if headers and not any(column.role in header_fits(header) for header in headers):
            table.findings.warn(
                Message(
                    "size_not_read",
                    "not read as the vehicle's {role}: {headers:quotes}. {risk} "
                    "If a column does hold it, name it with {choose}.",
                    role=column.called,
                    headers=headers,
                    risk=column.risk,
                    choose=options.column_option(column.role),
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
    _warn_of_unread_sizes(table, roles, options)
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
