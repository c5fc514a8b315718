"""Rows that add up the others."""

import math
import re

from relief_routing.columns import Kind
from relief_routing.ingest.tables.headers import SUMS, TOTALS, is_blank
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.table import Table
from relief_routing.phrases import rows_named
from relief_routing.support.text import fold


def drop_totals(table: Table, roles: Roles, kind: Kind) -> None:
    """Remove totals rows, and say so. The Total fuel station and the town of Soma stay."""
    if table.shapes is not None:
        return
    totals, last, first_above = [], len(table.rows) - 1, 0
    for index, cells in enumerate(zip(*table.columns.values(), strict=True)):
        label = _label(cells)
        if label.partition(" ")[0] not in TOTALS | SUMS and label not in TOTALS:
            continue
        above, first_above = slice(first_above, index), index + 1
        is_plain = label in TOTALS and (index == last or kind == "fleet")
        adds_up = any(_is_sum(column, above) for column in table.columns.values())
        if (is_plain or adds_up) and not _has_own_position(table, roles, above):
            totals.append(index)
    if not totals and _ends_in_a_bare_sum(table, roles):
        totals = [last]
    if totals:
        table.findings.warn(f"left out as totals: {rows_named(table.rows[i] for i in totals)}.")
        table.drop(totals)


def _label(cells: tuple[str, ...]) -> str:
    """A row's first words, without a count after them as in ``Total (12 sites)``."""
    return re.sub(r" \d.*", "", fold(next((cell for cell in cells if cell[:1].isalpha()), "")))


def _has_own_position(table: Table, roles: Roles, above: slice) -> bool:
    columns = [table.columns[roles[r]] for r in ("lat", "lon", "position", "address") if r in roles]
    return any(
        not is_blank(cells[above.stop])
        and fold(cells[above.stop]) not in TOTALS
        and not (above.stop - above.start > 1 and _is_sum(cells, above))
        for cells in columns
    )


def _ends_in_a_bare_sum(table: Table, roles: Roles) -> bool:
    """Whether the last row has no name or position, and holds nothing but sums."""
    last = len(table.rows) - 1
    filled = [column for column, cells in table.columns.items() if cells and cells[last]]
    return (
        last > 1
        and any(roles[role] not in filled for role in ("name", "lat", "position") if role in roles)
        and any(roles.get(role) in filled for role in ("demand", "count", "capacity"))
        and all(_is_sum(table.columns[column], slice(0, last)) for column in filled)
    )


def _is_sum(cells: list[str], above: slice) -> bool:
    """Whether the cell that follows some cells is their sum."""
    values = readings(cells[above.stop])
    parts = [readings(cell) for cell in cells[above]] if values else []
    return any(
        value and math.isclose(value, sum(part.get(mark, 0) for part in parts), rel_tol=1e-3)
        for mark, value in values.items()
    )
