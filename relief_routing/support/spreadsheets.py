"""Write CSV for a spreadsheet to open, in which a user's text is never run as a formula."""

import csv
import re
from collections.abc import Iterable
from pathlib import Path

from relief_routing.plain_text import harmless

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_NEGATIVE_NUMBER = re.compile(r"-[\d.,]*\d(?:[eE][+-]?\d+)?")


def write_csv(path: Path, lines: Iterable[Iterable[object]]) -> None:
    """Write rows of cells. None is an empty cell. A byte-order mark tells Excel it is UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_escaped, line) for line in lines)


def _escaped(cell: object) -> object:
    """Put an apostrophe before a text that starts as a formula does (CSV injection)."""
    if not isinstance(cell, str):
        return cell
    text = harmless(cell)
    is_formula = text.lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if is_formula and not _NEGATIVE_NUMBER.fullmatch(text) else text
