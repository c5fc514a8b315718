"""The user's own columns, on their way through to the outputs."""

import re

import pandas as pd

from relief_routing.ingest.tables.table import StoredNumber

# Only what reads back as it was typed: not 007, 1.200 or a long phone number.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_FRACTION = re.compile(r"-?(0|[1-9][0-9]{0,8})\.[0-9]{0,5}[1-9]")


def typed_frame(columns: dict[str, list[str]], length: int) -> pd.DataFrame:
    """Whole numbers, numbers or text: one type for each column, and an empty cell is missing."""
    return pd.DataFrame(
        {name: _typed(cells) for name, cells in columns.items()}, index=pd.RangeIndex(length)
    )


def _typed(cells: list[str]) -> pd.Series:
    filled = [cell for cell in cells if cell]
    if filled and all(map(_WHOLE.fullmatch, filled)):
        return pd.Series([int(cell) if cell else None for cell in cells], dtype="Int64")
    if filled and all(map(_is_number, filled)):
        return pd.Series([float(cell) if cell else None for cell in cells], dtype="Float64")
    return pd.Series([str(cell) or None for cell in cells], dtype="string")


def _is_number(cell: str) -> bool:
    stored_fraction = isinstance(cell, StoredNumber) and "." in cell
    return stored_fraction or bool(_WHOLE.fullmatch(cell) or _FRACTION.fullmatch(cell))
