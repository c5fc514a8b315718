"""OPL, osmium's format of one line for each object.

Visiting each node of each way from Python is slow. So osmium copies what we need into an OPL file,
which is parsed in bulk.
"""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import osmium

from relief_routing.ingest.arrays import Floats, Ints
from relief_routing.ingest.roads.profile.tag_values import Tags
from relief_routing.ingest.roads.sources.osm_data import Member, precedence

Record = tuple[int, int, str, str]
"""An object's id, its `precedence`, its tags, and its position, nodes or members.

The last two are still text, and are empty if the object is deleted.
"""

_ESCAPE = re.compile("%([0-9a-f]+)%")
_WAY_ID = re.compile(rb"\nw(-?[0-9]+)")
_BLOCK_BYTES = 1 << 22
_NODE_MARKS = str.maketrans("Nnxy,", "     ")


def writer(path: Path) -> osmium.SimpleWriter:
    return osmium.SimpleWriter(
        osmium.io.File(path, "opl,add_metadata=version,locations_on_ways=true")
    )


def records(path: Path, kind: str) -> Iterator[Record]:
    """The objects of one kind, from lines such as ``w7 v2 dV Thighway=track Nn1xy,n4xy``."""
    with path.open(encoding="utf-8", errors="replace", newline="\n") as lines:
        for line in lines:
            if line[0] == kind:
                ref, version, state, tags, rest = line.rstrip().split(" ", 4)
                deleted = state == "dD"
                rank = precedence(int(version[1:]), deleted or tags != "T")
                yield (int(ref[1:]), rank, "", "") if deleted else (int(ref[1:]), rank, tags, rest)


def way_ids(path: Path) -> Ints:
    """The id of every way. This is much quicker than `records`."""
    found = [np.empty(0, np.int64)]
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES) + file.readline():
            found.append(
                np.fromstring(b" ".join(_WAY_ID.findall(b"\n" + block)), np.int64, sep=" ")
            )
    return np.concatenate(found)


def tags(text: str, is_kept: Callable[[str], bool] = bool) -> Tags:
    """All the tags in a record, or those whose key `is_kept`."""
    pairs = (pair.partition("=") for pair in text[1:].split(","))
    return {
        sys.intern(key): sys.intern(_unescape(value))
        for key, _, value in pairs
        if value and is_kept(key)
    }


def _unescape(text: str) -> str:
    """Decode OPL's escapes, such as ``%20%`` for a space. Most texts have only that one."""
    if "%" not in text:
        return text
    if text.count("%") == 2 * text.count("%20%"):
        return text.replace("%20%", " ")
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)


def position(text: str) -> tuple[float, float]:
    """A node's longitude and latitude, or NaN."""
    x, _, y = text.partition(" ")
    return float(x[1:] or "nan"), float(y[1:] or "nan")


def vertices(node_lists: Sequence[str]) -> tuple[Ints, Floats]:
    """The ids of these ways' nodes, and the positions that the ways themselves give, or NaN."""
    text = " ".join(node_lists)
    if text.count("x") == text.count("xy"):
        ids = np.fromstring(text.translate(_NODE_MARKS), np.int64, sep=" ")
        return ids, np.full((len(ids), 2), np.nan)
    numbers = text.replace("xy", "x999y999").translate(_NODE_MARKS)
    rows = np.fromstring(numbers, sep=" ").reshape(-1, 3)
    return rows[:, 0].astype(np.int64), np.where(rows[:, 1:] == 999, np.nan, rows[:, 1:])


def members(text: str) -> list[Member]:
    parts = (member.partition("@") for member in text[1:].split(",") if member)
    return [Member(ref[0], int(ref[1:]), role) for ref, _, role in parts]
