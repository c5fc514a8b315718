"""What a header says about its column, such as its role and its unit, and other words in tables.

The headers themselves are declared in `relief_routing.columns`. Languages come in the same order
here, and spelling is compared after `fold`, so accents and letter case need no variants.
"""

import re
from enum import IntEnum
from functools import lru_cache

from relief_routing.columns import COLUMNS, MEASURES
from relief_routing.ingest.tables.words import AMOUNT_UNITS, LENGTH_UNITS, phrases
from relief_routing.support.durations import UNIT_SECONDS
from relief_routing.support.text import fold


class Fit(IntEnum):
    """How surely a header names a role."""

    VAGUE = 1  # "Quantity" may be the demand
    PART = 2  # "Demand for water" contains an exact name
    EXACT = 3
    HASHTAG = 4  # its HXL hashtag says so


_NAMES = {role: phrases(column.headers) for role, column in COLUMNS.items()}
_VAGUE_NAMES = {
    role: phrases(column.vague_headers) for role, column in COLUMNS.items() if column.vague_headers
}
_HASHTAGS = {role: column.hashtag for role, column in COLUMNS.items() if column.hashtag}
_PLACE_WORDS = phrases(
    """site, place, shelter, facility, school, clinic, hospital, camp, centre, center, market, stop,
    evacuation, health, point, location, sitio, lugar, albergue, refugio, centro, escuela, punto,
    local, abrigo, escola, unidade, ponto, lieu, abri, école, yer, alan, tesis, barınak, tempat,
    lokasi, posko, pengungsian, الموقع, المكان, المأوى, المركز, 避難所, 施設"""
)
_VEHICLE_WORDS = phrases(
    """vehicle, vehicles, truck, trucks, type, vehículo, camión, tipo, veículo, caminhão, véhicule,
    camion, araç, kamyon, kendaraan, truk, jenis, المركبة, الشاحنة, 車両, 車種"""
)
_LINKING_WORDS = phrases("of, the, de, del, la, el, do, da, du, d, l, en, in, em")
_AFTER_A_MEASURE = _LINKING_WORDS.union(AMOUNT_UNITS, LENGTH_UNITS)
_TABLE_NAMES = {
    "depots": _NAMES["depot"] - {"home", "base"}
    | phrases("depots, warehouses, depósitos, almacenes, bodegas, armazéns, entrepôts, depolar"),
    "fleet": phrases(
        """fleet, vehicles, trucks, flota, vehículos, frota, veículos, flotte, véhicules, filo,
        araçlar, armada, kendaraan, الأسطول, المركبات, 車両"""
    ),
}
TOTALS = phrases(
    """total, totals, grand total, subtotal, sub total, totales, total general, totais,
    total geral, totaux, toplam, genel toplam, jumlah, jumlah total, المجموع, الإجمالي,
    合計, 総計, 小計, 計"""
)
SUMS = phrases("sum, suma, soma, somme")
_REMARK = re.compile(r"[(\[（].*")
_TIME_UNITS = {fold(unit): seconds for unit, seconds in UNIT_SECONDS.items()}
# These may stand in a row of units too, but change nothing.
_OTHER_UNITS = phrases("deg, degrees, dd, wgs84, people, persons, count, text, date, unit, units")
_WORDS_FOR_EMPTY = phrases(
    "na, n a, n d, nan, null, none, unknown, tbd, s d, s i, sin dato, sem dados, yok, なし, 不明"
)


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that it is, as ``-`` and ``N/A`` do."""
    words = fold(cell)
    return not words or words in _WORDS_FOR_EMPTY


@lru_cache(maxsize=4096)
def header_fits(header: str, hashtag: str = "") -> dict[str, Fit]:
    """The roles that a header could name, in any kind of table, and how surely it names each."""
    spellings = _spellings(header)
    fits = {role: Fit.VAGUE for role, names in _VAGUE_NAMES.items() if names & spellings}
    fits |= dict.fromkeys(_partly_named(_words(header)), Fit.PART)
    fits |= {role: Fit.EXACT for role, names in _NAMES.items() if names & spellings}
    fits |= _measure_fits(header)
    if "lat" in fits and "lon" in fits:
        fits = {"position": Fit.EXACT}
    if spellings & (_PLACE_WORDS | _NAMES["depot"]) - {"point"}:
        fits.setdefault("name", Fit.VAGUE)
    tag = hashtag.lower().replace(" ", "")
    return fits | {role: Fit.HASHTAG for role, form in _HASHTAGS.items() if re.match(form, tag)}


def _measure_fits(header: str) -> dict[str, Fit]:
    """The sizes that a header names. A remark, as in ``Height (inside)``, leaves it in doubt."""
    whole, bare = {fold(header)}, _spellings(header)
    for words in (_words(header), fold(header).split()):
        while words and words[-1] in _AFTER_A_MEASURE:
            words.pop()
        whole.add(" ".join(words))
    fits = {}
    for role in (role for role, column in COLUMNS.items() if column.cells in MEASURES):
        if _NAMES[role] & whole:
            fits[role] = Fit.EXACT
        elif (_NAMES[role] | _VAGUE_NAMES.get(role, set())) & (whole | bare):
            fits[role] = Fit.VAGUE
    return fits


def mentions(header: str, role: str) -> bool:
    """Whether any part of a header names a role, as ``Cargo box height`` does the height."""
    text = "".join(_words(header))
    names = _NAMES[role] | _VAGUE_NAMES.get(role, set())
    words = f" {' '.join(_words(header))} "
    return any(f" {name} " in words or (len(name) > 5 and name in text) for name in names)


def names_a_vehicle(header: str) -> bool:
    """Whether a fleet's column is headed like ``Truck`` or ``Tipo de vehículo``."""
    words = set(_words(header)) - _LINKING_WORDS
    return bool(words) and words <= _VEHICLE_WORDS


