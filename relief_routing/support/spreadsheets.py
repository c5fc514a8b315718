"""Write CSV for a spreadsheet to open, in which a user's text is never run as a formula."""

import csv
import re
from collections.abc import Iterable
from pathlib import Path

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_NEGATIVE_NUMBER = re.compile(r"-[\d.,]*\d(?:[eE][+-]?\d+)?")


def write_csv(path: Path, lines: Iterable[Iterable[object]]) -> None:
    """Write rows of cells. None is an empty cell. A byte-order mark tells Excel it is UTF-8."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_escaped, line) for line in lines)


def _escaped(cell: object) -> object:
    """Put an apostrophe before a text that starts as a formula does (CSV injection)."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula and not _NEGATIVE_NUMBER.fullmatch(str(cell)) else cell
