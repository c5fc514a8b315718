"""How well one entry explains a query.

Confidence starts at 1. Each typed word must be accounted for, by the entry's name, its house number
or its surroundings, and each word of the name must have been typed. Whatever is not costs.
"""

from dataclasses import dataclass

from relief_routing.ingest.geocoding.alignment import Alignment, align, may_appear
from relief_routing.ingest.geocoding.entries import Entry, Sort, kinds_of
from relief_routing.ingest.geocoding.gazetteer import Gazetteer
from relief_routing.ingest.geocoding.surroundings import Clue, Phrase
from relief_routing.ingest.geocoding.words import (
    COMMON_WORDS,
    FILLERS,
    KIND_WORDS,
    STREET_WORDS,
    Query,
    Words,
    is_street_word,
    without_fillers,
    words_of,
)

CONFIDENT = 0.7
_RULES_OUT = 0.35
_FILLER_LEFT_OUT = 0.04
_FILLER_ADDED = 0.08
_FILLER_CHANGED = 0.12
_STREET_WORD_LEFT_OUT = 0.06
_KIND_WORD_LEFT_OUT = 0.17
_CLUE_INSIDE_THE_NAME = 0.13
_NUMBER_NOT_MAPPED = 0.03
_UNKNOWN_BUT_HARMLESS = 0.02
_UNKNOWN_AND_UNCHECKED = 0.1
_STREET_IN_AN_UNKNOWN_TOWN = 0.22  # Every town has a Church Street.
_POSTCODE_DIGITS = 4
_FAR_FROM_ITS_NAME_M = 300


@dataclass(frozen=True)
class Candidate:
    entry: Entry
    confidence: float
    wants_a_spot: bool
    """Whether the query means one spot in the entry, such as a house on a street."""
    lacks_the_number: bool = False
    """Whether the entry is a street on which the query's house number is not mapped."""


def name_cost(name: Words, alignment: Alignment) -> float:
    """The cost of a name's spelling, and of the words that were left out of it."""
    return alignment.cost + sum(_left_out(word, name) for word in alignment.missing)


def score(
    entry: Entry, name: Words, alignment: Alignment, query: Query, gazetteer: Gazetteer
) -> Candidate | None:
    """Rate an entry whose `name` is aligned with the query. None if it cannot be meant."""
    is_scattered = sum(not alignment.used.isdisjoint(part) for part in query.parts) > 1
    if is_scattered and entry.sort == Sort.STREET and len(Query(entry.name).parts) == 1:
        return None
    account = _Account(entry, alignment, query, gazetteer)
    if entry.sort == Sort.ADDRESS and not account.take_house_number():
        return None
    if entry.sort not in (Sort.ADDRESS, Sort.TOWN) and account.took_only_a_town_or_a_number():
        return None
    account.take_clues()
    cost = name_cost(name, alignment) + account.settle()
    plain = FILLERS | STREET_WORDS if entry.sort == Sort.STREET else COMMON_WORDS
    if entry.sort != Sort.ADDRESS and plain.issuperset(name) and not account.clues:
        cost += _RULES_OUT
    if entry.sort == Sort.STREET and not account.has_number:
        cost += _RULES_OUT * bool(STREET_WORDS.intersection(alignment.missing))
    return Candidate(entry, max(0.0, 1 - cost), account.wants_a_spot, account.has_number)


def _left_out(word: str, name: Words) -> float:
    if word in FILLERS:
        return _FILLER_LEFT_OUT
    if word in STREET_WORDS:
        return _STREET_WORD_LEFT_OUT
    if word in KIND_WORDS:
        return _KIND_WORD_LEFT_OUT
    if len(word) < 3 or word.isdecimal():
        return _RULES_OUT
    return 0.2 + 0.5 * len(word) / sum(map(len, name))


