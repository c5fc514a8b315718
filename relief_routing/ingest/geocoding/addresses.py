"""A feature's address, however the mapper divided it between the tags."""

import re
from itertools import takewhile
from typing import NamedTuple

from relief_routing.ingest.geocoding import grid
from relief_routing.ingest.geocoding.words import Words, read, words_of

ADDRESS_KEYS = ("addr:housenumber", "addr:street", "addr:full")
_WIDEST_RANGE = 20


class Address(NamedTuple):
    text: str
    street: Words
    number: Words


def addresses_of(tags: dict[str, str]) -> list[Address]:
    """One address for each number that the house goes by."""
    street = tags.get("addr:street") or tags.get("addr:place", "")
    number = tags.get("addr:housenumber", "")
    is_a_lot = any(map(grid.is_lot, words_of(number)))  # "Quadra 2, Lote 5" is not a list.
    houses = re.split(";" if is_a_lot else "[;,]", number)
    if on_a_grid := [
        address
        for house in houses
        if (address := _grid_address(_joined(street, house.strip()) or tags.get("addr:full", "")))
    ]:
        return on_a_grid
    name = _essential(words_of(street))
    spellings = dict.fromkeys(map(_number_words, [number, *houses, *_ends_of_ranges(houses)]))
    return [Address(f"{street} {number}", name, words) for words in spellings if name and words]


def _joined(street: str, house: str) -> str:
    """A grid address as one text. It may be whole in either tag, or cut at any point."""
    street_words = words_of(street)
    if not street or (street_words and street_words[:1] == words_of(house)[:1]):
        return house
    # Two digits that repeat are the metres of Calle 9 # 13-13, and no copy of the number.
    adds_nothing = not house or (len(house) > 2 and street.endswith(house))
    if _grid_address(street) and (adds_nothing or grid.cross_street(street_words)):
        return street
    if not (any(map(grid.is_term, street_words)) or street.isdecimal() or "#" in house):
        return ""  # Gran Avenida with 123-125 is not Avenida 123 with 125.
    repeated, sign, rest = house.partition("#")  # Calle 14 with "14 # 16-45"
    if sign and street.endswith(f" {repeated.strip()}"):
        house = rest
    return f"{street} # {house.lstrip('# ')}" if house else ""


def _grid_address(text: str) -> Address | None:
    """The address in a text that has a numbered street or a block, and then a house number."""
    words = _essential(words_of(text))
    for index, word in enumerate(words):
        if grid.is_numbered_street(word) or grid.is_lot(word):
            number = tuple(takewhile(grid.is_in_house_number, words[index + 1 :]))
            if number and (number[0].isdecimal() or grid.is_lot(number[0])):
                return Address(text, words[: index + 1], number)
    return None


def _number_words(number: str) -> Words:
    return _essential(read(number, numbered_streets=False).words)


def _essential(words: Words) -> Words:
    return tuple(word for word in words if not (grid.is_zone(word) or grid.is_detail(word)))


def _ends_of_ranges(numbers: list[str]) -> list[str]:
    """``3-5`` is also ``3`` and ``5``. But ``19-62`` and ``12-4`` are each one house."""
    ends = []
    for number in numbers:
        pieces = re.split(r"(?<=\d) ?- ?(?=\d)", number)
        values = [int(found[0]) for piece in pieces if (found := re.search(r"\d{1,9}", piece))]
        if values == sorted(set(values)) and values and values[-1] - values[0] <= _WIDEST_RANGE:
            ends += pieces
    return ends