def table_kind(sheet: str) -> str | None:
    """``depots`` or ``fleet``, if a sheet's name says so."""
    return next((kind for kind, names in _TABLE_NAMES.items() if fold(sheet) in names), None)


def time_unit(header: str) -> int | None:
    """The seconds in the unit that ends a header such as ``service_min``."""
    words = _words(header)
    return _TIME_UNITS.get(words[-1]) if len(words) > 1 else None


def amount_unit(header: str) -> str | None:
    """The unit that ends a header such as ``Demand (kg)``."""
    return unit_in(header, AMOUNT_UNITS)


def unit_in(header: str, units: dict[str, str]) -> str | None:
    """Which of some units ends a header, or ends it before a remark in brackets."""
    for words in (fold(header).split(), _words(header), _words(_REMARK.sub("", header))):
        if len(words) > 1 and words[-1] in units:
            return units[words[-1]]
    return None


def is_a_unit(cell: str) -> bool:
    """Whether a cell is the unit of a time, an amount or a length."""
    return any(fold(cell) in units for units in (_TIME_UNITS, AMOUNT_UNITS, LENGTH_UNITS))


def is_units_row(cells: list[str]) -> bool:
    """Whether a row only gives its columns' units."""
    others = [cell for cell in cells if not is_a_unit(cell) and fold(cell)]
    has_a_unit = any(is_a_unit(cell) and len(cell) > 1 for cell in cells)
    return has_a_unit and _OTHER_UNITS.issuperset(map(fold, others))


def puts_lon_first(header: str) -> bool:
    """Whether a header such as ``lon,lat`` gives that order for the pairs under it."""
    return re.search(r"(lon|lng).*lat|\bx ?y\b", fold(header)) is not None


def _words(header: str) -> list[str]:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split()


def _spellings(header: str) -> set[str]:
    """The forms of a header to compare with known names.

    They are: as typed; without a remark in brackets or the ``group/`` that KoBo and ODK forms put
    before it; and also without a unit at its end.
    """
    bare = _REMARK.sub("", header).rpartition("/")[2]
    words = _words(bare)
    while len(words) > 1 and (
        words[-1] in _TIME_UNITS or words[-1] in AMOUNT_UNITS or words[-1] in _LINKING_WORDS
    ):
        words.pop()
    return {fold(header), fold(bare), " ".join(words)}


def _partly_named(words: list[str]) -> list[str]:
    """The roles in headers such as ``_gps_latitude``, ``demand_water`` and ``Nome do abrigo``."""
    anywhere = (role for role, column in COLUMNS.items() if column.in_longer_header)
    padded = re.sub("how long|long term", "", f" {' '.join(words)} ")
    roles = [role for role in anywhere if any(f" {name} " in padded for name in _NAMES[role])]
    things = _PLACE_WORDS | _VEHICLE_WORDS | _NAMES["depot"]
    rest = " ".join(word for word in words if word not in things and word not in _LINKING_WORDS)
    roles += [role for role in ("id", "name", "address") if rest in _NAMES[role]]
    if _NAMES["depot"].intersection(words) and {"id", "name"}.intersection(roles):
        roles.append("depot")
    return roles
