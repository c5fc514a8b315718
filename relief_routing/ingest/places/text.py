"""Text made comparable, and text made fit for a message."""

import re
import unicodedata
from collections.abc import Iterable

# Letters that Unicode does not decompose, and Arabic letters that are typed for one another.
_PLAIN_LETTERS = str.maketrans(
    {
        **dict(zip("ħıøłđðةىیک", "hioldd" + "هييك", strict=True)),
        "æ": "ae",
        "œ": "oe",
        "þ": "th",
        "ـ": "",
    }
)
_PLAIN_SIGNS = str.maketrans(
    {**dict.fromkeys("−‐‑‒–—﹣", "-"), "٫": ".", "٬": "'", "،": ",", "؛": ";", "’": "'"}
)
_LONGEST_QUOTE = 60
_MOST_LISTED = 10


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, one space apart."""
    if text.isascii():
        return " ".join(re.findall(r"[a-z0-9]+", text.lower()))
    letters = unicodedata.normalize("NFKD", plain_digits(text)).casefold().translate(_PLAIN_LETTERS)
    return " ".join("".join(map(_word_character, letters)).split())


def _word_character(character: str) -> str:
    if unicodedata.combining(character):
        return ""
    return character if unicodedata.category(character)[0] in "LNM" else " "


def plain_digits(text: str) -> str:
    """Write digits, signs and spaces of any script in ASCII, and drop invisible marks."""
    if not text.isascii():
        text = "".join(map(_plain_character, text.translate(_PLAIN_SIGNS)))
    return " ".join(text.split())


def _plain_character(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if unicodedata.category(character) == "Cf":
        return ""
    is_full_width = "！" <= character <= "～"
    return unicodedata.normalize("NFKC", character) if is_full_width else character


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
