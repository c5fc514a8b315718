"""Users' text, made so that it harms nothing around it in a file, a sentence or a terminal."""

import re
import unicodedata

# Embeddings, overrides and isolates. One that is left open turns all that follows it.
_DIRECTION_CONTROLS = "\u202a-\u202e\u2066-\u2069"
# All but tabs and line ends. XML can't hold most of them, and a terminal obeys them.
_CONTROLS = "\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff"
_DIRECTION_CONTROL = re.compile(f"[{_DIRECTION_CONTROLS}]")
_CONTROL = re.compile(f"[{_CONTROLS}]")
_CONTROL_OR_RETURN = re.compile(f"[{_CONTROLS}\r]")
_ANY_CONTROL = re.compile(f"[{_CONTROLS}{_DIRECTION_CONTROLS}]")

_LEFT_TO_RIGHT_MARK, _RIGHT_TO_LEFT_MARK = "\u200e", "\u200f"
_BEFORE_A_FIRST_NUMBER = re.compile(r"""^(['"]?)(?=\d)""")
_STRONG_DIRECTIONS = ("L", "R", "AL", "AN")


def harmless(text: str) -> str:
    """For a file: no direction controls, and U+FFFD in place of any other control character."""
    return _CONTROL.sub("\ufffd", _DIRECTION_CONTROL.sub("", text))


def spelt_out(text: str) -> str:
    r"""For a message: no direction controls, and any other control character as ``\x1b`` is."""
    return _CONTROL_OR_RETURN.sub(
        lambda found: ascii(found[0])[1:-1], _DIRECTION_CONTROL.sub("", text)
    )


def escaped_in_json(text: str) -> str:
    """JSON text with the same values, in which every control character is an escape."""
    return _ANY_CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def isolated(name: str) -> str:
    """A name for a left-to-right sentence. In Arabic or Hebrew, it gets invisible marks.

    Without them, a number or another such name next to it would change places with it. These are
    marks and not Unicode's isolates, which older programs and Windows's code pages lack.
    """
    if name.isascii():
        return name
    strong = [way for way in map(unicodedata.bidirectional, name) if way in _STRONG_DIRECTIONS]
    if strong and strong[0] != "L":
        name = _LEFT_TO_RIGHT_MARK + _BEFORE_A_FIRST_NUMBER.sub(rf"\1{_RIGHT_TO_LEFT_MARK}", name)
    return name + _LEFT_TO_RIGHT_MARK if strong and strong[-1] != "L" else name
