"""GeoJSON, ArcGIS JSON, and plain JSON lists of records.

They are not read through GDAL. It gives all values of a property one type, which alters ids and
times, it skips a feature that it doesn't understand, and it fetches the URL in a ``crs`` link.
"""

import json
import re
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.tables.formats import arcgis
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings, Table, cell_text, unique_names
from relief_routing.messages import Message

_BAD_GEOMETRY = Message(
    "invalid_geojson_geometry", "The feature's geometry is not valid GeoJSON. Draw it again."
)
_GEOMETRY_ERRORS = (
    ArithmeticError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    RecursionError,
    shapely.errors.ShapelyError,
)
# A string, which is kept, or what an edit by hand leaves behind: a comment, or a last comma.
_STRING_OR_SLIP = re.compile(r'("(?:[^"\\]|\\.)*+")|//[^\n]*|/\*.*?\*/|,(?=\s*[\]}])', re.DOTALL)


def read_json(text: str, findings: Findings, options: TableOptions) -> list[Table]:
    """A table for each layer, with a row for each feature. A broken geometry damages its row."""
    document = _parsed(text, findings.source)
    arcgis.refuse_error_reply(document, findings.source)
    return [
        _table(layer, name, deepcopy(findings), options)
        for name, layer in arcgis.layers_of(document)
    ]


def _parsed(text: str, source: str) -> Any:
    """One document, or a list of them if there is one on each line."""
    try:
        return json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        with suppress(ValueError, RecursionError):
            return json.loads(_STRING_OR_SLIP.sub(r"\1", text), strict=False)
        with suppress(ValueError, RecursionError):
            return [json.loads(line) for line in re.split("[\n\x1e]", text) if line.strip()]
        raise InputError(
            Message(
                "table_not_json",
                "{file} is not valid JSON ({detail}). It may be cut short: export it again.",
                file=source,
                detail=error,
            )
        ) from None


def _table(document: Any, part: str, findings: Findings, options: TableOptions) -> Table:
    features = _features(document, findings)
    if is_arcgis := arcgis.are_features(features):
        records, crs = arcgis.records(document, features), arcgis.crs_of(document, features)
    else:
        records, crs = [_properties(feature) for feature in features], _declared_crs(document)
    keys = list(dict.fromkeys(key for record in records for key in record))
    if options.is_limited:
        check_shape(findings.source, len(records), len(keys) or 1)
    shapes: list[BaseGeometry | None] = [None] * len(features)
    damage = {}
    for index, feature in enumerate(features):
        try:
            if geometry := feature.get("geometry"):
                with np.errstate(invalid="ignore"):
                    shape = arcgis.shape(geometry, crs) if is_arcgis else _shape(geometry)
                shapes[index] = shape if np.isfinite(shapely.get_coordinates(shape)).all() else None
        except _GEOMETRY_ERRORS:
            damage[index + 1] = arcgis.BAD_GEOMETRY if is_arcgis else _BAD_GEOMETRY
    is_layer = not features or any(each.keys() & {"geometry", "properties"} for each in features)
    return Table(
        findings=findings,
        rows=list(range(1, len(features) + 1)),
        columns={
            name: [cell_text(record.get(key)) for record in records]
            for name, key in zip(unique_names(map(cell_text, keys)), keys, strict=True)
        },
        part=part,
        shapes=shapes if is_layer else None,
        crs=crs,
        damage=damage,
    )


def _features(document: Any, findings: Findings) -> list[dict[str, Any]]:
    """The features of a document. A list may hold whole collections, as the pages of a reply."""
    is_single = isinstance(document, dict) and (
        _is_geometry(document, document)
        or "geometry" in document
        or document.get("type") == "Feature"
    )
    items = [document] if is_single and "features" not in document else document
    if isinstance(items, dict):
        items = items.get("features")
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(
            Message(
                "json_without_features",
                "{file} holds no list of features. Export it as GeoJSON or CSV.",
                file=findings.source,
            )
        )
    features = []
    for item in items:
        inner = item.get("features")
        if isinstance(inner, list) and _is_collection(item, inner):
            features += inner
        else:
            features.append({"geometry": item} if _is_geometry(item, document) else item)
    last_page = document[-1] if isinstance(document, list) and document else document
    if _is_cut_off(last_page, len(features)):
        findings.warn(
            Message(
                "reply_cut_off",
                "the server sent only {count:count feature} and says that it has more, which are "
                "missing here. Export the whole layer, or download the rest too.",
                count=len(features),
            )
        )
    return features


def _is_collection(item: dict[str, Any], inner: list[Any]) -> bool:
    if not all(isinstance(each, dict) for each in inner):
        return False
    return item.get("type") == "FeatureCollection" or arcgis.are_features(inner)


def _is_geometry(item: dict[str, Any], document: object) -> bool:
    """Whether this is a bare geometry. Within a list, a record may have ``coordinates`` too."""
    has_points = isinstance(item.get("coordinates", item.get("geometries")), list)
    is_bare = item.keys() <= {"type", "coordinates", "geometries", "bbox"} and "type" in item
    return has_points and (is_bare or item is document)


def _is_cut_off(document: Any, count: int) -> bool:
    """Whether a server says that it has more features: ArcGIS, WFS or OGC API."""
    match document:
        case {"exceededTransferLimit": True} | {"properties": {"exceededTransferLimit": True}}:
            return True
        case {"numberMatched": int(total)} | {"totalFeatures": int(total)}:
            return total > count
    return False


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    if "geometry" not in feature and "properties" not in feature:
        return feature
    properties = feature.get("properties")
    if not isinstance(properties, dict):
        own = ("type", "id", "bbox", "geometry", "properties")
        properties = {key: value for key, value in feature.items() if key not in own}
    has_own_id = any(key.lower() == "id" for key in properties)
    return properties if has_own_id or "id" not in feature else {**properties, "_id": feature["id"]}


def _shape(geometry: Any) -> BaseGeometry:
    try:
        return shapely.geometry.shape(geometry)
    except _GEOMETRY_ERRORS:
        if "geometries" in geometry:
            return shapely.GeometryCollection(list(map(_shape, geometry["geometries"])))
        return shapely.geometry.shape(geometry | {"coordinates": _flat(geometry["coordinates"])})


def _flat(coordinates: list[Any]) -> list[Any]:
    """Without heights and measures, which some positions may have and others not."""
    if isinstance(coordinates[0], list):
        return [_flat(part) for part in coordinates if part]
    return coordinates[:2]


def shape_in(cell: str) -> BaseGeometry | None:
    """The shape of a cell that holds a GeoJSON geometry."""
    try:
        return _shape(json.loads(cell))
    except _GEOMETRY_ERRORS:
        return None


def _declared_crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            return name
        case {"crs": {"properties": {"code": int(code) | str(code)}}}:
            return f"EPSG:{code}"
        case [first, *_] if "features" in first:
            return _declared_crs(first)
    return None
