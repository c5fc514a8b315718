"""Names and addresses as lists of comparable words, and the `Query` that a row's cells make."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from relief_routing.ingest.geocoding import grid
from relief_routing.support.text import fold

Words = tuple[str, ...]


_NUMBER_SIGN = re.compile(
    r"\b(?:casa )?(?:n\.?[°º]|no|nro?|n[uú]m(?:ero)?)[.: ]*(?=\d)", re.IGNORECASE
)


@lru_cache(maxsize=50_000)
def words_of(text: str) -> Words:
    """The comparable words of a text. A term such as ``calle 14 sur`` is one word."""
    return _words_and_terms(grid.with_terms(text))


def _words_and_terms(marked: str) -> Words:
    pieces = enumerate(marked.split(grid.TERM_MARK))
    return tuple(word for i, piece in pieces for word in ([piece] if i % 2 else plain_words(piece)))


def plain_words(text: str) -> Words:
    """Folded words, with numbers apart from letters, and ``ü``, ``ue`` and ``u`` made alike."""
    plain = fold(_NUMBER_SIGN.sub(" ", re.sub(r"['’`´]", "", text)))
    plain = re.sub(r"(?<=[aou])e", "", plain)
    plain = re.sub(r"(?<=[^\W\d]{3})str(?=\b|\d)", "strasse", plain)
    plain = re.sub(r"(?<!\d)0(?=\d(?!\d))", "", plain)  # 08 is 8
    return tuple(re.findall(r"\d+|[^\d ]+", plain))


def _set(text: str) -> frozenset[str]:
    return frozenset(plain_words(text))


# Articles, prepositions and the like, which say nothing about which place is meant.
STOPWORDS = _set(
    """the of and at in de del la las los el y do da dos das du des le les et der die am im an zum
    zur und di ve dan il l ta tal tas tat tad tar tan tax taz tac it is ir id ix iz ic no nr nº"""
)
STREET_WORDS = _set(
    """street st road rd avenue ave av lane ln drive square sq boulevard blvd alley calle avenida
    avda carrera cra rua r travessa estrada praça rue place chemin route straße str weg platz gasse
    allee via piazza triq sqaq vjal pjazza misraħ sokak sokağı sk cadde caddesi cd bulvarı jalan jl
    gang شارع طريق"""
)
# Words for a kind of place, which many names share.
KIND_WORDS = _set(
    """school primary secondary elementary high college university kindergarten hospital clinic
    health centre center pharmacy church chapel parish mosque temple police fire station town hall
    council local community market supermarket shop store bank atm post office hotel hostel guest
    house restaurant cafe bar club park parking car garden playground football ground pitch sports
    stadium gym court covered shelter camp site depot warehouse cemetery library museum ltd public
    escuela colegio iglesia salud centro farmacia mercado albergue escola igreja saúde posto unidade
    municipal estadual abrigo ginásio école église hôpital santé mairie schule grundschule kirche
    klinik krankenhaus apotheke rathaus parkplatz spielplatz sportplatz okul okulu ilkokulu cami
    camii hastanesi sekolah masjid puskesmas rumah sakit مدرسة مستشفى مسجد مركز"""
)
COMMON_WORDS = STOPWORDS | STREET_WORDS | KIND_WORDS

_SHORT_FORMS = {
    plain_words(short)[0]: _set(full)
    for short, full in {
        "st": "street saint sankt",
        "str": "street straße st",
        "rd": "road",
        "ave": "avenue",
        "av": "avenue avenida ave",
        "avda": "avenida",
        "blvd": "boulevard",
        "ln": "lane",
        "dr": "drive doctor doutor doktor",
        "sq": "square",
        "pl": "place platz plaza",
        "r": "rua rue",
        "c": "calle",
        "cl": "calle",
        "cll": "calle",
        "cra": "carrera",
        "kr": "carrera",
        "nte": "norte",
        "ote": "oriente",
        "pte": "poniente",
        "pça": "praça",
        "sk": "sokak sokağı",
        "cd": "cadde caddesi",
        "jl": "jalan",
        "sta": "santa",
        "sto": "santo",
        "ste": "sainte",
        "s": "san são santa",
        "mt": "mount",
        "ctr": "centre center",
        "center": "centre",
        "gen": "general",
        "prof": "professor profesor",
    }.items()
}
_SHORTEST_PREFIX = 3
_MOST_WORDS = 40
_STREET_ENDING = re.compile("(strasse|gasse|weg|platz)$")


def is_short_for(short: str, full: str) -> bool:
    """Whether one word is a usual abbreviation of another, as ``rd`` and ``elem`` are."""
    if full in _SHORT_FORMS.get(short, ()) or short == grid.without_kind(full):
        return True
    is_prefix = len(short) >= _SHORTEST_PREFIX and full.startswith(short)
    return is_prefix and full in KIND_WORDS and short not in COMMON_WORDS


def is_street_word(word: str) -> bool:
    has_the_ending = _STREET_ENDING.search(word) is not None
    return word in STREET_WORDS or has_the_ending or grid.is_numbered_street(word)


def without_stopwords(words: Words) -> Words:
    return tuple(word for word in words if word not in STOPWORDS)


def with_short_strasse(word: str) -> str:
    """A German street's name with ``str`` for ``strasse``. People misspell that form too."""
    return word.removesuffix("asse") if word.endswith("strasse") else word


def may_be_misspelt(word: str) -> bool:
    """Whether a word that differs by one character may still be the same word.

    That is not so for a number, a term, a Roman numeral, a short word, or Chinese, Japanese or
    Korean.
    """
    return len(word) >= 3 and not re.search(r"[\d ]|^[ivx]+$|[\u2e80-\ud7af]", word)


def distinctive_letters(words: Words) -> int:
    """The number of letters in a name, without common words such as "school" and "street"."""
    stems = (_STREET_ENDING.sub("", w) for w in words if w not in COMMON_WORDS)
    return sum(map(len, stems))


@dataclass(frozen=True)
class Query:
    """What to look up for one row."""

    name: str = ""
    address: str = ""
    town: str = ""

    @property
    def text(self) -> str:
        """The cells as one text.

        A name such as ``12`` or ``B`` is left out if there is an address, because it would look
        like a house number.
        """
        is_a_code = self.address and not re.search(r"[^\W\d]{2}", self.name)
        cells = ("" if is_a_code else self.name, self.address, self.town)
        return ", ".join(dict.fromkeys(filter(None, cells)))


class Reading(NamedTuple):
    """One way to read a text, as words in parts such as a name, a street and a town."""

    words: Words
    parts: list[list[int]]
    """For each part, the positions of its words."""

    def words_in(self, part: list[int]) -> Words:
        return tuple(self.words[index] for index in part)


def read(text: str, *, numbered_streets: bool = True) -> Reading:
    """Divide a text at commas, brackets, and dashes between spaces, but not within ``13 - 62``."""
    marked = grid.with_terms(text, streets=numbered_streets)
    words: Words = ()
    parts = []
    for part in re.split(r"[,;()\n،、]|(?<!\d) [-–/] | [-–/] (?!\d{1,3}\b)", marked):
        start, words = len(words), (words + _words_and_terms(part))[:_MOST_WORDS]
        parts.append(list(range(start, len(words))))
    return Reading(words, list(filter(None, parts)))
