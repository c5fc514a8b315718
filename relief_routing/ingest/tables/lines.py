"""The lines of a grid of cells: what each looks like, and the account that loses none of them."""

import re
from collections.abc import Iterable, Sequence

from relief_routing.columns import COLUMNS, Kind
from relief_routing.ingest.tables.coordinates import looks_like_degrees, looks_like_position
from relief_routing.ingest.tables.headers import Fit, header_fits
from relief_routing.ingest.tables.table import Findings, every_row
from relief_routing.messages import Message
from relief_routing.support.text import plain_digits

Line = tuple[int, list[str]]
"""A row's number and its cells, of which the last is not empty."""

LONGEST_HEADER = 300
_COORDINATE = re.compile(r"[-−]?\d+[.,]\d{2,}")
_COORDINATE_IN_TEXT = re.compile(r"(?<![\d.])\d+[.,]\d{3,}(?![\d.])|\d ?°")
_SEPARATOR = re.compile(r"[,;\t|]")


def holds_coordinates(cells: list[str]) -> bool:
    """Whether two cells are coordinates, or one is a position."""
    axes = sum(bool(_COORDINATE.fullmatch(cell)) or looks_like_degrees(cell) for cell in cells)
    return axes >= 2 or any(map(looks_like_position, cells))


def could_hold_position(cells: list[str]) -> bool:
    """Like `holds_coordinates`, but also for a line that was cut at the wrong separator."""
    text = plain_digits(",".join(cells))
    return (
        holds_coordinates(cut_anew(cells))
        or holds_coordinates(cells)
        or len(_COORDINATE_IN_TEXT.findall(text)) >= 2
    )


def cut_anew(cells: list[str]) -> list[str]:
    """A line's cells. A lone cell is cut at any separator, since it may be from another file."""
    return [part.strip() for part in _SEPARATOR.split(cells[0])] if len(cells) == 1 else cells


def named_roles(cells: list[str], least: Fit) -> set[str]:
    """The roles that a line's cells would name as headers. Tolerant ones don't count."""
    return {
        role
        for cell in cells
        if 0 < len(cell) <= LONGEST_HEADER
        for role, fit in header_fits(cell).items()
        if fit >= least and not COLUMNS[role].tolerant
    }


class LineAccount:
    """Sees to it that each line of a grid ends as a row of the table, or is reported.

    A line leaves the account only together with a message that names it. `close` reports the rest.
    """

    def __init__(self, lines: Iterable[Line], findings: Findings) -> None:
        self.findings = findings
        self._open = dict(lines)

    def is_open(self, row: int) -> bool:
        return row in self._open

    def note(self, rows: Iterable[int], message: Message) -> None:
        """Account for lines that can't be rows of the table. Only `check` shows the message."""
        self._settle(rows)
        self.findings.notes.append(message)

    def warn(self, rows: Iterable[int], message: Message) -> None:
        self._settle(rows)
        self.findings.warn(message)

    def note_repeated_header(self, rows: list[int]) -> None:
        if rows:
            again = Message("header_again", "header again in {rows}", rows=every_row(rows))
            self.note(rows, again)

    def refuse_other_table(self, header: Line, lines: Sequence[Line], kind: Kind) -> None:
        """Leave out a table that can't be joined to ours. If it holds places, that is a fault."""
        if not lines:
            return
        rows = [number for number, _ in lines]
        message = Message(
            "other_table",
            "row {header} is the header of another table, so {rows} can't be read with the rest. "
            "Put all the {kind} under one header, with one separator, and move anything else to a "
            "file or a sheet of its own.",
            header=header[0],
            rows=every_row(rows),
            kind=kind,
        )
        self._settle([header[0], *rows])
        if kind != "fleet" and any(could_hold_position(cells) for _, cells in lines):
            self.findings.fault(message)
        else:
            self.findings.warn(message)

    def close(self, rows: Iterable[int], *, width: int) -> None:
        """Report each line that is left, but for the table's `rows`. Warn of a doubtful one."""
        self._settle(rows)
        doubtful = [row for row, cells in self._open.items() if _could_be_a_row(cells, width)]
        if doubtful:
            message = Message(
                "rows_above_header",
                "not read, as a line above the header or a comment: {listed}. The first has "
                "{text:quoted}. If it belongs in the table, make it a row under the header.",
                listed=every_row(doubtful),
                rows=doubtful,
                text=", ".join(self._open[doubtful[0]]),
            )
            self.warn(doubtful, message)
        if rest := list(self._open):
            self.note(rest, Message("passed_over", "passed over {rows}", rows=every_row(rest)))

    def _settle(self, rows: Iterable[int]) -> None:
        for row in rows:
            self._open.pop(row, None)


def _could_be_a_row(cells: list[str], width: int) -> bool:
    """Whether a line has a position, or fills most of the columns. ``Date:`` starts no row."""
    filled = sum(any(map(str.isalnum, cell)) for cell in cut_anew(cells))
    is_full = filled >= width or filled > max(2, width / 2)
    return could_hold_position(cells) or (is_full and not cells[0].endswith(":"))
