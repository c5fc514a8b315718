"""Excel and OpenDocument workbooks."""

import zipfile
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from relief_routing.errors import InputError
from relief_routing.ingest.places.findings import Findings
from relief_routing.ingest.places.formats.sheet_sizes import check_sheet_sizes
from relief_routing.ingest.places.layout import LINES_ABOVE_HEADER, table_from_lines, trimmed
from relief_routing.ingest.places.limits import check_shape
from relief_routing.ingest.places.options import TableOptions
from relief_routing.ingest.places.table import Table, cell_text


def read_workbook(path: Path, source: str, options: TableOptions) -> list[Table]:
    """A table for each worksheet."""
    if zipfile.is_zipfile(path):
        check_sheet_sizes(path, source)
    try:
        # From a stream, calamine goes by the content and not by the name's ending.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            return [
                _read_sheet(workbook, sheet.name, sheet.visible, source, options)
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise InputError(f"{source} has a password. Save a copy without one.") from None
    except BaseException as error:
        # A damaged file can make calamine panic, which is no Exception and has no class to import.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{source} can't be read as a workbook ({error}). It may be damaged or have a "
            "password. Save it again as .xlsx or CSV."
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
