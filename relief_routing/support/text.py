"""Text in any script, made comparable."""

import re
import unicodedata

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
