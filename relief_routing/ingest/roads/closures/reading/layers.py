"""Open a closure file, a zip file or a folder, and find the layers in it that count."""

import re
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from relief_routing.errors import InputError
from relief_routing.ingest.roads.closures.reading import copernicus
from relief_routing.ingest.roads.closures.reading.depths import is_raster
from relief_routing.ingest.tables.formats import files
from relief_routing.ingest.tables.formats.gis import has_layers, read_layers
from relief_routing.ingest.tables.headers import table_kind
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message
from relief_routing.support.text import fold

FORMATS = Message(
    "closure_formats",
    "Give polygons, lines or points as a GIS file, or as a table with latitudes and longitudes or "
    "WKT, or flood depths as a GeoTIFF.",
)
# Of the copies of a Copernicus layer, the one whose ending comes first is read.
_SURE = (".shp", ".gpkg", ".geojson", ".kml")
_OTHER_GIS = (".json", ".geojsonl", ".topojson", ".kmz", ".gpx", ".fgb", ".gml", ".tab", ".mif")
_GIS = (*_SURE, *_OTHER_GIS, ".dxf", ".gdb", ".sqlite", ".zip")
_RASTERS = (".tif", ".tiff")
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_ENDINGS = (*_GIS, *_RASTERS, *_TABLES)
_NEVER_DATA = (".pdf", ".jpg", ".jpeg", ".png", ".sld", ".lyr")
_GPX_REPEATS = ("route_points", "track_points")  # layers that repeat the vertices of the lines
_SITE_SHEETS = ("sites", "shelters", "sitios", "albergues", "locais", "abrigos", "abris")
_DEPTH = re.compile("depth|profundi|profond|tiefe|derinli|kedalaman|глубин|глибин|水深|浸水深")
_MOST_UNPACKED_BYTES = 4_000_000_000
_DEEPEST_ARCHIVE = 3
_SAME_PLACE = 1e-6


@dataclass
class Layer:
    """A layer, a sheet or a raster. In a package, a file that was not opened has no content."""

    name: str
    content: Table | Path | None
    is_json: bool = False
    open: Callable[[], list["Layer"]] | None = None
    """Reads a file that was not opened."""


@dataclass
class Contents:
    """The layers of one source."""

    used: list[Layer] = field(default_factory=list)
    passed_over: list[Layer] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)
    """Those of the chosen names that fit a layer."""


@contextmanager
def opened(path: Path, chosen: tuple[str, ...], options: TableOptions) -> Iterator[Contents]:
    """The layers at a path. Rasters from a zip file last as long as the context."""
    if not path.exists():
        raise InputError(
            Message(
                "closure_file_not_found",
                "{@closures}: there is no file {path}. Check the path.",
                path=path,
            )
        )
    with ExitStack() as folders:
        opener = _Opener(path.name or str(path), options, folders)
        try:
            opener.choose(opener.layers(path.resolve()), chosen)
        except (InputError, OSError, *files.ARCHIVE_ERRORS) as error:
            raise InputError(
                Message(
                    "closure_file_unreadable",
                    "{@closures}: can't read {name}: {cause} {advice}",
                    name=path.name,
                    cause=_cause(error),
                    advice=FORMATS,
                )
            ) from error
        yield opener.contents


def unreadable_member(source: str | Message, path: Path, error: BaseException) -> Message:
    """The warning that one file of several was left out."""
    return Message(
        "closure_member_unreadable",
        "{source}: {name} closes no road, because it can't be read: {cause}",
        source=source,
        name=path.name,
        cause=_cause(error),
        settled_by="closures",
    )


def _cause(error: BaseException) -> Message:
    if isinstance(error, InputError) and error.message.code != "unknown_table_format":
        return error.message
    if isinstance(error, OSError) and error.strerror:
        return Message("closure_file_error", "{detail}.", detail=error.strerror)
    return Message("closure_format_unknown", "it is empty, damaged or not a GIS file.")


