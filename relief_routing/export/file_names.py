"""File names for vehicles and scenarios that are safe on Windows, macOS, Linux and a phone."""

import re
import unicodedata
from collections.abc import Iterable

_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # reserved on Windows
_MOST_BYTES = 180


def file_stems(names: Iterable[str], noun: str = "vehicle", longest: int = 40) -> list[str]:
    """A file name without its ending for each name. No two differ only in letter case.

    Each is cut to `longest` characters, and a repeat gets a number. The `noun` stands in for a name
    of which nothing can be kept.
    """
    taken: set[str] = set()
    stems = []
    for name in names:
        stem = base = _safe(name, noun, longest)
        copies = 1
        while stem.upper().casefold() in taken:
            copies += 1
            stem = f"{base}_{copies}"
        taken.add(stem.upper().casefold())
        stems.append(stem)
    return stems


def _safe(name: str, noun: str, longest: int) -> str:
    """Keep underscores, and letters and digits of any script. The rest becomes single hyphens."""
    kept = "".join(
        character if character == "_" or unicodedata.category(character)[0] in "LMN" else " "
        for character in unicodedata.normalize("NFKC", name)
    )
    fitting = "-".join(kept.split())[:longest].encode()[:_MOST_BYTES]
    stem = fitting.decode(errors="ignore").rstrip("-")
    return f"{noun}-{stem}" if _DEVICE.fullmatch(stem) else stem or noun
