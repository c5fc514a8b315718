"""GeoPackage, shapefile, KML, GPX and other GIS files, through GDAL."""

import warnings
from contextlib import suppress
from pathlib import Path

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from relief_routing.errors import InputError
from relief_routing.ingest.tables.formats.frames import table_from_frame
from relief_routing.ingest.tables.limits import MOST_ROWS, check_file_size
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message

_LAYERS_WITHOUT_PLACES = {"layer_styles", "qgis_projects", "routes", "tracks", "track_points"}
_KML_DISPLAY_FIELDS = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read_layers(path: Path, source: str, options: TableOptions, form: str) -> list[Table]:
    """A table for each layer of a file whose `form` is gpkg, shp, kml, gpx or other."""
    if form == "shp" and options.is_limited:
        _check_shapefile(path, source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            names = [name for name, _ in pyogrio.list_layers(path)]
            return [
                _read_layer(path, index, name, source, options, form)
                for index, name in enumerate(names)
            ]
    except (DataSourceError, DataLayerError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise InputError(
            Message(
                "gis_table_unreadable",
                "{file} can't be read ({detail}). It may be damaged: export it again.",
                file=source,
                detail=error,
            )
        ) from None


def has_layers(path: Path) -> bool:
    """Whether GDAL knows a file or a folder as one that has a layer of shapes."""
    with suppress(DataSourceError, DataLayerError, UnicodeError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return any(geometry for _, geometry in pyogrio.list_layers(path))
    return False


def _read_layer(
    path: Path, index: int, name: str, source: str, options: TableOptions, form: str
) -> Table:
    frame = pyogrio.read_dataframe(
        path,
        layer=index,
        max_features=MOST_ROWS + 1 if options.is_limited else None,
        encoding=options.encoding if form == "shp" else None,
        on_invalid="fix",
    )
    table = table_from_frame(frame, source, is_limited=options.is_limited)
    table.part, table.hidden = name, name in _LAYERS_WITHOUT_PLACES
    if form in ("kml", "gpx"):
        table.columns = {
            column: cells
            for column, cells in table.columns.items()
            if any(cells) and column not in _KML_DISPLAY_FIELDS
        }
    if form == "shp" and not options.encoding:
        _repair_utf8(table)
    return table


def _check_shapefile(path: Path, source: str) -> None:
    for ending in (".shx", ".dbf"):
        spellings = (path.with_suffix(ending), path.with_suffix(ending.upper()))
        found = next(filter(Path.is_file, spellings), None)
        if found is None:
            raise InputError(
                Message(
                    "shapefile_part_missing",
                    "{file} lacks its {ending} file. A shapefile is several files with one name: "
                    "put them all in one folder or one zip.",
                    file=source,
                    ending=ending,
                )
            )
        check_file_size(found.name, found.stat().st_size)


def _repair_utf8(table: Table) -> None:
    """Decode the text again: GDAL reads a UTF-8 shapefile as Latin-1 if its .cpg file is lost."""

    def repaired(text: str) -> str:
        return text if text.isascii() else text.encode("latin-1").decode()

    with suppress(UnicodeError):
        table.columns = {
            repaired(name): list(map(repaired, cells)) for name, cells in table.columns.items()
        }
