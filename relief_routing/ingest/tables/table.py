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
from relief_routing.messages import Message, lines, located

_MOST_FAULTS_SHOWN = 20


@dataclass
class Findings:
    """What was noticed while a table was read. It is gathered, so that all can be shown at once."""

    source: str
    """What messages call the table: its file's name, and its sheet if there are several."""
    notes: list[Message] = field(default_factory=list)
    """How the file was read, where there was no doubt."""
    warnings: list[Message] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)
    """What must be corrected before there can be a plan."""

    def warn(self, message: Message) -> None:
        """Add a warning. Its text will follow the table's name and a colon."""
        self.warnings.append(located(message, self.source))

    def fault(self, message: Message, row: int | None = None) -> None:
        """Add a fault. Its text will follow the table's name, the row if given, and a colon."""
        self.faults.append(located(message, self.source, row))

    def refuse_faults(self) -> None:
        """Raise one error that lists the faults, if there are any."""
        shown = self.faults[:_MOST_FAULTS_SHOWN]
        if hidden := len(self.faults) - len(shown):
            shown.append(
                Message(
                    "more_faults",
                    "And {count} more: `relief-routing check` lists them all.",
                    count=hidden,
                )
            )
        if shown:
            raise InputError(lines(shown))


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
    """By header, the cells of each column."""
    part: str = ""
    """The name of the sheet or layer."""
    hidden: bool = False
    """Whether this is a hidden sheet, or a layer that holds no places, such as a GPX track."""
    hashtags: dict[str, str] = field(default_factory=dict)
    """By header, each column's HXL hashtag."""
    shapes: list[BaseGeometry | None] | None = None
    """Each row's geometry, if the table is a GIS layer."""
    crs: str | None = None
    """The CRS that the file itself declares."""
    damage: dict[int, Message] = field(default_factory=dict)
    """By row number, why the row's cells can't be trusted."""
    comma_separated: bool = False
    has_header: bool = True
    """If not, the columns are called ``column 1`` and so on."""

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


def row_label(source: str, row: int, name: str = "") -> Message:
    """Name a row as in ``fleet.csv row 7``, or ``sites.csv row 7 (School)``."""
    if name:
        return Message("named_row", "{file} row {row} ({name})", file=source, row=row, name=name)
    return Message("numbered_row", "{file} row {row}", file=source, row=row)


def every_row(rows: list[int]) -> Message:
    """Write ``row 3`` or ``rows 3, 4 and 9``, and leave none out however many there are."""
    return Message(
        "every_row", "{count:plural row|rows} {rows:list 100000}", count=len(rows), rows=rows
    )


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
