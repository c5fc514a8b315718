"""Read every layer of a closure file, in any vector format that GDAL knows."""

import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from relief_routing.errors import InputError

_ADVICE = (
    "Give polygons, lines or points as GeoJSON, GeoPackage, shapefile or KML, or points as CSV "
    "with the columns lat and lon."
)
_ARCHIVED = (".shp", ".gpkg", ".geojson", ".kml")
_GPX_REPEATS = ("route_points", "track_points")
_CSV_COLUMNS = {
    "X_POSSIBLE_NAMES": "lon,lng,long,longitude,x",
    "Y_POSSIBLE_NAMES": "lat,latitude,y",
}


def read_layers(path: Path) -> list[tuple[str, gpd.GeoDataFrame]]:
    """Each layer that has shapes, with a name for messages."""
    if not path.exists():
        raise InputError(f"--closures: there is no file {path}. Check the path.")
    try:
        with warnings.catch_warnings(action="ignore"):
            layers = [layer for dataset in _datasets(path.resolve()) for layer in _read(dataset)]
    except (DataSourceError, DataLayerError, shapely.GEOSException, OSError, ValueError) as error:
        raise InputError(f"--closures: can't read {path.name} ({error}). {_ADVICE}") from error
    if not layers:
        raise InputError(f"--closures: {path.name} holds no shapes. {_ADVICE}")
    layers = [(layer, frame) for layer, frame in layers if len(frame)] or layers[:1]
    if len(layers) == 1:
        return [(path.name, layers[0][1])]
    return [(f"{path.name} layer {layer}", frame) for layer, frame in layers]


def _read(dataset: str) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    options = _CSV_COLUMNS if dataset.lower().endswith((".csv", ".tsv")) else {}
    for layer, _ in pyogrio.list_layers(dataset):
        if layer not in _GPX_REPEATS:
            frame = pyogrio.read_dataframe(dataset, layer=layer, on_invalid="fix", **options)
            if isinstance(frame, gpd.GeoDataFrame):
                yield layer, frame


def _datasets(path: Path) -> list[str]:
    """GDAL looks only at the top of a zip file, and shapefiles often come in folders."""
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return [str(path)]
    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    inside = [name for name in members if name.lower().endswith(_ARCHIVED)]
    return [f"/vsizip/{path.as_posix()}/{name}" for name in inside] or [str(path)]
