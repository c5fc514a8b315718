"""The towns and streets around an entry, which people add to a name to say which one they mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from relief_routing.ingest.earth import Position, in_space
from relief_routing.ingest.geocoding import grid
from relief_routing.ingest.geocoding.addresses import ADDRESS_KEYS, addresses_of
from relief_routing.ingest.geocoding.entries import (
    REGIONS,
    Entry,
    EntryType,
    entry_type_of,
    kinds_of,
    names_of,
)
from relief_routing.ingest.geocoding.map_features import MapFeature
from relief_routing.ingest.geocoding.words import Words, without_stopwords, words_of


class Context(Enum):
    """What a phrase says of an entry: its town, its street, or something else."""

    TOWN = auto()
    STREET = auto()
    OTHER = auto()


class Phrase(NamedTuple):
    """Words that may be typed next to an entry's name, and the cost of relying on them."""

    cost: float
    words: Words
    context: Context


_TOWN_KEYS = ("addr:city", "addr:suburb", "addr:district", "addr:postcode", "is_in")
_TOWN_RADIUS_M = {"city": 15_000, "town": 4_000, "island": 15_000}
_VILLAGE_RADIUS_M = 2_500
_STREET_RADIUS_M = 200
_SPARE_BLOCKS = 2
_IN_THE_NEAREST_TOWN = 0.06
_IN_A_NEARBY_TOWN = 0.15
_BY_A_STREET = 0.03


class _NamedPoints:
    """A spatial index of names. A name may have many points."""

    def __init__(self, points: list[tuple[Position, Words]]) -> None:
        self._names = sorted({name for _, name in points})
        numbers = {name: number for number, name in enumerate(self._names)}
        self._numbers = np.array([numbers[name] for _, name in points], dtype=int)
        self._tree = KDTree(in_space([position for position, _ in points]))

    def around(self, position: Position, radius_m: float) -> dict[Words, float]:
        """Each name within a radius, with the metres to its nearest point."""
        centre = in_space([position])[0]
        near = np.array(self._tree.query_ball_point(centre, radius_m), dtype=int)
        metres = np.linalg.norm(self._tree.data[near] - centre, axis=1)
        order = np.argsort(metres)
        numbers, first = np.unique(self._numbers[near[order]], return_index=True)
        return {
            self._names[n]: float(m) for n, m in zip(numbers, metres[order][first], strict=True)
        }


class Surroundings:
    """Knows where the map's towns and streets are."""

    def __init__(self, features: Iterable[MapFeature]) -> None:
        self._regions: set[Words] = set()
        towns: dict[float, list[tuple[Position, Words]]] = defaultdict(list)
        streets: list[tuple[Position, Words]] = []
        for feature in features:
            tags, entry_type = feature.tags, entry_type_of(feature)
            self._regions.update(_as_words([tags.get("addr:country", "")]))
            if tags.get("place") in REGIONS:
                self._regions.update(_as_words(names_of(tags)))
            elif entry_type == EntryType.TOWN:
                radius = _TOWN_RADIUS_M.get(tags.get("place", ""), _VILLAGE_RADIUS_M)
                towns[radius] += product([feature.position], _as_words(names_of(tags)))
            elif entry_type == EntryType.STREET:
                streets += product(feature.points, _as_words(names_of(tags)))
            if "addr:city" in tags:
                names = _split(f"{tags['addr:city']};{tags.get('addr:postcode', '')}")
                towns[_VILLAGE_RADIUS_M] += product(feature.points[:1], _as_words(names))
        self.town_names = {
            without_stopwords(name) for points in towns.values() for _, name in points
        }
        self.street_names = {without_stopwords(name) for _, name in streets}
        self._towns = {radius: _NamedPoints(points) for radius, points in towns.items()}
        self._streets = _NamedPoints(streets)
        self._phrases: dict[Entry, list[Phrase]] = {}

    def phrases(self, entry: Entry) -> list[Phrase]:
        """The phrases that fit an entry, the longest first, and each at its lowest cost."""
        if entry not in self._phrases:
            phrases = [*_own_phrases(entry), *self._nearby_phrases(entry)]
            phrases.sort(key=lambda phrase: (len(phrase.words), -phrase.cost, phrase.words))
            cheapest = {phrase.words: phrase for phrase in phrases if phrase.words}
            self._phrases[entry] = list(cheapest.values())[::-1]
        return self._phrases[entry]

    def zones(self, entry: Entry) -> set[str]:
        """The numbered zone that an entry's tags give, or else the nearest. Empty if unknown."""
        tags = entry.features[0].tags
        texts = [tags.get(key, "") for key in (*_TOWN_KEYS, *ADDRESS_KEYS, "addr:neighbourhood")]
        if own := {word for text in texts for word in words_of(text) if grid.is_zone(word)}:
            return own
        nearby = [
            (metres, word)
            for radius, index in self._towns.items()
            for name, metres in index.around(entry.position, radius).items()
            for word in filter(grid.is_zone, name)
        ]
        return {min(nearby)[1]} if nearby else set()

    def is_off_the_block(self, entry: Entry, street: str, cross_street: int) -> bool:
        """Whether the numbers of the streets that cross here are all well above or below one."""
        own_kind, _ = grid.kind_and_number(street)
        names = self._streets.around(entry.position, _STREET_RADIUS_M + entry.radius_m)
        streets = (word for name in names for word in name if grid.is_numbered_street(word))
        numbers = {n for kind, n in map(grid.kind_and_number, streets) if kind != own_kind}
        if len(numbers) < 2:
            return False
        return not min(numbers) - _SPARE_BLOCKS <= cross_street <= max(numbers) + _SPARE_BLOCKS

    def _nearby_phrases(self, entry: Entry) -> Iterator[Phrase]:
        yield from (Phrase(0, name, Context.OTHER) for name in self._regions)
        for radius, index in self._towns.items():
            towns = index.around(entry.position, radius)
            about_as_near = min(towns.values(), default=0) * 1.25 + 100
            for name, metres in towns.items():
                cost = _IN_THE_NEAREST_TOWN if metres <= about_as_near else _IN_A_NEARBY_TOWN
                yield Phrase(cost, name, Context.TOWN)
        if entry.type in (EntryType.PLACE, EntryType.STOP):
            streets = self._streets.around(entry.position, _STREET_RADIUS_M + entry.radius_m)
            yield from (Phrase(_BY_A_STREET, name, Context.STREET) for name in streets)


def _as_words(names: list[str]) -> list[Words]:
    return list(filter(None, map(words_of, names)))


def _own_phrases(entry: Entry) -> Iterator[Phrase]:
    tags = entry.features[0].tags
    said = {
        Context.TOWN: [part for key in _TOWN_KEYS for part in _split(tags.get(key, ""))],
        Context.STREET: _split(tags.get("addr:street", "")),
        Context.OTHER: [*kinds_of(tags), *names_of(tags)],
    }
    if entry.type in (EntryType.STREET, EntryType.TOWN, EntryType.STOP):
        said[Context.OTHER] = names_of(tags)
    for context, texts in said.items():
        yield from (Phrase(0, words_of(text), context) for text in texts)
    if entry.type == EntryType.PLACE:
        yield Phrase(0, words_of(tags.get("addr:housenumber", "")), Context.OTHER)
        for address in addresses_of(tags):
            yield Phrase(0, address.street, Context.STREET)
            yield Phrase(0, address.number, Context.OTHER)


def _split(text: str) -> list[str]:
    return [part for part in re.split(r"[,;/()]", text) if part.strip()]
