"""Write GeoJSON as RFC 7946 defines it. Each file has one geometry type, each property one type."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from relief_routing.export.cells import rows
from relief_routing.export.drawing.geometry import Shapes, cut_at_antimeridian
from relief_routing.plain_text import escaped_in_json
from relief_routing.plan_data import PlanData

_DECIMALS = 7  # of a degree: about a centimetre


def write_geojson(plan: PlanData, folder: Path) -> None:
    """Write routes.geojson, stops.geojson and depots.geojson, and any hazards on the routes."""
    stops = plan.stops
    if stops["deadline_s"].isna().all():
        # A GIS takes a property that is null throughout for text.
        stops = stops.drop(columns=["deadline_s", "late_s"])
    _write(folder / "routes.geojson", plan.routes, cut_at_antimeridian(plan.routes.geometry))
    _write(folder / "stops.geojson", stops, stops.geometry.to_numpy())
    _write(folder / "depots.geojson", plan.depots, plan.depots.geometry.to_numpy())
    if len(plan.hazards):
        _write(folder / "route_hazards.geojson", plan.hazards, plan.hazards.geometry.to_numpy())


def _write(path: Path, table: gpd.GeoDataFrame, shapes: Shapes) -> None:
    rounded = shapely.transform(shapes, lambda positions: np.round(positions, _DECIMALS))
    # Without an id of its own, GDAL numbers a feature by any "id" column, which visits may share.
    features = (
        {
            "type": "Feature",
            "id": number,
            "properties": properties,
            "geometry": json.loads(shapely.to_geojson(shape)) if shape else None,
        }
        for number, (properties, shape) in enumerate(zip(rows(table), rounded, strict=True), 1)
    )
    lines = ",\n".join(
        json.dumps(feature, ensure_ascii=False, allow_nan=False) for feature in features
    )
    text = f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'
    path.write_bytes(escaped_in_json(text).encode())
