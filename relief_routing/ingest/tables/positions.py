"""Each row's longitude and latitude, from its shape or its cells."""

import math
import re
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
    point_on,
)
from relief_routing.ingest.tables.headers import is_blank, is_german, puts_lon_first
from relief_routing.ingest.tables.numbers import decimal_mark, parse_number, readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.second_positions import compare_positions
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message, OptionRef, located

NO_POSITION = Message("no_position", "The row has no position. Add its latitude and longitude.")
_AT_ZERO = Message(
    "position_at_zero",
    "The position is 0, 0, which stands for a missing one. Add its latitude and longitude.",
)
_NO_LATITUDE = Message("latitude_missing", "The latitude is missing. Add it.")
_NO_LONGITUDE = Message("longitude_missing", "The longitude is missing. Add it.")
_OST = re.compile(r"(?<![A-Za-z])[Oo](?![A-Za-z])")
# How far a position may lie outside the area for which its CRS is meant.
_AREA_MARGIN_DEGREES = 10


@dataclass
class RowPosition:
    """A row's position, or the reason why it has none."""

    position: Position | None
    reason: Message | None = None

    @property
    def is_missing(self) -> bool:
        """Whether the row gives no position at all, as opposed to a wrong one."""
        return self.reason == NO_POSITION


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
    others = compare_positions(table, roles, options, [item.position for item in found])
    for source, positions in others:
        _fill_gaps(found, source, positions, table)
    return found


def _fill_gaps(
    found: list[RowPosition], source: Message, positions: list[Position | None], table: Table
) -> None:
    """Give the rows that have no position the one from another source, with a warning."""
    rows = []
    for row, item, position in zip(table.rows, found, positions, strict=True):
        if position and item.reason in (NO_POSITION, _AT_ZERO):
            item.position, item.reason = position, None
            rows.append(row)
    if rows:
        table.findings.warn(
            Message(
                "placed_by_second_source",
                "placed by {source}, for lack of another position: {rows:rows}.",
                source=source,
                rows=rows,
            )
        )


def _cells(table: Table, column: str) -> list[str]:
    """A column's cells. Under a German header, the compass letter O becomes E."""
    cells = table.columns[column]
    return [_OST.sub("E", cell) for cell in cells] if is_german(column) else cells


def _typed_positions(
    table: Table, roles: Roles, options: TableOptions, *, in_degrees: bool
) -> list[RowPosition]:
    """Positions as x and y, in whatever CRS they were typed."""
    if "lat" in roles:
        columns = (roles["lat"], roles["lon"])
        marks = [None if in_degrees else decimal_mark(table, c, options) for c in columns]
        cells = zip(*(_cells(table, column) for column in columns), strict=True)
        return [_from_two_cells(pair, marks) for pair in cells]
    if column := roles.get("position"):
        header = column.lower()
        x_first = puts_lon_first(header) or not (in_degrees or "lat" in header)
        return [_from_one_cell(cell, table, x_first=x_first) for cell in _cells(table, column)]
    points = map(point_on, table.shapes or [None] * len(table.rows))
    return [RowPosition(point, None if point else NO_POSITION) for point in points]


def _from_two_cells(cells: tuple[str, ...], marks: list[str | None]) -> RowPosition:
    """Read a latitude and a longitude. `marks` are their decimal marks, or None for degrees."""
    blank = [is_blank(cell) for cell in cells]
    if all(blank):
        return RowPosition(None, NO_POSITION)
    if any(blank):
        return RowPosition(None, _NO_LATITUDE if blank[0] else _NO_LONGITUDE)
    try:
        lat, lon = map(_coordinate, cells, marks)
        return RowPosition(_ordered(lon, lat))
    except InputError as error:
        reason = Message(
            "bad_coordinate", "{problem}. Write it like -30.0346.", problem=error.message
        )
        return RowPosition(None, reason)


def _coordinate(cell: str, mark: str | None) -> Angle:
    """Read degrees, or metres if a decimal `mark` is given.

    A number with thousands marks can't be degrees. It is read all the same, so that the caller can
    see that it is too large and ask for a CRS.
    """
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
        reason = Message(
            "bad_position",
            "{problem}. Write the latitude and longitude like -30.0346, -51.2177.",
            problem=error.message,
        )
        return RowPosition(None, reason)
    table.crs = table.crs or crs
    if crs not in (None, table.crs):
        reason = Message(
            "mixed_crs",
            "The shape is in {crs}, and the rows above in {crs_above}. Use one.",
            crs=crs,
            crs_above=table.crs,
        )
        return RowPosition(None, reason)
    point = point_on(shape)
    return RowPosition(point, None if point else NO_POSITION)


def _ordered(lon: Angle, lat: Angle) -> Position:
    """Longitude and latitude. Compass letters, if there are any, decide which is which."""
    if lon.axis and lon.axis == lat.axis:
        raise InputError(
            Message(
                "same_compass_axis",
                "The compass letters of both coordinates are for the same direction",
            )
        )
    if lon.axis == "lat" or lat.axis == "lon":
        lon, lat = lat, lon
    return lon.degrees, lat.degrees


