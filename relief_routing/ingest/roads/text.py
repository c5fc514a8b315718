"""Text in and out: files that people type, and distances and lists in messages."""

from collections.abc import Sequence
from pathlib import Path

_LISTED = 5


def read_text(path: Path) -> str:
    """For files whose meaning is all in ASCII: a legacy code page spoils only names and remarks."""
    raw = path.read_bytes()
    encoding = "utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return raw.decode(encoding, errors="replace")


def format_distance(metres: float) -> str:
    """Write metres as ``80 m``, ``2.4 km`` or ``2,000 km``."""
    if metres < 1000:
        return f"{metres:.0f} m"
    return f"{metres / 1000:.1f} km" if metres < 100_000 else f"{metres / 1000:,.0f} km"


def listed(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - _LISTED
    return ", ".join(names[:_LISTED]) + (f" and {more} more" if more > 0 else "")
