"""Users' text on a terminal."""

import unicodedata

from rich.cells import cell_len


def printable(text: str) -> str:
    """Spell out control characters, so that a name can't move the cursor or forge a line."""
    return "".join(
        repr(character)[1:-1] if unicodedata.category(character) == "Cc" else character
        for character in text
    )


def aligned(rows: list[list[str]], *, text_columns: int) -> list[str]:
    """Lay rows out as a table: the first columns flush left, and the figures flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column < text_columns else padding + cell

    return ["  ".join(map(padded, range(len(row)), row)).rstrip() for row in cells]
