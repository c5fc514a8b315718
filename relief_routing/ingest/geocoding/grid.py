"""Addresses on a numbered grid, as in much of Latin America: ``Cl. 14 Sur No. 16A - 45``.

A number there means nothing without the words beside it. So each numbered street, zone, block, lot
or corner is rewritten as one *term* in a standard spelling, such as ``calle 14 sur``. A term is a
word with spaces in it, and is never matched loosely. The map and the rows are both read this way.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from relief_routing.support.text import plain_digits

TERM_MARK = "\0"  # stands before and after each term in a rewritten text
_ANY_KIND = "?"  # of a street that is known by its number alone, such as 5 Norte
_AVENUE = r"(?:avenida|avda|avd|ave|av)"

# Each standard word, with a pattern for its spellings. The lists were written by a model.
_KINDS = {
    "calle": rf"(?:{_AVENUE}\.? ?)?(?:cal+e|cll?e?|call)|ac|c",
    "carrera": rf"(?:{_AVENUE}\.? ?)?(?:[ck]ar+era|[ck]rr?a?)|carr|ak|k",
    "diagonal": "diagonal|diag|dg",
    "transversal": "tran?s?[vb]ersal|trans?v?|trv?|tv|travessa|trav",
    "avenida": _AVENUE,
    "circular": "circular|circ?|cq",
    "pasaje": "pasaje|ps?je",
    "vereda": "vereda|vda",
    "rua": "rua|r",
}
_SIDES = {
    "norte": "norte|nte",
    "sur": "sur|sul",
    "este": "este|leste",
    "oeste": "oeste",
    "oriente": "oriente|ote",
    "poniente": "poniente|pte",
}
_NUMBER_WORDS = {
    "1": "primer[ao]?|primeira|uno|um",
    "2": "segund[ao]|dos|dois",
    "3": "tercer[ao]?|terceira|tres",
    "4": "[cq]uart[ao]|[cq]uatro",
    "5": "quint[ao]|cinco",
    "6": "sext[ao]|seis",
    "7": "sep?tim[ao]|si?ete",
    "8": "octav[ao]|oitava|ocho|oito",
    "9": "noven[ao]|nona|nueve|nove",
    "10": "decim[ao]|di?ez",
}
# In Colombia, the side that ends an address belongs to the street only in these pairs. In any other
# it belongs to the cross street: Carrera 5 # 16-45 Sur is by Calle 16 Sur.
_OWN_SIDES = {
    **dict.fromkeys(["calle", "diagonal"], ("sur", "norte")),
    **dict.fromkeys(["carrera", "transversal"], ("este", "oeste")),
}


def _any_of(spellings: dict[str, str]) -> str:
    return f"(?:{'|'.join(spellings.values())})"


_END = r"(?![^\W\d]|/|[ .]?°)"  # of a word, and not within S/N or N°
_PART_START = r"(?:^|(?<=[,;(])|(?<=[,;(] ))"
# C, K and R are kinds of street only at the start of a part.
_KIND = rf"(?:{_PART_START}|(?![ckr]{_END})){_any_of(_KINDS)}(?![^\W\d])"
_SIDE = _any_of(_SIDES)
_NUMBER_SIGN = r"(?:(?:#|n ?\.?°|numero|num|nro|no|nr|casa)[.: ]*)"
_ORDINAL = r"(?:\.?°|\.?(?:e?r[ao]|er|[dtmvn][ao])(?![^\W\d]))"
_LETTER = r"(?!oeste)(?:aa|bb|cc|dd|ee|ff|gg|hh|[a-z])"
# What may follow a number: 14 A, 14 A bis B, 14 Sur, 14AN. But "en" is a word, not E Norte.
_SUFFIX = (
    rf"(?:(?! (?:[aeiou][ns])\b)(?:[ -]?{_LETTER})?(?: ?bis(?: ?{_LETTER})?)?"
    rf"(?:\.? ?(?:{_SIDE}|[ns]))?{_END})?"
)
_MONTH = r"(?:ene|jan|fe[bv]|mar[zc]|abr|ma[yi]o|ju[nl]|ago|sep?t|o[cu]t|nov|dic|dez)"
_DIGITS = rf"\d{{1,4}}(?!\d){_ORDINAL}?+(?![^,;]?(?:de |del |{_MONTH}))"  # not 5 de Mayo
# This tells "12 Calle Poniente" from the house "12 Calle Mayor", and "Rua Dos" from "Rua dos Reis".
_NO_NAME_FOLLOWS = rf"(?=\.? ?(?:$|[^\w .]|\d|{_NUMBER_SIGN}\d|(?:{_SIDE}|bis|[a-z]){_END}))"
_SPELT = rf"{_any_of(_NUMBER_WORDS)}\b"
_STREET = "|".join(
    [
        # 6a Avenida, 25 Av. Norte; but in "Sede 2 Calle 14 # 16-45" the street is Calle 14.
        rf"(?<![\d-])(?P<before>(?:\d{{1,3}}(?:{_ORDINAL}|[ao])|{_SPELT})"
        rf"|\d{{1,3}}(?![. ]*{_KIND}[. ]*\d(?!\d*[a-z]? ?- ?\d+(?! ?- ?\d|\d))))"
        rf"\.? ?(?P<kind_after>{_KIND}){_NO_NAME_FOLLOWS}(?![. ]*\d+ ?[a-z]? ?#)\.?",
        # Calle 14, Carrera Quinta
        rf"(?P<kind>{_KIND})[./ ]*{_NUMBER_SIGN}?(?P<after>{_DIGITS}|{_SPELT}{_NO_NAME_FOLLOWS})",
        # 5 Oriente, and the 7 of "7 n° 1234"
        rf"{_PART_START}(?P<alone>(?:{_DIGITS}|{_SPELT})(?=\.? ?{_SIDE}{_END})"
        rf"|\d{{1,3}}(?= ?{_NUMBER_SIGN}\d+ ?(?:$|[,;])))",
    ]
)
# No. 491-A, or # 16A-45 Sur: the cross street, and the metres from its corner.
_HOUSE = (
    rf"[-., ]*(?:{_NUMBER_SIGN}|n[. ]*){{0,3}}"
    rf"(?P<house>\d{{1,5}})(?!\d){_ORDINAL}?(?P<house_suffix>{_SUFFIX})"
    rf"(?:[-#. ]*(?P<metres>\d{{1,3}})(?!\d)(?P<door>{_SUFFIX}))?"
    rf"(?:, ?(?P<side>{_SIDE})(?=\.? ?(?:$|,)))?"
)
_ADDRESS = re.compile(rf"\b(?:{_STREET})(?P<suffix>{_SUFFIX})(?:{_HOUSE})?")

_CROSS_KIND = r"(?:(?:calles?|carreras?|avenidas?|cll?|cra|kr|av|c)\.? ?)?"
_CROSS_NUMBER = rf"{_CROSS_KIND}\d{{1,3}}(?!\d){_ORDINAL}?(?:(?! [yxe] \w){_SUFFIX})?"
_CROSS_STREET = rf"(?:{_CROSS_NUMBER}|{_CROSS_KIND}(?:san |santa )?[a-z]+)"
_AFTER_A_NUMBER = rf"(?P<number>\d(?:{_ORDINAL}|-?[a-z]| [a-z]| bis| {_SIDE})??[., (]+)"
# The cross streets, the corner or the flat that follow a number: e/ 57 y 58, x 57, apto 301.
_DETAIL = re.compile(
    rf"{_AFTER_A_NUMBER}(?P<detail>"
    rf"(?:entre (?!rios)|e ?/ ?){_CROSS_STREET} [ye] {_CROSS_STREET}"
    rf"|(?:x|por|%) ?{_CROSS_NUMBER}(?: [yx] {_CROSS_NUMBER})?"
    rf"|(?:esquina|esq)\b\.? ?(?:a |con )?{_CROSS_STREET}"
    rf"|(?:y|con) {_CROSS_NUMBER}(?! de )"
    r"|(?:(?:apto|apartamento|depto|dpto|piso|local|oficina|interior|int|torre)"
    r"\.? ?\d+[a-z]?\b ?)+)"
)
_ZONE = re.compile(r"(?:\bzona|(?P<number>-\d+)[, ]+zn?)\.? ?(?P<zone>\d{1,2})\b")
_LABEL = rf"[.: ]*{_NUMBER_SIGN}?(\d+[a-z]?|(?<![a-z])[a-z]\d*)\b"
_BLOCK = rf"\b(?:quadra|qda?|manzana|mza?|mzna|q(?=[. ]*\d+[-, ]+l)){_LABEL}"
_LOT = rf"\b(?:lote|lte?|l|casa|cs){_LABEL}"
_BLOCK_AND_LOT = re.compile(rf"{_LOT}[-, ]+{_BLOCK}(?![-, ]+{_LOT})|{_BLOCK}(?:[-,# ]+{_LOT})?")

# Spellings with a second meaning: 5a is 5 A or "fifth", N is Norte or "number", E is E or Este.
_SECOND_MEANINGS = [
    (re.compile(r"^(.*?[^\W\d][. ]*(?:[1-9]|10))a\b"), r"\1°"),
    (re.compile(r" n[. ]*(?=\d)", re.IGNORECASE), " # "),
    (re.compile(r"(?<=\d) ?e\b(?! ?/)", re.IGNORECASE), " este"),
]
_MAY_HOLD_A_TERM = re.compile(rf"\d|\b{_SPELT}|\b(?:q|m[az])")


def with_terms(text: str, *, streets: bool = True) -> str:
    """The text with its terms rewritten and marked, or as it is if it has none."""
    text = text.replace(TERM_MARK, " ")
    plain = _simplified(text)
    if not _MAY_HOLD_A_TERM.search(plain):
        return text
    marked = _ZONE.sub(_zone, plain)
    marked = _outside_terms(marked, _BLOCK_AND_LOT, _block_and_lot)
    marked = _outside_terms(marked, _DETAIL, _detail)
    if streets:
        marked = _outside_terms(marked, _ADDRESS, _address)
    return marked if TERM_MARK in marked else text


def second_meanings(text: str) -> Iterator[str]:
    """The text again for each spelling in it that could mean something else."""
    for spelling, meaning in _SECOND_MEANINGS:
        if spelling.search(text):
            yield spelling.sub(meaning, text, count=1)


def is_term(word: str) -> bool:
    return " " in word


def is_numbered_street(word: str) -> bool:
    kind, _, number = word.partition(" ")
    return bool(number) and (kind in _KINDS or kind == _ANY_KIND)


def is_zone(word: str) -> bool:
    return word.startswith("zona ")


def is_lot(word: str) -> bool:
    """Whether a word is a block or a lot, which together stand for a house number."""
    return word.startswith(("quadra ", "lote "))


def is_detail(word: str) -> bool:
    """Whether a word gives cross streets or a flat, which an address can do without."""
    return word.startswith("+ ")


def is_in_house_number(word: str) -> bool:
    """Whether a word can be a piece of a house number, such as ``16 A bis Sur - 45``."""
    return is_lot(word) or re.fullmatch(rf"\d{{1,5}}|bis|{_SIDE}|{_LETTER}", word) is not None


def without_kind(word: str) -> str:
    """``calle 5 norte`` as the term for ``5 Norte``. Any other word stays as it is."""
    return f"{_ANY_KIND} {word.partition(' ')[2]}" if is_numbered_street(word) else word


def are_one_street(one: str, other: str) -> bool:
    return one in (other, without_kind(other)) or other == without_kind(one)


def kind_and_number(street: str) -> tuple[str, int]:
    kind, number, *_ = street.split()
    return kind, int(number)


def cross_street(words: Sequence[str]) -> tuple[str, int] | None:
    """For the words of ``Calle 14 # 16-45``: the street, and 16, the street that crosses it."""
    for index, word in enumerate(words):
        numbers = [later for later in words[index + 1 :] if later.isdecimal() and len(later) < 4]
        if is_numbered_street(word) and len(numbers) > 1:
            return word, int(numbers[0])
    return None


