"""Several tables in one grid: one under another, each with its header, or side by side."""

import re
from collections import Counter
from typing import NamedTuple

from relief_routing.columns import COLUMNS, Kind
from relief_routing.ingest.tables.headers import Fit, header_fits, sure_names
from relief_routing.ingest.tables.lines import Line, LineAccount, cut_anew, named_roles
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message, located
from relief_routing.support.text import fold

# What a table can't do without: the first of these that its header has.
_KEY_ROLES = ({"lat", "lon"}, {"position"}, {"address"}, {"capacity"}, {"count"}, {"name"})
_TELLING_ROLES = ("id", "name", "count", "capacity", "lat", "lon")
_KEY_WORDS = frozenset().union(*map(sure_names, _TELLING_ROLES))
_STARTS_WITH_NUMBER = re.compile(r"[-−+]?\d")
# The second column of a name: as `unique_names` calls it, as pandas does, or as people do.
_SECOND_OF_A_NAME = re.compile(r"(.+?)(?: \(2\)|\.1|[ _]?2)")


class Block(NamedTuple):
    """A header and the rows under it."""

    header: Line
    rows: list[Line]


def split_blocks(lines: list[Line], names: list[str]) -> list[Block]:
    """Cut lines at each header. The first block has none. `names` are the table's own headers."""
    known = set(filter(None, map(fold, names)))
    blocks = [Block((0, []), [])]
    for line in lines:
        if line[1] == names or _is_header(cut_anew(line[1]), known):
            blocks.append(Block(line, []))
        else:
            blocks[-1].rows.append(line)
    return blocks


def _is_header(cells: list[str], known: set[str]) -> bool:
    if len(cells) < 2 or any(map(_STARTS_WITH_NUMBER.match, cells)):
        return False
    folded = set(map(fold, cells))
    if len(folded & known) > max(1, len(known) / 2):
        return True
    if {"x", "y"} <= folded:
        return len(cells) == 2 or bool(named_roles(cells, Fit.PART))
    # Most rows leave here, which spares the slower look at each cell.
    if _KEY_WORDS.isdisjoint(word for text in folded for word in (text, *text.split())):
        return False
    exact = named_roles(cells, Fit.EXACT)
    is_plain = len(exact) > 1 and not exact.isdisjoint(_TELLING_ROLES)
    return is_plain or {"lat", "lon"} <= named_roles(cells, Fit.PART)


def joined_rows(
    names: list[str], own: Block, below: list[Block], account: LineAccount, kind: Kind
) -> tuple[list[Line], list[Block]]:
    """The table's rows, with those of each block below that has its key columns. And those blocks.

    Each cell goes into the column that its own header means. `names` gains the columns that only a
    later block has.
    """
    rows, joined, repeated = list(own.rows), [], []
    first = list(names)
    for block in below:
        number, header = block.header
        if header != first and not _can_join(first, header, kind):
            account.refuse_other_table(block.header, block.rows, kind)
            continue
        places = _places(header, names, kind)
        rows += [(row, _moved(cells, places, len(names))) for row, cells in block.rows]
        joined.append(block)
        if list(map(fold, header)) == list(map(fold, first)):
            repeated.append(number)
        else:
            message = Message(
                "second_header",
                "row {row} is another header. The rows under it were read by its columns, as more "
                "of the {kind}. If they are something else, move them to a file of their own.",
                row=number,
                kind=kind,
            )
            account.warn([number], message)
    account.note_repeated_header(repeated)
    return rows, joined


def _role(header: str, kind: Kind) -> str | None:
    fits = {role: fit for role, fit in header_fits(header).items() if kind in COLUMNS[role].tables}
    return max(fits, key=fits.__getitem__, default=None)


def _can_join(names: list[str], header: list[str], kind: Kind) -> bool:
    own, other = (Counter(_role(cell, kind) for cell in cells) for cells in (names, header))
    key = next((roles for roles in _KEY_ROLES if roles <= own.keys()), set())
    return bool(names) and len(header) > 1 and all(0 < other[role] <= own[role] for role in key)


def _places(header: list[str], names: list[str], kind: Kind) -> list[int]:
    """For each cell of a later header, its column: that of the same name, or else the same role."""
    places: dict[int, int] = {}
    for meaning in (fold, lambda name: _role(name, kind)):
        for index, cell in enumerate(header):
            same = [
                place
                for place, name in enumerate(names)
                if place not in places.values()
                and meaning(name) == meaning(cell)
                and (meaning(cell) or place == index)
            ]
            if same and index not in places:
                places[index] = same[0]
    for index, cell in enumerate(header):
        if index in places:
            continue
        # An unknown word under the name's header is most likely another word for it.
        is_name = index < len(names) and _role(names[index], kind) == "name"
        if is_name and _role(cell, kind) is None and index not in places.values():
            places[index] = index
        else:
            places[index] = len(names)
            names.append(cell)
    return [places[index] for index in range(len(header))]


def _moved(cells: list[str], places: list[int], width: int) -> list[str]:
    moved = [""] * width
    for cell, place in zip(cells, places, strict=False):
        moved[place] = cell
    return moved + cells[len(places) :]


def side_by_side(table: Table) -> list[Message]:
    """A message if two or more known headers come a second time, over other values."""
    repeats = [
        header
        for header, cells in table.columns.items()
        if (second := _SECOND_OF_A_NAME.fullmatch(header))
        and (first := _first_of(second[1], table))
        and named_roles([first], Fit.VAGUE)
        and any(cells)
        and cells != table.columns[first]
    ]
    if len(repeats) < 2:
        return []
    message = Message(
        "tables_side_by_side",
        "columns {headers:quotes} look like a second table beside the first, and a row can hold "
        "only one place or vehicle. If they are, move their rows under the first table.",
        headers=repeats,
    )
    return [located(message, table.source)]


def _first_of(stem: str, table: Table) -> str | None:
    spellings = (fold(stem), f"{fold(stem)} 1", f"{fold(stem)}1")
    return next((header for header in table.columns if fold(header) in spellings), None)
