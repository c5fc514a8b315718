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
from relief_routing.support.typed_files import read_text

_ADVICE = (
    "Give polygons, lines or points as GeoJSON, GeoPackage, shapefile or KML, or points as CSV "
    "with lat and lon in its first line."
)
_ARCHIVED = (".shp", ".gpkg", ".geojson", ".kml")
_JSON, _TABLES = (".geojson", ".json"), (".csv", ".tsv")
_GPX_REPEATS = ("route_points", "track_points")
_TABLE_COLUMNS = {
    "X_POSSIBLE_NAMES": "lon,lng,long,longitude,x",
    "Y_POSSIBLE_NAMES": "lat,latitude,y",
}

_Layer = tuple[str, gpd.GeoDataFrame]


def read_layers(path: Path) -> list[_Layer]:
    """Each layer that has shapes, with a name for messages."""
    if not path.exists():
        raise InputError(f"--closures: there is no file {path}. Check the path.")
    try:
        with warnings.catch_warnings(action="ignore"):
            layers = _read_file(path.resolve())
    except (DataSourceError, DataLayerError, shapely.GEOSException, OSError, ValueError) as error:
        unknown = "not recognized as" in str(error)
        cause = "it is empty, damaged or not a GIS file" if unknown else error
        raise InputError(f"--closures: can't read {path.name}: {cause}. {_ADVICE}") from error
    if not layers:
        raise InputError(f"--closures: {path.name} holds no shapes. {_ADVICE}")
    layers = [(layer, frame) for layer, frame in layers if len(frame)] or layers[:1]
    if len(layers) == 1:
        return [(path.name, layers[0][1])]
    return [(f"{path.name} layer {layer}", frame) for layer, frame in layers]


def _read_file(path: Path) -> list[_Layer]:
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
    """GDAL would follow it to any file or server, and a study would not see those change."""
    if path.is_file():
        with path.open("rb") as file:
            if b"<OGRVRTDataSource" in file.read(8192):
                raise ValueError("it is a virtual layer, which only names other sources")


def _read(dataset: str, options: dict[str, str]) -> Iterator[_Layer]:
    for layer, _ in pyogrio.list_layers(dataset):
        if layer not in _GPX_REPEATS:
            frame = pyogrio.read_dataframe(dataset, layer=layer, on_invalid="fix", **options)
            if isinstance(frame, gpd.GeoDataFrame):
                yield layer, frame


def _require_every_feature(text: str, read: int) -> None:
    """GDAL passes over a malformed feature without a word."""
    try:
        given = len(json.loads(text, strict=False)["features"])
    except (ValueError, KeyError, TypeError):
        return
    if given > read:
        raise ValueError(f'{given - read} of its {given} features lack "type": "Feature"')


def _datasets(path: Path) -> list[str]:
    """GDAL looks only at the top of a zip file, and shapefiles often come in folders."""
    if path.suffix.lower() not in (".zip", ".kmz") or not zipfile.is_zipfile(path):
        return [str(path)]
    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    inside = [name for name in members if name.lower().endswith(_ARCHIVED)]
    return [f"/vsizip/{path.as_posix()}/{name}" for name in inside] or [str(path)]