def _crs(table: Table, options: TableOptions, found: list[RowPosition]) -> pyproj.CRS | None:
    """The CRS of the positions, or None for plain degrees.

    The file's own CRS comes first, unless the option was aimed at this table. Otherwise a projected
    CRS from the option is used only if the numbers are too large for degrees, so that the sites can
    be in metres while the depots are in degrees.
    """
    given = _parse_crs(options.crs) if options.crs else None
    if options.crs and given is None:
        raise InputError(
            Message(
                "unknown_crs",
                "{@crs} {name:quoted} is not a known map CRS. Write it like EPSG:32722.",
                name=options.crs,
            )
        )
    own = _parse_crs(table.crs) if table.crs and not options.crs_overrides else None
    large = _share(found, _is_too_large) > 0.5
    if own and not (own.is_geographic and large):
        crs = own
    elif given and (options.crs_overrides or given.is_geographic or large):
        crs = given
    else:
        return None
    if crs.equals("EPSG:4326", ignore_axis_order=True) or (crs.is_geographic and large):
        return None
    table.findings.notes.append(Message("crs_used", "{name}", name=crs.name))
    return crs


def _parse_crs(text: str) -> pyproj.CRS | None:
    """The CRS that a text names, or None if it names no geographic or projected one."""
    try:
        crs = pyproj.CRS.from_user_input(int(text) if text.isdecimal() else text)
    except pyproj.exceptions.CRSError:
        return None
    return crs if crs.is_geographic or crs.is_projected else None


def _to_degrees(
    found: list[RowPosition], crs: pyproj.CRS, table: Table, options: TableOptions
) -> None:
    """Transform the positions to WGS 84, in place. One outside the CRS's area gets a reason."""
    give_crs = OptionRef("crs", f"{options.kind}:EPSG:CODE")
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        message = Message(
            "crs_not_convertible",
            "{crs} can't be turned into latitude and longitude. Give the right CRS with {choose}.",
            crs=crs.name,
            choose=give_crs,
        )
        raise InputError(located(message, table.source)) from None
    outside = 0
    placed = [item for item in found if item.position]
    for item in placed:
        x, y = item.position or (0, 0)
        item.position = transformer.transform(x, y)
        if not _is_in_range(item.position) or not _is_in_area(item.position, crs):
            outside += 1
            item.position = None
            item.reason = Message(
                "position_outside_crs",
                "x {x:.10g}, y {y:.10g} lies outside {crs}. Correct it.",
                x=x,
                y=y,
                crs=crs.name,
            )
    if outside > len(placed) / 2:
        table.findings.fault(
            Message(
                "table_outside_crs",
                "the coordinates lie outside the area of {crs}. Give the right CRS with {choose}, "
                "or if x and y are swapped, {swap}.",
                crs=crs.name,
                choose=give_crs,
                swap=OptionRef("swap_lat_lon", options.kind),
            )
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
    """Give a reason to each row that is out of range. If most are, the table gets a fault too."""
    example = next((i.position for i in found if i.position and not _is_in_range(i.position)), None)
    if example is None:
        return
    if _share(found, _is_too_large) > 0.5:
        table.findings.fault(
            Message(
                "too_large_for_degrees",
                "coordinates such as {x:.10g}, {y:.10g} are too large for degrees. "
                "If they are metres, give their CRS, as in {choose}. "
                "If they are degrees, a spreadsheet has moved their decimal marks: put those back.",
                x=example[0],
                y=example[1],
                choose=options.option("crs", "EPSG:32722"),
            )
        )
    elif _share(found, _is_swapped) > 0.5:
        if options.swap:
            advice = Message("leave_out_swap", "Leave out {@swap_lat_lon}.")
        else:
            swap = OptionRef("swap_lat_lon", options.kind)
            advice = Message("give_swap", "Give {swap}.", swap=swap)
        table.findings.fault(
            Message(
                "swapped_by_range",
                "latitude and longitude look swapped: no latitude can be {lat:.10g}. {advice}",
                lat=example[1],
                advice=advice,
            )
        )
    for item in found:
        if item.position and not _is_in_range(item.position):
            item.reason = _out_of_range(item.position)
            item.position = None


def _out_of_range(position: Position) -> Message:
    if _is_swapped(position):
        advice = Message("looks_swapped", "They look swapped.")
    else:
        advice = Message("check_decimal_marks", "Check the decimal marks.")
    return Message(
        "position_out_of_range",
        "Latitude {lat:.10g}, longitude {lon:.10g} is out of range. {advice}",
        lat=position[1],
        lon=position[0],
        advice=advice,
    )


def _share(found: list[RowPosition], test: Callable[[Position], bool]) -> float:
    """The fraction of the positions that pass a test, leaving out those at 0, 0."""
    positions = [item.position for item in found if item.position and item.position != (0, 0)]
    return sum(map(test, positions)) / max(1, len(positions))


def _is_in_range(position: Position) -> bool:
    return abs(position[0]) <= 180 and abs(position[1]) <= 90


def _is_too_large(position: Position) -> bool:
    return math.hypot(*position) > 360


def _is_swapped(position: Position) -> bool:
    return not _is_in_range(position) and _is_in_range(position[::-1])
