"""Lists, counts, distances and durations, as every message and page words them."""

import math
from collections.abc import Iterable, Mapping

_LONGEST_QUOTE = 60
MOST_LISTED = 10


def quoted(text: str) -> str:
    """A cell or a name in quotes, cut short if it is long."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def listed(items: Iterable[object], most: int = MOST_LISTED) -> str:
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


def format_duration(seconds: float, *, round_down: bool = False) -> str:
    """Write seconds as ``45 s``, ``12 min`` or ``3 h 05 min``.

    Pass `round_down` for a lower bound, which must never be shown later than it is.
    """
    whole = math.floor if round_down else round
    if whole(seconds) < 60:
        return f"{whole(seconds)} s"
    hours, minutes = divmod(whole(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def assignments(values: Mapping[str, object]) -> str:
    """Write ``vehicles=4, multi_trip=false, capacity=default``."""
    words = {None: "default", True: "true", False: "false"}
    return ", ".join(
        f"{key}={words[value] if isinstance(value, bool | None) else value}"
        for key, value in values.items()
    )
