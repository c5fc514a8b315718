"""Finding the table in a grid of cells: its header, under any title, and its rows."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from statistics import mode

from relief_routing.columns import COLUMNS
from relief_routing.ingest.tables.blocks import Block, joined_rows, split_blocks
from relief_routing.ingest.tables.coordinates import looks_like_degrees
from relief_routing.ingest.tables.headers import (
    Fit,
    established_fits,
    header_fits,
    is_a_unit,
    is_units_row,
)
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.lines import (
    LONGEST_HEADER,
    Line,
    LineAccount,
    could_hold_position,
    holds_coordinates,
    named_roles,
)
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings, Table, unique_names
from relief_routing.messages import Message
from relief_routing.support.text import fold

__all__ = [
    "LINES_ABOVE_HEADER",
    "Line",
    "find_header",
    "first_row_without_header",
    "is_hashtag_row",
    "table_from_lines",
    "trimmed",
]

LINES_ABOVE_HEADER = 50
_HASHTAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)
_RULE_OR_FENCE = re.compile(r"[-_=–— ]+|```.*")
_COMMENT = re.compile(r"(#+|//) ?[^\W\d]")
_FRACTION_OR_METRES = re.compile(r"\d[.,]\d|\d{5}")
_ONE_COORDINATE = re.compile(r"[-−]?\d{1,3}[.,]\d{4,}")
_NUMBER_IN_TEXT = re.compile(r"\b\d+\b")


def trimmed(cells: list[str]) -> list[str]:
    """Remove the empty cells at the end of a row, in place, and return the row."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_header(lines: Sequence[Line], options: TableOptions) -> tuple[int, int]:
    """The index of the line that is most like a header, and its `_header_score`."""
    named = _named_headers(options)
    best, best_rank = 0, (-1, False)
    for position, (_, cells) in enumerate(lines[:LINES_ABOVE_HEADER]):
        if holds_coordinates(cells) and best_rank > (0, False):
            break
        rank = (_header_score(cells, named), sum(map(bool, cells)) > 1)
        if rank > best_rank:
            best, best_rank = position, rank
    if best and is_hashtag_row(lines[best][1]) and len(lines[best - 1][1]) >= len(lines[best][1]):
        best -= 1
    return best, max(0, best_rank[0])


def first_row_without_header(
    lines: Sequence[Line], likeliest: int, options: TableOptions
) -> int | None:
    """The index of the first row of values, if the `likeliest` header is such a row or a title."""
    top = enumerate(lines[:LINES_ABOVE_HEADER])
    first = next((index for index, (_, cells) in top if _holds_values(cells, options)), None)
    if first is None:
        return None
    cells = lines[likeliest][1]
    roles = named_roles(cells, Fit.EXACT)
    if _holds_values(cells, options):
        is_header = roles & {"lat", "lon", "id", "name", "address", "count", "capacity"}
        return None if is_header else first
    is_named = _named_headers(options).intersection(map(fold, cells))
    is_title = likeliest < first and len(cells) < len(lines[first][1]) and not (roles or is_named)
    return first if is_title and not named_roles(cells, Fit.VAGUE) & {"lat", "lon"} else None