class _Opener:
    def __init__(self, source: str, options: TableOptions, folders: ExitStack) -> None:
        self._source, self._options, self._folders = source, options, folders
        self.contents = Contents()

    def layers(self, path: Path, depth: int = 0) -> list[Layer]:
        """All that a file or a folder holds."""
        if path.is_dir():
            return self._in_folder(path, depth, is_archive=False)
        if path.suffix.lower() in (".dbf", ".shx") and path.with_suffix(".shp").is_file():
            path = path.with_suffix(".shp")
        if is_raster(path):
            return [Layer(path.stem, path)]
        if files.is_virtual(path):
            raise InputError(
                Message(
                    "closure_layer_virtual",
                    "it is a virtual layer, which only names other sources.",
                )
            )
        if files.is_archive(path) and depth < _DEEPEST_ARCHIVE:
            found = self._in_folder(self._unpacked(path), depth + 1, is_archive=True)
            return _within(path.stem, found) if path.suffix.lower() == ".kmz" else found
        tables = [t for t in files.read_file(path, self._options) if t.part not in _GPX_REPEATS]
        is_json = "json" in path.name.lower()
        return _within(path.stem, [Layer(table.part, table, is_json) for table in tables])

    def _unpacked(self, path: Path) -> Path:
        folder = self._folders.enter_context(tempfile.TemporaryDirectory(prefix="relief-routing-"))
        with zipfile.ZipFile(path) as archive:
            files.refuse_password(archive, path.name)
            members = [
                m for m in archive.infolist() if not m.filename.lower().endswith(_NEVER_DATA)
            ]
            if sum(member.file_size for member in members) > _MOST_UNPACKED_BYTES:
                raise InputError(
                    Message(
                        "closure_archive_too_large",
                        "it unpacks to more than {gigabytes} GB. Unpack it, and give its folder.",
                        gigabytes=_MOST_UNPACKED_BYTES // 10**9,
                    )
                )
            archive.extractall(folder, members)  # This keeps every member inside the folder.
        return Path(folder)

    def _in_folder(self, folder: Path, depth: int, *, is_archive: bool) -> list[Layer]:
        paths = [] if folder.suffix.lower() == ".gdb" else _datasets(folder)
        if not paths:
            tables = (
                read_layers(folder, self._source, self._options, "other")
                if has_layers(folder)
                else []
            )
            return [Layer(table.part, table) for table in tables]
        # The subfolders of a folder often hold older versions, so they come last.
        is_below = {path: not is_archive and path.parent != folder for path in paths}
        layers: list[Layer] = []
        has_shapes = False
        for path in sorted(_without_twins(paths), key=is_below.__getitem__):
            ending = path.suffix.lower()
            is_depths = ending in _RASTERS and _DEPTH.search(path.stem.lower())
            is_doubtful = is_below[path] or not (ending in _GIS or is_depths)
            if copernicus.is_background(path.stem) or (is_doubtful and has_shapes):
                layers.append(Layer(path.stem, None, open=partial(self.layers, path, depth)))
            else:
                layers += self._member(path, depth, is_alone=len(paths) == 1)
            has_shapes = has_shapes or (not is_below[path] and any(map(_is_gis, layers)))
        return _without_copies(layers)

    def _member(self, path: Path, depth: int, *, is_alone: bool) -> list[Layer]:
        """A file that may only be about the data, as a .json often is, can't stop the others."""
        try:
            return self.layers(path, depth)
        except (InputError, *files.ARCHIVE_ERRORS) as error:
            if is_alone or path.suffix.lower() in _SURE:
                raise
            self.contents.warnings.append(unreadable_member(self._source, path, error))
            return []

    def choose(self, layers: list[Layer], chosen: tuple[str, ...]) -> None:
        """Use the layers that are chosen. If none of this source's are, use all that may close."""
        contents = self.contents
        picked = {name: _called(name, layers) for name in chosen}
        contents.matched = {name for name, found in picked.items() if found}
        wanted = {id(layer) for found in picked.values() for layer in found}
        has_shapes = any(_is_gis(layer) for layer in layers)
        doubtful = []
        for layer in layers:
            table = layer.content if isinstance(layer.content, Table) else None
            if id(layer) in wanted:
                contents.used += layer.open() if layer.open else [layer]
            elif wanted or copernicus.is_background(layer.name, table):
                contents.passed_over.append(layer)
            elif layer.open or (len(layers) > 1 and _is_aside(layer, has_shapes=has_shapes)):
                contents.passed_over.append(layer)
                if not table or (table.rows and not (has_shapes and table.hidden)):
                    doubtful.append(layer.name)
            else:
                contents.used.append(layer)
        if doubtful:
            contents.warnings.append(
                Message(
                    "closure_layers_not_read",
                    "{source} also has {names:quotes}, which was not read as closures. If it "
                    "should be, name all the layers to read with {@closure_layers}.",
                    source=self._source,
                    names=doubtful,
                )
            )


