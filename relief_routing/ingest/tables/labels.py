"""Choose the columns of ids, names and addresses, by their cells as well as their headers."""

import re
from itertools import pairwise
from statistics import median

from relief_routing.columns import COLUMNS, Kind
from relief_routing.ingest.tables.coordinates import looks_like_degrees, looks_like_position
from relief_routing.ingest.tables.headers import (
    Fit,
    established_fits,
    header_fits,
    header_words,
    holds_any,
    sample_of,
    sure_names,
)
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.words import NEWER_PLACES, PLACES, phrases
from relief_routing.support.text import fold

# The words that hint at a role in a longer header, with the short forms that databases use.
_HINTS = {
    "id": sure_names("id") | phrases("cd, co, gid, uid"),
    "name": sure_names("name") | phrases("nm, fantasia, denominación, 名, 명"),
    "address": sure_names("address") | phrases("addr, endereco, direc"),
}
# A header with one of these is about something other than the place itself.
_OTHER_THINGS = sure_names("town") | phrases(
    """contact, manager, owner, operator, person, director, principal, enumerator, user, first,
    last, district, county, state, province, region, country, ward, admin, adm1, adm2, adm3, zip,
    zipcode, postal, postcode, phone, tel, email, mail, web, url, ip, file, type, category, status,
    source, incident, note, notes, comment, comments, remarks, description, date, contacto,
    responsable, estado, provincia, departamento, distrito, teléfono, correo, tipo, observaciones,
    contato, responsável, uf, cep, ibge, telefone, obs, département, il, provinsi, kabupaten, 電話,
    姓名, 联系, 电话, 类型, 管理人, 聯絡, 類別, 담당자, 관리기관, 제공기관, 시도, 전화, 유형, 구분,
    홈페이지, район, область, тип, телефон, примітка, примечание, kreis, bundesland, plz,
    ansprechpartner, betreiber, bemerkung, regione, referente, cap, जिला, ज़िला, राज्य, জেলা, বিভাগ"""
)
_SHORTEST_JOINED_WORD = 4
_LONGEST_NAME = 80
_LETTERS = re.compile(r"[^\W\d_]{2}|[^\W\d_\x00-\u2fff]")
_HOUSE_NUMBER = re.compile(r"\d+ ?[^\W\d_]{0,3}(?: ?[-/] ?\w{1,4})?")


def best_label(
    table: Table, role: str, fits: dict[str, Fit], taken: dict[str, str], kind: Kind
) -> str | None:
    """The column for a label, if one suits. `fits` has the free columns whose header names it."""
    free = [column for column in table.columns if column not in taken.values()]
    if role == "house":
        return _house_numbers(table, fits, free, taken.get("address"))
    strengths = {column: _strength(table, column, role, fit) for column, fit in fits.items()}
    if kind == "depots" and role in ("id", "name"):
        # A fleet names its depots by these, so an established header that tells them apart stays.
        known = {c: fit for c, fit in fits.items() if _is_established(table, c, role)}
        first = max(known, key=known.__getitem__, default=None)
        if first and _variety(table.columns[first]) == 1:
            return first
    if role not in _HINTS or kind == "fleet":
        return max(strengths, key=strengths.__getitem__, default=None)
    unknown = [column for column in free if not _has_a_role(table, column, kind)]
    for column in unknown:
        if _hints_at(column, role) and _holds(role, table.columns[column]):
            strengths[column] = 0
    suitable = [column for column in strengths if not _rules_out(role, column, table)]
    best = max(suitable, key=lambda c: _rank(role, c, strengths[c], table), default=None)
    is_weak = best is None or (strengths[best] <= Fit.VAGUE and _is_category(table.columns[best]))
    if role == "name" and is_weak and (table.shapes or taken.keys() & {"lat", "position"}):
        return _name_by_cells(table, unknown) or best
    return best


def _is_established(table: Table, column: str, role: str) -> bool:
    return role in established_fits(column, table.hashtags.get(column, ""))


def _strength(table: Table, column: str, role: str, fit: Fit) -> float:
    """A header's fit. A newer header gives way to every established one that is not vague."""
    if fit > Fit.VAGUE and not _is_established(table, column, role):
        return Fit.PART - 0.5
    return fit


def _rank(role: str, column: str, strength: float, table: Table) -> tuple[float, ...]:
    """Cells of the right sort come first, then a header that is sure, then cells that differ."""
    cells = table.columns[column]
    is_sure, variety = strength > Fit.VAGUE, _variety(cells)
    if role == "id":
        return is_sure, fold(column) == "id" or variety > 0.9, strength, variety
    has_words = _share_of_words(cells) > 0.5 or (strength >= Fit.EXACT and any(cells))
    if is_sure and (strength != Fit.PART or not _is_category(cells)):
        return has_words, is_sure, strength
    return has_words, False, variety > 0.7, strength, holds_any(column, PLACES | NEWER_PLACES)


