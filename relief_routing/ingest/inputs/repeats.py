"""Rows that may have been entered twice. They are flagged and all kept."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

import pandas as pd

from relief_routing.ingest.tables.table import Findings
from relief_routing.messages import Message
from relief_routing.support.text import fold

_SAME_NAME_AND_POSITION = Message("same_name_and_position", "name and position")
_SAME_POSITION = Message("same_position", "position")
_SAME_ID = Message("same_id", "id")


def flag_repeats(places: pd.DataFrame, findings: Findings) -> None:
    """Warn of the rows in a `Places.table` that share a position or an id."""
    for shared, groups in _repeated_rows(places).items():
        if groups:
            findings.warn(
                Message(
                    "repeated_rows",
                    "some rows repeat the same {shared}: rows {groups:list 5}. Each is kept as a "
                    "place of its own; delete any that was entered twice.",
                    shared=shared,
                    groups=map(_equal_rows, groups),
                )
            )


def repeat_remarks(places: pd.DataFrame) -> dict[int, list[Message]]:
    """By row number, which earlier rows of a `Places.table` it repeats."""
    remarks = defaultdict(list)
    for shared, groups in _repeated_rows(places).items():
        for first, *others in groups:
            remark = Message(
                "repeats_row", "Repeats the {shared} of row {row}.", shared=shared, row=first
            )
            for row in others:
                remarks[row].append(remark)
    return remarks


def _equal_rows(rows: list[int]) -> str:
    """Write ``2 = 3 = 9``, with five rows at most."""
    return " = ".join(map(str, rows[:5])) + " = ..." * (len(rows) > 5)


def _repeated_rows(places: pd.DataFrame) -> dict[Message, list[list[int]]]:
    """By what they share, the groups of rows that repeat each other."""
    rows = places["row"].tolist()
    points = [
        None if pd.isna(lon) else (round(lon, 6), round(lat, 6))
        for lon, lat in zip(places["lon"], places["lat"], strict=True)
    ]
    names = map(fold, places["name"])
    named_points = [
        (n, point) if n and point else None for n, point in zip(names, points, strict=True)
    ]
    duplicates = _groups(rows, named_points)
    return {
        _SAME_NAME_AND_POSITION: duplicates,
        _SAME_POSITION: [group for group in _groups(rows, points) if group not in duplicates],
        _SAME_ID: _groups(rows, places["id"]),
    }


def _groups(rows: list[int], keys: Iterable[Hashable]) -> list[list[int]]:
    groups = defaultdict(list)
    for row, key in zip(rows, keys, strict=True):
        if key is not None:
            groups[key].append(row)
    return [group for group in groups.values() if len(group) > 1]