def _simplified(text: str) -> str:
    """Lower case with no accents or quotes. Other punctuation is kept."""
    text = re.sub("[\"'’`´“”«»]", "", re.sub("[ºª˚]", "°", text)).replace("\n", ",")
    letters = unicodedata.normalize("NFKD", plain_digits(text)).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _outside_terms(
    text: str, pattern: re.Pattern[str], rewrite: Callable[[re.Match[str]], str]
) -> str:
    pieces = text.split(TERM_MARK)
    pieces[::2] = [pattern.sub(rewrite, piece) for piece in pieces[::2]]
    return TERM_MARK.join(pieces)


def _term(*words: str) -> str:
    return f"{TERM_MARK}{' '.join(words)}{TERM_MARK}"


def _standard(spelling: str, spellings: dict[str, str]) -> str:
    fits = (word for word, pattern in spellings.items() if re.fullmatch(pattern, spelling))
    return next(fits, spelling)


def _zone(match: re.Match[str]) -> str:
    return f"{match['number'] or ''},{_term('zona', str(int(match['zone'])))},"


def _block_and_lot(match: re.Match[str]) -> str:
    lot_first, block_second, _, block, lot = (
        label and (label.lstrip("0") or "0") for label in match.groups()
    )
    lot = lot or lot_first
    return _term("quadra", block or block_second) + (_term("lote", lot) + "," if lot else "")


