"""Find the line of a key in a TOML text, which the TOML reader doesn't tell.

Wherever the key is written, its line's number is added to its name, and the text is read again. So
the reader itself says which of them is meant, in any of the ways that TOML can be written.
"""

import re
import tomllib
from typing import Any

KeyPath = tuple[str | int, ...]
"""The keys and the positions in lists that lead to a value."""


class KeyLines:
    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._numbered: dict[str, dict[str, Any]] = {}

    def of(self, path: KeyPath) -> int | None:
        """The line of the path's last key. None if it can't be found."""
        while path and not isinstance(path[-1], str):
            path = path[:-1]
        try:
            key = str(path[-1])
            table = self._with_numbers(key)
            for step in path[:-1]:
                table = table[step]
        except (LookupError, tomllib.TOMLDecodeError):
            return None
        found = (re.fullmatch(rf"{re.escape(key)}--(\d+)", name) for name in table)
        return min((int(name[1]) for name in found if name), default=None)

    def _with_numbers(self, key: str) -> Any:
        if key not in self._numbered:
            written = re.compile(rf"""(?<![\w-]){re.escape(key)}(?=["']?\s*[=.\]])""")
            numbered = (written.sub(rf"\g<0>--{n}", line) for n, line in enumerate(self._lines, 1))
            self._numbered[key] = tomllib.loads("\n".join(numbered))
        return self._numbered[key]
