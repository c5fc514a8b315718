"""GeoJSON, and plain JSON lists of records.

They are not read through GDAL. It gives all values of a property one type, which alters ids and
times, and it fetches the URL in a ``crs`` link.
"""

import json
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.table import Findings, Table, cell_text, unique_names
from relief_routing.messages import Message

_BAD_GEOMETRY = Message(
    "invalid_geojson_geometry", "The feature's geometry is not valid GeoJSON. Draw it again."
)


def read_geojson(text: str, findings: Findings) -> Table:
    """A row for each feature. One with a broken geometry is a damaged row."""
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(
            Message(
                "table_not_json",
                "{file} is not valid JSON ({detail}). It may be cut short: export it again.",
                file=findings.source,
                detail=error,
            )
        ) from None
    features = _features(document, findings.source)
    records = [_properties(feature) for feature in features]
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_shape(findings.source, len(records), len(keys) or 1)
    shapes = [_shape(feature.get("geometry")) for feature in features]
    return Table(
        findings=findings,
        rows=list(range(1, len(features) + 1)),
        columns={
            name: [cell_text(record.get(key)) for record in records]
            for name, key in zip(unique_names(map(cell_text, keys)), keys, strict=True)
        },
        shapes=shapes,
        crs=_declared_crs(document),
        damage={
            row: _BAD_GEOMETRY
            for row, (feature, shape) in enumerate(zip(features, shapes, strict=True), 1)
            if feature.get("geometry") and shape is None
        },
    )


def _features(document: Any, source: str) -> list[dict[str, Any]]:
    features = document
    if isinstance(document, dict):
        if "coordinates" in document:
            document = {"type": "Feature", "geometry": document}
        features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(item, dict) for item in features):
        raise InputError(
            Message(
                "json_without_features",
                "{file} holds no list of features. Export it as GeoJSON or CSV.",
                file=source,
            )
        )
    check_shape(source, len(features))
    return features


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    if "geometry" not in feature and "properties" not in feature:
        return feature
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    has_own_id = any(key.lower() == "id" for key in properties)
    return properties if has_own_id or "id" not in feature else {**properties, "_id": feature["id"]}


def _shape(geometry: Any) -> BaseGeometry | None:
    try:
        return shapely.geometry.shape(geometry) if geometry else None
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, RecursionError):
        return None
    except shapely.errors.ShapelyError:
        return None


def _declared_crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            return name
        case {"crs": {"properties": {"code": int(code)}}}:
            return f"EPSG:{code}"
    return None
