"""Rows that add up the others."""

import math
import re

from relief_routing.ingest.places.columns import Roles
from relief_routing.ingest.places.numbers import readings
from relief_routing.ingest.places.table import Table
from relief_routing.ingest.places.text import fold, rows_named
from relief_routing.ingest.places.vocabulary import TOTALS, is_blank


def drop_totals(table: Table, roles: Roles) -> None:
    """Remove totals rows, and say so. A place called Total that has a position stays."""
    if table.shapes is not None:
        return
    totals = [
        index
        for index, cells in enumerate(zip(*table.columns.values(), strict=True))
        if _is_labelled(cells, is_last=index == len(table.rows) - 1)
        and not _has_own_position(table, roles, index)
    ]
    if not totals and _ends_in_a_bare_sum(table, roles):
        totals = [len(table.rows) - 1]
    if totals:
        rows = rows_named(table.rows[index] for index in totals)
        table.findings.warn(f"left out as totals: {rows}.")
        table.drop(totals)


def _is_labelled(cells: tuple[str, ...], *, is_last: bool) -> bool:
    filled = [cell for cell in cells if cell]
    label = next((cell for cell in filled if cell[0].isalpha()), "")
    words = re.sub(r" \d.*", "", fold(label))
    if words in TOTALS:
        return True
    numbers = [cell for cell in filled if cell is not label and not is_blank(cell)]
    starts_so = words.partition(" ")[0] in TOTALS
    return is_last and starts_so and bool(numbers) and all(map(readings, numbers))


def _has_own_position(table: Table, roles: Roles, index: int) -> bool:
    columns = [roles[role] for role in ("lat", "lon", "position", "address") if role in roles]
    return any(
        not is_blank(cell := table.columns[column][index])
        and fold(cell) not in TOTALS
        and not _is_sum(table.columns[column], index)
        for column in columns
    )


def _ends_in_a_bare_sum(table: Table, roles: Roles) -> bool:
    """Whether the last row holds nothing but sums, of which one is a demand or a count."""
    last = len(table.rows) - 1
    filled = [column for column, cells in table.columns.items() if cells and cells[last]]
    return (
        len(filled) < len(table.columns)
        and any(roles.get(role) in filled for role in ("demand", "count", "capacity"))
        and all(_is_sum(table.columns[column], last) for column in filled)
    )


def _is_sum(cells: list[str], index: int) -> bool:
    above = [readings(cell) for cell in cells[:index]]
    return index > 1 and any(
        math.isclose(value, sum(other.get(mark, 0) for other in above), rel_tol=1e-3)
        for mark, value in readings(cells[index]).items()
    )
