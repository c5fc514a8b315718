"""Compare each row's position with any other that the row holds, such as a map link."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Position, metres_between
from relief_routing.ingest.tables.coordinates import (
    is_wkt,
    looks_like_degrees,
    looks_like_position,
    parse_angle,
    parse_pair,
    parse_wkt,
    point_on,
)
from relief_routing.ingest.tables.headers import (
    Fit,
    header_fits,
    header_words,
    puts_lon_first,
    sample_of,
)
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import POSITION_ROLES, Roles
from relief_routing.ingest.tables.table import Table, every_row
from relief_routing.ingest.tables.words import LINKING_WORDS, phrases
from relief_routing.messages import Message

# A gate and the middle of a campus may lie this far apart.
_SAME_PLACE_M = 200
_ASK_BEYOND_M = 1_000
# Numbers under an unknown header that lie farther off than this are not positions at all.
_SAME_REGION_M = 200_000
_METRES_IN_A_DEGREE = 111_200
_MOST_FAULTS = 20
_LINK_WORDS = LINKING_WORDS | phrases(
    """map, maps, link, url, google, googlemaps, gmaps, osm, pin, location, mapa, enlace, lien,
    carte, harita, peta, 地図, 地图, 地圖, 지도, карта, посилання, ссылка, karte, mappa"""
)


class _Source(NamedTuple):
    """Columns that hold positions, and that the table's own were not read from."""

    columns: Roles
    is_plain: bool
    """Whether its headers mean the row's own position: ``lat`` does, ``depot_lat`` doesn't."""


def compare_positions(
    table: Table, roles: Roles, options: TableOptions, positions: list[Position | None]
) -> list[tuple[Message, list[Position | None]]]:
    """Report the rows whose positions disagree, unless an option says which columns count.

    Return the name and the positions of each other source that can be trusted to fill gaps.
    """
    named = options.columns.keys() | (options.columns_if_present.keys() & roles.keys())
    if not named.isdisjoint(POSITION_ROLES) or not any(positions):
        return []
    own = {role: roles[role] for role in POSITION_ROLES if role in roles}
    trusted = []
    for source in _other_sources(table, own):
        others = [_position(cells, source) for cells in _row_cells(table, source.columns)]
        both = [index for index, other in enumerate(others) if other and positions[index]]
        if not both:
            continue
        here, there = (np.array([each[index] for index in both]) for each in (positions, others))
        straight = metres_between(here, there)
        # Pairs are often typed in the other order. That alone is no sign of another place.
        metres = np.minimum(straight, metres_between(here, there[:, ::-1]))
        if not source.is_plain and median(metres) > _SAME_REGION_M:
            continue
        gaps = {}
        for index, gap, *pair in zip(both, metres.tolist(), here, there, strict=True):
            if gap > _SAME_PLACE_M:
                shapes = (_shape(table, columns, index) for columns in (own, source.columns))
                slack = sum(map(_width_m, shapes)) + max(map(_rounding_m, pair))
                if gap > _SAME_PLACE_M + slack:
                    gaps[table.rows[index]] = gap
        _report(gaps, own, source, table, options)
        if source.is_plain and median(straight) <= _ASK_BEYOND_M:
            trusted.append((_name(source.columns), others))
    return trusted


def _other_sources(table: Table, own: Roles) -> Iterator[_Source]:
    fits = {
        column: header_fits(column, table.hashtags.get(column, ""))
        for column in table.columns
        if column not in own.values()
    }
    degrees = []
    for column, fit in fits.items():
        sample = sample_of(table.columns[column])
        if sum(map(looks_like_degrees, sample)) > len(sample) / 2:
            degrees.append(column)
        elif sum(map(looks_like_position, sample)) > len(sample) / 5:
            is_link = _LINK_WORDS.issuperset(header_words(column))
            yield _Source({"position": column}, is_link or fit.get("position", 0) >= Fit.EXACT)
    lats, lons = ([c for c in degrees if axis in fits[c]] for axis in ("lat", "lon"))
    for lat, lon in zip(lats, lons, strict=False):
        yield _Source(
            {"lat": lat, "lon": lon}, min(fits[lat]["lat"], fits[lon]["lon"]) >= Fit.EXACT
        )
        degrees = [column for column in degrees if column not in (lat, lon)]
    for lat, lon in pairwise(degrees):
        yield _Source({"lat": lat, "lon": lon}, is_plain=False)


