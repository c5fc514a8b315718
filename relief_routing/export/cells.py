"""Turn a table into plain values that every file format can hold, with one type for each column."""

from collections.abc import Iterable
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from pandas.api import types

Row = dict[str, Any]


def attributes(table: pd.DataFrame) -> pd.DataFrame:
    """The table without its geometry. Each column is finite numbers, booleans or text."""
    if isinstance(table, gpd.GeoDataFrame):
        table = table.drop(columns=table.geometry.name)
    table = table.reset_index(drop=True)
    return pd.DataFrame({str(name): _plain(column) for name, column in table.items()})


def cells(column: pd.Series) -> list[Any]:
    """A column as Python's own values, with None for an empty cell."""
    pairs = zip(column.to_numpy(dtype=object).tolist(), column.isna().tolist(), strict=True)
    return [None if empty else value for value, empty in pairs]


def rows(table: pd.DataFrame) -> list[Row]:
    """The rows of `attributes`, each as a dict by column name."""
    return records(attributes(table))


def records(table: pd.DataFrame) -> list[Row]:
    """The rows with their values as they are, even where a column mixes types."""
    columns = [cells(column) for _, column in table.items()]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def _encodable(text: str) -> str:
    """The text with a question mark for each character that UTF-8 can't hold.

    Such characters come from a file name whose bytes are not valid text, which a message may quote.
    """
    return text.encode(errors="replace").decode()


def distinct_names(names: Iterable[str], reserved: Iterable[str] = ()) -> list[str]:
    """Put ``input_`` before each name that is reserved or was seen already, in any letter case."""
    taken = {name.casefold() for name in reserved}
    distinct = []
    for name in names:
        while name.casefold() in taken:
            name = f"input_{name}"
        taken.add(name.casefold())
        distinct.append(name)
    return distinct


def _plain(column: pd.Series) -> pd.Series:
    if types.is_object_dtype(column):
        column = column.convert_dtypes()
    if types.is_float_dtype(column):
        return column.mask(column.isin([np.inf, -np.inf]))
    if types.is_bool_dtype(column) or types.is_integer_dtype(column):
        return column
    if isinstance(column.dtype, pd.StringDtype) and _is_encodable(column):
        return column
    kind = column.dtype if isinstance(column.dtype, pd.StringDtype) else pd.StringDtype()
    texts = [None if cell is None else _encodable(str(cell)) for cell in cells(column)]
    return pd.Series(texts, dtype=kind)


def _is_encodable(texts: pd.Series) -> bool:
    whole = "".join(texts.to_numpy(dtype=object, na_value=""))
    return _encodable(whole) == whole
