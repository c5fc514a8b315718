"""CSV, TSV and other text whose values are separated by one character."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from relief_routing.errors import InputError
from relief_routing.ingest.tables.layout import (
    LINES_ABOVE_HEADER,
    Line,
    find_header,
    first_row_without_header,
    table_from_lines,
    trimmed,
)
from relief_routing.ingest.tables.limits import check_shape, check_text_size
from relief_routing.ingest.tables.lines import holds_coordinates
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings, Table, cell_text
from relief_routing.messages import Message, located

_SEPARATORS = {
    ",": Message("separated_by_commas", "commas"),
    ";": Message("separated_by_semicolons", "semicolons"),
    "\t": Message("separated_by_tabs", "tabs"),
    "|": Message("separated_by_bars", "bars"),
    # No file holds this character, so it reads a list of addresses as one column, commas and all.
    "\x1f": Message("one_column", "one column"),
}
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
# How spreadsheets are told that a cell is text: ="007" and '=name.
_ESCAPED = re.compile(r"""="([^"]*)"|'([=+\-@].*)""", re.DOTALL)
_SAMPLE_CHARACTERS = 500_000


def read_delimited(text: str, findings: Findings, options: TableOptions) -> Table:
    """Read separated values, with the separator that a ``sep=`` line or the header shows."""
    if (declared := _DECLARATION.match(text)) and declared[1] not in '"\r':
        separator, text = declared[1], text[declared.end() :]
        findings.notes.append(Message("separator_row", "separator named in row 1"))
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        separator = max(
            _SEPARATORS, key=lambda candidate: _separator_rank(sample, candidate, options)
        )
    if options.is_limited:
        breaks = max(text.count("\n"), text.count("\r"))
        check_text_size(findings.source, breaks, text.count(separator))
    other = Message("separated_by_other", "separated by {separator!r}", separator=separator)
    findings.notes.append(_SEPARATORS.get(separator, other))
    widths: dict[int, int] = {}
    lines = _all_lines(text, separator, findings, widths, options)
    table = table_from_lines(lines, findings, options, may_shift=True, typed_widths=widths)
    table.comma_separated = separator == ","
    return table


def _lines(
    text: str, separator: str, widths: dict[int, int], *, strict: bool = False
) -> Iterator[Line]:
    """The lines that are not empty. `widths` gets the number of cells that each was typed with."""
    records = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    for number, record in enumerate(records, 1):
        width = len(record)
        if cells := trimmed([typed and _cell(typed) for typed in trimmed(record)]):
            widths[number] = width
            yield number, cells


def _cell(typed: str) -> str:
    text = cell_text(typed)
    escaped = _ESCAPED.fullmatch(text)
    return (escaped[1] or escaped[2] or "") if escaped else text


def _separator_rank(sample: str, separator: str, options: TableOptions) -> tuple[int, float, bool]:
    """Rank a separator: its header's score, the share of rows that fit, and whether it splits."""
    lines: list[Line] = []
    try:
        lines.extend(islice(_lines(sample, separator, {}), LINES_ABOVE_HEADER + 20))
    except csv.Error:
        if not lines:
            return -1, 0, False
    if not lines:
        return 0, 0, False
    position, score = find_header(lines, options)
    if (first := first_row_without_header(lines, position, options)) is not None:
        # With no header on top, the right separator is the one that leaves the coordinates whole.
        placed = [holds_coordinates(cells) for _, cells in lines[first:]]
        others = [
            line for line, is_placed in zip(lines[first:], placed, strict=True) if not is_placed
        ]
        score = find_header(others, options)[1] if others else 0
        return max(score, any(placed)), 1 + sum(placed) / len(placed), len(lines[first][1]) > 1
    width = len(lines[position][1])
    fitting = [len(cells) <= width for _, cells in lines[position:]]
    return score, 1 if width > 1 else sum(fitting) / len(fitting), width > 1


def _all_lines(
    text: str, separator: str, findings: Findings, widths: dict[int, int], options: TableOptions
) -> list[Line]:
    """Every line. A misplaced quotation mark is an error only if it joins rows into one cell."""
    source = findings.source
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 1))
    try:
        lines, well_formed = (
            _limited(_lines(text, separator, widths, strict=True), source, options),
            True,
        )
    except csv.Error:
        lines, well_formed = _limited(_lines(text, separator, widths), source, options), False
    row_like = re.compile(rf"(?:{re.escape(separator)}-?\d+[.,]\d{{3,}}){{2}}")
    doubtful = []
    for number, cells in lines:
        for cell in (cell for cell in cells if "\n" in cell or "\r" in cell):
            if cell.count(separator) >= widths[number] - 1 > 0:
                doubtful.append(number)
            if not well_formed or row_like.search(cell):
                message = Message(
                    "unclosed_quote",
                    'a quotation mark (") is not closed, so the rows after it would be lost. '
                    "Close it or remove it.",
                )
                raise InputError(located(message, source, number))
    if doubtful:
        findings.warn(
            Message(
                "cell_like_rows",
                "a cell in {rows:rows} has several lines, and enough separators to be a row. If a "
                'stray quotation mark (") has joined two rows, remove it.',
                rows=sorted(set(doubtful)),
            )
        )
    return lines


def _limited(lines: Iterator[Line], source: str, options: TableOptions) -> list[Line]:
    if not options.is_limited:
        return list(lines)
    kept: list[Line] = []
    for line in lines:
        check_shape(source, len(kept) - LINES_ABOVE_HEADER, len(line[1]))
        kept.append(line)
    return kept
