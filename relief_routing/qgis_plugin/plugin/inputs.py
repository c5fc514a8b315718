"""Hand QGIS's layers to the program, as files in longitude and latitude."""

from __future__ import annotations

import csv
import json
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsProcessingException,
    QgsProcessingFeatureSource,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime


def write_features(source: Any, path: Path, context: Any) -> None:
    """Write a layer, or its selected features, as GeoJSON."""
    if not source.sourceCrs().isValid():
        raise QgsProcessingException(
            f"The layer {source.sourceName()} has no CRS. Set one in its properties."
        )
    lonlat = QgsCoordinateReferenceSystem("EPSG:4326")
    transform = QgsCoordinateTransform(source.sourceCrs(), lonlat, context.transformContext())
    try:
        features = [
            {"type": "Feature", "properties": _cells(item), "geometry": _shape(item, transform)}
            for item in _features(source)
        ]
    except QgsCsException as error:
        raise QgsProcessingException(
            f"The layer {source.sourceName()} has a position outside its CRS, "
            f"{source.sourceCrs().authid()}. Check the CRS in its properties."
        ) from error
    collection = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(collection, ensure_ascii=False), encoding="utf-8")


def write_table(source: Any, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, source.fields().names())
        writer.writeheader()
        writer.writerows(map(_cells, _features(source)))


def _features(source: Any) -> list[Any]:
    # Flood outlines are often invalid, and the program mends them. QGIS would stop or skip them.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return sorted(source.getFeatures(QgsFeatureRequest(), unchecked), key=lambda item: item.id())


def _shape(feature: Any, transform: Any) -> Any:
    geometry = feature.geometry()
    if geometry.isEmpty():
        return None
    geometry.convertToStraightSegment()
    geometry.transform(transform)
    return json.loads(geometry.asJson(8))


def _cells(feature: Any) -> dict[str, Any]:
    return {name: _plain(feature[index]) for index, name in enumerate(feature.fields().names())}


def _plain(value: Any) -> Any:
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    if value is None or value == NULL or value != value:
        return None
    return value if isinstance(value, (bool, int, float, str)) else str(value)
