"""File names for vehicles that are safe on Windows, macOS, Linux and a phone."""

import re
import unicodedata
from collections.abc import Iterable

_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_LONGEST = 40


def file_stems(names: Iterable[str]) -> list[str]:
    """A distinct stem for each name, even where letter case doesn't count."""
    taken: set[str] = set()
    stems = []
    for name in names:
        stem = base = _safe(name)
        copies = 1
        while stem.upper().casefold() in taken:
            copies += 1
            stem = f"{base}_{copies}"
        taken.add(stem.upper().casefold())
        stems.append(stem)
    return stems


def _safe(name: str) -> str:
    """Letters and digits of any script, with a hyphen for each run of anything else."""
    kept = "".join(
        character if unicodedata.category(character)[0] in "LMN" else " "
        for character in unicodedata.normalize("NFKC", name)
    )
    stem = "-".join(kept.split())[:_LONGEST].rstrip("-")
    return f"vehicle-{stem}" if _DEVICE.fullmatch(stem) else stem or "vehicle"
