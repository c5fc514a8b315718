"""Rate how well one entry of the gazetteer explains a query.

Confidence starts at 1, and costs are subtracted from it. Each typed word should be explained by the
entry's name, its house number or its surroundings, and each word of the name should have been
typed. Every word for which that fails has a cost.
"""

from dataclasses import dataclass

from relief_routing.ingest.geocoding import grid
from relief_routing.ingest.geocoding.addresses import addresses_of
from relief_routing.ingest.geocoding.alignment import Alignment, align, may_appear
from relief_routing.ingest.geocoding.entries import Entry, EntryType, kinds_of
from relief_routing.ingest.geocoding.gazetteer import Gazetteer
from relief_routing.ingest.geocoding.surroundings import Context, Phrase
from relief_routing.ingest.geocoding.words import (
    COMMON_WORDS,
    KIND_WORDS,
    STOPWORDS,
    STREET_WORDS,
    Reading,
    Words,
    is_street_word,
    read,
    without_stopwords,
    words_of,
)

CONFIDENT = 0.7  # the least confidence at which a match is accepted
_RULES_OUT = 0.35  # a cost that is enough, by itself, to fall below CONFIDENT
_STOPWORD_LEFT_OUT = 0.04
_STOPWORD_ADDED = 0.08
_STOPWORD_CHANGED = 0.12
_STREET_WORD_LEFT_OUT = 0.06
_KIND_WORD_LEFT_OUT = 0.17
_CONTEXT_INSIDE_THE_NAME = 0.13
_NUMBER_NOT_MAPPED = 0.03
_UNKNOWN_BUT_HARMLESS = 0.02
_UNKNOWN_AND_UNCHECKED = 0.1
_STREET_IN_AN_UNKNOWN_TOWN = 0.22  # Every town has a Church Street.
_POSTCODE_DIGITS = 4
_FAR_FROM_ITS_NAME_M = 300


@dataclass(frozen=True)
class Candidate:
    """An entry that a query may mean, with a confidence from 0 to 1."""

    entry: Entry
    confidence: float
    needs_a_point: bool
    """Whether the query means one point in the entry, such as a house on a street."""
    lacks_the_number: bool = False
    """Whether the entry is a street on which the query's house number is not mapped."""
    names_a_block: bool = False
    """Whether the query gives a block of a grid. A piece of its street can't stand in for that."""


def name_cost(name: Words, alignment: Alignment) -> float:
    """The cost of a name's spelling, and of the words that were left out of it."""
    return alignment.cost + sum(_omission_cost(word, name) for word in alignment.missing)


def score(
    entry: Entry, name: Words, alignment: Alignment, query: Reading, gazetteer: Gazetteer
) -> Candidate | None:
    """Rate an entry whose `name` is aligned with the query. None if it cannot be meant."""
    is_scattered = sum(not alignment.used.isdisjoint(part) for part in query.parts) > 1
    if is_scattered and entry.type == EntryType.STREET and len(read(entry.name).parts) == 1:
        return None
    explanation = _Explanation(entry, alignment, query, gazetteer)
    if entry.type == EntryType.ADDRESS and not explanation.take_house_number():
        return None
    if (
        entry.type not in (EntryType.ADDRESS, EntryType.TOWN)
        and explanation.took_only_a_town_or_a_number()
    ):
        return None
    explanation.take_grid_terms()
    explanation.take_context()
    cost = name_cost(name, alignment) + explanation.total_cost()
    plain = STOPWORDS | STREET_WORDS if entry.type == EntryType.STREET else COMMON_WORDS
    if entry.type != EntryType.ADDRESS and plain.issuperset(name) and not explanation.context_used:
        cost += _RULES_OUT
    if entry.type == EntryType.STREET and not explanation.has_number:
        cost += _RULES_OUT * bool(STREET_WORDS.intersection(alignment.missing))
    if entry.type == EntryType.PLACE and explanation.gives_another_house():
        cost += _RULES_OUT
    return Candidate(
        entry,
        max(0.0, 1 - cost),
        explanation.needs_a_point,
        explanation.has_number,
        explanation.names_a_block,
    )


def _omission_cost(word: str, name: Words) -> float:
    """The cost of a word of the name that was not typed."""
    if word in STOPWORDS:
        return _STOPWORD_LEFT_OUT
    if word in STREET_WORDS:
        return _STREET_WORD_LEFT_OUT
    if word in KIND_WORDS:
        return _KIND_WORD_LEFT_OUT
    if len(word) < 3 or word.isdecimal() or grid.is_term(word):
        return _RULES_OUT
    return 0.2 + 0.5 * len(word) / sum(map(len, name))


def _may_be_postcode(word: str) -> bool:
    return word.isdecimal() and len(word) >= _POSTCODE_DIGITS


