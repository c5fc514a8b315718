"""Open the file or the frame that a user gave, and choose the sheet or layer that is meant."""

from os import PathLike

import pandas as pd

from relief_routing.columns import Kind
from relief_routing.errors import InputError
from relief_routing.ingest.tables.formats.files import read_file
from relief_routing.ingest.tables.formats.frames import table_from_frame
from relief_routing.ingest.tables.headers import table_kind
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import suitability
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message
from relief_routing.support.files import user_path
from relief_routing.support.text import fold

Source = str | PathLike[str] | pd.DataFrame


def open_table(source: Source, options: TableOptions) -> Table:
    """Read a file or a frame, and choose its sheet or layer."""
    if isinstance(source, pd.DataFrame):
        return table_from_frame(source, f"the {options.kind} table")
    if not isinstance(source, str | PathLike):
        raise InputError(
            Message(
                "not_a_table_source",
                "The {kind} must be a file's path, a DataFrame or a GeoDataFrame, not a {type}.",
                kind=options.kind,
                type=type(source).__name__,
            )
        )
    path = user_path(source)
    tables = read_file(path, options)
    if not tables:
        raise InputError(empty_table(path.name, options.kind))
    table = _named_sheet(tables, options) if options.sheet else _likeliest_sheet(tables, options)
    if sum(bool(other.rows) for other in tables) > 1:
        table.findings.source += f" [{table.part}]"
        others = [other.part for other in tables if other.rows and other is not table]
        table.findings.notes.append(
            Message("sheets_not_read", "without {others:quotes}", others=others)
        )
    return table


def empty_table(source: str, kind: Kind) -> Message:
    """Say that a file has not even a header."""
    return Message("table_empty", "{file} has no {kind}: it is empty.", file=source, kind=kind)


def _named_sheet(tables: list[Table], options: TableOptions) -> Table:
    """The sheet or layer that the `sheet` option gives, by its name or by its number from 1."""
    wanted = options.sheet or ""
    for spelling in (str, fold):
        if same := [table for table in tables if spelling(table.part) == spelling(wanted)]:
            return same[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(tables):
        return tables[int(wanted) - 1]
    if names := [table.part for table in tables if table.part]:
        advice = Message("sheet_names", "It has {names:quotes 40}.", names=names)
    else:
        advice = Message("single_table", "It is a single table: leave out {@sheet}.")
    raise InputError(
        Message(
            "sheet_not_found",
            "{file} has no sheet or layer {name:quoted}. {advice}",
            settled_by="sheet",
            file=tables[0].source,
            name=wanted,
            advice=advice,
        )
    )


def _likeliest_sheet(tables: list[Table], options: TableOptions) -> Table:
    """The sheet or layer whose name and headers suit best. A tie raises an error that asks."""
    filled = [table for table in tables if table.rows] or tables[:1]
    shown = [table for table in filled if not table.hidden] or filled
    if len(shown) == 1:
        return shown[0]
    named = (
        [table for table in shown if table_kind(table.part) == options.kind]
        or [table for table in shown if table_kind(table.part) is None]
        or shown
    )
    usable = [table for table in named if suitability(table, options)] or named
    best = max(suitability(table, options) for table in usable)
    likely = [table for table in usable if suitability(table, options) == best]
    if len(likely) > 1:
        raise InputError(
            Message(
                "ambiguous_sheet",
                "{file} has several sheets or layers that could be the {kind}: "
                "{names:quotes 40}. Choose one with {choose}.",
                file=tables[0].source,
                kind=options.kind,
                names=[table.part for table in likely],
                choose=options.option("sheet", "NAME"),
            )
        )
    chosen = likely[0]
    if others := [table.part for table in usable if table is not chosen]:
        chosen.findings.warn(
            Message(
                "sheet_guessed",
                "the {kind} were read from {name:quoted}, and not from {others:quotes}. "
                "Choose another with {choose}.",
                kind=options.kind,
                name=chosen.part,
                others=others,
                choose=options.option("sheet", "NAME"),
            )
        )
    return chosen