def table_from_lines(
    lines: list[Line],
    findings: Findings,
    options: TableOptions,
    *,
    may_shift: bool = False,
    typed_widths: Mapping[int, int] | None = None,
) -> Table:
    """Make a table of a grid of cells. Each line that is not one of its rows is reported.

    Give `may_shift` for separated text. There, a separator inside a value moves the cells after it,
    so a row that is longer than the header is marked as damaged. `typed_widths` then has each
    line's number of cells with the empty ones at its end.
    """
    account = LineAccount(lines, findings)
    lines = [line for line in lines if not _RULE_OR_FENCE.fullmatch("".join(line[1]))]
    if not lines:
        account.close([], width=1)
        return Table(findings=findings, rows=[], columns={})
    position, _ = find_header(lines, options)
    if (first := first_row_without_header(lines, position, options)) is None:
        above, body = lines[:position], lines[position + 1 :]
        head, names, hashtags = _take_head(above, lines[position], body, account)
    else:
        findings.notes.append(Message("no_header_row", "no header"))
        above, body, head, names, hashtags = lines[:first], lines[first:], [], [], []
    head_cells = [cells for _, cells in head]
    account.note_repeated_header([number for number, cells in body if cells in head_cells[1:]])
    # The header's own line stays, since it may end a block that has another order of columns.
    body = [
        (number, list(names) if cells in head_cells[:1] else cells)
        for number, cells in body
        if account.is_open(number) and (cells in head_cells or not _is_comment(cells))
    ]
    own, *below = split_blocks(body, names)
    own = Block(head[0] if head else (0, []), own.rows)
    for block in split_blocks(above, [])[1:]:
        account.refuse_other_table(block.header, block.rows, options.kind)
    header_width = len(names)
    rows, joined = joined_rows(names, own, below, account, options.kind)
    width = max([len(names), *(len(cells) for _, cells in rows)])
    if options.is_limited:
        check_shape(findings.source, len(rows), width)
    table = _table(names + [""] * (width - len(names)), rows, hashtags, findings)
    table.has_header = bool(head)
    if may_shift and rows:
        widths = typed_widths or {}
        usual = mode(widths.get(number, len(cells)) for number, cells in rows)
        table.damage = _shifted_rows(own, header_width or usual, widths)
        for block in joined:
            table.damage |= _shifted_rows(block, len(block.header[1]), widths)
    # With no header above them, even a lone name may be one of the rows.
    account.close(table.rows, width=header_width or 1)
    return table


def _take_head(
    above: list[Line], header: Line, body: list[Line], account: LineAccount
) -> tuple[list[Line], list[str], list[str]]:
    """Move the header's other lines out of `above` and `body`.

    Return all its lines, the columns' names and their HXL hashtags.
    """
    number, names = header
    head, hashtags = [header], names if is_hashtag_row(names) else []
    account.note([number], Message("header_row", "header in row {row}", row=number))
    _doubt_header(header, body, account.findings)
    if above and _fills_gaps(above[-1][1], names):
        number, upper = above.pop()
        account.note([number], Message("upper_header_row", "more of it in row {row}", row=number))
        head.append((number, upper))
        names = [own or over for own, over in zip_longest(names, upper, fillvalue="")]
    if body and is_hashtag_row(body[0][1]):
        head.append(body.pop(0))
        number, hashtags = head[-1]
        account.note([number], Message("hashtag_row", "HXL hashtags in row {row}", row=number))
    # A lone word under the names is a name, even if it is a unit in some language.
    is_a_name = body and len(body[0][1]) == 1 and "name" in header_fits(names[0])
    if body and is_units_row(body[0][1]) and not is_a_name:
        head.append(body.pop(0))
        number, units = head[-1]
        account.note([number], Message("units_row", "units in row {row}", row=number))
        names = _with_units(names, units)
    return head, list(names), hashtags


def _doubt_header(header: Line, body: list[Line], findings: Findings) -> None:
    """Warn of a header such as ``Alder hall, 12 First Street``."""
    number, cells = header
    if not body or named_roles(cells, Fit.PART) or named_roles(cells, Fit.VAGUE) & {"lat", "lon"}:
        return
    pairs = [
        (own, under)
        for own, under in zip(cells, body[0][1], strict=False)
        if bool(readings(own)) == bool(readings(under))
    ]
    if any(_NUMBER_IN_TEXT.search(own) and _NUMBER_IN_TEXT.search(under) for own, under in pairs):
        findings.warn(
            Message(
                "header_like_a_row",
                "row {row} was read as the header, but looks like the rows under it. "
                "If it is one of them, add a header row above it.",
                row=number,
            )
        )


def _table(names: list[str], rows: list[Line], hashtags: list[str], findings: Findings) -> Table:
    unique = unique_names(names)
    columns = {}
    for index, name in enumerate(unique):
        column = [cells[index] if index < len(cells) else "" for _, cells in rows]
        if names[index] or any(column):
            columns[name] = column
    return Table(
        findings=findings,
        rows=[number for number, _ in rows],
        columns=columns,
        hashtags=dict(zip(unique, hashtags, strict=False)),
    )


