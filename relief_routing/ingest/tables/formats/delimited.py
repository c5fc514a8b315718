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
    table_from_lines,
    trimmed,
)
from relief_routing.ingest.tables.limits import check_shape, check_text_size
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
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        separator = max(
            _SEPARATORS, key=lambda candidate: _separator_rank(sample, candidate, options)
        )
    check_text_size(findings.source, max(text.count("\n"), text.count("\r")), text.count(separator))
    other = Message("separated_by_other", "separated by {separator!r}", separator=separator)
    findings.notes.append(_SEPARATORS.get(separator, other))
    lines = _all_lines(text, separator, findings.source)
    table = table_from_lines(lines, findings, options, may_shift=True)
    table.comma_separated = separator == ","
    return table


def _lines(text: str, separator: str, *, strict: bool = False) -> Iterator[Line]:
    records = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    for number, record in enumerate(records, 1):
        cells = trimmed([typed and _cell(typed) for typed in trimmed(record)])
        if cells and not cells[0].startswith("```"):
            yield number, cells


def _cell(typed: str) -> str:
    text = cell_text(typed)
    escaped = _ESCAPED.fullmatch(text)
    return (escaped[1] or escaped[2] or "") if escaped else text


def _separator_rank(sample: str, separator: str, options: TableOptions) -> tuple[int, float, bool]:
    """Rank a separator: its header's score, the share of rows that fit, and whether it splits."""
    lines: list[Line] = []
    try:
        lines.extend(islice(_lines(sample, separator), LINES_ABOVE_HEADER + 20))
    except csv.Error:
        if not lines:
            return -1, 0, False
    if not lines:
        return 0, 0, False
    position, score = find_header(lines, options)
    width = len(lines[position][1])
    fitting = [len(cells) <= width for _, cells in lines[position:]]
    return score, 1 if width > 1 else sum(fitting) / len(fitting), width > 1


def _all_lines(text: str, separator: str, source: str) -> list[Line]:
    """Every line. A misplaced quotation mark is an error only if it joins rows into one cell."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 1))
    try:
        lines, well_formed = _limited(_lines(text, separator, strict=True), source), True
    except csv.Error:
        lines, well_formed = _limited(_lines(text, separator), source), False
    row_like = re.compile(rf"(?:{re.escape(separator)}-?\d+[.,]\d{{3,}}){{2}}")
    for number, cells in lines:
        for cell in cells:
            if ("\n" in cell or "\r" in cell) and (not well_formed or row_like.search(cell)):
                message = Message(
                    "unclosed_quote",
                    'a quotation mark (") is not closed, so the rows after it would be lost. '
                    "Close it or remove it.",
                )
                raise InputError(located(message, source, number))
    return lines


def _limited(lines: Iterator[Line], source: str) -> list[Line]:
    kept: list[Line] = []
    for line in lines:
        check_shape(source, len(kept) - LINES_ABOVE_HEADER, len(line[1]))
        kept.append(line)
    return kept
