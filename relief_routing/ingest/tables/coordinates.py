"""Read coordinates as people type them (an angle, a pair, or WKT), and find a shape's point."""

import math
import re
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Position
from relief_routing.ingest.tables.numbers import readings
from relief_routing.messages import Message
from relief_routing.support.text import plain_digits


class Angle(NamedTuple):
    degrees: float
    axis: str | None
    """``lat`` or ``lon``, if a compass letter tells."""


# O is west, as in Spanish, Portuguese, French and Italian.
_COMPASS = {
    word: meaning
    for meaning, words in {
        ("lat", 1): "n north norte nord k kuzey lu u utara 北緯 北纬 شمال 북위 "
        "пн пн.ш. с.ш. उत्तर উত্তর",
        ("lat", -1): "s south sur sul sud g güney ls selatan 南緯 南纬 جنوب 남위 "
        "пд пд.ш. ю.ш. süd दक्षिण দক্ষিণ",
        ("lon", 1): "e east este leste est l d doğu bt t timur 東経 东经 شرق 東經 동경 "
        "сх сх.д. в.д. ost पूर्व পূর্ব",
        ("lon", -1): "w west o oeste ouest b batı bb barat 西経 西经 غرب 西經 서경 "
        "зх зх.д. з.д. ovest पश्चिम পশ্চিম",
    }.items()
    for word in words.split()
}
_SIGNS = str.maketrans(
    {
        **dict.fromkeys("º˚度도*", "°"),
        **dict.fromkeys("′‘´`分분", "'"),
        **dict.fromkeys("″“”秒초", '"'),
    }
)
_WORD = "|".join(map(re.escape, sorted(_COMPASS, key=len, reverse=True)))
_DECIMAL = r"\d+(?:[.,]\d*)?|[.,]\d+"
_ANGLE = re.compile(
    rf"(?P<before>{_WORD})? ?(?P<sign>[+-])? ?(?P<degrees>(?:{_DECIMAL})(?:e[+-]?\d+)?)"
    rf"(?:(?: ?(?:°|:|deg|d) ?| )(?P<minutes>{_DECIMAL})"
    rf"(?:(?: ?[':m] ?| )(?P<seconds>{_DECIMAL}) ?(?:\"|')?| ?')?| ?(?:°|deg))?"
    rf" ?(?P<after>{_WORD})?"
)
_POINTED = r"[+-]?\d+\.\d+"
# As KoBo and ODK write it: latitude, longitude, altitude and perhaps accuracy.
_GEOPOINT = re.compile(rf"({_POINTED})[ ,] ?({_POINTED})(?:[ ,] ?[+-]?\d+(?:\.\d+)?){{1,2}}")
_LABELLED = re.compile(r"lat[a-z]* ?[:=]? ?(.+?)[ ,;]+(?:lon[a-z]*|lng) ?[:=]? ?(.+)")
# A Google Maps link has its pin after !3d; what follows @ is only the middle of the view.
_LINKS = [
    re.compile(rf"!3d({_POINTED})!4d({_POINTED})"),
    re.compile(rf"mlat=({_POINTED})&mlon=({_POINTED})"),
    re.compile(
        rf"^(?=.*[?&#]lat(?:itude)?=({_POINTED}))(?=.*[?&#](?:lng|lon|long|longitude)=({_POINTED}))"
    ),
    re.compile(rf"(?:^geo:|[?&](?:q|ll|query)=|/@)({_POINTED}),[ +]?({_POINTED})"),
]
_WKT = re.compile(
    r"(?:srid=(\d{1,6}); ?)?((?:multi)?(?:point|linestring|polygon)|geometrycollection)"
    r" ?[zm]{0,2} ?(?:\(|empty)",
    re.IGNORECASE,
)
_CYRILLIC_COMPASS = re.compile(r"(пн|пд|сх|зх|[сювз])\.? ?([шд])\b\.?")
_TIMES = re.compile(r"\d:\d")
_FINE = re.compile(r"[.,]\d\d|°")
_LONGEST_PAIR = 100
_DEEPEST_WKT = 20


def parse_angle(text: str) -> Angle:
    """Read decimal degrees, or degrees with minutes and seconds. The range is not checked."""
    angle = _angle(_plain(text))
    if angle is None:
        raise InputError(
            Message("not_a_coordinate", "{cell:quoted} is not a coordinate", cell=text)
        )
    return angle


def parse_pair(text: str) -> tuple[Angle, Angle]:
    """Read two coordinates from one cell, in the order typed."""
    pair = _pair(text)
    if pair is None:
        raise InputError(
            Message(
                "not_a_coordinate_pair", "{cell:quoted} is not a pair of coordinates", cell=text
            )
        )
    return pair


