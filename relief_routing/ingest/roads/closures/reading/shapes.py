"""Each row's shape in longitude and latitude: from its layer, from WKT, or from a typed point."""

from contextlib import suppress

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Shapes
from relief_routing.ingest.earth import on_earth
from relief_routing.ingest.roads.closures.reading.columns import only_rows
from relief_routing.ingest.tables.coordinates import is_wkt, parse_wkt
from relief_routing.ingest.tables.formats.geojson import shape_in
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.positions import NO_POSITION, read_positions
from relief_routing.ingest.tables.roles import POSITION_ROLES, Roles
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message

Placed = BaseGeometry | Message
"""A row's shape, or why it has none."""

_LONGEST_SIDE_M = 1000


def drawn_column(table: Table, options: TableOptions) -> str | None:
    """The column that holds shapes, as WKT or GeoJSON, unless the positions are elsewhere."""
    named = {role: options.columns[role] for role in POSITION_ROLES if role in options.columns}
    if "lat" in named or (any(table.shapes or []) and not named):
        return None
    wanted = named.get("position", "").casefold()
    drawn = {
        column: max(map(len, filter(_is_drawn, cells)), default=0)
        for column, cells in table.columns.items()
        if wanted in ("", column.casefold())
    }
    # Of an outline and its centre, the outline has the longer text.
    return max(drawn, key=drawn.__getitem__) if any(drawn.values()) else None


def _is_drawn(cell: str) -> bool:
    return is_wkt(cell) or (cell.startswith("{") and '"coordinates"' in cell)


def shapes_of(
    table: Table, roles: Roles, column: str | None, source: str | Message, options: TableOptions
) -> list[Placed]:
    """A shape in the `drawn_column` comes before a typed point, which is often only its centre."""
    if any(table.shapes or []) and not options.columns.keys() & {*POSITION_ROLES}:
        shapes = in_degrees(np.array(table.shapes, dtype=object), table.crs, source, options)
        return [
            shape or table.damage.get(row, NO_POSITION)
            for row, shape in zip(table.rows, shapes, strict=True)
        ]
    drawn = _drawn_shapes(table.cells(column), source, options)
    rest = [index for index in range(len(table.rows)) if index not in drawn]
    typed = only_rows(table, rest)
    for index, row, found in zip(
        rest, typed.rows, read_positions(typed, roles, options), strict=True
    ):
        why = table.damage.get(row) or found.reason or NO_POSITION
        drawn[index] = shapely.Point(found.position) if found.position else why
    return [drawn[index] for index in range(len(table.rows))]


def _drawn_shapes(
    cells: list[str], source: str | Message, options: TableOptions
) -> dict[int, Placed]:
    """By the row's index, the shape in each cell that has one."""
    placed: dict[int, Placed] = {}
    by_crs: dict[str | None, dict[int, BaseGeometry]] = {}
    for index, cell in enumerate(cells):
        if not _is_drawn(cell):
            continue
        try:
            shape, crs = (drawn, None) if (drawn := shape_in(cell)) else parse_wkt(cell)
            by_crs.setdefault(crs, {})[index] = shape
        except InputError:
            placed[index] = Message(
                "closure_shape_unreadable",
                "{cell:quoted} is not a whole shape. A spreadsheet may have cut it short.",
                cell=cell,
            )
    for crs, shapes in by_crs.items():
        turned = in_degrees(np.array([*shapes.values()], dtype=object), crs, source, options)
        placed |= {i: shape or NO_POSITION for i, shape in zip(shapes, turned, strict=True)}
    return placed


def in_degrees(
    shapes: Shapes, own_crs: str | None, source: str | Message, options: TableOptions
) -> Shapes:
    """Valid shapes in longitude and latitude, without heights. A missing one stays None."""
    shapes = shapely.force_2d(shapes)
    if options.swap:
        shapes = shapely.transform(shapes, np.fliplr)
    choose = options.option("crs", "EPSG:CODE")
    try:
        crs = _crs(shapes, own_crs, options)
        if crs is not None and not crs.equals(4326, ignore_axis_order=True):
            # A straight line on a map grid is a curve in degrees.
            shapes = shapely.segmentize(shapes, _LONGEST_SIDE_M) if crs.is_projected else shapes
            shapes = gpd.GeoSeries(shapes, crs=crs).to_crs(4326).to_numpy()
    except (pyproj.exceptions.ProjError, shapely.GEOSException) as error:
        raise InputError(
            Message(
                "closures_crs_unusable",
                "{source}: its coordinate system can't be turned into longitude and latitude. "
                "Save it as EPSG:4326, or give the right one with {choose}.",
                source=source,
                choose=choose,
                settled_by="closures",
            )
        ) from error
    if not on_earth(shapely.get_coordinates(shapes)).all():
        raise InputError(
            Message(
                "closures_crs_missing",
                "{source} has coordinates that are not longitude and latitude, and does not say "
                "what they are. Save it with its coordinate system (a shapefile needs its .prj "
                "file), or give that with {choose}.",
                source=source,
                choose=choose,
                settled_by="closures",
            )
        )
    invalid = ~shapely.is_valid(shapes)
    shapes = shapes.copy()
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure")
    return shapes


def _crs(shapes: Shapes, own: str | None, options: TableOptions) -> pyproj.CRS | None:
    """The file's own CRS, unless the option overrides it or degrees can't be meant."""
    crs = None
    if own and not options.crs_overrides:
        with suppress(pyproj.exceptions.CRSError):  # Then only degrees will be accepted.
            crs = pyproj.CRS(own)
    if not options.crs or (crs and crs.is_projected):
        return crs
    are_degrees = on_earth(shapely.get_coordinates(shapes)).all()
    return crs if are_degrees and not options.crs_overrides else pyproj.CRS(options.crs)
