"""Look a row up in the gazetteer: rank its candidates, and accept the best only if it is clear."""

from dataclasses import dataclass
from enum import Enum, auto

from relief_routing.ingest.earth import Position, metres_between
from relief_routing.ingest.geocoding import grid
from relief_routing.ingest.geocoding.alignment import align
from relief_routing.ingest.geocoding.entries import Entry, EntryType
from relief_routing.ingest.geocoding.gazetteer import Gazetteer
from relief_routing.ingest.geocoding.scoring import CONFIDENT, Candidate, name_cost, score
from relief_routing.ingest.geocoding.words import Query, Reading, Words, read
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped, report

_WORTH_LISTING = 0.3  # the least confidence of a candidate
_MOST_LISTED = 3
# A bus stop is named after something else, which the map may lack, so it needs more confidence.
_CONFIDENT_OF_A_STOP = 0.9
_CLEAR_LEAD = 0.075  # how far in confidence the best candidate must be ahead of the next
_WELL_MAPPED = 0.8  # the share of a list's house numbers that must be on the map, in `find_all`
_SAME_PLACE_M = 100
_BESIDE_A_STREET_M = 200
# A street or an area with a larger radius than this doesn't tell a driver where to go.
_MOST_STREET_RADIUS_M = 500
_MOST_AREA_RADIUS_M = 2_000


class Verdict(Enum):
    """How a look-up ended. Only FOUND gives a position."""

    FOUND = auto()
    AMBIGUOUS = auto()  # several places fit about equally well
    TOO_LARGE = auto()  # the best is a long street or a wide area
    POOR_MATCH = auto()  # even the best has too low a confidence
    NOT_FOUND = auto()  # there is no candidate


@dataclass(frozen=True)
class Match:
    """The outcome of a look-up, with its candidates, the best first."""

    verdict: Verdict
    candidates: tuple[Candidate, ...] = ()

    @property
    def position(self) -> Position | None:
        """The longitude and latitude of the place that was found, or None."""
        return self.candidates[0].entry.position if self.verdict == Verdict.FOUND else None

    @property
    def confidence(self) -> float:
        """From 0 to 1: at least `CONFIDENT` if found, and at most a half if not."""
        best = self.candidates[0].confidence if self.candidates else 0.0
        is_halved = self.verdict != Verdict.FOUND
        return int(100 * (best / 2 if is_halved else best) + 1e-6) / 100

    @property
    def found_name(self) -> str:
        """For a cell of a table: what was found, or an empty text."""
        return str(self.candidates[0].entry.describe()) if self.position else ""

    def listing(self, most: int = _MOST_LISTED) -> Message:
        """The candidates, each with its latitude and longitude. There must be at least one."""
        listing, *others = (
            Message(
                "candidate_at",
                "{place} at {lat:.5f}, {lon:.5f}",
                place=candidate.entry.describe(),
                lat=candidate.entry.position[1],
                lon=candidate.entry.position[0],
            )
            for candidate in self.candidates[:most]
        )
        for other in others:
            listing = Message("candidates", "{better}; {other}", better=listing, other=other)
        return listing


def find_all(queries: list[Query], gazetteer: Gazetteer) -> dict[Query, Match]:
    """Look up all the rows of a list.

    Most maps lack most house numbers. So if number 14 is mapped on only one of several Main
    Streets, that doesn't prove which street is meant. But if nearly all of the list's other numbers
    are on the map, it is good evidence, and the ambiguous rows are looked up again.
    """
    matches = {}
    for number, query in enumerate(queries, 1):
        step = Message(
            "looking_up_row",
            "Looking up row {number} of {count}",
            number=number,
            count=len(queries),
        )
        report(step, repeats=True)
        matches[query] = find(query, gazetteer)
    clear = [
        m.candidates[0] for m in matches.values() if m.verdict in (Verdict.FOUND, Verdict.TOO_LARGE)
    ]
    mapped = sum(candidate.entry.type == EntryType.ADDRESS for candidate in clear)
    unmapped = sum(candidate.lacks_the_number for candidate in clear)
    if mapped / (mapped + unmapped + 1) >= _WELL_MAPPED:
        for query, match in matches.items():
            raise_if_stopped()
            if match.verdict == Verdict.AMBIGUOUS:
                matches[query] = find(query, gazetteer, trust_numbers=True)
    return matches


