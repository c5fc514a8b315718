"""Turning a text file's bytes into text."""

import codecs
import re
from typing import NamedTuple

import charset_normalizer

from relief_routing.errors import InputError
from relief_routing.ingest.tables.headers import Fit, header_fits
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings
from relief_routing.messages import Message
from relief_routing.support.text import fold

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A list of places is too short and too full of digits for statistics alone. So each code page is
# first tried against the words that its languages can spell.
_WESTERN = "a-záàâãäçéèêëíîïñóôõöúùûüßœåø"
_SPELLINGS = {
    "cp1252": f"[{_WESTERN}]+",
    "cp1254": "[a-zçğıİöşüâîû]+",
    "cp1250": "[a-záäčćďđéěíłľňńóôöőřšśşţťúůüűýžźżąęăâî]+",
    "cp850": f"[{_WESTERN}]+",
    "mac-roman": f"[{_WESTERN}]+",
    "cp1256": "[ء-ْ]{2,}",
    "cp1251": "[а-яёіїєґ]+",
    "cp866": "[а-яё]+",
    "koi8-u": "[а-яёіїєґ]+",
}
# Almost any bytes can be read as Chinese, Japanese or Korean, but then as rare characters. Each
# national standard has the common ones together: here are its codec, and their first and last code.
_COMMON_CHARACTERS = {
    "cp932": ("euc-jp", 0xA1A1, 0xCFD3),
    "cp949": ("euc-kr", 0xB0A1, 0xC8FE),
    "gb18030": ("gb2312", 0xB0A1, 0xD7F9),
    "cp950": ("big5", 0xA440, 0xC67E),
    "euc-jp": ("euc-jp", 0xA1A1, 0xCFD3),
}
# Characters that the names of places and vehicles are full of. They settle a tie.
_FREQUENT = frozenset(
    "学校小中大心区街道路村镇市县医院馆园场所站社东西南北第一二三号楼车货卡学國區鎮縣醫館園場活動"
    "里民號樓車貨學東公会町立丁目体育センタートラックの"
    "학교초등중고회관센터체육마을경로당공원동구시군읍면리길대피소민복지병보건트럭화물차"
)
_OTHER_CODE_PAGES = ["cp874", "cp1253", "cp1255", "cp1257", "cp1258"]
# Our own name for what comes of pasting rows from one file into another.
_MIXED = "utf-8+cp1252"
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\0-\x08]")
_XML_DECLARATION = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_SAMPLE_CHARACTERS = 20_000
_WORD_BREAK = re.compile(r"[\x00-@\[-`{-\x7f\xa0°ºª’‘“”–—«»€、・（）\u3000０-９،]+")


def decode(data: bytes, findings: Findings, options: TableOptions) -> str:
    """The text of a file.

    A byte-order mark, or bytes that are clearly Unicode, decide the encoding. Then comes the
    option, and then an XML declaration. Failing those, the encoding is guessed, with a warning.
    """
    known = _unicode_form(data) or options.encoding or _declared(data)
    encoding, *rivals = [known] if known else _guess(data)
    text = _decoded(data, encoding)
    name = Message("encoding_used", "{name}", name=encoding)
    if encoding == _MIXED:
        name = Message("mixed_encodings", "UTF-8 mixed with cp1252")
    choose = options.option("encoding", "NAME")
    if text is None or len(_CONTROL.findall(text.rstrip("\0")[:2000])) > 20:
        raise InputError(
            Message(
                "not_text",
                "{file} is not text in {encoding}, nor another kind of file that can be read. "
                "Save it as CSV in UTF-8 or as .xlsx, or give its encoding with {choose}.",
                file=findings.source,
                encoding=name,
                choose=choose,
            )
        )
    findings.notes.append(name)
    if not known:
        example = _example(text)
        others = {_example(_decoded(data, rival) or ""): rival for rival in reversed(rivals)}
        readings = [
            Message("other_reading", "{name} gives {example:quoted}", name=rival, example=other)
            for other, rival in reversed(others.items())
            if other not in (example, "") and not fold(example).isascii()
        ]
        doubt = Message("other_encodings", "As likely, {readings:list}.", readings=readings)
        findings.warn(
            Message(
                "encoding_guessed",
                "the text is not UTF-8 and was read as {encoding}, which gives {example:quoted}. "
                "If that is misspelt, give {choose}.{doubt:optional}",
                doubt=doubt if readings else None,
                encoding=name,
                example=example,
                choose=choose,
            )
        )
    return text.lstrip("\ufeff").replace("\0", "").rstrip("\x1a")


