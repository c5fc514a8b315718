"""Finding the words of a name on the map among the words that someone typed."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, product

from rapidfuzz.distance import OSA
from rapidfuzz.fuzz import partial_ratio

from relief_routing.ingest.geocoding.grid import is_term
from relief_routing.ingest.geocoding.words import (
    COMMON_WORDS,
    Words,
    distinctive_letters,
    is_short_for,
    may_be_misspelt,
    with_short_strasse,
)

# Costs, which are subtracted from a confidence of 1. A typo is one letter that is wrong, missing,
# extra, or exchanged with the next.
_ABBREVIATED = 0.01
_RESPACED = 0.02
_REORDERED = 0.02
_TYPO_IN_A_COMMON_WORD = 0.05
_TYPO = 0.08
_TYPO_PER_DISTINCTIVE_LETTER = 0.5
_TYPO_MAKES_ANOTHER_WORD = 0.15
_LETTERS_FOR_TWO_TYPOS = 7
_MOST_LENGTH_DIFFERENCE = 5  # From strasse to str, and one typo.
MOST_WORDS_JOINED = 4

_Run = tuple[int, ...]  # the positions of words that follow one another
_Pair = tuple[_Run, _Run]  # in the name, and in what was typed


@dataclass(frozen=True)
class Alignment:
    """How a name's words pair with typed ones."""

    used: frozenset[int]
    """The positions of the typed words that were paired."""
    missing: Words
    """The name's words that were not."""
    cost: float
    """For spelling, spacing and order. Missing words are not counted."""


def align(name: Words, typed: Words, free: Sequence[int], known: Container[str]) -> Alignment:
    """Pair a name's words with the typed words at the `free` positions, cheapest pairs first.

    Numbers are paired last, since their place decides what they mean. `known` holds every word on
    the map: a typed word among them is less likely to be a typo.
    """
    typo_cost = _TYPO + _TYPO_PER_DISTINCTIVE_LETTER / max(2, distinctive_letters(name))
    pairs = []
    for (ours, word), (theirs, typed_word) in product(
        _runs(name, range(len(name))), _runs(typed, free)
    ):
        if word.isdecimal():
            continue
        joined = len(ours) + len(theirs) > 2
        if joined and (
            min(len(ours), len(theirs)) > 1
            or abs(len(word) - len(typed_word)) > _MOST_LENGTH_DIFFERENCE
        ):
            continue
        cost = _pair_cost(word, typed_word, typo_cost, known, joined=joined)
        if cost is not None and (not joined or _is_respacing(name, typed, ours, theirs)):
            pairs.append((cost, ours, theirs))
    taken: set[int] = set()
    used: set[int] = set()
    order: list[_Pair] = []
    total = 0.0
    for cost, ours, theirs in sorted(pairs):
        if taken.isdisjoint(ours) and used.isdisjoint(theirs):
            taken.update(ours)
            used.update(theirs)
            order.append((ours, theirs))
            total += cost
    for ours in _number_runs(name) * 2:  # A run may find its place once the others have theirs.
        theirs = _place_numbers(name, ours, typed, set(free) - used, order)
        if theirs and taken.isdisjoint(ours):
            taken.update(ours)
            used.update(theirs)
            order.append((ours, theirs))
    places = [theirs for _, theirs in sorted(order)]
    missing = tuple(word for index, word in enumerate(name) if index not in taken)
    return Alignment(frozenset(used), missing, total + _REORDERED * (places != sorted(places)))


def may_appear(name: Words, letters: str) -> bool:
    """A quick test that passes every name which could be aligned whole with these letters."""
    longest = max(name, key=lambda word: (word not in COMMON_WORDS, len(word)))
    return (
        len(longest) < 4 or is_term(longest) or partial_ratio(longest, letters, score_cutoff=60) > 0
    )


def _number_runs(words: Words) -> list[_Run]:
    groups = groupby(range(len(words)), key=lambda index: words[index].isdecimal())
    return [tuple(run) for are_numbers, run in groups if are_numbers]


def _place_numbers(
    name: Words, ours: _Run, typed: Words, free: set[int], paired: list[_Pair]
) -> _Run:
    """Where a run of the name's numbers was typed, in the same order. Empty if nowhere.

    If other typed numbers are left, the run must stand by the same word as in the name: the house
    ``5 12th Street`` is not on 5th Street.
    """
    numbers = name[ours[0] : ours[-1] + 1]
    runs = (tuple(range(start, start + len(ours))) for start in sorted(free))
    fits = [run for run in runs if free >= set(run) and typed[run[0] : run[-1] + 1] == numbers]
    before = [theirs[-1] for mine, theirs in sorted(paired) if mine < ours][-1:]
    after = [theirs[0] for mine, theirs in sorted(paired) if mine > ours][:1]
    placed = {index for _, theirs in paired for index in theirs}
    unplaced = sum(word.isdecimal() for index, word in enumerate(typed) if index not in placed)
    if len(ours) < len(name) and unplaced > len(ours):
        fits = [run for run in fits if run[0] - 1 in before or run[-1] + 1 in after]
    return fits[0] if fits else ()


def _runs(words: Words, positions: Sequence[int]) -> Iterator[tuple[_Run, str]]:
    """Each position alone and with those that directly follow it, and their words as one."""
    for start, first in enumerate(positions):
        for length in range(1, MOST_WORDS_JOINED + 1):
            run = tuple(positions[start : start + length])
            if len(run) == length and run[-1] - first == length - 1:
                yield run, "".join(words[first : first + length])


def _is_respacing(name: Words, typed: Words, ours: _Run, theirs: _Run) -> bool:
    """Whether several words on one side are just one word on the other, with spaces in it.

    Joining must not hide a word or change a number: Block A is not Block, and Calle 1 2 is not
    Calle 12.
    """
    pieces = [name[i] for i in ours] if len(ours) > 1 else [typed[i] for i in theirs]
    whole = typed[theirs[0]] if len(ours) > 1 else name[ours[0]]
    typos = OSA.distance("".join(pieces), whole)
    without_an_end = ("".join(pieces[1:]), "".join(pieces[:-1]))
    return not is_term(whole) and all(OSA.distance(p, whole) > typos for p in without_an_end)


def _pair_cost(
    word: str, typed: str, typo_cost: float, known: Container[str], *, joined: bool
) -> float | None:
    """What it costs to take one word for the other, or None if they are different words.

    `joined` says that one side is several words written as one.
    """
    base = _RESPACED if joined else 0.0
    if word == typed:
        return base
    if not joined and (is_short_for(typed, word) or is_short_for(word, typed)):
        return _ABBREVIATED
    most = 2 if not joined and min(len(word), len(typed)) >= _LETTERS_FOR_TWO_TYPOS else 1
    typos = OSA.distance(word, typed, score_cutoff=most)
    if typos > most and OSA.distance(with_short_strasse(word), typed, score_cutoff=1) == 1:
        typos = 1
    if typos > most or not (may_be_misspelt(word) and may_be_misspelt(typed)):
        return None
    each = _TYPO_IN_A_COMMON_WORD if word in COMMON_WORDS else typo_cost
    return base + typos * each + _TYPO_MAKES_ANOTHER_WORD * (typed in known)
