"""What ArcGIS servers answer with ``f=json``: its layers, fields and geometries."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.tables.headers import header_fits
from relief_routing.messages import Message

BAD_GEOMETRY = Message(
    "invalid_arcgis_geometry",
    "The feature's geometry is damaged, is curved, or has a coordinate system of its own. "
    "Export the layer as GeoJSON.",
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_Object = dict[str, Any]


def refuse_error_reply(document: Any, source: str) -> None:
    """Refuse what a server sent in place of the data. It does so with the status 200."""
    match document:
        case {"error": {"message": detail}} if not document.get("features"):
            raise InputError(
                Message(
                    "server_error_saved",
                    "{file} holds a server's error, {detail:quoted}, and no data. Download it "
                    "again. You may have to sign in first.",
                    file=source,
                    detail=str(detail or document["error"].get("details", "")),
                )
            )


def layers_of(document: Any) -> list[tuple[str, Any]]:
    """The named layers of a whole service or a feature collection. Anything else is one layer."""
    match document:
        case {"layers": [*layers]} if "features" not in document and _objects(layers) == layers:
            merged = [
                layer | _object(layer.get("layerDefinition")) | _object(layer.get("featureSet"))
                for layer in layers
            ]
            return [
                (str(layer.get("name", layer.get("id", number))), layer)
                for number, layer in enumerate(merged, 1)
            ]
    return [("", document)]


def are_features(features: list[_Object]) -> bool:
    """Whether these are ArcGIS's features, and not GeoJSON's or plain records."""
    return any(
        (isinstance(each.get("attributes"), dict) and each.keys() <= {"attributes", "geometry"})
        or _object(each.get("geometry")).keys() & {"x", "points", "paths", "rings"}
        for each in features
    )


def records(document: Any, features: list[_Object]) -> list[_Object]:
    """Each feature's attributes as ArcGIS shows them: with dates, and names in place of codes.

    A field goes by its alias if only that is a header that we know.
    """
    layer = _first_page(document)
    fields = {str(field.get("name")): field for field in _objects(layer.get("fields"))}
    aliases = {name: field.get("alias") for name, field in fields.items()}
    rows = [_object(feature.get("attributes")) for feature in features]
    taken = {name for row in rows for name in row}
    headers = {}
    for name, alias in (aliases | _object(layer.get("fieldAliases"))).items():
        if isinstance(alias, str) and alias not in taken and _sureness(alias) > _sureness(name):
            headers[name] = alias
            taken.add(alias)
    return [
        {
            headers.get(name, name): _shown(value, fields.get(name, {}))
            for name, value in row.items()
        }
        for row in rows
    ]


def _sureness(header: str) -> int:
    """How surely a header names a column."""
    return max(header_fits(header).values(), default=0)


def _shown(value: Any, field: _Object) -> Any:
    if field.get("type") == "esriFieldTypeDate" and isinstance(value, int | float):
        with suppress(OverflowError, ValueError):
            return _EPOCH + timedelta(milliseconds=value)
    codes = _objects(_object(field.get("domain")).get("codedValues"))
    return next((code.get("name") for code in codes if code.get("code") == value), value)


def crs_of(document: Any, features: list[_Object]) -> str | None:
    """The CRS that the layer names, or else the first of its geometries that names one."""
    owners = (_first_page(document), *(_object(each.get("geometry")) for each in features))
    return next(filter(None, map(_own_crs, owners)), None)


def _own_crs(owner: _Object) -> str | None:
    match owner.get("spatialReference"):
        case {"latestWkid": int(code)} | {"wkid": int(code)}:
            return _crs_numbered(code)
        case {"wkt": str(text)}:
            return text
    return None


@cache
def _crs_numbered(code: int) -> str:
    """Esri uses EPSG's numbers, and adds its own."""
    try:
        pyproj.CRS.from_epsg(code)
    except pyproj.exceptions.CRSError:
        return "EPSG:3857" if code == 102100 else f"ESRI:{code}"
    return f"EPSG:{code}"


def shape(geometry: _Object, crs: str | None) -> BaseGeometry | None:
    """The shape of a geometry in the layer's `crs`, or None for an empty one."""
    if _own_crs(geometry) not in (None, crs):
        raise ValueError(geometry["spatialReference"])
    match geometry:
        case {"x": None | "NaN"}:
            return None
        case {"x": x, "y": y}:
            return shapely.Point(float(x), float(y))
        case {"xmin": west, "ymin": south, "xmax": east, "ymax": north}:
            return shapely.box(west, south, east, north)
        case {"points": points}:
            return shapely.MultiPoint([point[:2] for point in points])
        case {"paths": paths}:
            return shapely.MultiLineString([[point[:2] for point in path] for path in paths])
    return _area([shapely.Polygon([point[:2] for point in ring]) for ring in geometry["rings"]])


def _area(rings: list[shapely.Polygon]) -> BaseGeometry:
    """Outer rings run clockwise. Any other is a hole in the smallest of them that holds it."""
    outer = sorted((ring for ring in rings if not ring.exterior.is_ccw), key=shapely.area)
    tree = shapely.STRtree(outer)
    parts = [[ring.exterior] for ring in outer]
    for ring in rings:
        if ring.exterior.is_ccw:
            if len(around := tree.query(ring, "covered_by")):
                parts[around.min()].append(ring.exterior)
            else:
                parts.append([ring.exterior])
    return shapely.MultiPolygon([shapely.Polygon(shell, holes) for shell, *holes in parts])


def _first_page(document: Any) -> _Object:
    return _object(document[0] if isinstance(document, list) else document)


def _object(value: Any) -> _Object:
    return value if isinstance(value, dict) else {}


def _objects(value: Any) -> list[_Object]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []
