"""Each row's longitude and latitude, from its shape or its cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pyproj

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Position
from relief_routing.ingest.tables.coordinates import (
    Angle,
    is_wkt,
    parse_angle,
    parse_pair,
    parse_wkt,
)
from relief_routing.ingest.tables.headers import is_blank, puts_lon_first
from relief_routing.ingest.tables.numbers import decimal_mark, parse_number, readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.shapes import point_on
from relief_routing.ingest.tables.table import Table
from relief_routing.phrases import quoted

NO_POSITION = "The row has no position. Add its latitude and longitude."
_AT_ZERO = "The position is 0, 0, which stands for a missing one. Add its latitude and longitude."
_AREA_MARGIN_DEGREES = 10


@dataclass
class RowPosition:
    """A row's position, or the reason why it has none."""

    position: Position | None
    reason: str = ""


def read_positions(table: Table, roles: Roles, options: TableOptions) -> list[RowPosition]:
    """Positions in WGS 84. What is wrong with a whole table becomes one of its faults."""
    if roles.keys() & {"lat", "position"}:
        table.crs = None  # A layer's CRS is that of its shapes, not of its cells.
    found = _typed_positions(table, roles, options, in_degrees=True)
    crs = _crs(table, options, found)
    if crs is not None and crs.is_projected:
        found = _typed_positions(table, roles, options, in_degrees=False)
    for row, item in zip(table.rows, found, strict=True):
        if row in table.damage:
            item.position, item.reason = None, table.damage[row]
        elif item.position == (0, 0):
            item.position, item.reason = None, _AT_ZERO
        elif item.position and options.swap:
            item.position = item.position[::-1]
    if crs is not None:
        _to_degrees(found, crs, table, options)
    else:
        _check_degrees(found, table, options)
    return found


def _typed_positions(
    table: Table, roles: Roles, options: TableOptions, *, in_degrees: bool
) -> list[RowPosition]:
    """Positions as x and y, in whatever CRS they were typed."""
    if "lat" in roles:
        columns = (roles["lat"], roles["lon"])
        marks = [None if in_degrees else decimal_mark(table, c, options) for c in columns]
        cells = zip(*(table.columns[column] for column in columns), strict=True)
        return [_from_two_cells(pair, marks) for pair in cells]
    if column := roles.get("position"):
        header = column.lower()
        x_first = puts_lon_first(header) or not (in_degrees or "lat" in header)
        return [_from_one_cell(cell, table, x_first=x_first) for cell in table.columns[column]]
    points = map(point_on, table.shapes or [None] * len(table.rows))
    return [RowPosition(point, "" if point else NO_POSITION) for point in points]


def _from_two_cells(cells: tuple[str, ...], marks: list[str | None]) -> RowPosition:
    blank = [is_blank(cell) for cell in cells]
    if all(blank):
        return RowPosition(None, NO_POSITION)
    if any(blank):
        return RowPosition(
            None, f"The {'latitude' if blank[0] else 'longitude'} is missing. Add it."
        )
    try:
        lat, lon = map(_coordinate, cells, marks)
        return RowPosition(_ordered(lon, lat))
    except InputError as error:
        return RowPosition(None, f"{error}. Write it like -30.0346.")


def _coordinate(cell: str, mark: str | None) -> Angle:
    """An angle, or with a decimal `mark` a length. Only a length can have thousands marks."""
    if mark is not None:
        return Angle(parse_number(cell, mark), None)
    try:
        return parse_angle(cell)
    except InputError:
        if values := readings(cell):
            return Angle(max(values.values(), key=abs), None)
        raise


def _from_one_cell(cell: str, table: Table, *, x_first: bool) -> RowPosition:
    if is_blank(cell):
        return RowPosition(None, NO_POSITION)
    try:
        if not is_wkt(cell):
            first, second = parse_pair(cell)
            return RowPosition(_ordered(first, second) if x_first else _ordered(second, first))
        shape, crs = parse_wkt(cell)
    except InputError as error:
        return RowPosition(
            None, f"{error}. Write the latitude and longitude like -30.0346, -51.2177."
        )
    table.crs = table.crs or crs
    if crs not in (None, table.crs):
        return RowPosition(
            None, f"The shape is in {crs}, and the rows above in {table.crs}. Use one."
        )
    point = point_on(shape)
    return RowPosition(point, "" if point else NO_POSITION)


def _ordered(lon: Angle, lat: Angle) -> Position:
    """Compass letters outrank the order and the headers."""
    if lon.axis and lon.axis == lat.axis:
        raise InputError("The compass letters of both coordinates are for the same direction")
    if lon.axis == "lat" or lat.axis == "lon":
        lon, lat = lat, lon
    return lon.degrees, lat.degrees


def _crs(table: Table, options: TableOptions, found: list[RowPosition]) -> pyproj.CRS | None:
    """The CRS of the positions, or None for plain degrees."""
    given = options.crs and _parse_crs(options.crs, "--crs")
    own = table.crs and _parse_crs(table.crs, table.source) if not options.crs_overrides else None
    large = _share(found, _is_too_large) > 0.5
    if own and not (own.is_geographic and large):
        crs = own
    elif given and (options.crs_overrides or given.is_geographic or large):
        crs = given
    else:
        return None
    if crs.equals("EPSG:4326", ignore_axis_order=True) or (crs.is_geographic and large):
        return None
    table.findings.notes.append(crs.name)
    return crs


def _parse_crs(text: str, where: str) -> pyproj.CRS | None:
    try:
        crs = pyproj.CRS.from_user_input(int(text) if text.isdecimal() else text)
    except pyproj.exceptions.CRSError:
        crs = None
    if crs is not None and (crs.is_geographic or crs.is_projected):
        return crs
    if where == "--crs":
        raise InputError(f"--crs {quoted(text)} is not a known map CRS. Write it like EPSG:32722.")
    return None


def _to_degrees(
    found: list[RowPosition], crs: pyproj.CRS, table: Table, options: TableOptions
) -> None:
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{table.source}: {crs.name} can't be turned into latitude and longitude. "
            f"Give the right CRS with --crs {options.kind}:EPSG:CODE."
        ) from None
    strays = 0
    placed = [item for item in found if item.position]
    for item in placed:
        x, y = item.position or (0, 0)
        item.position = transformer.transform(x, y)
        if not _is_in_range(item.position) or not _is_in_area(item.position, crs):
            strays += 1
            item.position = None
            item.reason = f"x {x:.10g}, y {y:.10g} lies outside {crs.name}. Correct it."
    if strays > len(placed) / 2:
        table.findings.fault(
            f"the coordinates lie outside the area of {crs.name}. Give the right CRS with "
            f"--crs {options.kind}:EPSG:CODE, or if x and y are swapped, "
            f"--swap-lat-lon {options.kind}."
        )


def _is_in_area(position: Position, crs: pyproj.CRS) -> bool:
    if crs.area_of_use is None:
        return True
    west, south, east, north = crs.area_of_use.bounds
    margin = _AREA_MARGIN_DEGREES
    width = (east - west) % 360 or 360
    in_width = (position[0] - west + margin) % 360 <= width + 2 * margin
    return in_width and south - margin <= position[1] <= north + margin


def _check_degrees(found: list[RowPosition], table: Table, options: TableOptions) -> None:
    example = next((i.position for i in found if i.position and not _is_in_range(i.position)), None)
    if example is None:
        return
    if _share(found, _is_too_large) > 0.5:
        table.findings.fault(
            f"coordinates such as {example[0]:.10g}, {example[1]:.10g} are too large for degrees. "
            f"If they are metres, give their CRS, as in {options.option('crs', 'EPSG:32722')}. "
            "If they are degrees, a spreadsheet has moved their decimal marks: put those back."
        )
    elif _share(found, _is_swapped) > 0.5:
        remedy = (
            "Leave out --swap-lat-lon" if options.swap else f"Give --swap-lat-lon {options.kind}"
        )
        table.findings.fault(
            f"latitude and longitude look swapped: no latitude can be {example[1]:.10g}. {remedy}."
        )
    for item in found:
        if item.position and not _is_in_range(item.position):
            lon, lat = item.position
            remedy = (
                "They look swapped" if _is_swapped(item.position) else "Check the decimal marks"
            )
            item.reason = f"Latitude {lat:.10g}, longitude {lon:.10g} is out of range. {remedy}."
            item.position = None


def _share(found: list[RowPosition], test: Callable[[Position], bool]) -> float:
    positions = [item.position for item in found if item.position and item.position != (0, 0)]
    return sum(map(test, positions)) / max(1, len(positions))


def _is_in_range(position: Position) -> bool:
    return abs(position[0]) <= 180 and abs(position[1]) <= 90


def _is_too_large(position: Position) -> bool:
    return math.hypot(*position) > 360


def _is_swapped(position: Position) -> bool:
    return not _is_in_range(position) and _is_in_range(position[::-1])
