"""Messages and users' text on a terminal."""

import os

from rich.cells import cell_len

from relief_routing.cli.flags import flag_wording
from relief_routing.messages import Message, Wording, worded
from relief_routing.plain_text import isolated, spelt_out
from relief_routing.qgis_plugin.dialog import ERROR_FILE_VARIABLE, dialog_wording


def wording() -> Wording:
    """Options are named as flags, or as its dialog's fields if the QGIS plugin started us."""
    return dialog_wording(flag_wording) if ERROR_FILE_VARIABLE in os.environ else flag_wording


def say(message: Message) -> str:
    """A message's text, as this run names options."""
    return worded(message, wording())


def printable(text: str) -> str:
    """Spell out control characters, so that a name can't move the cursor or forge a line."""
    return spelt_out(text).replace("\n", r"\n").replace("\t", r"\t")


def aligned(rows: list[list[str]], *, text_columns: int) -> list[str]:
    """Lay rows out as a table: the first columns flush left, and the figures flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return isolated(cell) + padding if column < text_columns else padding + cell

    return ["  ".join(map(padded, range(len(row)), row)).rstrip() for row in cells]