def _pair(text: str) -> tuple[Angle, Angle] | None:
    plain = _plain(text).strip("()[] ")
    if plain.startswith(("http", "geo:")):
        link = next(filter(None, (link.search(unquote(plain)) for link in _LINKS)), None)
        plain = f"{link[1]}, {link[2]}" if link else ""
    if len(plain) <= _LONGEST_PAIR:
        known = _GEOPOINT.fullmatch(plain) or _LABELLED.fullmatch(plain)
        halves = [(known[1], known[2])] if known else _halves(plain)
        pairs = {(a, b) for one, other in halves if (a := _angle(one)) and (b := _angle(other))}
        if len(pairs) > 1:
            pairs = {(a, b) for a, b in pairs if a.axis and b.axis}
        if len(pairs) == 1:
            return pairs.pop()
    return None


def is_wkt(text: str) -> bool:
    return _WKT.match(text) is not None


def parse_wkt(text: str) -> tuple[BaseGeometry, str | None]:
    """Read a shape, and the CRS that an ``SRID=`` before it names."""
    start = _WKT.match(text)
    if start and (plain := plain_digits(text)).isascii() and _is_shallow(plain):
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(plain.rpartition(";")[2], on_invalid="ignore")
        if shape is not None:
            return shape, start[1] and f"EPSG:{start[1]}"
    raise InputError(Message("invalid_wkt", "{cell:quoted} is not valid WKT", cell=text))


def _is_shallow(wkt: str) -> bool:
    """Whether it is safe to parse: GEOS would overflow its stack on deeply nested collections."""
    return wkt.lower().count("collection") <= _DEEPEST_WKT


def point_on(shape: BaseGeometry | None) -> Position | None:
    """A point of the shape near its middle, or of its largest part. None for no usable shape."""
    if shape is None or shape.is_empty or not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    if isinstance(shape, shapely.Point):
        return shape.x, shape.y
    if isinstance(shape, shapely.LineString):
        return point_on(shape.interpolate(0.5, normalized=True))
    middle = shape.centroid
    if isinstance(shape, shapely.Polygon):
        return point_on(middle if shape.contains(middle) else shape.representative_point())
    parts = [part for part in shapely.get_parts(shape) if not part.is_empty]
    return point_on(max(parts, key=lambda part: (part.area, part.length, -part.distance(middle))))


def looks_like_position(text: str) -> bool:
    """Whether a cell is clearly a position. ``12,5`` and ``3 4`` are pairs too, but not clearly."""
    if is_wkt(text):
        return True
    pair = _pair(text)
    if pair is None:
        return False
    if all(angle.axis for angle in pair):
        return True
    return (
        any(angle.degrees % 1 for angle in pair) and not readings(text) and not _TIMES.search(text)
    )


def looks_like_degrees(text: str) -> bool:
    """Whether a cell is clearly one coordinate: in range, and more exact than an amount is."""
    angle = _angle(_plain(text))
    return angle is not None and abs(angle.degrees) <= 180 and bool(_FINE.search(_plain(text)))


def _plain(text: str) -> str:
    plain = plain_digits(text).translate(_SIGNS).replace("''", '"').lower().lstrip("'")
    return _CYRILLIC_COMPASS.sub(r"\1.\2.", plain)


def _halves(text: str) -> list[tuple[str, str]]:
    """Every way to cut a text in two at the strongest kind of separator that it has."""
    for separator in (r" ?[;/|] ?", r", | ,", r" |(?<=[\"'°][nsew]),?|(?<=[nsew]),", r","):
        if cuts := list(re.finditer(separator, text)):
            return [(text[: cut.start()].strip(), text[cut.end() :].strip()) for cut in cuts]
    return []


def _angle(text: str) -> Angle | None:
    found = _ANGLE.fullmatch(text) if len(text) <= _LONGEST_PAIR else None
    if not found or (found["before"] and found["after"]):
        return None
    typed = [found[part] for part in ("degrees", "minutes", "seconds") if found[part]]
    parts = [float(part.replace(",", ".")) for part in typed]
    if not all(part.isdecimal() for part in typed[:-1]) or any(part > 60 for part in parts[1:]):
        return None
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    axis, sign = _COMPASS.get(found["before"] or found["after"], (None, None))
    if not math.isfinite(degrees) or (found["sign"] == "-" and sign == 1):
        return None
    return Angle(-degrees if found["sign"] == "-" or sign == -1 else degrees, axis)
