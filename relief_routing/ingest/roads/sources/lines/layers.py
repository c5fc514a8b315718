"""Find and read the layers of lines in a GIS file."""

import json
import re
import shutil
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import geopandas as gpd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from relief_routing.errors import InputError
from relief_routing.ingest.road_files import (
    LINE_KINDS,
    SIDE_FILES,
    kind_of,
    no_scratch_space,
    scratch_folder,
    unpacked,
)
from relief_routing.messages import Message
from relief_routing.support.typed_files import decoded

_ARCHIVED = (".shp", ".gpkg", ".geojson", ".json")
_SHAPEFILE_LINES = (3, 13, 23)  # the shape types of lines: plain, with heights, and with measures
_DAMAGE = (
    *(DataSourceError, DataLayerError, shapely.GEOSException, ValueError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, EOFError),
)


class Layer(NamedTuple):
    name: str
    frame: gpd.GeoDataFrame


def line_layers(path: Path, kind: str) -> list[Layer]:
    """Each layer that has a line."""
    try:
        with scratch_folder() as scratch, warnings.catch_warnings(action="ignore"):
            files = _unzipped(path, scratch) if kind == "zip" else [(path.stem, path, kind)]
            layers = [layer for each in files for layer in _layers(*each, scratch)]
    except _DAMAGE as error:
        raise InputError(
            Message(
                "line_file_unreadable",
                "Can't read the lines in {name}: {cause}",
                name=path.name,
                cause=error.message if isinstance(error, InputError) else _damaged(error),
                settled_by="roads",
            )
        ) from error
    except OSError as error:
        raise no_scratch_space(path, error) from error
    return [each for each in layers if each.frame.geom_type.str.contains("LineString").any()]


def _damaged(error: Exception) -> Message:
    return Message(
        "line_file_damaged",
        "it is damaged or cut short ({cause}). Download or export it again.",
        cause=str(error).partition("; It might help")[0],
    )


def _unzipped(path: Path, scratch: Path) -> Iterator[tuple[str, Path, str]]:
    """The name, an unpacked copy and the kind of each file in a zip that may hold lines."""
    with zipfile.ZipFile(path) as archive:
        members = {name.lower(): name for name in archive.namelist() if "__MACOSX/" not in name}
        for number, (lower, name) in enumerate(members.items()):
            ending = PurePosixPath(lower).suffix
            if ending not in _ARCHIVED:
                continue
            with archive.open(name) as member:
                head = member.read(36)
            if ending == ".shp" and int.from_bytes(head[32:], "little") not in _SHAPEFILE_LINES:
                continue
            for part in (ending, *(SIDE_FILES["shp"] if ending == ".shp" else ())):
                if inside := members.get(lower.removesuffix(ending) + part):
                    with (
                        archive.open(inside) as member,
                        (scratch / f"{number}{part}").open("wb") as out,
                    ):
                        shutil.copyfileobj(member, out)
            copy = scratch / f"{number}{ending}"
            if (kind := kind_of(copy)) in LINE_KINDS and kind != "zip":
                yield PurePosixPath(name).stem, copy, kind


def _layers(name: str, path: Path, kind: str, scratch: Path) -> Iterator[Layer]:
    path = path.resolve()
    if kind == "shp":
        yield Layer(name, _shapefile(path))
    elif kind == "gpkg":
        for layer, shape in pyogrio.list_layers(path):
            if re.search("Line|Curve|Unknown|Collection", shape or ""):
                yield Layer(layer, _frame(path, layer=layer))
    else:
        yield Layer(name, _geojson(unpacked(path), scratch / "lines.geojson"))


def _geojson(content: bytes, copy: Path) -> gpd.GeoDataFrame:
    """GDAL reads only UTF-8, and skips a malformed feature without a word."""
    text = decoded(content)
    copy.write_text(text, "utf-8")
    frame, given = _frame(copy), 0
    with suppress(ValueError, TypeError):
        given = len(json.loads(text, strict=False, object_hook=lambda each: each.get("features")))
    if given > len(frame):
        raise InputError(
            Message(
                "line_features_malformed",
                '{count} of its {total} features lack "type": "Feature". Export it again.',
                count=given - len(frame),
                total=given,
            )
        )
    return frame


def _shapefile(path: Path) -> gpd.GeoDataFrame:
    present = {
        ending
        for ending in SIDE_FILES["shp"]
        if path.with_suffix(ending).exists() or path.with_suffix(ending.upper()).exists()
    }
    if missing := [ending for ending in (".shx", ".dbf") if ending not in present]:
        raise InputError(
            Message(
                "shapefile_incomplete",
                "a shapefile is several files of one name, and this one lacks {endings:list}. "
                "Keep them all together.",
                endings=missing,
            )
        )
    with path.open("rb") as file:
        stated_bytes = 2 * int.from_bytes(file.read(28)[24:], "big")
    if path.stat().st_size < stated_bytes:  # GDAL would read the lost lines as empty ones.
        raise EOFError(f"{path.stat().st_size} < {stated_bytes} bytes")
    if ".cpg" not in present:
        with suppress(UnicodeDecodeError):
            return _frame(path, encoding="utf-8")
    return _frame(path)


def _frame(path: Path, **options: Any) -> gpd.GeoDataFrame:
    frame = pyogrio.read_dataframe(path, force_2d=True, on_invalid="ignore", **options)
    return frame if isinstance(frame, gpd.GeoDataFrame) else gpd.GeoDataFrame(geometry=[])
