"""Finding the table in a grid of cells: its header, under any title, and its rows."""

import re
from collections.abc import Sequence

from relief_routing.columns import COLUMNS
from relief_routing.ingest.tables.coordinates import looks_like_position
from relief_routing.ingest.tables.headers import Fit, header_fits, is_a_unit, is_units_row
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings, Table, unique_names
from relief_routing.messages import Message
from relief_routing.support.text import fold

Line = tuple[int, list[str]]
"""A row's number and its cells, of which the last is not empty."""

LINES_ABOVE_HEADER = 50
_HASHTAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)
_COORDINATE = re.compile(r"[-−]?\d+[.,]\d{2,}")
_RULED_LINE = re.compile("[-_=–— ]+")
_LONGEST_HEADER = 300


def trimmed(cells: list[str]) -> list[str]:
    """Remove the empty cells at the end of a row, in place, and return the row."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_header(lines: Sequence[Line], options: TableOptions) -> tuple[int, int]:
    """The index of the line that is most like a header, and its `_header_score`."""
    named = set(map(fold, [*options.columns.values(), *options.columns_if_present.values()]))
    best, best_rank = 0, (-1, False)
    for position, (_, cells) in enumerate(lines[:LINES_ABOVE_HEADER]):
        if _holds_coordinates(cells) and best_rank > (0, False):
            break
        rank = (_header_score(cells, named), sum(map(bool, cells)) > 1)
        if rank > best_rank:
            best, best_rank = position, rank
    if best and is_hashtag_row(lines[best][1]) and len(lines[best - 1][1]) >= len(lines[best][1]):
        best -= 1
    return best, max(0, best_rank[0])


def table_from_lines(
    lines: list[Line], findings: Findings, options: TableOptions, *, may_shift: bool = False
) -> Table:
    """Make a table of a grid of cells, without its title, ruled lines and repeated headers.

    Give `may_shift` for separated text. There, a separator inside a value moves the cells after it,
    so a row that is longer than the header is marked as damaged.
    """
    lines = [line for line in lines if not _RULED_LINE.fullmatch("".join(line[1]))]
    if not lines:
        return Table(findings=findings, rows=[], columns={})
    position, _ = find_header(lines, options)
    header, body = lines[position][1], lines[position + 1 :]
    findings.notes.append(Message("header_row", "header in row {row}", row=lines[position][0]))
    names = _with_upper_header(header, lines[:position], findings)
    hashtags = header if is_hashtag_row(header) else []
    if body and is_hashtag_row(body[0][1]):
        findings.notes.append(Message("hashtag_row", "HXL hashtags in row {row}", row=body[0][0]))
        hashtags = body.pop(0)[1]
    if body and is_units_row(body[0][1]):
        findings.notes.append(Message("units_row", "units in row {row}", row=body[0][0]))
        names = _with_units(names, body.pop(0)[1])
    body = [line for line in body if line[1] not in (header, hashtags)]
    width = max([len(names), *(len(cells) for _, cells in body)])
    check_shape(findings.source, len(body), width)
    unique = unique_names(names + [""] * (width - len(names)))
    columns = {
        name: [cells[index] if index < len(cells) else "" for _, cells in body]
        for index, name in enumerate(unique)
    }
    unnamed = {name for index, name in enumerate(unique) if not any(names[index : index + 1])}
    return Table(
        findings=findings,
        rows=[number for number, _ in body],
        columns={name: c for name, c in columns.items() if name not in unnamed or any(c)},
        hashtags=dict(zip(unique, hashtags, strict=False)),
        damage=_shifted_rows(body, len(names)) if may_shift else {},
    )


def _header_score(cells: list[str], named: set[str]) -> int:
    """How much a row looks like a header.

    Each role that it names counts 2 if the name is exact, and else 1. Having both a latitude and a
    longitude counts 10, and so does each header that the user `named` in an option.
    """
    are_hashtags = is_hashtag_row(cells)
    texts = [cell for cell in cells if 0 < len(cell) <= _LONGEST_HEADER]
    roles: dict[str, int] = {}
    for text in texts:
        fits = header_fits("", text) if are_hashtags else header_fits(text)
        if fits := {role: fit for role, fit in fits.items() if not COLUMNS[role].tolerant}:
            role = max(fits, key=fits.__getitem__)
            points = 2 if fits[role] >= Fit.EXACT else int(len(texts) > 1 or len(text.split()) < 3)
            roles[role] = max(roles.get(role, 0), points)
    both_axes = "lat" in roles and "lon" in roles
    return sum(roles.values()) + 10 * both_axes + 10 * len(named.intersection(map(fold, texts)))


def _holds_coordinates(cells: list[str]) -> bool:
    return sum(_COORDINATE.fullmatch(cell) is not None for cell in cells) >= 2 or any(
        map(looks_like_position, cells)
    )


def is_hashtag_row(cells: list[str]) -> bool:
    """Whether a row holds only HXL hashtags, such as ``#geo+lat``. It must not be empty."""
    filled = list(filter(None, cells))
    return all(map(_HASHTAG.fullmatch, filled)) and (len(filled) > 1 or "+" in filled[0])


def _with_upper_header(header: list[str], above: Sequence[Line], findings: Findings) -> list[str]:
    """Fill a header's gaps from the line over it, as merged cells need. Report what is skipped."""
    upper = above[-1][1] if above else []
    if sum(map(bool, upper)) > 1 and (len(upper) > len(header) or not all(header)):
        width = max(len(upper), len(header))
        pairs = zip(header + [""] * width, (upper + [""] * width)[:width], strict=False)
        header, above = [own or over for own, over in pairs], above[:-1]
    if full := [number for number, cells in above if sum(map(bool, cells)) >= len(header)]:
        findings.warn(
            Message("rows_above_header", "{rows:rows}, above the header, was not read.", rows=full)
        )
    return header


def _with_units(names: list[str], units: list[str]) -> list[str]:
    """Add the cells of a row of units to the headers, as in ``demand (kg)``."""
    return [
        f"{name} ({unit})" if is_a_unit(unit) and fold(unit) not in fold(name).split() else name
        for name, unit in zip(names, units + [""] * len(names), strict=False)
    ]


def _shifted_rows(body: Sequence[Line], width: int) -> dict[int, Message]:
    return {
        number: Message(
            "row_too_long",
            "The row has {cells} cells and the header has {width}, so its values may be in the "
            "wrong columns. Put quotes around a value that holds the separator.",
            cells=len(cells),
            width=width,
        )
        for number, cells in body
        if len(cells) > width
    }
