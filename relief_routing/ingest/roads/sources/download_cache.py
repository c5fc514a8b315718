"""What was downloaded before, kept with its date so that it also serves with no connection."""

import gzip
import hashlib
import json
import zlib
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from relief_routing.messages import Message
from relief_routing.progress import notify
from relief_routing.support.files import cache_folder, replacing

_FORMAT_VERSION = 1


class Download(NamedTuple):
    content: bytes
    day: str  # when it was fetched, as YYYY-MM-DD


def cached_download(url: str, question: str) -> Download | None:
    """The answer kept for this question to this server, unless it is missing or damaged."""
    try:
        day, _, content = gzip.decompress(_path(url, question).read_bytes()).partition(b"\n")
        return Download(content, date.fromisoformat(day.decode()).isoformat())
    except (OSError, EOFError, ValueError, zlib.error):
        return None


def cache_download(url: str, question: str, content: bytes) -> Download:
    """Keep a server's answer, with today's date. It is no error if the cache can't be written."""
    download = Download(content, date.today().isoformat())
    try:
        with replacing(_path(url, question)) as scratch:
            scratch.write_bytes(gzip.compress(download.day.encode() + b"\n" + content, 3))
    except OSError as error:
        notify(
            Message(
                "download_not_cached",
                "The download can't be kept for next time ({cause})",
                cause=error,
            )
        )
    return download


def times_asked(url: str, question: str) -> list[float]:
    """When any run last put this question to this server, as `record_asking` noted it."""
    try:
        return [float(time) for time in _asked_path(url, question).read_text("ascii").split()]
    except (OSError, ValueError):
        return []


def record_asking(url: str, question: str, times: list[float]) -> None:
    with suppress(OSError), replacing(_asked_path(url, question)) as scratch:
        scratch.write_text(" ".join(map(str, times)), "ascii")


def _asked_path(url: str, question: str) -> Path:
    return cache_folder() / "asked" / _path(url, question).stem[:16]


def _path(url: str, question: str) -> Path:
    key = hashlib.sha256(json.dumps([_FORMAT_VERSION, url, question]).encode()).hexdigest()
    return cache_folder() / "downloads" / f"{key}.gz"
