"""Small files that people type, in whatever encoding their editor saved."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from relief_routing.errors import InputError
from relief_routing.messages import Message

# Those in which a file can be good TOML, and yet a syntax error when it is read as UTF-8.
_OTHER_ENCODINGS = ("cp932", "cp950", "gbk", "utf_16_le", "utf_16_be")


def decoded(raw: bytes) -> str:
    """The text of a file in UTF-8, or in UTF-16 with a byte-order mark.

    A letter in an older encoding becomes U+FFFD, so that the rest of the file can still be used.
    """
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return raw.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


def toml_text(raw: bytes) -> str:
    """The text of a TOML file, with every kind of line end as a line feed."""
    return re.sub(r"\r\n?", "\n", decoded(raw))


def read_toml(path: Path, advice: Message) -> dict[str, Any]:
    """The content of a TOML file, without its ``format_version``, which must be 1 if it is given.

    `advice` says how to write such a file. It ends the message about a syntax error.
    """
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(
            Message(
                "toml_unreadable",
                "Can't read {path}: {cause}. Check the path.",
                path=path,
                cause=error.strerror,
            )
        ) from error
    text = toml_text(raw)
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if _is_fault_of_encoding(text, error):
            raise InputError(_other_encoding(path.name, raw)) from error
        pasted = Message(
            "toml_no_break_spaces", "It has no-break spaces, as from a web page: type them again."
        )
        raise InputError(
            Message(
                "toml_invalid",
                "{name} is not valid TOML: {cause}.{hint:optional} {advice}",
                name=path.name,
                cause=error,
                hint=pasted if "\xa0" in text else None,
                advice=advice,
            )
        ) from error
    if (version := content.pop("format_version", 1)) != 1:
        raise InputError(
            Message(
                "toml_version_unknown",
                "{name} has format_version {version}, and this release reads 1. "
                "A higher version needs a newer relief-routing.",
                name=path.name,
                version=repr(version),
            )
        )
    return content


def _is_fault_of_encoding(text: str, error: Exception) -> bool:
    """Whether the line with the syntax error has unreadable letters before any comment.

    In Japanese and Chinese code pages, the second byte of a letter may read as a backslash.
    """
    number = re.search(r"at line (\d+)", str(error))
    line = text.rstrip().split("\n")[: int(number[1]) if number else None][-1]
    code = re.match(r"""(?:"[^"]*"|'[^']*'|[^#])*+""", line)
    return bool(code and re.search("[\ufffd\0]", code[0]))


def _is_toml(raw: bytes, encoding: str) -> bool:
    try:
        tomllib.loads(raw.decode(encoding))
    except (ValueError, RecursionError):
        return False
    return True


def _other_encoding(name: str, raw: bytes) -> Message:
    import charset_normalizer

    fitting = [encoding for encoding in _OTHER_ENCODINGS if _is_toml(raw, encoding)]
    guess = charset_normalizer.from_bytes(raw, cp_isolation=fitting).best() if fitting else None
    return Message(
        "toml_not_utf8",
        "{name} is not in the encoding UTF-8.{guess:optional} Open it in a text editor, and "
        "choose UTF-8 in Save As.",
        name=name,
        guess=guess and Message("encoding_guess", "It may be in {name}.", name=guess.encoding),
    )
