"""One GeoPackage with every layer, and the styles that QGIS applies as it opens them."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from relief_routing.export.cells import attributes, distinct_names
from relief_routing.export.drawing.geometry import Shapes, cut_at_antimeridian
from relief_routing.export.itinerary import Itinerary
from relief_routing.export.templating import render
from relief_routing.export.wording import ROAD_CREDIT
from relief_routing.messages import Message
from relief_routing.plain_text import harmless
from relief_routing.plan_data import PlanData
from relief_routing.progress import notify

_GEOMETRY_COLUMN = "geom"
_MOST_FIELDS = 1990  # SQLite stops at 2,000
# QGIS gives a layer one kind of geometry, and closures come in three.
# For each layer: its geometry type, and that of the parts that go into it.
_CLOSURE_LAYERS = {
    "closed_points": ("MultiPoint", "Point"),
    "closed_lines": ("MultiLineString", "LineString"),
    "closed_areas": ("MultiPolygon", "Polygon"),
}


def write_geopackage(plan: PlanData, vehicles: list[Itinerary], folder: Path) -> None:
    """Write plan.gpkg. A failure in GDAL is raised as an OSError, like any other failed write."""
    path = folder / "plan.gpkg"
    layers = _layers(plan)
    try:
        for name, (table, geometry_type) in layers.items():
            _write_layer(path, name, table, geometry_type)
        _write_layer(path, "vehicles", _fields(plan.vehicles), None)
        _write_layer(path, "layer_styles", _styles(vehicles, list(layers)), None)
    except (DataLayerError, DataSourceError) as error:
        raise OSError(f"{path.name}: {error}") from error


def _layers(plan: PlanData) -> dict[str, tuple[gpd.GeoDataFrame, str]]:
    """Each layer's table and geometry type, from the top of the drawing to the bottom."""
    layers = {
        "depots": (_layer(plan.depots, plan.depots.geometry.to_numpy()), "Point"),
        "stops": (_layer(plan.stops, plan.stops.geometry.to_numpy()), "Point"),
    }
    if len(plan.hazards):
        layers["hazards"] = (_layer(plan.hazards, plan.hazards.geometry.to_numpy()), "Point")
    layers["routes"] = _line_layer(plan.routes)
    # Twice, since a collection may hold shapes of several parts.
    closures = plan.closures.explode().explode()
    for name, (geometry_type, part_type) in _CLOSURE_LAYERS.items():
        parts = closures.loc[closures.geom_type == part_type]
        if len(parts):
            layers[name] = (_layer(parts, parts.geometry.force_2d().to_numpy()), geometry_type)
    layers["roads"] = _line_layer(plan.roads)
    return layers


def _line_layer(table: gpd.GeoDataFrame) -> tuple[gpd.GeoDataFrame, str]:
    lines = cut_at_antimeridian(table.geometry)
    return _layer(table, lines), lines[0].geom_type if len(lines) else "LineString"


def _layer(table: gpd.GeoDataFrame, shapes: Shapes) -> gpd.GeoDataFrame:
    """The table with these shapes, and with no more columns or other names than SQLite allows."""
    fields = _fields(table)
    if fields.shape[1] > _MOST_FIELDS:
        notify(
            Message(
                "geopackage_columns_cut",
                "The GeoPackage has room for only the first {most} columns",
                most=_MOST_FIELDS,
            )
        )
        fields = fields.iloc[:, :_MOST_FIELDS]
    fields.columns = pd.Index(distinct_names(fields.columns, reserved=["fid", _GEOMETRY_COLUMN]))
    return gpd.GeoDataFrame(fields, geometry=gpd.GeoSeries(shapes), crs="EPSG:4326")


def _fields(table: pd.DataFrame) -> pd.DataFrame:
    """The attributes, with their text as the styles have it, since QGIS matches the two."""
    fields = attributes(table)
    for name, texts in fields.items():
        if isinstance(texts.dtype, pd.StringDtype):
            fields[name] = texts.map(harmless, na_action="ignore").astype("string")
    return fields.rename(columns=harmless)


def _write_layer(path: Path, name: str, table: pd.DataFrame, geometry_type: str | None) -> None:
    pyogrio.write_dataframe(
        table,
        path,
        layer=name,
        driver="GPKG",
        geometry_type=geometry_type,
        promote_to_multi=str(geometry_type).startswith("Multi"),
        # Older releases of QGIS and GDAL warn about versions after 1.2.
        dataset_options={"VERSION": "1.2"},
        layer_options={"GEOMETRY_NAME": _GEOMETRY_COLUMN, "DESCRIPTION": ROAD_CREDIT},
    )


def _styles(vehicles: list[Itinerary], layers: list[str]) -> pd.DataFrame:
    """The table in which QGIS keeps a GeoPackage's styles."""
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer,
            "f_geometry_column": _GEOMETRY_COLUMN,
            "styleName": layer,
            "styleQML": render(f"templates/qgis/{layer}.qml", vehicles=vehicles),
            "styleSLD": "",
            "useAsDefault": True,
            "description": "relief-routing",
            "owner": "",
            "ui": "",
            "update_time": "",
        }
        for layer in layers
    )