def _named_headers(options: TableOptions) -> set[str]:
    return set(map(fold, [*options.columns.values(), *options.columns_if_present.values()]))


def _header_score(cells: list[str], named: set[str]) -> int:
    """How much a row looks like a header.

    Each role that it names counts 2 if the name is exact, and else 1. Having both a latitude and a
    longitude counts 10, and so does each header that the user `named` in an option. Of a header in
    two languages, the line with a newer name for an axis counts half as much.
    """
    are_hashtags = is_hashtag_row(cells)
    texts = [cell for cell in cells if 0 < len(cell) <= LONGEST_HEADER]
    roles: dict[str, int] = {}
    for text in texts:
        fits = header_fits("", text) if are_hashtags else header_fits(text)
        if fits := {role: fit for role, fit in fits.items() if not COLUMNS[role].tolerant}:
            role = max(fits, key=fits.__getitem__)
            points = 2 if fits[role] >= Fit.EXACT else int(len(texts) > 1 or len(text.split()) < 3)
            roles[role] = max(roles.get(role, 0), points)
    score = sum(roles.values())
    if "lat" in roles and "lon" in roles:
        established = {role for text in texts for role in established_fits(text)}
        score = score + 10 if are_hashtags or {"lat", "lon"} <= established else score // 2 + 5
    return score + 10 * len(named.intersection(map(fold, texts)))


def _holds_values(cells: list[str], options: TableOptions) -> bool:
    """Whether a line has a position, or in a fleet any number, as no header does."""
    numbers = [cell for cell in cells if readings(cell)]
    if options.kind == "fleet":
        return bool(numbers) and len(cells) > 1
    if any(_ONE_COORDINATE.fullmatch(number) for number in numbers):
        return True
    return holds_coordinates(cells) or sum(bool(_FRACTION_OR_METRES.search(n)) for n in numbers) > 1


def _is_comment(cells: list[str]) -> bool:
    """A name may start with # too, so a line with a number or a position is not a comment."""
    is_marked = _COMMENT.match(cells[0]) is not None
    return is_marked and not any(map(readings, cells)) and not holds_coordinates(cells)


def is_hashtag_row(cells: list[str]) -> bool:
    """Whether a row holds only HXL hashtags, such as ``#geo+lat``. It must not be empty."""
    filled = list(filter(None, cells))
    return all(map(_HASHTAG.fullmatch, filled)) and (len(filled) > 1 or "+" in filled[0])


def _fills_gaps(upper: list[str], header: list[str]) -> bool:
    """Whether the line over a header is a part of it, as merged cells make it."""
    has_gaps = len(upper) > len(header) or not all(header)
    return has_gaps and sum(map(bool, upper)) > 1 and not could_hold_position(upper)


def _with_units(names: list[str], units: list[str]) -> list[str]:
    """Add the cells of a row of units to the headers, as in ``demand (kg)``."""
    return [
        f"{name} ({unit})" if is_a_unit(unit) and fold(unit) not in fold(name).split() else name
        for name, unit in zip(names, units + [""] * len(names), strict=False)
    ]


def _shifted_rows(block: Block, width: int, typed_widths: Mapping[int, int]) -> dict[int, Message]:
    """The rows with more than `width` cells, but for notes under empty cells of the header."""
    room = typed_widths.get(block.header[0], 0)
    usual = mode([typed_widths.get(number, 0) for number, _ in block.rows] or [0])

    def has_a_note(number: int, cells: list[str]) -> bool:
        typed = typed_widths.get(number, len(cells))
        is_in_place = typed <= room and (typed <= usual or not cells[width])
        return is_in_place and not looks_like_degrees(cells[width])

    return {
        number: Message(
            "row_too_long",
            "The row has {cells} cells and the header has {width}, so its values may be in the "
            "wrong columns. Put quotes around a value that holds the separator.",
            cells=len(cells),
            width=width,
        )
        if block.header[1]
        else Message(
            "row_longer_than_others",
            "The row has {cells} cells and most rows have {width}, so its values may be in the "
            "wrong columns. Add a header row, and put quotes around a value with the separator.",
            cells=len(cells),
            width=width,
        )
        for number, cells in block.rows
        if len(cells) > width and not has_a_note(number, cells)
    }
