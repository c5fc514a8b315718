"""How large an input table may be. Each limit is far above real use."""

from relief_routing.errors import InputError
from relief_routing.messages import Message

MOST_ROWS = 100_000
MOST_COLUMNS = 5_000
MOST_CELLS = 10_000_000
MOST_FILE_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 250_000_000
MOST_PACKED_FILES = 5_000

_REMEDY = Message(
    "save_smaller_table", "Save just the rows and columns that the plan needs in a new file."
)


def check_shape(source: str, rows: int, columns: int = 1) -> None:
    """Refuse a table with too many rows, columns or cells."""
    if rows > MOST_ROWS:
        limit = Message("row_limit", "{most:,} rows", most=MOST_ROWS)
    elif columns > MOST_COLUMNS:
        limit = Message("column_limit", "{most:,} columns", most=MOST_COLUMNS)
    elif rows * columns > MOST_CELLS:
        limit = Message("cell_limit", "{most:,} cells", most=MOST_CELLS)
    else:
        return
    raise InputError(
        Message(
            "table_too_large",
            "{file} has more than the limit of {limit}. {advice}",
            file=source,
            limit=limit,
            advice=_REMEDY,
        )
    )


def check_text_size(source: str, lines: int, separators: int) -> None:
    """Refuse a text that is far too large, before it is parsed.

    The margins are wide, because a spreadsheet may export a million empty rows after the data.
    """
    if lines > 20 * MOST_ROWS:
        check_shape(source, lines)
    if separators > 3 * MOST_CELLS:
        check_shape(source, 1, separators)


def check_file_size(source: str, size: int) -> None:
    """Refuse a file that has too many bytes, before it is read."""
    if size > MOST_FILE_BYTES:
        raise InputError(
            Message(
                "table_file_too_large",
                "{file} is larger than the limit of {megabytes} MB. {advice}",
                file=source,
                megabytes=MOST_FILE_BYTES // 10**6,
                advice=_REMEDY,
            )
        )


def check_unpacked_size(source: str, size: int, files: int) -> None:
    """Refuse an archive or a workbook that holds too many bytes or files, before it is unpacked."""
    if size > MOST_UNPACKED_BYTES or files > MOST_PACKED_FILES:
        raise InputError(
            Message(
                "archive_too_large",
                "{file} unpacks to more than the limit of {megabytes} MB or {files:,} files. "
                "{advice}",
                file=source,
                megabytes=MOST_UNPACKED_BYTES // 10**6,
                files=MOST_PACKED_FILES,
                advice=_REMEDY,
            )
        )
