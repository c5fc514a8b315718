"""From what the user gave to the one table that is meant."""

from os import PathLike

import pandas as pd

from relief_routing.errors import InputError
from relief_routing.ingest.tables.formats.files import read_file
from relief_routing.ingest.tables.formats.frames import table_from_frame
from relief_routing.ingest.tables.headers import table_kind
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import promise
from relief_routing.ingest.tables.table import Table
from relief_routing.phrases import listed, quoted
from relief_routing.support.files import user_path
from relief_routing.support.text import fold

Source = str | PathLike[str] | pd.DataFrame


def open_table(source: Source, options: TableOptions) -> Table:
    """Read a file or a frame, and choose its sheet or layer."""
    if isinstance(source, pd.DataFrame):
        return table_from_frame(source, f"the {options.kind} table")
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"The {options.kind} must be a file's path, a DataFrame or a GeoDataFrame, "
            f"not a {type(source).__name__}."
        )
    path = user_path(source)
    tables = read_file(path, options)
    if not tables:
        raise InputError(f"{path.name} has no {options.kind}: it is empty.")
    table = _named(tables, options) if options.sheet else _meant(tables, options)
    if sum(bool(other.rows) for other in tables) > 1:
        table.findings.source += f" [{table.part}]"
    return table


def _named(tables: list[Table], options: TableOptions) -> Table:
    wanted = options.sheet or ""
    for spelling in (str, fold):
        if same := [table for table in tables if spelling(table.part) == spelling(wanted)]:
            return same[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(tables):
        return tables[int(wanted) - 1]
    names = listed((quoted(table.part) for table in tables if table.part), most=40)
    raise InputError(
        f"{tables[0].source} has no sheet or layer {quoted(wanted)}. "
        + (f"It has {names}." if names else "It is a single table: leave out --sheet.")
    )


def _meant(tables: list[Table], options: TableOptions) -> Table:
    """The only table that could be meant. If there are several, ask."""
    filled = [table for table in tables if table.rows] or tables[:1]
    shown = [table for table in filled if not table.hidden] or filled
    if len(shown) == 1:
        return shown[0]
    named = (
        [table for table in shown if table_kind(table.part) == options.kind]
        or [table for table in shown if table_kind(table.part) is None]
        or shown
    )
    likely = usable = [table for table in named if promise(table, options)] or named
    if options.kind == "sites":
        best = max(promise(table, options) for table in usable)
        likely = [table for table in usable if promise(table, options) == best]
    if len(likely) > 1:
        raise InputError(
            f"{tables[0].source} has several sheets or layers that could be the {options.kind}: "
            f"{listed((quoted(table.part) for table in likely), most=40)}. "
            f"Choose one with {options.option('sheet', 'NAME')}."
        )
    chosen = likely[0]
    if others := [table.part for table in usable if table is not chosen]:
        chosen.findings.warn(
            f"the {options.kind} were read from {quoted(chosen.part)}, and not from "
            f"{listed(map(quoted, others))}. Choose another with {options.option('sheet', 'NAME')}."
        )
    return chosen
