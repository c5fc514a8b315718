"""Writing a table back with its positions and matches, for someone to review."""

import math
from collections import Counter
from pathlib import Path

import xlsxwriter

from relief_routing.columns import NUMBERS, TIMES, columns_of
from relief_routing.errors import InputError
from relief_routing.ingest.geocoding.matching import Match
from relief_routing.ingest.inputs.places import MATCH_COLUMN, PlacesReading, inspect_places
from relief_routing.ingest.tables.headers import Fit, header_fits
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.positions import NO_POSITION
from relief_routing.ingest.tables.table import StoredNumber, unique_names
from relief_routing.messages import Message
from relief_routing.options.declared import PlaceOptions
from relief_routing.options.value_types import NO_PREFIX
from relief_routing.support.files import replacing
from relief_routing.support.spreadsheets import write_csv

Columns = dict[str, list[str]]

STATUSES = ("given", "found", "doubtful", "not found", "unusable")
_STATUS, _CONFIDENCE, _CANDIDATES = "geocode_status", "geocode_confidence", "geocode_candidates"
_LONGEST_EXCEL_CELL = 32_767


def review_path(source: str, out: Path | None) -> Path:
    """The file to write: `out`, or by default one named after the `source`.

    The input is never replaced. An earlier review is replaced only if `out` names it.
    """
    if out is None:
        out = Path(f"{'osm' if source.startswith('osm:') else Path(source).stem}_geocoded.csv")
        if out.exists():
            raise InputError(
                Message(
                    "review_exists",
                    "{path} exists, and may hold your edits. Name a file with {@out}.",
                    path=out,
                )
            )
    if out.suffix.lower() not in (".csv", ".xlsx") or out.is_dir():
        raise InputError(
            Message(
                "bad_review_path",
                "{@out} {path} must be a file whose name ends in .csv or .xlsx.",
                path=out,
            )
        )
    if out.exists() and Path(source).exists() and out.samefile(source):
        raise InputError(
            Message(
                "review_is_input",
                "{@out} {path} is the input. Give another name, so that it is kept.",
                path=out,
            )
        )
    return out


def read_for_review(source: str, options: PlaceOptions, extract: Path | None) -> PlacesReading:
    """Read a table for its positions alone: its demands and times are written back as typed."""
    needs = (column for column in columns_of("sites") if column.cells in (*NUMBERS, *TIMES))
    unread = options.replace(**{each.option: {NO_PREFIX: "none"} for each in needs if each.option})
    reading = inspect_places(source, "sites", unread, extract=extract)
    for row, damage in reading.table.damage.items():
        reading.table.findings.fault(damage, row)
    reading.table.findings.refuse_faults()
    if (
        extract is None
        and not options.geocoder
        and NO_POSITION in set(reading.places.table["reason"])
    ):
        raise InputError(
            Message(
                "nowhere_to_look",
                "Say where to look: {@roads} with an extract, or {@geocoder}, or both.",
            )
        )
    return reading


def write_review(reading: PlacesReading, out: Path) -> Counter[str]:
    """Write the table so that it can be read as input. Count its rows by their status."""
    columns = _with_positions(reading) | _match_columns(reading)
    hashtags = [reading.table.hashtags.get(name, "") for name in columns]
    head = [list(columns), hashtags] if any(hashtags) else [list(columns)]
    rows = [*head, *map(list, zip(*columns.values(), strict=True))]
    try:
        with replacing(out) as scratch:
            (_write_workbook if out.suffix.lower() == ".xlsx" else write_csv)(scratch, rows)
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(
            Message(
                "review_not_written",
                "{path} can't be written ({detail}). If it is open in a spreadsheet, close it.",
                path=out,
                detail=error,
            )
        ) from None
    return Counter(columns[_STATUS])


def _with_positions(reading: PlacesReading) -> Columns:
    """The input's columns, with degrees in those named for latitude and longitude, or new ones."""
    table, places = reading.table, reading.places.table
    columns = dict(table.columns)
    for axis in ("lat", "lon"):
        name = reading.roles.get(axis)
        if name is None or header_fits(name, table.hashtags.get(name, "")).get(axis, 0) < Fit.PART:
            name = unique_names([*columns, axis])[-1]
        typed = columns.get(name, table.cells(None))
        columns[name] = [
            cell if math.isnan(degrees) else _number(degrees, 7)
            for cell, degrees in zip(typed, places[axis], strict=True)
        ]
    return columns


def _match_columns(reading: PlacesReading) -> Columns:
    """The columns that say how each row was placed. A match from an earlier review is kept."""
    names = (_STATUS, MATCH_COLUMN, _CONFIDENCE, _CANDIDATES)
    earlier = zip(
        *(reading.table.columns.get(name, reading.table.cells(None)) for name in names), strict=True
    )
    rows = []
    for index, (lon, kept) in enumerate(zip(reading.places.table["lon"], earlier, strict=True)):
        if match := reading.matches.get(index):
            rows.append(_match_cells(match))
        elif math.isnan(lon):
            rows.append(("unusable", "", "", ""))
        else:
            rows.append(kept if kept[0] == "found" else ("given", "", "", ""))
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def _match_cells(match: Match) -> tuple[str, ...]:
    confidence = _number(match.confidence, 2)
    if match.position:
        return "found", match.found_name, confidence, ""
    if match.candidates:
        return "doubtful", "", confidence, str(match.listing())  # It names no option.
    return "not found", "", confidence, ""


def _number(value: float, decimals: int) -> str:
    return StoredNumber(f"{value:.{decimals}f}")


def _write_workbook(path: Path, rows: list[list[str]]) -> None:
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, StoredNumber) and len(cell) < 16 and readings(cell):
                    sheet.write_number(row, column, float(cell))
                elif cell:
                    sheet.write_string(row, column, cell[:_LONGEST_EXCEL_CELL])
        sheet.freeze_panes(1, 0)
        sheet.autofit()
