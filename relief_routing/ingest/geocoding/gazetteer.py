"""An index of the names and addresses on a map."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import nlargest
from itertools import chain

from rapidfuzz import process
from rapidfuzz.distance import OSA

from relief_routing.ingest.geocoding.addresses import ADDRESS_KEYS, addresses_of
from relief_routing.ingest.geocoding.alignment import MOST_WORDS_JOINED
from relief_routing.ingest.geocoding.entries import (
    NAME_KEYS,
    Entry,
    EntryType,
    entry_type_of,
    names_of,
    streets_among,
)
from relief_routing.ingest.geocoding.grid import is_numbered_street, without_kind
from relief_routing.ingest.geocoding.map_features import MapFeature
from relief_routing.ingest.geocoding.surroundings import Surroundings
from relief_routing.ingest.geocoding.words import (
    STOPWORDS,
    STREET_WORDS,
    Words,
    may_be_misspelt,
    with_short_strasse,
    words_of,
)
from relief_routing.progress import raise_if_stopped

GAZETTEER_KEYS = (*NAME_KEYS, *ADDRESS_KEYS, "name:en", "addr:housename")
_NAMES_FOR_A_WORD = 12
_TOO_COMMON_TO_INDEX = STOPWORDS | STREET_WORDS


class Gazetteer:
    """Finds the names that are spelt like typed words, and the entries that have each name."""

    def __init__(self, features: Iterable[MapFeature]) -> None:
        self.features = list(features)
        self.surroundings = Surroundings(self.features)
        self._entries: dict[Words, list[Entry]] = defaultdict(list)
        self._unjoined_ways: dict[Words, list[tuple[str, MapFeature]]] = defaultdict(list)
        for feature in self.features:
            raise_if_stopped()
            self._add(feature)
        names = sorted(filter(None, {*self._entries, *self._unjoined_ways}))
        self.words = {word for name in names for word in name}
        self.has_a_grid = any(map(is_numbered_street, self.words))
        self._names_with: dict[str, list[tuple[Words, range]]] = defaultdict(list)
        for name in names:
            for key, span in _keys(name):
                for spelling in dict.fromkeys([key, with_short_strasse(key), without_kind(key)]):
                    self._names_with[spelling].append((name, span))
        self._keys_by_length: dict[int, list[str]] = defaultdict(list)
        for key in self._names_with:
            self._keys_by_length[len(key)].append(key)

    def shortlist(self, typed: Words) -> list[Words]:
        """The names worth scoring: those with the most letters typed, and the fewest left out."""
        found: dict[Words, set[int]] = defaultdict(set)
        by_word: dict[int, dict[Words, None]] = defaultdict(dict)
        for key, span in _keys(typed):
            for near in self._spelt_like(key, typos=2 if len(key) >= 7 and len(span) == 1 else 1):
                for name, covered in self._names_with[near]:
                    found[name].update(covered)
                    by_word[span.start][name] = None

        def overlap(name: Words) -> int:
            return sum(
                len(word) if index in found[name] else -max(4, len(word))
                for index, word in enumerate(name)
                if word not in _TOO_COMMON_TO_INDEX
            )

        # Take the best for each typed word. Otherwise the many names that contain the town's
        # name could fill the list, and leave no room for the street.
        best = (nlargest(_NAMES_FOR_A_WORD, names, key=overlap) for names in by_word.values())
        return list(dict.fromkeys(chain.from_iterable(best)))

    def entries(self, name: Words) -> list[Entry]:
        """The entries with this name. Ways are joined into streets when first asked for."""
        if ways := self._unjoined_ways.pop(name, None):
            self._entries[name] += streets_among(ways[0][0], [way for _, way in ways])
        return self._entries.get(name, [])

    def has_street(self, street: str) -> bool:
        """Whether a numbered street is in any name or address."""
        return street in self._names_with or without_kind(street) in self.words

    def _spelt_like(self, key: str, typos: int) -> list[str]:
        if not may_be_misspelt(key):
            return [each for each in (key, without_kind(key)) if each in self._names_with]
        return [
            word
            for length in range(len(key) - typos, len(key) + typos + 1)
            for word, _, _ in process.extract(
                key,
                self._keys_by_length[length],
                scorer=OSA.distance,
                score_cutoff=typos,
                limit=None,
            )
        ]

    def _add(self, feature: MapFeature) -> None:
        tags, entry_type = feature.tags, entry_type_of(feature)
        for words, name in {words_of(name): name for name in names_of(tags)[::-1]}.items():
            if entry_type == EntryType.STREET:
                self._unjoined_ways[words].append((name, feature))
            elif entry_type is not None:
                self._entries[words].append(Entry(entry_type, name, [feature]))
        if entry_type != EntryType.STREET and not tags.keys().isdisjoint(ADDRESS_KEYS):
            for text, street, number in addresses_of(tags):
                self._entries[street].append(Entry(EntryType.ADDRESS, text, [feature], number))


def _keys(words: Words) -> list[tuple[str, range]]:
    """The index keys of a name, each with its words' positions: single words, and short runs."""
    singles = [i for i, word in enumerate(words) if word not in _TOO_COMMON_TO_INDEX]
    spans = [range(index, index + 1) for index in singles or range(len(words))]
    spans += [
        range(i, i + length)
        for length in range(2, MOST_WORDS_JOINED + 1)
        for i in range(len(words) - length + 1)
    ]
    return [("".join(words[span.start : span.stop]), span) for span in spans]
