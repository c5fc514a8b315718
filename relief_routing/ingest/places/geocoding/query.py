"""What a row says about where it is."""

import re
from dataclasses import dataclass
from functools import cached_property

from relief_routing.ingest.places.geocoding.words import Words, words_of

_MOST_WORDS = 40


@dataclass(frozen=True)
class Query:
    """A row's cells. Commas, brackets and dashes between spaces divide them into parts."""

    name: str = ""
    address: str = ""
    town: str = ""

    @property
    def text(self) -> str:
        return ", ".join(dict.fromkeys(filter(None, (self.name, self.address, self.town))))

    @cached_property
    def words(self) -> Words:
        return tuple(word for word, _ in self._numbered)

    @cached_property
    def parts(self) -> list[list[int]]:
        """For each part, the positions of its words."""
        parts: dict[int, list[int]] = {}
        for position, (_, part) in enumerate(self._numbered):
            parts.setdefault(part, []).append(position)
        return list(parts.values())

    @cached_property
    def _numbered(self) -> list[tuple[str, int]]:
        parts = re.split(r"[,;()\n،、]| [-–/] ", self.text)
        numbered = [(word, index) for index, part in enumerate(parts) for word in words_of(part)]
        return numbered[:_MOST_WORDS]
