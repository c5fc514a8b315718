"""Weight and height limits as people write them: ``7,5 t``, ``3500 kg``, ``12' 6"``."""

import math
import re
from typing import NamedTuple

from relief_routing.ingest.tables.headers import header_words
from relief_routing.ingest.tables.numbers import readings
from relief_routing.support.text import plain_digits


class Size(NamedTuple):
    """A kind of limit."""

    units: dict[str, float]
    """By its spelling, each unit in tonnes or metres."""
    least: float
    most: float
    """A limit outside this range is a mistake, such as kilograms given for tonnes."""


def _units(spellings: dict[str, float]) -> dict[str, float]:
    return {unit: factor for text, factor in spellings.items() for unit in text.split()}


WEIGHT = Size(
    _units(
        {
            "t mt tn ton tons tonne tonnes tonelada toneladas tonnen tonnellate т тонн طن トン 吨 "
            "噸 톤 टन টন": 1,
            "kg kgs kilograms кг": 0.001,
            "lb lbs pounds": 0.00045359237,
            "st": 0.90718474,  # the short ton of the United States
        }
    ),
    least=0.1,
    most=200,
)
HEIGHT = Size(
    _units(
        {
            "m metre metres meter meters metro metros mètres metri м متر メートル 米 미터 मीटर "
            "মিটার": 1,
            "cm centimetres centimeters см": 0.01,
            "mm": 0.001,
            "ft feet foot '": 0.3048,
            "in inches": 0.0254,
        }
    ),
    least=1,
    most=20,
)
_NUMBER = r"\d+(?:[.,]\d+| \d{3}(?!\d))*"
_UNIT = "|".join(sorted([*WEIGHT.units, *HEIGHT.units], key=len, reverse=True))
_FEET_AND_INCHES = re.compile(r"""(\d{1,2}) ?(?:'|ft|feet)[ -]?(\d{1,2}) ?(?:"|''|inches|in\b)?""")
_METRES_AND_CENTIMETRES = re.compile(r"\b(\d) ?m ?(\d\d)\b")
_WITH_UNIT = re.compile(rf"({_NUMBER}) ?({_UNIT})(?![a-zа-я\d])")


def limit_in(cell: str, size: Size, header: str) -> float:
    """The limit in a cell of its own column: inf for none or 0, and NaN if it can't be read.

    A bare number is in the unit that ends the header, or else in tonnes or metres.
    """
    if numbers := readings(cell):
        unit = size.units.get(header_unit(header), 1)
        return _likely(numbers, unit, size) if any(numbers.values()) else math.inf
    limit = limit_among_words(cell, size)
    return math.nan if limit == math.inf else limit


def limit_among_words(text: str, size: Size) -> float:
    """The lowest limit that a text gives with its unit: inf for none, NaN if one is absurd."""
    limits = [
        _likely(readings(number), size.units[unit], size)
        for number, unit in _WITH_UNIT.findall(_plain(text))
        if unit in size.units
    ]
    return math.nan if any(map(math.isnan, limits)) else min(limits, default=math.inf)


def without_sizes(text: str) -> str:
    """A text without its weights and heights. One that has none is returned as it is."""
    rest, count = _WITH_UNIT.subn(" ", _plain(text))
    return rest if count else text


def header_unit(header: str) -> str:
    """The unit of weight or length that ends a header, or nothing."""
    last = "".join(header_words(header)[-1:])
    return last if last in WEIGHT.units or last in HEIGHT.units else ""


def _plain(text: str) -> str:
    plain = plain_digits(text).lower().replace("′", "'").replace("″", '"').replace("”", '"')
    plain = _FEET_AND_INCHES.sub(lambda parts: f"{int(parts[1]) * 12 + int(parts[2])} in ", plain)
    return _METRES_AND_CENTIMETRES.sub(r"\1.\2 m", plain)


def _likely(numbers: dict[str, float], unit: float, size: Size) -> float:
    """Of the readings of a number such as 3,500, the lowest that makes sense."""
    values = (round(number * unit, 6) for number in numbers.values())
    return min((value for value in values if size.least <= value <= size.most), default=math.nan)
