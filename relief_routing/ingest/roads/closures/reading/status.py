"""What the words of a status say about a road."""

import re
from enum import Flag, auto
from functools import cache, lru_cache

from relief_routing.ingest.roads.closures.reading import status_words as words
from relief_routing.ingest.roads.closures.reading.sizes import without_sizes
from relief_routing.support.text import fold


class Status(Flag):
    """All that a row's statuses say. `status_words` has the words for each."""

    OPEN = auto()
    UNDAMAGED = auto()
    DETOUR = auto()
    SLOW = auto()
    LIGHT_ONLY = auto()
    RESTRICTED = auto()
    IN_FORCE = auto()
    HAZARD = auto()
    SHUT = auto()
    UNKNOWN = auto()
    # These two change the phrase beside them, and are never a result.
    PARTLY = auto()
    NOT = auto()


NO_STATUS = Status(0)
_UNSPACED = re.compile("[\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff]")  # Korean, Japanese, Chinese


def _spelt(text: str) -> str:
    """Folded, with each letter of a script that needs no spaces as a word of its own."""
    return " ".join(_UNSPACED.sub(r" \g<0> ", fold(text)).split())


def _phrases(text: str) -> list[str]:
    return [_spelt(phrase) for phrase in text.split(",")]


_MEANINGS = {
    phrase: meaning
    for meaning, text in {
        NO_STATUS: words.FILLERS,
        Status.OPEN: words.OPEN,
        Status.UNDAMAGED: words.UNDAMAGED,
        Status.DETOUR: words.DETOUR,
        Status.SLOW: words.SLOW,
        Status.LIGHT_ONLY: words.LIGHT_ONLY,
        Status.RESTRICTED: words.RESTRICTED,
        Status.IN_FORCE: words.IN_FORCE,
        Status.HAZARD: words.HAZARD,
        Status.SHUT: words.SHUT,
        Status.PARTLY: words.PARTLY,
        Status.NOT: words.NOT,
    }.items()
    for phrase in _phrases(text)
}
_ANSWERS = dict.fromkeys(_phrases(words.YES), True) | dict.fromkeys(_phrases(words.NO), False)
_DOUBT = re.compile("[?¿？؟❌✗✘×⛔🚫]")


@cache
def _phrase() -> re.Pattern[str]:
    """A known phrase, or else one word. It is slow to compile, and many files have no status."""
    return re.compile(rf"(?:{'|'.join(sorted(_MEANINGS, key=len, reverse=True))}|\S+)(?!\S)")


def answer_in(text: str) -> bool | None:
    """True for a yes and False for a no, in any of our languages."""
    return None if _DOUBT.search(text) else _ANSWERS.get(_spelt(text))


@lru_cache(maxsize=4096)
def status_in(text: str) -> Status:
    """What a cell says. It opens a road only if every word of it is known."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", text)
    rest = without_sizes(spaced)
    # A comma ends a phrase: "closed, over the river" does not hold "closed over".
    found = [
        meaning
        for clause in re.split("[,;、，،]", rest)
        for phrase in _phrase().findall(_spelt(clause))
        if (meaning := _MEANINGS.get(phrase, Status.UNKNOWN))
    ]
    said = Status(sum({meaning.value for meaning in found}))
    if said == Status.NOT | Status.OPEN:
        return Status.SHUT
    if Status.PARTLY in said and len(found) <= 2 and not said & (Status.NOT | Status.UNKNOWN):
        return Status.HAZARD if Status.HAZARD in said else Status.RESTRICTED
    if Status.SHUT in said:
        return Status.SHUT | (Status.UNKNOWN if said & (Status.NOT | Status.OPEN) else NO_STATUS)
    # "Detour open" may be said of the detour, or of the closed road that it goes round.
    is_unclear = Status.DETOUR in said and len(found) > 1
    if said & (Status.NOT | Status.PARTLY | Status.UNKNOWN) or is_unclear or _DOUBT.search(text):
        return Status.UNKNOWN
    if rest != spaced:
        return said | Status.RESTRICTED
    return said or (Status.UNKNOWN if fold(text) else NO_STATUS)
