"""Numbers with either decimal mark, and with thousands marks."""

import math
import re
from collections.abc import Sequence

from relief_routing.errors import InputError
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import StoredNumber, Table
from relief_routing.messages import Message
from relief_routing.support.text import plain_digits

_LONGEST_NUMBER = 60


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    digits = rf"(?:{western}|{indian}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"(?:[+-] ?)?(?:{digits})(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def readings(text: str) -> dict[str, float]:
    """By decimal mark (point or comma), the number that a text would be with that mark.

    ``1,200`` has two values, ``1,5`` has one, and a text that is no number has none.
    """
    plain = plain_digits(text)
    if len(plain) > _LONGEST_NUMBER:
        return {}
    marks = "." if isinstance(text, StoredNumber) or "٫" in text else ".,"
    values = {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", plain).replace(",", "."))
        for mark in marks
        if _PATTERNS[mark].fullmatch(plain)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def parse_number(text: str, decimal_mark: str | None = None) -> float:
    """Read a number. `decimal_mark` settles a text such as ``1,200``, which is refused without."""
    values = readings(text)
    if not values:
        raise InputError(Message("not_a_number", "{cell:quoted} is not a number", cell=text))
    if decimal_mark in values:
        return values[decimal_mark]
    if _is_ambiguous(values):
        raise InputError(
            Message(
                "two_possible_numbers",
                "{cell:quoted} could be {with_point:g} or {with_comma:g}",
                cell=text,
                with_point=values["."],
                with_comma=values[","],
            )
        )
    return next(iter(values.values()))


def number_column(table: Table, column: str, options: TableOptions) -> list[float]:
    """A column's numbers, with NaN where a cell holds no number."""
    mark = decimal_mark(table, column, options)
    return [parse_number(c, mark) if readings(c) else math.nan for c in table.columns[column]]


def decimal_mark(table: Table, column: str, options: TableOptions) -> str:
    """The decimal mark by which to read a column's ambiguous cells, such as ``1,200``.

    The option decides, or else the column's other cells. If neither does, the table gets a fault.
    """
    cells = table.columns[column]
    values = [readings(cell) for cell in cells]
    ambiguous = [index for index, value in enumerate(values) if _is_ambiguous(value)]
    if options.decimal_mark or not ambiguous:
        return options.decimal_mark or "."
    shown = {
        mark
        for cell, value in zip(cells, values, strict=True)
        if len(value) == 1 and not isinstance(cell, StoredNumber)
        for mark in value
    }
    if len(shown) == 1:
        return shown.pop()
    first = ambiguous[0]
    point, comma = (options.option("decimal_mark", mark) for mark in ("point", "comma"))
    if table.comma_separated and not shown and _are_three_decimals(cells, ambiguous):
        table.findings.warn(
            Message(
                "decimal_mark_guessed",
                "{cell:quoted} in column {header:quoted} was read as {with_point:g}. "
                "If it is {with_comma:g}, give {comma}.",
                cell=cells[first],
                header=column,
                with_point=values[first]["."],
                with_comma=values[first][","],
                comma=comma,
            )
        )
    else:
        table.findings.fault(
            Message(
                "ambiguous_decimal_mark",
                "{cell:quoted} in column {header:quoted} is ambiguous: its mark may be for "
                "decimals or for thousands. Give {point} to read it as {with_point:g}, or {comma} "
                "to read it as {with_comma:g}.",
                cell=cells[first],
                header=column,
                with_point=values[first]["."],
                with_comma=values[first][","],
                point=point,
                comma=comma,
            ),
            table.rows[first],
        )
    return "."


def _is_ambiguous(values: dict[str, float]) -> bool:
    return len(set(values.values())) > 1


def _are_three_decimals(cells: Sequence[str], ambiguous: Sequence[int]) -> bool:
    """Whether cells such as 2.375 look like a program's fractions, not like round thousands."""
    texts = [cells[index] for index in ambiguous]
    return (
        all("." in text for text in texts)
        and not all(text.endswith("0") for text in texts)
        and not any(cell.isdecimal() and len(cell) == 3 for cell in cells)
    )