def _datasets(folder: Path) -> list[Path]:
    """The files of a folder and its subfolders that may hold closures, the surest kinds first."""
    paths = [
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in _ENDINGS
        and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
        and path.is_dir() == (path.suffix.lower() == ".gdb")
    ]
    return sorted(paths, key=lambda path: (_ENDINGS.index(path.suffix.lower()), path))


def _without_twins(paths: list[Path]) -> list[Path]:
    """Keep the first of the formats in which a Copernicus layer comes."""
    kept: dict[Path, Path] = {}
    for path in paths:
        kept.setdefault(path.with_suffix("") if copernicus.kind_of(path.stem) else path, path)
    return list(kept.values())


def _within(file: str, layers: list[Layer]) -> list[Layer]:
    """Give a file's name to its layers where theirs says less, as ``doc`` in a KMZ file does."""
    for layer in layers:
        if not layer.name or (copernicus.kind_of(file) and not copernicus.kind_of(layer.name)):
            layer.name = file
    return layers


def _without_copies(layers: list[Layer]) -> list[Layer]:
    """Keep one of the layers that have the same name, shapes and cells."""
    alike: dict[str, list[Layer]] = defaultdict(list)
    kept = []
    for layer in layers:
        others = alike[copernicus.kind_of(layer.name) or layer.name]
        if not any(_is_same(other.content, layer.content) for other in others):
            others.append(layer)
            kept.append(layer)
    return kept


def _is_same(first: object, second: object) -> bool:
    if not (isinstance(first, Table) and isinstance(second, Table)):
        return False
    if not first.shapes or len(first.shapes) != len(second.shapes or []):
        return False
    cells = [{tuple(c) for c in table.columns.values() if any(c)} for table in (first, second)]
    # Formats differ in the direction of their rings, and in what they call a multipolygon.
    points = [shapely.get_coordinates(shapely.normalize(t.shapes or [])) for t in (first, second)]
    is_as_long = cells[0] >= cells[1] and points[0].shape == points[1].shape
    return is_as_long and np.allclose(points[0], points[1], rtol=0, atol=_SAME_PLACE)


def _called(name: str, layers: list[Layer]) -> list[Layer]:
    """The layers with this name, or else the one with this number, or else those that have it."""
    wanted = fold(name).replace(" ", "")
    spelt = [(fold(layer.name).replace(" ", ""), layer) for layer in layers]
    if same := [layer for own, layer in spelt if own == wanted]:
        return same
    if name.isdecimal() and 1 <= int(name) <= len(layers):
        return [layers[int(name) - 1]]
    return [layer for own, layer in spelt if wanted and wanted in own]


def _is_gis(layer: Layer) -> bool:
    return isinstance(layer.content, Table) and any(layer.content.shapes or [])


def _is_aside(layer: Layer, *, has_shapes: bool) -> bool:
    """Whether this is a plain table beside GIS layers, a hidden sheet, or a sheet of the sites."""
    table = layer.content
    if not isinstance(table, Table) or table.shapes is not None:
        return False
    is_other_input = table_kind(layer.name) is not None or fold(layer.name) in _SITE_SHEETS
    return has_shapes or table.hidden or is_other_input