class _Explanation:
    """Explains a query's words by one entry, and adds up the costs.

    `free` holds the positions of the typed words that are not yet explained. `named` holds those of
    all words in the parts of the query where the entry's name was found.
    """

    def __init__(
        self, entry: Entry, alignment: Alignment, query: Reading, gazetteer: Gazetteer
    ) -> None:
        self.entry, self.query, self.gazetteer = entry, query, gazetteer
        self.alignment, self.words = alignment, query.words
        self.free = [index for index in range(len(self.words)) if index not in alignment.used]
        self.named = {i for part in query.parts if alignment.used.intersection(part) for i in part}
        self.context_used: set[Context] = set()
        self.cost = 0.0
        self.street_words: set[int] = set()  # the positions of those that name a nearby street
        self.has_number = self.needs_a_point = self.names_a_block = False

    def take_house_number(self) -> bool:
        """Find the entry's house number among the free words, and say whether it is there.

        It must stand by the street's name or alone: the 3 of ``Shelter 3, Main Road`` is not one.
        """
        number = self.entry.number
        for part in self.query.parts:
            is_bare = all(map(self._is_number_like, self.query.words_in(part)))
            if not (is_bare or part[0] in self.named or not number[0].isdecimal()):
                continue
            if span := self._whole_number(number, part):
                self.free = [index for index in self.free if index not in span]
                self.named.update(part)
                return True
        return False

    def _whole_number(self, number: Words, part: list[int]) -> range:
        """Where a house number starts in a part, unless it is only a piece of what was typed.

        Neither ``13-62`` nor ``1234 Main Street #62`` is number 62. A postcode may follow.
        """
        unnamed = set(range(len(self.words))) - self.alignment.used - self.street_words
        for start in part:
            span = range(start, start + len(number))
            if self.words[span.start : span.stop] != number or not unnamed.issuperset(span):
                continue
            earlier = [self.words[i] for i in unnamed & {*part, *self.named} if i < start]
            following = self.words[span.stop] if span.stop in unnamed.intersection(part) else ""
            is_cut = following.isdecimal() and not _may_be_postcode(following)
            is_cut |= span.stop == part[-1] and len(following) == 1  # 12 A is not 12.
            if not (is_cut or any(w.isdecimal() and not self._is_postcode(w) for w in earlier)):
                return span
        return range(0)

    def _is_postcode(self, word: str) -> bool:
        own = self.entry.features[0].tags.get("addr:postcode")
        return _may_be_postcode(word) and (word == own or self._is_a_town((word,)))

    def gives_another_house(self) -> bool:
        """Whether the entry has an address, and the query has one with other numbers."""
        own = addresses_of(self.entry.features[0].tags)
        if not own:
            return False
        parts = [part for part in self.query.parts if self._may_hold_a_house(part)]
        digits = max(_POSTCODE_DIGITS - 1, *(len(address.number[0]) for address in own))
        typed = [self.words[i] for part in parts for i in part if i not in self.street_words]
        if not any(grid.is_lot(w) or (w.isdecimal() and len(w) <= digits) for w in typed):
            return False
        streets = set(filter(grid.is_numbered_street, self.words))
        return not any(
            self._whole_number(address.number, part)
            for address in own
            if not streets
            or any(grid.are_one_street(a, b) for a in streets for b in address.street)
            for part in parts
        )

    def _may_hold_a_house(self, part: list[int]) -> bool:
        words = self.query.words_in(part)
        has_a_street = any(map(is_street_word, words)) or not self.street_words.isdisjoint(part)
        return part[0] not in self.named and (has_a_street or all(map(self._is_number_like, words)))

    def take_grid_terms(self) -> None:
        """Check the zone and the cross street that were typed, and pass over mere details."""
        surroundings, entry = self.gazetteer.surroundings, self.entry
        is_by_street = entry.type in (EntryType.ADDRESS, EntryType.STREET)
        for index in list(self.free):
            word = self.words[index]
            if grid.is_zone(word) and (zones := surroundings.zones(entry)):
                self.free.remove(index)
                self.cost += _RULES_OUT * (word not in zones)
            elif grid.is_detail(word) and (is_by_street or index not in self.named):
                self.free.remove(index)
                self.needs_a_point |= is_by_street
        for part in self.query.parts if entry.type != EntryType.ADDRESS else []:
            if block := grid.cross_street(self.query.words_in(part)):
                self.names_a_block = True
                self.cost += _RULES_OUT * surroundings.is_off_the_block(entry, *block)

    def took_only_a_town_or_a_number(self) -> bool:
        """Whether the name matched only a town's name or a number, while other words are left.

        In ``5 Mill Lane, Mosta``, neither a hut called 5 nor the Mosta Bar is meant.
        """
        taken = tuple(self.words[index] for index in sorted(self.alignment.used))
        kinds = words_of(" ".join(kinds_of(self.entry.features[0].tags)))
        if STOPWORDS.union(kinds).issuperset(self.words[index] for index in self.free):
            return False
        return self._is_a_town(taken) or all(map(self._is_number_like, taken))

    def take_context(self) -> None:
        """Explain free words by the entry's context: its town, nearby streets, or its kind."""
        letters = "".join(self.words[index] for index in self.free)
        for phrase in self.gazetteer.surroundings.phrases(self.entry) if letters else []:
            if self.free and may_appear(phrase.words, letters):
                self._take_phrase(phrase)

    def _take_phrase(self, phrase: Phrase) -> None:
        found = align(phrase.words, self.words, self.free, self.gazetteer.words)
        optional = STOPWORDS | STREET_WORDS if phrase.context == Context.STREET else STOPWORDS
        says_nothing = optional.issuperset(self.words[index] for index in found.used)
        if says_nothing or not optional.issuperset(found.missing) or found.cost > 1 - CONFIDENT:
            return
        self.free = [index for index in self.free if index not in found.used]
        self.cost += phrase.cost + found.cost / 2
        if found.used & self.named and self.entry.type != EntryType.ADDRESS:
            self.cost += _CONTEXT_INSIDE_THE_NAME
        if phrase.context == Context.STREET:
            self.street_words |= found.used
        self.context_used |= {phrase.context} - {Context.OTHER}

    def total_cost(self) -> float:
        """The cost of the context that was used, and of the words that nothing explains."""
        for part in self.query.parts:
            left = tuple(self.words[index] for index in part if index in self.free)
            rest = without_stopwords(left)
            if len(rest) < len(left) and part[0] in self.named:
                is_changed = STOPWORDS.intersection(self.alignment.missing)
                self.cost += _STOPWORD_ADDED + _STOPWORD_CHANGED * bool(is_changed)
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
        """The cost of unexplained numbers, which may be a house number or a postcode."""
        if self.entry.type == EntryType.STREET and any(
            n.isdecimal() or grid.is_lot(n) for n in numbers
        ):
            # A postcode after the house number is as unchecked here as it is for the house itself.
            follows = self.has_number or any(map(str.isdecimal, numbers[:-1]))
            has_a_postcode = follows and _may_be_postcode(numbers[-1])
            self.has_number = self.needs_a_point = True
            return _NUMBER_NOT_MAPPED + _UNKNOWN_AND_UNCHECKED * has_a_postcode
        are_postcodes = all(map(_may_be_postcode, numbers))
        if self.entry.type == EntryType.ADDRESS:
            return _UNKNOWN_AND_UNCHECKED if are_postcodes else _RULES_OUT
        if not in_name and (are_postcodes or Context.STREET in self.context_used):
            return _UNKNOWN_BUT_HARMLESS
        return _RULES_OUT

    def _leading_cost(self, words: Words) -> float:
        """The cost of unexplained words before the entry's name.

        They are probably the site's own name, and the entry is then its address.
        """
        self.needs_a_point = True
        if self.entry.type in (EntryType.TOWN, EntryType.STOP):
            return _RULES_OUT
        if self.entry.type == EntryType.PLACE and (
            self.alignment.missing or any(map(is_street_word, words))
        ):
            return _RULES_OUT
        same_name = [
            entry for entry in self.gazetteer.entries(words) if entry.type == EntryType.PLACE
        ]
        if len(same_name) == 1 and not COMMON_WORDS.issuperset(words):
            is_far = self.entry.metres_from(same_name[0].position) > _FAR_FROM_ITS_NAME_M
            return _RULES_OUT if is_far else _UNKNOWN_AND_UNCHECKED
        return _UNKNOWN_AND_UNCHECKED

    def _trailing_cost(self, words: Words) -> float:
        """The cost of unexplained words after the entry's name.

        They probably name a street or a town, but none that the map shows near the entry.
        """
        self.needs_a_point |= self.entry.type == EntryType.STREET and any(
            grid.is_lot(word) or (word.isdecimal() and not _may_be_postcode(word)) for word in words
        )
        name = tuple(word for word in words if not self._is_number_like(word))
        if self._is_a_town(name) or name in self.gazetteer.surroundings.street_names:
            return _RULES_OUT
        if self.entry.type == EntryType.ADDRESS and all(map(grid.is_in_house_number, words)):
            return _RULES_OUT  # A stray "bis" or "Sur" makes it another house.
        if any(map(is_street_word, words)):
            return _UNKNOWN_AND_UNCHECKED
        if Context.TOWN in self.context_used:
            return _UNKNOWN_BUT_HARMLESS
        phrases = self.gazetteer.surroundings.phrases(self.entry)
        knows_the_town = any(phrase.context == Context.TOWN for phrase in phrases)
        has_a_number = any(word.isdecimal() or grid.is_term(word) for word in words)
        if knows_the_town and not has_a_number:
            return _RULES_OUT
        return (
            _STREET_IN_AN_UNKNOWN_TOWN
            if self.entry.type == EntryType.STREET
            else _UNKNOWN_AND_UNCHECKED
        )

    def _is_a_town(self, name: Words) -> bool:
        return without_stopwords(name) in self.gazetteer.surroundings.town_names

    @staticmethod
    def _is_number_like(word: str) -> bool:
        return word.isdecimal() or len(word) == 1 or word in STOPWORDS or grid.is_lot(word)