def _rules_out(role: str, column: str, table: Table) -> bool:
    """A category is no id, and a street number or a position is no address."""
    cells = sample_of(table.columns[column])
    if role == "address":
        return bool(cells) and _share_of_words(cells) < 0.2
    if role != "id" or fold(column) == "id" or len(set(cells)) == len(cells):
        return False
    has_digits = any(letter.isdigit() for cell in cells for letter in cell)
    return not has_digits or _is_category(table.columns[column])


def _is_category(cells: list[str]) -> bool:
    filled = list(filter(None, cells))
    return len(filled) > 2 and len(set(filled)) <= len(filled) / 2


def _has_a_role(table: Table, column: str, kind: Kind) -> bool:
    fits = header_fits(column, table.hashtags.get(column, ""))
    return any(kind in COLUMNS[role].tables for role in fits)


def _hints_at(header: str, role: str) -> bool:
    """Whether a header is like ``AgencyName``, ``nm_estabelecimento`` or ``NOMEABRIGO``."""
    spaced = re.sub(r"\d+", r" \g<0> ", header)
    if _is_about_another_thing(header) or (role != "address" and _hints_at(header, "address")):
        return False
    ends = [hint for hint in _HINTS[role] if len(hint) >= _SHORTEST_JOINED_WORD]
    for word in header_words(spaced):
        for hint in [*ends, "id", "cod"] if role == "id" else ends:
            rests = {word.removeprefix(hint), word.removesuffix(hint)} - {word}
            if any(len(rest) > 2 and not _is_about_another_thing(rest) for rest in rests):
                return True
    return holds_any(spaced, _HINTS[role])


def _is_about_another_thing(header: str) -> bool:
    return holds_any(header, _OTHER_THINGS)


def _holds(role: str, cells: list[str]) -> bool:
    """Whether a column's cells bear out a mere hint."""
    sample = sample_of(cells)
    if role == "id":
        is_short = all(len(cell) <= 40 and " " not in cell for cell in sample)
        return is_short and _variety(cells) == 1 and not any(map(looks_like_degrees, sample))
    return _share_of_words(cells) > 0.5 and len(set(sample)) > len(sample) / 2


def _name_by_cells(table: Table, columns: list[str]) -> str | None:
    """Where no header helps: the first column of short texts that nearly all differ."""
    if table.has_header and len(table.rows) < 3:
        return None
    for column in columns:
        cells = table.columns[column]
        if (
            _variety(cells) > 0.8
            and _share_of_words(cells) > 0.9
            and median(map(len, cells)) <= _LONGEST_NAME
            and not _is_about_another_thing(column)
            and not any(_hints_at(column, role) for role in ("id", "address"))
        ):
            return column
    return None


def _house_numbers(
    table: Table, fits: dict[str, Fit], free: list[str], address: str | None
) -> str | None:
    """A sure header, or else house numbers under ``Street #``, or under ``No`` beside a street."""
    if sure := [column for column, fit in fits.items() if fit > Fit.VAGUE]:
        return sure[0]
    streets = sample_of(table.cells(address))
    if not streets or sum(bool(re.search(r"\b\d+\b", s)) for s in streets) > len(streets) / 2:
        return None
    headers = list(table.columns)
    for column in free:
        cells = sample_of(table.columns[column])
        if sum(bool(_HOUSE_NUMBER.fullmatch(cell)) for cell in cells) <= len(cells) / 2:
            continue
        is_beside = abs(headers.index(column) - headers.index(address or "")) == 1
        numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
        counts_rows = len(numbers) > 1 and all(b == a + 1 for a, b in pairwise(numbers))
        is_of_street = _hints_at(column, "address") and not holds_any(column, _HINTS["id"])
        if is_of_street or (column in fits and is_beside and not counts_rows):
            return column
    return None


def _variety(cells: list[str]) -> float:
    """How many different values a column has for each row."""
    return len(set(cells) - {""}) / max(1, len(cells))


def _share_of_words(cells: list[str]) -> float:
    """The share of a column's values that are words, and not numbers, positions or links."""
    sample = sample_of(cells)
    worded = sum(
        bool(_LETTERS.search(cell))
        and not _HOUSE_NUMBER.fullmatch(cell)
        and not re.search(r"://|\w@\w", cell)
        and not looks_like_position(cell)
        for cell in sample
    )
    return worded / max(1, len(sample))
