"""A table of text, which is what every kind of file is first read into."""

import json
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError

_MOST_FAULTS_SHOWN = 20


@dataclass
class Findings:
    """Gathers remarks, so that all of a table's problems can be shown at once."""

    source: str
    notes: list[str] = field(default_factory=list)
    """How the file was read, where there was no doubt."""
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """What must be settled before there can be a plan."""

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.source}: {text}")

    def fault(self, text: str, row: int | None = None) -> None:
        where = self.source if row is None else f"{self.source} row {row}"
        self.faults.append(f"{where}: {text}")

    def refuse_faults(self) -> None:
        """Raise one error that lists the faults, if there are any."""
        lines = self.faults[:_MOST_FAULTS_SHOWN]
        if hidden := len(self.faults) - len(lines):
            lines.append(f"And {hidden} more: `relief-routing check` lists them all.")
        if lines:
            raise InputError("\n".join(lines))


class StoredNumber(str):
    """The text of a cell that its file stores as a number, so that its point is a decimal point."""

    __slots__ = ()


@dataclass(kw_only=True)
class Table:
    """The data rows of one sheet or layer."""

    findings: Findings
    rows: list[int]
    """Each row's number as its user sees it."""
    columns: dict[str, list[str]]
    part: str = ""
    """The name of the sheet or layer."""
    hidden: bool = False
    hashtags: dict[str, str] = field(default_factory=dict)
    shapes: list[BaseGeometry | None] | None = None
    crs: str | None = None
    damage: dict[int, str] = field(default_factory=dict)
    """By row number, why the row's cells can't be trusted."""
    comma_separated: bool = False

    @property
    def source(self) -> str:
        return self.findings.source

    def cells(self, column: str | None) -> list[str]:
        """A column's cells, or empty ones for no column."""
        return [""] * len(self.rows) if column is None else self.columns[column]

    def drop(self, positions: Iterable[int]) -> None:
        """Remove the rows at these positions. The table must have no shapes."""
        kept = sorted(set(range(len(self.rows))).difference(positions))
        self.rows = [self.rows[index] for index in kept]
        self.columns = {name: [cells[i] for i in kept] for name, cells in self.columns.items()}


def cell_text(value: Any) -> str:
    """Write a value of any type as its user would have typed it."""
    if isinstance(value, str):
        text = unicodedata.normalize("NFC", value.encode(errors="replace").decode())
        return text.replace("\0", "").strip().strip("\ufeff\u200b")
    if isinstance(value, list | tuple | dict):
        return cell_text(json.dumps(value, ensure_ascii=False, default=str))
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, Integral | Decimal | float | np.floating):
        return StoredNumber(str(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(value, datetime):
        return value.isoformat(sep=" ")
    return value.isoformat() if isinstance(value, date | time) else str(value)


def unique_names(names: Iterable[str]) -> list[str]:
    """Column names that are not empty and differ in more than letter case."""
    unique: dict[str, str] = {}
    for number, typed in enumerate(names, 1):
        name = stem = " ".join(typed.split()) or f"column {number}"
        copy = 1
        while name.casefold() in unique:
            copy += 1
            name = f"{stem} ({copy})"
        unique[name.casefold()] = name
    return list(unique.values())
