"""Find the totals and subtotals in a table, so that they are not read as places or vehicles."""

import math
import re

from relief_routing.columns import COLUMNS, NUMBERS, Kind
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.roles import POSITION_ROLES, Roles
from relief_routing.ingest.tables.table import Table, every_row
from relief_routing.ingest.tables.words import SUMS, TOTALS
from relief_routing.messages import Message
from relief_routing.support.text import fold


def drop_totals(table: Table, roles: Roles, kind: Kind) -> None:
    """Remove totals rows, with a warning.

    A word such as "Total" or "Soma" is not enough, since a fuel station or a town may have that
    name. The row must also have no position of its own, and either add up the rows above it or
    stand where a total would.
    """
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
    if not totals and _ends_in_unlabelled_sums(table, roles):
        totals = [last]
    if totals:
        rows = [table.rows[index] for index in totals]
        table.findings.warn(
            Message(
                "totals_left_out",
                "left out as totals: {listed}.",
                listed=every_row(rows),
                rows=rows,
            )
        )
        table.drop(totals)


def _label(cells: tuple[str, ...]) -> str:
    """A row's first words, without a count after them as in ``Total (12 sites)``."""
    return re.sub(r" \d.*", "", fold(next((cell for cell in cells if cell[:1].isalpha()), "")))


def _has_own_position(table: Table, roles: Roles, above: slice) -> bool:
    """Whether the row after the rows `above` has a position or an address that is not a sum."""
    columns = [table.columns[roles[r]] for r in (*POSITION_ROLES, "address") if r in roles]
    return any(
        not is_blank(cells[above.stop])
        and fold(cells[above.stop]) not in TOTALS
        and not (above.stop - above.start > 1 and _is_sum(cells, above))
        for cells in columns
    )


def _ends_in_unlabelled_sums(table: Table, roles: Roles) -> bool:
    """Whether the last row has no name or position, and holds nothing but sums."""
    last = len(table.rows) - 1
    filled = [column for column, cells in table.columns.items() if cells and cells[last]]
    return (
        last > 1
        and any(roles[role] not in filled for role in ("name", "lat", "position") if role in roles)
        and any(roles[role] in filled for role in roles if COLUMNS[role].cells in NUMBERS)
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