def _row_cells(table: Table, columns: Roles) -> Iterator[tuple[str, ...]]:
    return zip(*(table.columns[column] for column in columns.values()), strict=True)


def _position(cells: tuple[str, ...], source: _Source) -> Position | None:
    """The longitude and latitude in one or two cells, if they hold degrees."""
    position = None
    with suppress(InputError):
        if is_wkt(cells[0]):
            position = point_on(parse_wkt(cells[0])[0])
        else:
            lat, lon = map(parse_angle, cells) if len(cells) == 2 else parse_pair(cells[0])
            by_header = not lat.axis and puts_lon_first(source.columns.get("position", ""))
            if lat.axis == "lon" or by_header:
                lat, lon = lon, lat
            position = lon.degrees, lat.degrees
    return position if position and any(position) and max(map(abs, position)) <= 180 else None


def _shape(table: Table, columns: Roles, index: int) -> BaseGeometry | None:
    if not columns:
        return table.shapes[index] if table.shapes else None
    cell = table.columns[columns["position"]][index] if "position" in columns else ""
    return parse_wkt(cell)[0] if is_wkt(cell) else None


def _width_m(shape: BaseGeometry | None) -> float:
    """How far apart two points of a shape may be. One too large for degrees is in metres."""
    if shape is None:
        return 0
    west, south, east, north = shape.bounds
    in_degrees = max(map(abs, shape.bounds)) <= 360
    return math.hypot(east - west, north - south) * (_METRES_IN_A_DEGREE if in_degrees else 1)


def _rounding_m(position: Position) -> float:
    """How far a position may be off, if it was rounded to two or three decimals."""
    decimals = next((n for n in (2, 3) if all(round(x, n) == x for x in position)), None)
    return 0 if decimals is None else _METRES_IN_A_DEGREE / 10.0**decimals / math.sqrt(2)


def _report(
    gaps: dict[int, float], own: Roles, source: _Source, table: Table, options: TableOptions
) -> None:
    """A row far from its own second position is a fault. Any other gap is a warning."""
    advice = Message("correct_one_position", "Correct the wrong one.")
    if options.kind != "closures":
        advice = Message(
            "choose_one_position",
            "Correct the wrong one, or give {first} to use the first, or {second} for the second.",
            first=_option_for(own, source.columns, options),
            second=_option_for(source.columns, own, options),
        )
    first, second = _name(own), _name(source.columns)
    must_ask = source.is_plain and options.kind != "closures"
    asked = [row for row, metres in gaps.items() if must_ask and metres > _ASK_BEYOND_M]
    for row in asked[:_MOST_FAULTS]:
        message = Message(
            "positions_disagree",
            "the position in {first} is {metres:distance} from that in {second}. {advice}",
            metres=gaps.pop(row),
            advice=advice,
            first=first,
            second=second,
        )
        table.findings.fault(message, row)
    if gaps:
        table.findings.warn(
            Message(
                "positions_differ",
                "the positions in {first} were used, but those in {second} are up to "
                "{metres:distance} away, in {rows}. {advice}",
                metres=max(gaps.values()),
                rows=every_row(list(gaps)),
                advice=advice,
                first=first,
                second=second,
            )
        )


def _name(columns: Roles) -> Message:
    if not columns:
        return Message("the_geometry", "the geometry")
    return Message("position_columns", "{headers:quotes}", headers=columns.values())


def _option_for(chosen: Roles, other: Roles, options: TableOptions) -> Message:
    """The options that choose a source. A layer's geometry is chosen by setting the other aside."""
    names = chosen or {next(iter(other)): "none"}
    given = [options.column_option(role, name) for role, name in names.items()]
    return Message("options_together", "{given:list}", given=given)
