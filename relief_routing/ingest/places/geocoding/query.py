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
        """Beside an address, a name such as ``12`` or ``B`` would pass for a house number."""
        is_a_code = self.address and not re.search(r"[^\W\d]{2}", self.name)
        cells = ("" if is_a_code else self.name, self.address, self.town)
        return ", ".join(dict.fromkeys(filter(None, cells)))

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