def _detail(match: re.Match[str]) -> str:
    return match["number"] + _term("+", *re.findall(r"\d+|[a-z]+", match["detail"])) + ","


def _address(match: re.Match[str]) -> str:
    kind = _standard(match["kind"] or match["kind_after"] or _ANY_KIND, _KINDS)
    number = _standard(match["before"] or match["after"] or match["alone"], _NUMBER_WORDS)
    street = [kind, str(int(re.sub(r"\D", "", number))), *_suffix_words(match["suffix"])]
    if not match["house"]:
        return _term(*street)
    house = [match["house"], *_suffix_words(match["house_suffix"])]
    door = [match["metres"], *_suffix_words(match["door"])] if match["metres"] else []
    last = door or house
    last += _suffix_words(match["side"] or "")
    if last[-1] in _SIDES:
        side = last.pop()
        owner = street if not door or side in _OWN_SIDES.get(kind, ()) else house
        owner += [side] if side not in owner else []
    return f"{_term(*street)}{' '.join(house + door)},"


def _suffix_words(suffix: str) -> list[str]:
    words = re.findall(rf"bis|{_SIDE}|{_LETTER}", suffix)
    if words:
        words[-1] = {"n": "norte", "s": "sur"}.get(words[-1], words[-1])
    return [_standard(word, _SIDES) for word in words]
