"""Every column that we read in the input tables, declared once.

From a declaration follow the recognition of its header, the reading and checking of its cells, the
option that names it, its line in `check`, and its entry in the reference.

Headers come in this order of languages: English, Spanish, Portuguese, French, Turkish, Indonesian,
Arabic, Japanese, Chinese (simplified and traditional), Korean, Ukrainian, Russian, German, Italian,
Hindi and Bengali. They are model-translated. They are compared without accents and letter case, so
those need no variants.
"""

from relief_routing.columns.closures import CLOSURE_COLUMNS
from relief_routing.columns.column import (
    KINDS,
    MEASURES,
    NUMBERS,
    POSITIONS,
    TIMES,
    Cells,
    Column,
    Kind,
    NumberCheck,
)
from relief_routing.columns.fleet import FLEET_COLUMNS
from relief_routing.columns.places import PLACE_COLUMNS

__all__ = [
    "COLUMNS",
    "KINDS",
    "MEASURES",
    "NUMBERS",
    "POSITIONS",
    "TIMES",
    "Cells",
    "Column",
    "Kind",
    "NumberCheck",
    "columns_of",
]

COLUMNS = {column.role: column for column in (*PLACE_COLUMNS, *FLEET_COLUMNS, *CLOSURE_COLUMNS)}


def columns_of(kind: Kind) -> list[Column]:
    """The columns that one table may have."""
    return [column for column in COLUMNS.values() if kind in column.tables]
