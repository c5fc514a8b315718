"""What a header says about its column, such as its role and its unit.

The headers themselves are declared in `relief_routing.columns`, and the other words in `words`.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from enum import IntEnum
from functools import lru_cache
from itertools import islice

from relief_routing.columns import COLUMNS, MEASURES
from relief_routing.ingest.tables import words
from relief_routing.ingest.tables.words import AMOUNT_UNITS, LENGTH_UNITS, LINKING_WORDS, phrases
from relief_routing.support.durations import UNIT_SECONDS
from relief_routing.support.text import fold


class Fit(IntEnum):
    """How surely a header names a role."""

    VAGUE = 1  # "Quantity" may be the demand
    PART = 2  # "Demand for water" contains an exact name
    EXACT = 3
    HASHTAG = 4  # its HXL hashtag says so


def _joined(phrase: str) -> str:
    return phrase.replace(" ", "")


_NAMES = {role: phrases(column.headers) for role, column in COLUMNS.items()}
_VAGUE_NAMES = {role: phrases(column.vague_headers) for role, column in COLUMNS.items()}
_NEWER_NAMES = {role: phrases(column.newer_headers) for role, column in COLUMNS.items()}
# Korean puts spaces where it likes, so the newer names are compared without any.
_NEWER_FITS = [
    (role, fit, frozenset(map(_joined, names)))
    for role, column in COLUMNS.items()
    for fit, names in (
        (Fit.VAGUE, phrases(column.newer_vague_headers)),
        (Fit.EXACT, _NEWER_NAMES[role]),
    )
]
_HASHTAGS = {role: column.hashtag for role, column in COLUMNS.items() if column.hashtag}
_TABLE_NAMES = {
    "depots": _NAMES["depot"] - {"home", "base"} | words.DEPOT_SHEETS,
    "fleet": words.FLEET_SHEETS,
}
_TIME_UNITS = {fold(unit): seconds for unit, seconds in UNIT_SECONDS.items()}
_TIME_UNITS |= {word: UNIT_SECONDS[unit] for word, unit in words.TIME_UNITS.items()}
_AFTER_A_NAME = LINKING_WORDS.union(AMOUNT_UNITS, _TIME_UNITS)
_AFTER_A_MEASURE = LINKING_WORDS.union(AMOUNT_UNITS, LENGTH_UNITS)
_SAMPLE_CELLS = 200
_AXES = {"latitude": "lat", "longitude": "lon"}
_REMARK = re.compile(r"[(\[（].*")
_CHINESE_OR_KOREAN = re.compile("[\u1100-\u11ff\u3040-\u9fff]")


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that it is, as ``-`` and ``N/A`` do."""
    text = fold(cell)
    return not text or text in words.EMPTY


def sample_of(cells: Iterable[str]) -> list[str]:
    """A column's first cells that are not blank: enough to tell what it holds."""
    return list(islice((cell for cell in cells if cell and not is_blank(cell)), _SAMPLE_CELLS))


@lru_cache(maxsize=4096)
def header_fits(header: str, hashtag: str = "") -> dict[str, Fit]:
    """The roles that a header could name, in any kind of table, and how surely it names each."""
    fits = established_fits(header, hashtag)
    # "No" is an id by its established sense, but beside a street it is a house number.
    tables = {table for role in fits.keys() - {"id"} for table in COLUMNS[role].tables}
    newer = _newer_fits(header)
    return {role: newer[role] for role in newer if tables.isdisjoint(COLUMNS[role].tables)} | fits


@lru_cache(maxsize=4096)
def established_fits(header: str, hashtag: str = "") -> dict[str, Fit]:
    """Those of the `header_fits` that don't rest on a column's newer headers."""
    spellings = _spellings(header)
    fits = {role: Fit.VAGUE for role, names in _VAGUE_NAMES.items() if names & spellings}
    fits |= dict.fromkeys(_partly_named(header_words(header)), Fit.PART)
    fits |= {role: Fit.EXACT for role, names in _NAMES.items() if names & spellings}
    fits |= _measure_fits(header)
    if "lat" in fits and "lon" in fits:
        fits = {"position": Fit.EXACT}
    if spellings & (words.PLACES | _NAMES["depot"]) - {"point"}:
        fits.setdefault("name", Fit.VAGUE)
    tag = hashtag.lower().replace(" ", "")
    return fits | {role: Fit.HASHTAG for role, form in _HASHTAGS.items() if re.match(form, tag)}


def _newer_fits(header: str) -> dict[str, Fit]:
    spellings = set(map(_joined, _spellings(header)))
    fits = {role: fit for role, fit, names in _NEWER_FITS if names & spellings}
    if spellings & (words.NEWER_PLACES | _NEWER_NAMES["depot"]):
        fits.setdefault("name", Fit.VAGUE)
    parts = {
        role: Fit.PART
        for role, column in COLUMNS.items()
        if column.in_longer_header and holds_any(header, _NEWER_NAMES[role])
    }
    if "lat" in parts and "lon" in parts:
        return {"position": Fit.EXACT}
    return fits or parts or _misspelt_axis(header)


def _misspelt_axis(header: str) -> dict[str, Fit]:
    """Recognise ``longiude`` and ``Latitute``, but not ``altitude``."""
    for word in header_words(header):
        if word[0] == "l" and (close := get_close_matches(word, _AXES, n=1, cutoff=0.8)):
            return {_AXES[close[0]]: Fit.PART}
    return {}