class _Account:
    """Keeps track of the typed words that are not yet explained."""

    def __init__(
        self, entry: Entry, alignment: Alignment, query: Query, gazetteer: Gazetteer
    ) -> None:
        self.entry, self.query, self.gazetteer = entry, query, gazetteer
        self.alignment, self.words = alignment, query.words
        self.free = [index for index in range(len(self.words)) if index not in alignment.used]
        self.named = {i for part in query.parts if alignment.used.intersection(part) for i in part}
        self.clues: set[Clue] = set()
        self.cost = 0.0
        self.has_number = self.wants_a_spot = False

    def take_house_number(self) -> bool:
        """It stands by the street's name or alone: the 3 of ``Shelter 3, Main Road`` is not one."""
        number = self.entry.number
        for part in self.query.parts:
            is_bare = all(self._is_number_like(self.words[index]) for index in part)
            if not (is_bare or part[0] in self.named or not number[0].isdecimal()):
                continue
            for start in part:
                span = range(start, start + len(number))
                if self.words[span.start : span.stop] == number and set(span) <= set(self.free):
                    self.free = [index for index in self.free if index not in span]
                    self.named.update(part)
                    return True
        return False

    def took_only_a_town_or_a_number(self) -> bool:
        """In ``5 Mill Lane, Mosta``, neither a hut called 5 nor the Mosta Bar is meant."""
        taken = tuple(self.words[index] for index in sorted(self.alignment.used))
        kinds = words_of(" ".join(kinds_of(self.entry.features[0].tags)))
        if FILLERS.union(kinds).issuperset(self.words[index] for index in self.free):
            return False
        return self._is_a_town(taken) or all(map(self._is_number_like, taken))

    def take_clues(self) -> None:
        letters = "".join(self.words[index] for index in self.free)
        for phrase in self.gazetteer.surroundings.phrases(self.entry) if letters else []:
            if self.free and may_appear(phrase.words, letters):
                self._take_clue(phrase)

    def _take_clue(self, phrase: Phrase) -> None:
        found = align(phrase.words, self.words, self.free, self.gazetteer.words)
        optional = FILLERS | STREET_WORDS if phrase.clue == Clue.STREET else FILLERS
        says_nothing = optional.issuperset(self.words[index] for index in found.used)
        if says_nothing or not optional.issuperset(found.missing) or found.cost > 1 - CONFIDENT:
            return
        self.free = [index for index in self.free if index not in found.used]
        self.cost += phrase.cost + found.cost / 2
        if found.used & self.named and self.entry.sort != Sort.ADDRESS:
            self.cost += _CLUE_INSIDE_THE_NAME
        self.clues |= {phrase.clue} - {Clue.OTHER}

    def settle(self) -> float:
        """The cost of the clues, and of the words that nothing explains."""
        for part in self.query.parts:
            left = tuple(self.words[index] for index in part if index in self.free)
            rest = without_fillers(left)
            if len(rest) < len(left) and part[0] in self.named:
                is_changed = FILLERS.intersection(self.alignment.missing)
                self.cost += _FILLER_ADDED + _FILLER_CHANGED * bool(is_changed)
            if not rest:
                continue
            if all(map(self._is_number_like, rest)):
                self.cost += self._numbers_cost(rest, in_name=part[0] in self.named)
            elif part[0] in self.named:
                self.cost += _RULES_OUT + 0.1 * (len(rest) - 1)
            elif part[0] < min(self.named):
                self.cost += self._leading_cost(left)
            else:
                self.cost += self._trailing_cost(left)
        return self.cost

    def _numbers_cost(self, numbers: Words, *, in_name: bool) -> float:
        if self.entry.sort == Sort.STREET and any(map(str.isdecimal, numbers)):
            self.has_number = self.wants_a_spot = True
            return _NUMBER_NOT_MAPPED
        are_postcodes = all(len(number) >= _POSTCODE_DIGITS for number in numbers)
        if self.entry.sort == Sort.ADDRESS:
            return _UNKNOWN_AND_UNCHECKED if are_postcodes else _RULES_OUT
        if not in_name and (are_postcodes or Clue.STREET in self.clues):
            return _UNKNOWN_BUT_HARMLESS
        return _RULES_OUT

    def _leading_cost(self, words: Words) -> float:
        """Words before the entry's name are the site's own name, and the entry is its address."""
        self.wants_a_spot = True
        if self.entry.sort in (Sort.TOWN, Sort.STOP):
            return _RULES_OUT
        if self.entry.sort == Sort.PLACE and (
            self.alignment.missing or any(map(is_street_word, words))
        ):
            return _RULES_OUT
        namesakes = [entry for entry in self.gazetteer.entries(words) if entry.sort == Sort.PLACE]
        if len(namesakes) == 1 and not COMMON_WORDS.issuperset(words):
            is_far = self.entry.metres_from(namesakes[0].position) > _FAR_FROM_ITS_NAME_M
            return _RULES_OUT if is_far else _UNKNOWN_AND_UNCHECKED
        return _UNKNOWN_AND_UNCHECKED

    def _trailing_cost(self, words: Words) -> float:
        """Words after the entry's name are a street or a town that is not around it."""
        name = tuple(word for word in words if not self._is_number_like(word))
        if self._is_a_town(name) or name in self.gazetteer.surroundings.street_names:
            return _RULES_OUT
        if any(map(is_street_word, words)):
            return _UNKNOWN_AND_UNCHECKED
        if Clue.TOWN in self.clues:
            return _UNKNOWN_BUT_HARMLESS
        phrases = self.gazetteer.surroundings.phrases(self.entry)
        knows_the_town = any(phrase.clue == Clue.TOWN for phrase in phrases)
        has_a_number = any(map(str.isdecimal, words))
        if knows_the_town and not has_a_number:
            return _RULES_OUT
        return (
            _STREET_IN_AN_UNKNOWN_TOWN if self.entry.sort == Sort.STREET else _UNKNOWN_AND_UNCHECKED
        )

    def _is_a_town(self, name: Words) -> bool:
        return without_fillers(name) in self.gazetteer.surroundings.town_names

    @staticmethod
    def _is_number_like(word: str) -> bool:
        return word.isdecimal() or len(word) == 1 or word in FILLERS
