"""Giving positions to a table's rows that lack one: offline first, then online if asked."""

import logging
from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, Position
from relief_routing.ingest.geocoding.gazetteer import GAZETTEER_KEYS, Gazetteer
from relief_routing.ingest.geocoding.map_features import read_features
from relief_routing.ingest.geocoding.matching import Match, Verdict, find_all
from relief_routing.ingest.geocoding.nominatim import Nominatim
from relief_routing.ingest.geocoding.online import area_named, find_online
from relief_routing.ingest.geocoding.words import Query
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.positions import NO_POSITION, RowPosition
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.table import Table
from relief_routing.options.declared import PlaceOptions
from relief_routing.phrases import rows_named

MOST_PUBLIC_ROWS = 1_000
_AROUND_KNOWN_ROWS_M = 50_000

_log = logging.getLogger(__name__)


def locate_missing(
    table: Table,
    roles: Roles,
    located: list[RowPosition],
    options: PlaceOptions,
    extract: Path | None,
    near: list[Position],
) -> dict[int, Match]:
    """Fill in `located` where a match is beyond doubt. Return each look-up, by the row's index."""
    queries = {
        index: query
        for index, query in enumerate(_queries(table, roles))
        if located[index].reason == NO_POSITION and (query.name or query.address)
    }
    if not queries or not (extract or options.geocoder):
        return {}
    known = [item.position for item in located if item.position]
    matches = dict.fromkeys(queries.values(), Match(Verdict.ABSENT))
    area = Box.around(known + near).widened(_AROUND_KNOWN_ROWS_M) if known or near else None
    if extract:
        gazetteer = _gazetteer(extract, area if len(known) > len(queries) else None)
        matches = find_all(list(matches), gazetteer)
        if corners := [feature.points[0] for feature in gazetteer.features]:
            area = Box.around(corners).widened(1_000)
    if options.geocoder:
        matches |= _ask_server(matches, options, area)
    by_index = {index: matches[query] for index, query in queries.items()}
    for index, match in by_index.items():
        located[index] = RowPosition(match.position, "" if match.position else _reason(match))
    if placed := [table.rows[index] for index, match in by_index.items() if match.position]:
        table.findings.warn(
            f"placed by name or address, for lack of coordinates: {rows_named(placed)}. "
            "`relief-routing geocode` writes the matches out for review."
        )
    return by_index


def _queries(table: Table, roles: Roles) -> list[Query]:
    columns = [table.cells(roles.get(role)) for role in ("name", "address", "house", "town")]
    rows = ([("" if is_blank(c) else c) for c in cells] for cells in zip(*columns, strict=True))
    return [
        Query(name, address and f"{address} {house}".strip(), town)
        for name, address, house, town in rows
    ]


def _gazetteer(extract: Path, area: Box | None) -> Gazetteer:
    _log.info("Reading names and addresses from %s", extract.name)
    features = read_features(extract, GAZETTEER_KEYS)
    return Gazetteer(f for f in features if area is None or area.has(f.points[0]))


def _ask_server(
    matches: dict[Query, Match], options: PlaceOptions, area: Box | None
) -> dict[Query, Match]:
    """Better matches for the open rows. A server can't know which of two namesakes is meant."""
    settled = (Verdict.FOUND, Verdict.AMBIGUOUS)
    queries = [query for query, match in matches.items() if match.verdict not in settled]
    if not queries:
        return {}
    if options.geocoder_is_public and len(queries) > MOST_PUBLIC_ROWS:
        raise InputError(
            f"{len(queries):,} rows are too many for the public Nominatim server: we send it "
            f"{MOST_PUBLIC_ROWS:,} at most. Give --roads a full extract, or use your own server."
        )
    server = Nominatim(options.geocoder_url or "", options.geocoder_pause)
    if options.geocoder_area:
        area = area_named(options.geocoder_area, server)
    if area is None:
        raise InputError(
            "The geocoder needs an area to look in, and no row has a position. Give --roads FILE, "
            'or --geocoder-area with a town ("Marikina, Philippines") or west,south,east,north.'
        )
    area = area.rounded_out()  # which hides the known rows' positions from the server
    better = {}
    for number, query in enumerate(queries, 1):
        _log.info("Asking the geocoder: %d of %d", number, len(queries), extra={"repeats": True})
        match = find_online(query, server, area)
        if match.candidates and match.confidence >= matches[query].confidence:
            better[query] = match
    return better


def _reason(match: Match) -> str:
    if not match.candidates:
        return (
            "The row has no position, and its name or address was not found on the map. "
            "Add its latitude and longitude."
        )
    return (
        f"The row has no position, and its look-up is doubtful: {match.verdict.value}. "
        f"Candidates: {match.listing()}. Add the right latitude and longitude."
    )