def _measure_fits(header: str) -> dict[str, Fit]:
    """The sizes that a header names. A remark, as in ``Height (inside)``, leaves it in doubt."""
    whole = {fold(header)} | {
        _without_end(parts, _AFTER_A_MEASURE)
        for parts in (header_words(header), fold(header).split())
    }
    fits = {}
    for role in (role for role, column in COLUMNS.items() if column.cells in MEASURES):
        if _NAMES[role] & whole:
            fits[role] = Fit.EXACT
        elif (_NAMES[role] | _VAGUE_NAMES[role]) & (whole | _spellings(header)):
            fits[role] = Fit.VAGUE
    return fits


def sure_names(role: str) -> frozenset[str]:
    """All the headers that surely mean a role, folded."""
    return _NAMES[role] | _NEWER_NAMES[role]


def holds_any(header: str, names: frozenset[str]) -> bool:
    """Whether one of some names is among a header's words, or in a script with no gaps, inside."""
    text = f" {' '.join(header_words(header))} "
    has_no_gaps = _CHINESE_OR_KOREAN.search(text)
    return any(
        f" {name} " in text or (has_no_gaps and _CHINESE_OR_KOREAN.match(name) and name in text)
        for name in names
    )


def mentions(header: str, role: str) -> bool:
    """Whether any part of a header names a role, as ``Leergewicht`` does the weight."""
    names = sure_names(role) | _VAGUE_NAMES[role]
    return holds_any(header, names) or any(len(n) > 5 and n in fold(header) for n in names)


def names_a_vehicle(header: str) -> bool:
    """Whether a fleet's column is headed like ``Truck`` or ``Tipo de vehículo``."""
    parts = set(header_words(header)) - LINKING_WORDS
    return bool(parts) and parts <= words.VEHICLES | words.NEWER_VEHICLES


def table_kind(sheet: str) -> str | None:
    """``depots`` or ``fleet``, if a sheet's name says so."""
    return next((kind for kind, names in _TABLE_NAMES.items() if fold(sheet) in names), None)


def time_unit(header: str) -> int | None:
    """The seconds in the unit that ends a header such as ``service_min``."""
    parts = header_words(header)
    return _TIME_UNITS.get(parts[-1]) if len(parts) > 1 else None


def amount_unit(header: str) -> str | None:
    """The unit that ends a header such as ``Demand (kg)``."""
    return unit_in(header, AMOUNT_UNITS)


def unit_in(header: str, units: dict[str, str]) -> str | None:
    """Which of some units ends a header, or ends it before a remark in brackets."""
    bare = _REMARK.sub("", header)
    for parts in (fold(header).split(), header_words(header), header_words(bare)):
        if len(parts) > 1 and parts[-1] in units:
            return units[parts[-1]]
    return None


def is_a_unit(cell: str) -> bool:
    """Whether a cell is the unit of a time, an amount or a length."""
    return any(fold(cell) in units for units in (_TIME_UNITS, AMOUNT_UNITS, LENGTH_UNITS))


def is_units_row(cells: list[str]) -> bool:
    """Whether a row only gives its columns' units."""
    others = [cell for cell in cells if not is_a_unit(cell) and fold(cell)]
    has_a_unit = any(is_a_unit(cell) and (len(cell) > 1 or not fold(cells[0])) for cell in cells)
    return has_a_unit and words.OTHER_UNITS.issuperset(map(fold, others))


def puts_lon_first(header: str) -> bool:
    """Whether a header such as ``lon,lat`` gives that order for the pairs under it."""
    order = r"(lon|lng).*lat|\bx ?y\b|[经經].*[纬緯]|до[лв]гота.*широта|langengrad.*breitengrad"
    return re.search(f"{order}|{fold('경도')}.*{fold('위도')}", fold(header)) is not None


def is_german(header: str) -> bool:
    """Whether the header of a position is German, so that an O under it is east, and not west."""
    return re.search(r"\blae?nge|koordinaten\b|standort|ostwert", fold(header)) is not None


def header_words(header: str) -> list[str]:
    """A header's folded words. ``siteName`` has two."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split()


def _spellings(header: str) -> set[str]:
    """The forms of a header to compare with known names.

    They are: as typed; without a remark in brackets or the ``group/`` that KoBo and ODK forms put
    before it; and also without a unit at its end.
    """
    bare = _REMARK.sub("", header).rpartition("/")[2]
    return {fold(header), fold(bare), _without_end(header_words(bare), _AFTER_A_NAME)}


def _without_end(parts: list[str], endings: frozenset[str]) -> str:
    while len(parts) > 1 and parts[-1] in endings:
        parts = parts[:-1]
    return " ".join(parts)


def _partly_named(parts: list[str]) -> list[str]:
    """The roles in headers such as ``_gps_latitude``, ``demand_water`` and ``Nome do abrigo``."""
    anywhere = (role for role, column in COLUMNS.items() if column.in_longer_header)
    padded = re.sub("how long|long term", "", f" {' '.join(parts)} ")
    roles = [role for role in anywhere if any(f" {name} " in padded for name in _NAMES[role])]
    things = words.PLACES | words.VEHICLES | _NAMES["depot"]
    rest = " ".join(word for word in parts if word not in things and word not in LINKING_WORDS)
    roles += [role for role in ("id", "name", "address") if rest in _NAMES[role]]
    if _NAMES["depot"].intersection(parts) and {"id", "name"}.intersection(roles):
        roles.append("depot")
    return roles
