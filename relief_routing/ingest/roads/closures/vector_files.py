"""Read every layer of a closure file, in any vector format that GDAL knows."""

import json
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.typed_files import read_text

_ADVICE = Message(
    "closure_formats",
    "Give polygons, lines or points as GeoJSON, GeoPackage, shapefile or KML, or points as CSV "
    "with lat and lon in its first line.",
)
_ARCHIVED = (".shp", ".gpkg", ".geojson", ".kml")
_JSON, _TABLES = (".geojson", ".json"), (".csv", ".tsv")
_GPX_REPEATS = ("route_points", "track_points")  # layers that repeat the vertices of the lines
_TABLE_COLUMNS = {
    "X_POSSIBLE_NAMES": "lon,lng,long,longitude,x",
    "Y_POSSIBLE_NAMES": "lat,latitude,y",
}

_Layer = tuple[str, gpd.GeoDataFrame]


def read_layers(path: Path) -> list[tuple[str | Message, gpd.GeoDataFrame]]:
    """Each layer that has shapes, with a name for messages. If all are empty, the first."""
    if not path.exists():
        raise InputError(
            Message(
                "closure_file_not_found",
                "{@closures}: there is no file {path}. Check the path.",
                path=path,
            )
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            layers = _read_file(path.resolve())
    except (DataSourceError, DataLayerError, shapely.GEOSException, OSError, ValueError) as error:
        raise InputError(
            Message(
                "closure_file_unreadable",
                "{@closures}: can't read {name}: {cause}. {advice}",
                name=path.name,
                cause=_cause(error),
                advice=_ADVICE,
            )
        ) from error
    if not layers:
        raise InputError(
            Message(
                "closure_file_without_shapes",
                "{@closures}: {name} holds no shapes. {advice}",
                name=path.name,
                advice=_ADVICE,
            )
        )
    layers = [(layer, frame) for layer, frame in layers if len(frame)] or layers[:1]
    if len(layers) == 1:
        return [(path.name, layers[0][1])]
    return [
        (Message("closure_layer", "{name} layer {layer}", name=path.name, layer=layer), frame)
        for layer, frame in layers
    ]


def _cause(error: Exception) -> str | Message:
    """Why a file can't be read: in our words where we know, and else in the library's."""
    if isinstance(error, InputError):
        return error.message
    if "not recognized as" in str(error):
        return Message("closure_format_unknown", "it is empty, damaged or not a GIS file")
    return str(error)


def _read_file(path: Path) -> list[_Layer]:
    """The layers with their own names. GeoJSON and CSV are turned into UTF-8 for GDAL first."""
    _refuse_virtual(path)
    ending = path.suffix.lower()
    if ending not in _JSON + _TABLES:
        return [layer for dataset in _datasets(path) for layer in _read(dataset, {})]
    text = read_text(path)
    with tempfile.TemporaryDirectory(prefix="relief-routing-") as folder:
        in_utf8 = Path(folder, f"closures{ending}")
        in_utf8.write_bytes(text.encode())
        layers = list(_read(str(in_utf8), _TABLE_COLUMNS if ending in _TABLES else {}))
    if ending in _JSON:
        _require_every_feature(text, sum(len(frame) for _, frame in layers))
    return layers


def _refuse_virtual(path: Path) -> None:
    """Refuse a virtual layer (VRT), which only names other files or servers.

    GDAL would read whatever it names, and a study would not notice when those change.
    """
    if path.is_file():
        with path.open("rb") as file:
            if b"<OGRVRTDataSource" in file.read(8192):
                raise InputError(
                    Message(
                        "closure_layer_virtual",
                        "it is a virtual layer, which only names other sources",
                    )
                )


def _read(dataset: str, options: dict[str, str]) -> Iterator[_Layer]:
    for layer, _ in pyogrio.list_layers(dataset):
        if layer not in _GPX_REPEATS:
            frame = pyogrio.read_dataframe(dataset, layer=layer, on_invalid="fix", **options)
            if isinstance(frame, gpd.GeoDataFrame):
                yield layer, frame


def _require_every_feature(text: str, read: int) -> None:
    """Refuse GeoJSON that has more features than were `read`. GDAL skips a bad one silently."""
    try:
        given = len(json.loads(text, strict=False)["features"])
    except (ValueError, KeyError, TypeError):
        return
    if given > read:
        raise InputError(
            Message(
                "closure_features_malformed",
                '{count} of its {total} features lack "type": "Feature"',
                count=given - read,
                total=given,
            )
        )


def _datasets(path: Path) -> list[str]:
    """The paths for GDAL to open: the file itself, or each GIS file inside a zip file.

    GDAL looks only at the top of a zip file, and shapefiles often come in folders.
    """
    if path.suffix.lower() not in (".zip", ".kmz") or not zipfile.is_zipfile(path):
        return [str(path)]
    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    inside = [name for name in members if name.lower().endswith(_ARCHIVED)]
    return [f"/vsizip/{path.as_posix()}/{name}" for name in inside] or [str(path)]
