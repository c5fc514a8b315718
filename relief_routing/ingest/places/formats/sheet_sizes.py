"""How far a zipped workbook's sheets reach, read before any of them is built.

Calamine allocates a sheet's whole rectangle, so one stray cell far off could use up all memory.
"""

import re
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from relief_routing.ingest.places.layout import LINES_ABOVE_HEADER
from relief_routing.ingest.places.limits import check_shape

_FILLED_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>(?!</)"""
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")


def check_sheet_sizes(path: Path, source: str) -> None:
    """Refuse an .xlsx or .ods file that has a sheet beyond the limits."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name == "content.xml":
                _check(_ods_cells(archive.read(name)), source)
            elif name.lower().endswith(".xml"):
                _check(_xlsx_cells(archive.read(name)), source)


def _check(cells: Iterator[tuple[int, int]], source: str) -> None:
    rows = columns = 0
    for row, column in cells:
        if row > rows or column > columns:
            rows, columns = max(rows, row), max(columns, column)
            check_shape(source, rows - LINES_ABOVE_HEADER, columns)


def _xlsx_cells(sheet: bytes) -> Iterator[tuple[int, int]]:
    return ((int(cell[2]), _column_number(cell[1])) for cell in _FILLED_XLSX_CELL.finditer(sheet))


@cache
def _column_number(letters: bytes) -> int:
    digits = (letter - ord("A") + 1 for letter in letters.upper()[::-1])
    return sum(digit * 26**place for place, digit in enumerate(digits))


def _ods_cells(content: bytes) -> Iterator[tuple[int, int]]:
    row = column = 0
    for tag in _ODS_TAG.finditer(content):
        attributes = tag[2] or b""
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            row = 0
        elif tag[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes:
                yield row, column