def _example(text: str) -> str:
    return next((cell for cell in _cells(text[:2_000_000]) if not cell.isascii()), "")


def _declared(data: bytes) -> str | None:
    declaration = _XML_DECLARATION.match(data)
    encoding = declaration[1].decode() if declaration else None
    return encoding if encoding and _decoded(data, encoding) else None


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8" if _decoded(data, "utf-8") is not None else None


def _decoded(data: bytes, encoding: str) -> str | None:
    if encoding == _MIXED:
        text = data.decode(errors="surrogateescape")
        return _UNDECODED_BYTE.sub(
            lambda b: bytes([ord(b[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return None


def _guess(data: bytes) -> list[str]:
    """The likeliest encoding of bytes that are not UTF-8, and then any that are as likely."""
    sample = b"\n".join(line for line in data[:2_000_000].splitlines() if not line.isascii())
    as_utf8 = sample.decode(errors="surrogateescape")
    undecoded = len(_UNDECODED_BYTE.findall(as_utf8))
    if len(re.findall("[\xa0-\u017f\u2010-\u2027]", as_utf8)) >= 2 * undecoded:
        return [_MIXED]
    ranks = {
        encoding: _rank(text[:_SAMPLE_CHARACTERS], encoding)
        for encoding in (*_SPELLINGS, *_COMMON_CHARACTERS)
        if (text := _decoded(sample, encoding) or _decoded(sample.rpartition(b"\n")[0], encoding))
    }
    best = max(ranks, key=ranks.__getitem__, default="cp1252")
    if best in ranks and (ranks[best].foreign_headers or ranks[best].well_spelt >= 0.8):
        return [encoding for encoding, rank in ranks.items() if rank == ranks[best]]
    tried = [best, *_COMMON_CHARACTERS, *_OTHER_CODE_PAGES]
    likely = charset_normalizer.from_bytes(data, cp_isolation=tried).best()
    return [likely.encoding if likely else best]


class _Rank(NamedTuple):
    """The evidence for a code page, the strongest first."""

    foreign_headers: int
    """How many known headers there are in a script other than Latin."""
    well_spelt: float
    """The share of the text beyond ASCII that looks right."""
    headers: int
    frequent: float
    """The share of the text beyond ASCII that is among the `_FREQUENT` characters."""


def _rank(text: str, encoding: str) -> _Rank:
    words = [word for word in _WORD_BREAK.split(text) if not word.isascii()]
    letters = [letter for word in words for letter in word if not letter.isascii()]
    if encoding in _SPELLINGS:
        spelt = re.compile(_SPELLINGS[encoding], re.IGNORECASE)
        right = [bool(spelt.fullmatch(word)) and _is_natural(word) for word in words]
    else:
        right = [_is_common(letter, *_COMMON_CHARACTERS[encoding]) for letter in letters]
    headers = [cell for cell in _cells(text)[:50] if not cell.isascii() and header_fits(cell)]
    # Two accented letters inside a Latin word can be any character by chance.
    unmixed = "".join(word for word in words if not re.search("[A-Za-z]", word))
    return _Rank(
        sum(
            fold(cell)[0] > "z" and max(header_fits(cell).values()) >= Fit.EXACT for cell in headers
        ),
        round(sum(right) / len(right), 1) if right else 1,
        len(headers),
        round(sum(letter in _FREQUENT for letter in unmixed) / max(1, len(letters)), 1),
    )


def _is_common(letter: str, codec: str, first: int, last: int) -> bool:
    return first <= int.from_bytes(letter.encode(codec, "ignore")) <= last


def _is_natural(word: str) -> bool:
    """No capital inside a lower-case word, and no Latin word made of accented letters alone."""
    if len(word) > 2 and all("\x80" <= letter <= "ſ" for letter in word):
        return False
    tail = word[1:].replace("ß", "")
    return tail == tail.lower() or word[0] + tail == (word[0] + tail).upper()


def _cells(text: str) -> list[str]:
    return re.split(r'[,;\t|\r\n"]+', text)
