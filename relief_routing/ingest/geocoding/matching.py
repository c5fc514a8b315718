"""Choosing among a query's candidates, or declining to."""

import logging
from dataclasses import dataclass
from enum import Enum

from relief_routing.ingest.earth import Position, metres_between
from relief_routing.ingest.geocoding.alignment import align
from relief_routing.ingest.geocoding.entries import Entry, Sort
from relief_routing.ingest.geocoding.gazetteer import Gazetteer
from relief_routing.ingest.geocoding.scoring import CONFIDENT, Candidate, name_cost, score
from relief_routing.ingest.geocoding.words import Query

_WORTH_LISTING = 0.3
_MOST_LISTED = 3
# A stop borrows its name from something else, which the map may lack.
_CONFIDENT_OF_A_STOP = 0.9
_CLEAR_LEAD = 0.075
_WELL_MAPPED = 0.8
_SAME_SPOT_M = 100
_BESIDE_A_STREET_M = 200
_STREET_REACH_M = 500
_AREA_REACH_M = 2_000

_log = logging.getLogger(__name__)


class Verdict(Enum):
    FOUND = "found"
    AMBIGUOUS = "several places fit"
    VAGUE = "the match is too large to give one spot"
    UNLIKE = "nothing fits well enough"
    ABSENT = "not found"


@dataclass(frozen=True)
class Match:
    """The outcome of a look-up, with its candidates, the best first."""

    verdict: Verdict
    candidates: tuple[Candidate, ...] = ()

    @property
    def position(self) -> Position | None:
        """Only a match beyond doubt has one."""
        return self.candidates[0].entry.position if self.verdict == Verdict.FOUND else None

    @property
    def confidence(self) -> float:
        """From 0 to 1: at least `CONFIDENT` if found, and at most a half if not."""
        best = self.candidates[0].confidence if self.candidates else 0.0
        is_halved = self.verdict != Verdict.FOUND
        return int(100 * (best / 2 if is_halved else best) + 1e-6) / 100

    def listing(self, most: int = _MOST_LISTED) -> str:
        """The candidates, each with its latitude and longitude."""
        entries = [candidate.entry for candidate in self.candidates[:most]]
        return "; ".join(
            f"{e.describe()} at {e.position[1]:.5f}, {e.position[0]:.5f}" for e in entries
        )


def find_all(queries: list[Query], gazetteer: Gazetteer) -> dict[Query, Match]:
    """Look up a list's rows.

    Most maps lack most houses, so a number that is mapped on just one of several Main Streets
    doesn't tell which is meant. It does where the list's other numbers are nearly all mapped.
    """
    matches = {}
    for number, query in enumerate(queries, 1):
        _log.info("Looking up row %d of %d", number, len(queries), extra={"repeats": True})
        matches[query] = find(query, gazetteer)
    clear = [
        m.candidates[0] for m in matches.values() if m.verdict in (Verdict.FOUND, Verdict.VAGUE)
    ]
    mapped = sum(candidate.entry.sort == Sort.ADDRESS for candidate in clear)
    unmapped = sum(candidate.lacks_the_number for candidate in clear)
    if mapped / (mapped + unmapped + 1) >= _WELL_MAPPED:
        for query, match in matches.items():
            if match.verdict == Verdict.AMBIGUOUS:
                matches[query] = find(query, gazetteer, trust_numbers=True)
    return matches


def find(query: Query, gazetteer: Gazetteer, *, trust_numbers: bool = False) -> Match:
    """Look a row up. It is found if one spot fits well and no other fits nearly as well."""
    ranked = _ranked(query, gazetteer)
    if trust_numbers and ranked[0].entry.sort == Sort.ADDRESS:
        ranked = [candidate for candidate in ranked if not candidate.lacks_the_number]
    distinct: list[Candidate] = []
    for candidate in ranked:
        if not any(_is_same_spot(kept.entry, candidate.entry) for kept in distinct):
            distinct.append(candidate)
        if len(distinct) == _MOST_LISTED:
            break
    return Match(_verdict(distinct), tuple(distinct))


def _ranked(query: Query, gazetteer: Gazetteer) -> list[Candidate]:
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
        key=lambda c: (-round(c.confidence, 3), c.entry.sort, len(c.entry.features[0].points))
    )
    if candidates and candidates[0].entry.sort == Sort.TOWN:
        # Stops and streets are named after the towns that they lead to.
        return [candidate for candidate in candidates if candidate.entry.sort <= Sort.TOWN]
    return candidates


def _is_same_spot(one: Entry, other: Entry) -> bool:
    if (one.sort == Sort.STREET) != (other.sort == Sort.STREET):
        street, spot = (one, other) if one.sort == Sort.STREET else (other, one)
        return street.metres_from(spot.position) <= _BESIDE_A_STREET_M
    reach = max(one.reach_m, other.reach_m) if one.sort != Sort.STREET else 0
    return float(metres_between(one.position, other.position)) <= max(_SAME_SPOT_M, reach)


def _verdict(candidates: list[Candidate]) -> Verdict:
    if not candidates:
        return Verdict.ABSENT
    best, *others = candidates
    if best.confidence < (_CONFIDENT_OF_A_STOP if best.entry.sort == Sort.STOP else CONFIDENT):
        return Verdict.UNLIKE
    if others and best.confidence - others[0].confidence < _CLEAR_LEAD:
        return Verdict.AMBIGUOUS
    most_m = _STREET_REACH_M if best.entry.sort == Sort.STREET else _AREA_REACH_M
    if best.wants_a_spot and best.entry.sort != Sort.ADDRESS:
        most_m = _SAME_SPOT_M
    return Verdict.VAGUE if best.entry.reach_m > most_m else Verdict.FOUND
