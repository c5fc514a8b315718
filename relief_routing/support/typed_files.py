"""Small files that people type, in whatever encoding their editor saved."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from relief_routing.errors import InputError


def read_text(path: Path) -> str:
    """A letter in a legacy code page becomes U+FFFD, so that it spoils only its own word."""
    raw = path.read_bytes()
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return raw.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


def read_toml(path: Path, advice: str) -> dict[str, Any]:
    """The content of a TOML file in version 1 of its format. `advice` ends a syntax error."""
    try:
        text = re.sub(r"\r\n?", "\n", read_text(path))
    except OSError as error:
        raise InputError(f"Can't read {path}: {error.strerror}. Check the path.") from error
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        pasted = "It has no-break spaces, as from a web page: type them again. " * ("\xa0" in text)
        raise InputError(f"{path.name} is not valid TOML: {error}. {pasted}{advice}") from error
    if (version := content.pop("format_version", 1)) != 1:
        raise InputError(
            f"{path.name} has format_version {version!r}, and this release reads 1. "
            "A higher version needs a newer relief-routing."
        )
    return content
