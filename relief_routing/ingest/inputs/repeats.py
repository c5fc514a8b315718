"""Rows that may have been entered twice. They are flagged and all kept."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

import pandas as pd

from relief_routing.ingest.tables.table import Findings
from relief_routing.phrases import listed
from relief_routing.support.text import fold


def _repeated_rows(places: pd.DataFrame) -> dict[str, list[list[int]]]:
    """By what they share, the groups of rows that repeat each other."""
    rows = places["row"].tolist()
    spots = [
        None if pd.isna(lon) else (round(lon, 6), round(lat, 6))
        for lon, lat in zip(places["lon"], places["lat"], strict=True)
    ]
    names = map(fold, places["name"])
    named_spots = [(n, spot) if n and spot else None for n, spot in zip(names, spots, strict=True)]
    twins = _groups(rows, named_spots)
    return {
        "name and position": twins,
        "position": [group for group in _groups(rows, spots) if group not in twins],
        "id": _groups(rows, places["id"]),
    }


def flag_repeats(places: pd.DataFrame, findings: Findings) -> None:
    for shared, groups in _repeated_rows(places).items():
        if groups:
            rows = listed(
                (" = ".join(map(str, group[:5])) + " = ..." * (len(group) > 5) for group in groups),
                most=5,
            )
            findings.warn(
                f"some rows repeat the same {shared}: rows {rows}. Each is kept as a place of "
                "its own; delete any that was entered twice."
            )


def repeat_remarks(places: pd.DataFrame) -> dict[int, list[str]]:
    """By row, which earlier row it repeats."""
    remarks = defaultdict(list)
    for shared, groups in _repeated_rows(places).items():
        for first, *others in groups:
            for row in others:
                remarks[row].append(f"Repeats the {shared} of row {first}.")
    return remarks


def _groups(rows: list[int], keys: Iterable[Hashable]) -> list[list[int]]:
    groups = defaultdict(list)
    for row, key in zip(rows, keys, strict=True):
        if key is not None:
            groups[key].append(row)
    return [group for group in groups.values() if len(group) > 1]