def find(query: Query, gazetteer: Gazetteer, *, trust_numbers: bool = False) -> Match:
    """Look one row up. It is found if one place fits well and no other fits nearly as well.

    With `trust_numbers`, an address that is on the map rules out the streets that lack its number.
    """
    reading, *others = _readings(query.text, gazetteer)
    ranked = _ranked(reading, gazetteer)
    rivals = [
        candidate
        for other in others
        for candidate in _ranked(other, gazetteer)
        if candidate.entry.type == EntryType.ADDRESS and candidate.confidence >= CONFIDENT
    ]
    if rivals and not (ranked and ranked[0].entry.features == rivals[0].entry.features):
        return Match(Verdict.AMBIGUOUS, tuple(ranked[:1] + rivals)[:_MOST_LISTED])
    if trust_numbers and ranked[0].entry.type == EntryType.ADDRESS:
        ranked = [candidate for candidate in ranked if not candidate.lacks_the_number]
    distinct: list[Candidate] = []
    for candidate in ranked:
        if not any(_is_same_place(kept.entry, candidate.entry) for kept in distinct):
            distinct.append(candidate)
        if len(distinct) == _MOST_LISTED:
            break
    return Match(_verdict(distinct), tuple(distinct))


def _readings(text: str, gazetteer: Gazetteer) -> list[Reading]:
    """The ways to read a text whose numbered streets are on the map, the most literal first.

    If there is none, a number after a word such as Carrera may be a house: ``Los Carrera 123``.
    """
    literal = read(text)
    readings = {_numbered_streets(literal): literal}
    for other in map(read, grid.second_meanings(text)):
        if streets := _numbered_streets(other):
            readings.setdefault(streets, other)
    on_the_map = [
        each for streets, each in readings.items() if all(map(gazetteer.has_street, streets))
    ]
    starts = (literal.words_in(part[:2]) for part in literal.parts if len(part) > 1)
    has_a_house = any(grid.is_numbered_street(one) and other.isdecimal() for one, other in starts)
    return on_the_map or [read(text, numbered_streets=has_a_house and gazetteer.has_a_grid)]


def _numbered_streets(reading: Reading) -> Words:
    return tuple(filter(grid.is_numbered_street, reading.words))


def _ranked(query: Reading, gazetteer: Gazetteer) -> list[Candidate]:
    words = query.words
    candidates = []
    for name in gazetteer.shortlist(words):
        alignment = align(name, words, range(len(words)), gazetteer.words)
        if not alignment.used or name_cost(name, alignment) > 1 - _WORTH_LISTING:
            continue
        for entry in gazetteer.entries(name):
            candidate = score(entry, name, alignment, query, gazetteer)
            if candidate and candidate.confidence >= _WORTH_LISTING:
                candidates.append(candidate)
    candidates.sort(
        key=lambda c: (-round(c.confidence, 3), c.entry.type, len(c.entry.features[0].points))
    )
    if candidates and candidates[0].entry.type == EntryType.TOWN:
        # Stops and streets are named after the towns that they lead to.
        return [candidate for candidate in candidates if candidate.entry.type <= EntryType.TOWN]
    return candidates


def _is_same_place(one: Entry, other: Entry) -> bool:
    """Whether two entries are so close that it doesn't matter which one is meant."""
    if (one.type == EntryType.STREET) != (other.type == EntryType.STREET):
        street, place = (one, other) if one.type == EntryType.STREET else (other, one)
        return street.metres_from(place.position) <= _BESIDE_A_STREET_M
    radius = max(one.radius_m, other.radius_m) if one.type != EntryType.STREET else 0
    return float(metres_between(one.position, other.position)) <= max(_SAME_PLACE_M, radius)


def _verdict(candidates: list[Candidate]) -> Verdict:
    if not candidates:
        return Verdict.NOT_FOUND
    best, *others = candidates
    if best.confidence < (_CONFIDENT_OF_A_STOP if best.entry.type == EntryType.STOP else CONFIDENT):
        return Verdict.POOR_MATCH
    if others and best.confidence - others[0].confidence < _CLEAR_LEAD:
        return Verdict.AMBIGUOUS
    most_m = _MOST_STREET_RADIUS_M if best.entry.type == EntryType.STREET else _MOST_AREA_RADIUS_M
    if best.needs_a_point and best.entry.type != EntryType.ADDRESS:
        most_m = _SAME_PLACE_M
    if best.names_a_block and best.entry.type == EntryType.STREET:
        return Verdict.TOO_LARGE
    return Verdict.TOO_LARGE if best.entry.radius_m > most_m else Verdict.FOUND
