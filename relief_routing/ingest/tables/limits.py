"""How large an input table may be. Each limit is far above real use."""

from relief_routing.errors import InputError

MOST_ROWS = 100_000
MOST_COLUMNS = 5_000
MOST_CELLS = 10_000_000
MOST_FILE_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 250_000_000
MOST_PACKED_FILES = 5_000

_REMEDY = "Save just the rows and columns that the plan needs in a new file."


def check_shape(source: str, rows: int, columns: int = 1) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for count, most, things in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(f"{source} has more than the limit of {most:,} {things}. {_REMEDY}")


def check_text_size(source: str, lines: int, separators: int) -> None:
    """Refuse a text before it is parsed. A spreadsheet's million empty rows still pass."""
    if lines > 20 * MOST_ROWS:
        check_shape(source, lines)
    if separators > 3 * MOST_CELLS:
        check_shape(source, 1, separators)


def check_file_size(source: str, size: int) -> None:
    """Refuse a file that is too large, before it is read."""
    if size > MOST_FILE_BYTES:
        raise InputError(
            f"{source} is larger than the limit of {MOST_FILE_BYTES // 10**6} MB. {_REMEDY}"
        )


def check_unpacked_size(source: str, size: int, files: int) -> None:
    """Refuse an archive or a workbook that holds too much, before it is unpacked."""
    if size > MOST_UNPACKED_BYTES or files > MOST_PACKED_FILES:
        raise InputError(
            f"{source} unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB "
            f"or {MOST_PACKED_FILES:,} files. {_REMEDY}"
        )
