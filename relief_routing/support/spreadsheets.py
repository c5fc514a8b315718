"""CSV for a spreadsheet to open. Users' text never becomes a formula."""

import csv
import re
from collections.abc import Iterable
from pathlib import Path

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_NEGATIVE_NUMBER = re.compile(r"-[\d.,]*\d(?:[eE][+-]?\d+)?")


def write_csv(path: Path, lines: Iterable[Iterable[object]]) -> None:
    """None is an empty cell. The byte-order mark tells Excel that the text is UTF-8."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_defused, line) for line in lines)


def _defused(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula and not _NEGATIVE_NUMBER.fullmatch(str(cell)) else cell
