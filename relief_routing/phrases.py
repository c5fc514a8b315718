"""Lists, counts, distances and suggestions, as every message and page words them."""

import difflib
from collections.abc import Iterable, Mapping

_LONGEST_QUOTE = 60
_MOST_LISTED = 10


def quoted(text: str) -> str:
    """A cell or a name in quotes, cut short if it is long."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def listed(items: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Write ``a, b and c``, with a count in place of a long tail."""
    texts = [str(item) for item in items]
    if len(texts) > most + 1:
        texts[most:] = [f"{len(texts) - most} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def rows_named(rows: Iterable[int]) -> str:
    """Write ``row 3`` or ``rows 3, 4 and 9``."""
    numbers = list(rows)
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers)}"


def counted(number: int, noun: str) -> str:
    """Write ``1 site`` or ``3 sites``."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def format_distance(metres: float) -> str:
    """Write metres as ``80 m``, ``2.4 km`` or ``2000 km``."""
    if metres < 999.5:
        return f"{metres:.0f} m"
    return f"{metres / 1000:.1f} km" if metres < 999_950 else f"{metres / 1000:.0f} km"


def assignments(values: Mapping[str, object]) -> str:
    """Write ``vehicles=4, multi_trip=false, capacity=default``."""
    words = {None: "default", True: "true", False: "false"}
    return ", ".join(
        f"{key}={words[value] if isinstance(value, bool | None) else value}"
        for key, value in values.items()
    )


def suggestion(word: str, known: Iterable[str]) -> str:
    """Name the word that was probably meant, or else all that there are."""
    choices = list(known)
    close = difflib.get_close_matches(word.strip().lower(), choices, n=1)
    return f"Did you mean {close[0]}?" if close else f"There are: {', '.join(choices)}."
