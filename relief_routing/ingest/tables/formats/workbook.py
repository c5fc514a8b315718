"""Excel and OpenDocument workbooks, through calamine.

Calamine allocates a sheet's whole rectangle, so one filled cell far from the rest could use up all
memory. The XML of an .xlsx or .ods file is therefore scanned for the size of each sheet first.
"""

import re
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from relief_routing.errors import InputError
from relief_routing.ingest.tables.layout import LINES_ABOVE_HEADER, table_from_lines, trimmed
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings, Table, cell_text
from relief_routing.messages import Message

_FILLED_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>(?!</)"""
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")


def read_workbook(path: Path, source: str, options: TableOptions) -> list[Table]:
    """A table for each worksheet."""
    if zipfile.is_zipfile(path):
        _check_sheet_sizes(path, source)
    try:
        # From a stream, calamine goes by the content and not by the name's ending.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            return [
                _read_sheet(workbook, sheet.name, sheet.visible, source, options)
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise InputError(
            Message(
                "workbook_has_password",
                "{file} has a password. Save a copy without one.",
                file=source,
            )
        ) from None
    except BaseException as error:
        # A damaged file can make calamine panic, which is no Exception and has no class to import.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            Message(
                "workbook_unreadable",
                "{file} can't be read as a workbook ({detail}). It may be damaged or have a "
                "password. Save it again as .xlsx or CSV.",
                file=source,
                detail=error,
            )
        ) from None


def _read_sheet(
    workbook: CalamineWorkbook,
    name: str,
    visibility: SheetVisibleEnum,
    source: str,
    options: TableOptions,
) -> Table:
    sheet = workbook.get_sheet_by_name(name)
    check_shape(source, sheet.height - LINES_ABOVE_HEADER, sheet.width)
    first_row = sheet.start[0] + 1 if sheet.start else 1
    lines = [
        (number, cells)
        for number, values in enumerate(sheet.to_python(), first_row)
        if (cells := trimmed([cell_text(value) for value in values]))
    ]
    table = table_from_lines(lines, Findings(source), options)
    table.part, table.hidden = name, visibility != SheetVisibleEnum.Visible
    return table


def _check_sheet_sizes(path: Path, source: str) -> None:
    """Refuse an .xlsx or .ods file that has a sheet beyond the limits."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name == "content.xml":
                _check_extent(_ods_cells(archive.read(name)), source)
            elif name.lower().endswith(".xml"):
                _check_extent(_xlsx_cells(archive.read(name)), source)


def _check_extent(cells: Iterator[tuple[int, int]], source: str) -> None:
    rows = columns = 0
    for row, column in cells:
        if row > rows or column > columns:
            rows, columns = max(rows, row), max(columns, column)
            check_shape(source, rows - LINES_ABOVE_HEADER, columns)


def _xlsx_cells(sheet: bytes) -> Iterator[tuple[int, int]]:
    """The row and column number of each filled cell."""
    return ((int(cell[2]), _column_number(cell[1])) for cell in _FILLED_XLSX_CELL.finditer(sheet))


@cache
def _column_number(letters: bytes) -> int:
    digits = (letter - ord("A") + 1 for letter in letters.upper()[::-1])
    return sum(digit * 26**place for place, digit in enumerate(digits))


def _ods_cells(content: bytes) -> Iterator[tuple[int, int]]:
    """The row and column number of each filled cell. A repeated cell gives its last place."""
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
