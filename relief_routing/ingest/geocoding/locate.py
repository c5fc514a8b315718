"""Giving positions to a table's rows that lack one: offline first, then online if asked."""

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
from relief_routing.ingest.tables.positions import RowPosition
from relief_routing.ingest.tables.roles import Roles
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message
from relief_routing.options.declared import PlaceOptions
from relief_routing.progress import report

MOST_PUBLIC_ROWS = 1_000
_AROUND_KNOWN_ROWS_M = 50_000
_DOUBTS = {
    Verdict.AMBIGUOUS: Message("several_matches", "several places fit"),
    Verdict.TOO_LARGE: Message("match_too_large", "the match is too large to give one spot"),
    Verdict.POOR_MATCH: Message("poor_match", "nothing fits well enough"),
}


def locate_missing(
    table: Table,
    roles: Roles,
    located: list[RowPosition],
    options: PlaceOptions,
    extract: Path | None,
    near: list[Position],
) -> dict[int, Match]:
    """Look up the rows that have no position. Return each `Match`, by the row's index.

    `located` is changed in place: a row gets a position if its match is beyond doubt, and else a
    new reason. `extract` is the road file. `near` holds other known positions, such as the
    depots'. With the table's own, they give the area in which to look.
    """
    queries = {
        index: query
        for index, query in enumerate(_queries(table, roles))
        if located[index].is_missing and (query.name or query.address)
    }
    if not queries or not (extract or options.geocoder):
        return {}
    known = [item.position for item in located if item.position]
    matches = dict.fromkeys(queries.values(), Match(Verdict.NOT_FOUND))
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
        located[index] = RowPosition(match.position, None if match.position else _reason(match))
    if placed := [table.rows[index] for index, match in by_index.items() if match.position]:
        table.findings.warn(
            Message(
                "rows_geocoded",
                "placed by name or address, for lack of coordinates: {rows:rows}. "
                "`relief-routing geocode` writes the matches out for review.",
                rows=placed,
            )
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
    report(Message("reading_names", "Reading names and addresses from {file}", file=extract.name))
    features = read_features(extract, GAZETTEER_KEYS)
    return Gazetteer(f for f in features if area is None or area.has(f.points[0]))


def _ask_server(
    matches: dict[Query, Match], options: PlaceOptions, area: Box | None
) -> dict[Query, Match]:
    """Ask the online geocoder about the rows not yet found, and return the matches that improve.

    Ambiguous rows are not sent: a server can't know which of two places with one name is meant.
    """
    not_sent = (Verdict.FOUND, Verdict.AMBIGUOUS)
    queries = [query for query, match in matches.items() if match.verdict not in not_sent]
    if not queries:
        return {}
    if options.geocoder_is_public and len(queries) > MOST_PUBLIC_ROWS:
        raise InputError(
            Message(
                "too_many_for_nominatim",
                "{count:,} rows are too many for the public Nominatim server: we send it "
                "{most:,} at most. Give {@roads} a full extract, or use your own server.",
                count=len(queries),
                most=MOST_PUBLIC_ROWS,
            )
        )
    server = Nominatim(options.geocoder_url or "", options.geocoder_pause)
    if options.geocoder_area:
        area = area_named(options.geocoder_area, server)
    if area is None:
        raise InputError(
            Message(
                "geocoder_needs_area",
                "The geocoder needs an area to look in, and no row has a position. Give "
                '{@roads:FILE}, or {@geocoder_area} with a town ("Marikina, Philippines") or '
                "west,south,east,north.",
                settled_by="geocoder_area",
            )
        )
    area = area.rounded_out()  # which hides the known rows' positions from the server
    better = {}
    for number, query in enumerate(queries, 1):
        step = Message(
            "asking_geocoder",
            "Asking the geocoder: {number} of {count}",
            number=number,
            count=len(queries),
        )
        report(step, repeats=True)
        match = find_online(query, server, area)
        if match.candidates and match.confidence >= matches[query].confidence:
            better[query] = match
    return better


def _reason(match: Match) -> Message:
    if not match.candidates:
        return Message(
            "not_found_on_map",
            "The row has no position, and its name or address was not found on the map. "
            "Add its latitude and longitude.",
        )
    return Message(
        "doubtful_match",
        "The row has no position, and its look-up is doubtful: {doubt}. "
        "Candidates: {candidates}. Add the right latitude and longitude.",
        doubt=_DOUBTS[match.verdict],
        candidates=match.listing(),
    )
