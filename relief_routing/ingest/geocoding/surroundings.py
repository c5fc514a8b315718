"""The towns and streets around an entry, with which people say which one they mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from relief_routing.ingest.earth import Position, in_space
from relief_routing.ingest.geocoding.entries import (
    REGIONS,
    Entry,
    Sort,
    kinds_of,
    names_of,
    sort_of,
)
from relief_routing.ingest.geocoding.map_features import MapFeature
from relief_routing.ingest.geocoding.words import Words, without_fillers, words_of


class Clue(Enum):
    TOWN = auto()
    STREET = auto()
    OTHER = auto()


class Phrase(NamedTuple):
    """Words that may stand beside an entry's name, and the doubt that they leave."""

    cost: float
    words: Words
    clue: Clue


_TOWN_KEYS = ("addr:city", "addr:suburb", "addr:district", "addr:postcode", "is_in")
_TOWN_RADIUS_M = {"city": 15_000, "town": 4_000, "island": 15_000}
_VILLAGE_RADIUS_M = 2_500
_STREET_RADIUS_M = 200
_IN_THE_NEAREST_TOWN = 0.06
_IN_A_NEARBY_TOWN = 0.15
_BY_A_STREET = 0.03


class _Spots:
    """Names pinned to positions."""

    def __init__(self, pins: list[tuple[Position, Words]]) -> None:
        self._names = sorted({name for _, name in pins})
        numbers = {name: number for number, name in enumerate(self._names)}
        self._numbers = np.array([numbers[name] for _, name in pins], dtype=int)
        self._tree = KDTree(in_space([position for position, _ in pins]))

    def around(self, position: Position, radius_m: float) -> dict[Words, float]:
        """Each name within a radius, with the metres to its nearest pin."""
        spot = in_space([position])[0]
        near = np.array(self._tree.query_ball_point(spot, radius_m), dtype=int)
        metres = np.linalg.norm(self._tree.data[near] - spot, axis=1)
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
            tags, sort = feature.tags, sort_of(feature)
            self._regions.update(_worded([tags.get("addr:country", "")]))
            if tags.get("place") in REGIONS:
                self._regions.update(_worded(names_of(tags)))
            elif sort == Sort.TOWN:
                radius = _TOWN_RADIUS_M.get(tags.get("place", ""), _VILLAGE_RADIUS_M)
                towns[radius] += product([feature.position], _worded(names_of(tags)))
            elif sort == Sort.STREET:
                streets += product(feature.points, _worded(names_of(tags)))
            if "addr:city" in tags:
                names = _split(f"{tags['addr:city']};{tags.get('addr:postcode', '')}")
                towns[_VILLAGE_RADIUS_M] += product(feature.points[:1], _worded(names))
        self.town_names = {without_fillers(name) for pins in towns.values() for _, name in pins}
        self.street_names = {without_fillers(name) for _, name in streets}
        self._towns = {radius: _Spots(pins) for radius, pins in towns.items()}
        self._streets = _Spots(streets)
        self._phrases: dict[Entry, list[Phrase]] = {}

    def phrases(self, entry: Entry) -> list[Phrase]:
        """All that may be said of an entry, each at its least cost, the longest first."""
        if entry not in self._phrases:
            phrases = [*_own_phrases(entry), *self._nearby_phrases(entry)]
            phrases.sort(key=lambda phrase: (len(phrase.words), -phrase.cost, phrase.words))
            cheapest = {phrase.words: phrase for phrase in phrases if phrase.words}
            self._phrases[entry] = list(cheapest.values())[::-1]
        return self._phrases[entry]

    def _nearby_phrases(self, entry: Entry) -> Iterator[Phrase]:
        yield from (Phrase(0, name, Clue.OTHER) for name in self._regions)
        for radius, spots in self._towns.items():
            towns = spots.around(entry.position, radius)
            about_as_near = min(towns.values(), default=0) * 1.25 + 100
            for name, metres in towns.items():
                cost = _IN_THE_NEAREST_TOWN if metres <= about_as_near else _IN_A_NEARBY_TOWN
                yield Phrase(cost, name, Clue.TOWN)
        if entry.sort in (Sort.PLACE, Sort.STOP):
            streets = self._streets.around(entry.position, _STREET_RADIUS_M + entry.reach_m)
            yield from (Phrase(_BY_A_STREET, name, Clue.STREET) for name in streets)


def _worded(names: list[str]) -> list[Words]:
    return list(filter(None, map(words_of, names)))


def _own_phrases(entry: Entry) -> Iterator[Phrase]:
    tags = entry.features[0].tags
    said = {
        Clue.TOWN: [part for key in _TOWN_KEYS for part in _split(tags.get(key, ""))],
        Clue.STREET: _split(tags.get("addr:street", "")),
        Clue.OTHER: [*kinds_of(tags), *names_of(tags), tags.get("addr:housenumber", "")],
    }
    if entry.sort in (Sort.STREET, Sort.TOWN, Sort.STOP):
        said[Clue.OTHER] = names_of(tags)
    return (Phrase(0, words_of(text), clue) for clue, texts in said.items() for text in texts)


def _split(text: str) -> list[str]:
    return [part for part in re.split(r"[,;/()]", text) if part.strip()]
