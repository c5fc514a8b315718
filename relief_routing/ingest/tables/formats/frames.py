"""DataFrames and GeoDataFrames."""

import geopandas as gpd
import pandas as pd
from shapely.geometry.base import BaseGeometry

from relief_routing.ingest.tables.layout import is_hashtag_row
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.table import Findings, Table, cell_text, unique_names


def table_from_frame(frame: pd.DataFrame, source: str, *, is_limited: bool = True) -> Table:
    """Make a table of a frame. Its rows are numbered from 1, and a named index becomes a column."""
    if is_limited:
        check_shape(source, *frame.shape)
    shapes: list[BaseGeometry | None] | None = None
    crs = None
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame.columns:
        shapes, crs = list(frame.geometry), frame.crs.to_wkt() if frame.crs else None
        frame = pd.DataFrame(frame).drop(columns=frame.active_geometry_name)
    if levels := [name for name in frame.index.names if name and name not in frame.columns]:
        frame = frame.reset_index(level=levels)
    names = unique_names(map(cell_text, frame.columns))
    table = Table(
        findings=Findings(source),
        rows=list(range(1, len(frame) + 1)),
        columns={
            name: [cell_text(value) for value in frame.iloc[:, index].array]
            for index, name in enumerate(names)
        },
        shapes=shapes,
        crs=crs,
    )
    first = {name: cells[0] for name, cells in table.columns.items() if cells and cells[0]}
    if shapes is None and first and is_hashtag_row(list(first.values())):
        table.hashtags = first
        table.drop([0])
    return table
