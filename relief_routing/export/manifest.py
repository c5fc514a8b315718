"""The dispatcher's manifest, as an Excel workbook and as CSV.

A user's text is always written so that a spreadsheet won't take it for a formula.
"""

import io
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter
from pandas.api import types

from relief_routing.export import wording
from relief_routing.export.cells import attributes, distinct_names, rows
from relief_routing.export.itinerary import (
    Itinerary,
    Place,
    listed_vehicles,
    site_places,
    trip_depots,
)
from relief_routing.export.served import served_curve
from relief_routing.plain_text import harmless
from relief_routing.plan_data import STOP_COLUMNS, PlanData
from relief_routing.support.spreadsheets import write_csv

_SECONDS_COLUMNS = ("arrival_s", "finish_s", "late_s")
_DELIVERY_COLUMNS = (
    *("vehicle", "trip", "sequence", "site_id", "name", "status", "delivered", "demand"),
    *("arrival", "finish", "deadline", "depot", "latitude", "longitude", "reason"),
    *_SECONDS_COLUMNS,
    "row",
)
_LOAD_COLUMNS = ("vehicle", "trip", "depot", "load", "stops", "start", "finish", "distance_m")
_VEHICLE_COLUMNS = (
    *("vehicle", "depot", "capacity", "trips", "stops", "delivered"),
    *("start", "finish", "distance_m"),
)
_WIDEST_COLUMN = 50  # characters


class _Sheet(NamedTuple):
    header: list[str]
    lines: list[list[Any]]


def write_deliveries(plan: PlanData, vehicles: list[Itinerary], folder: Path) -> None:
    """Write manifest.csv, which holds the same as the workbook's first sheet."""
    header, lines = _deliveries(plan, vehicles)
    write_csv(folder / "manifest.csv", [header, *lines])


def write_workbook(plan: PlanData, vehicles: list[Itinerary], folder: Path) -> None:
    """Write manifest.xlsx."""
    sheets = {
        "Deliveries": _deliveries(plan, vehicles),
        "Loads": _totals(plan, plan.routes, _LOAD_COLUMNS),
        "Vehicles": _vehicles(plan),
        "Summary": _summary(plan),
    }
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for name, sheet in sheets.items():
            _add_sheet(workbook, name, sheet)
    (folder / "manifest.xlsx").write_bytes(content.getvalue())


def _add_sheet(workbook: Any, name: str, sheet: _Sheet) -> None:
    worksheet = workbook.add_worksheet(name)
    heading = workbook.add_format({"bold": True, "bg_color": "#e8edf2", "bottom": 1})
    for index, title in enumerate(sheet.header):
        worksheet.write_string(0, index, harmless(title), heading)
        column = [line[index] for line in sheet.lines]
        for number, cell in enumerate(column, 1):
            if isinstance(cell, str):
                worksheet.write_string(number, index, harmless(cell))
            else:
                worksheet.write(number, index, cell)
        longest = max(len(str(cell or "")) for cell in [f"{title}__", *column])
        worksheet.set_column(index, index, min(longest + 2, _WIDEST_COLUMN))
    worksheet.freeze_panes(1, 0)
    worksheet.autofilter(0, 0, len(sheet.lines), len(sheet.header) - 1)
    worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    worksheet.repeat_rows(0)


def _deliveries(plan: PlanData, vehicles: list[Itinerary]) -> _Sheet:
    """A line for each visit in driving order, then one for each unserved site.

    A site's own numbers stand on its first line only, so that each column adds up.
    """
    stops: list[tuple[Place, str | None]] = [
        (visit, trip.depot.label)
        for vehicle in vehicles
        for trip in vehicle.trips
        for visit in trip.visits
    ]
    stops += [(site, None) for site in site_places(plan) if site.row["status"] == "unserved"]
    table = attributes(plan.stops)
    own = [name for name in table.columns if name not in STOP_COLUMNS]
    numbers = [name for name in own if types.is_any_real_numeric_dtype(table[name])]
    has_parts = any(site.visits > 1 for site, _ in stops)
    lines, listed = [], set()
    for site, depot in stops:
        longitude, latitude = [round(part, 6) for part in site.lonlat or ()] or (None, None)
        row = site.row
        if row["row"] in listed:
            row = {**row, "demand": 0, **dict.fromkeys(numbers)}
        listed.add(row["row"])
        cells = {
            **row,
            **_readable_times(plan, site.row, ["arrival", "finish", "deadline"]),
            **{name: site.row[name] and round(site.row[name], 1) for name in _SECONDS_COLUMNS},
            "depot": depot,
            "latitude": latitude,
            "longitude": longitude,
        }
        lines.append([cells[name] for name in _DELIVERY_COLUMNS] + [row[name] for name in own])
        lines[-1] += [_part(site)] * has_parts
    return _Sheet(distinct_names([*_DELIVERY_COLUMNS, *own, *["shared_site"] * has_parts]), lines)


def _part(site: Place) -> str | None:
    if site.visits == 1:
        return None
    return f"visit {site.visit} of {site.visits}, for {wording.amount(site.row['demand'])} in all"


def _vehicles(plan: PlanData) -> _Sheet:
    sheet = _totals(plan, listed_vehicles(plan), _VEHICLE_COLUMNS)
    if more := len(plan.vehicles) - len(sheet.lines):
        sheet.lines.append([f"and {more} more, all idle", *[None] * (len(sheet.header) - 1)])
    return sheet


def _totals(plan: PlanData, table: pd.DataFrame, columns: tuple[str, ...]) -> _Sheet:
    """A line for each row of the plan's routes or vehicles."""
    depots = {depot_id: depot.label for depot_id, depot in trip_depots(plan).items()}
    lines = []
    for row in rows(table):
        cells = {
            **row,
            **_readable_times(plan, row, ["start", "finish"]),
            "depot": depots.get(row["depot_id"]),
            "distance_m": round(row["distance_m"] or 0),
        }
        lines.append([cells[name] for name in columns])
    return _Sheet(list(columns), lines)


def _readable_times(plan: PlanData, row: dict[str, Any], names: list[str]) -> dict[str, str | None]:
    """The row's times of these names as text. They are read from the columns that end in `_s`."""
    seconds = {name: row[f"{name}_s"] for name in names}
    return {
        name: None if value is None else wording.moment(value, plan.start)
        for name, value in seconds.items()
    }


def _summary(plan: PlanData) -> _Sheet:
    result = wording.result(plan)
    lines: list[list[Any]] = [
        [result.event, result.finish],
        ["Certificate", result.certificate],
        ["Start", f"{plan.start:%Y-%m-%d %H:%M}" if plan.start else "Times count from the start"],
        ["Sites served", f"{plan.sites_served} of {plan.sites_total}"],
        ["Progress", wording.served(served_curve(plan), plan.start)],
        *(["Warning", warning] for warning in plan.warnings),
        ["Credit", wording.ROAD_CREDIT],
    ]
    return _Sheet(["item", "value"], lines)
