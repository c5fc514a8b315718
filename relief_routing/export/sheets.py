"""A printable sheet for each driver, and all of them in one file to print at once."""

from pathlib import Path

from relief_routing.export.itinerary import Itinerary
from relief_routing.export.sketch import Sketch, Sketcher
from relief_routing.export.templating import render
from relief_routing.plan_data import PlanData


def write_sheets(plan: PlanData, vehicles: list[Itinerary], folder: Path) -> None:
    """Write sheets.html, and the folder sheets/ with a file for each vehicle that is not idle."""
    sketcher = Sketcher(plan)
    sheets = [(vehicle, sketcher.sketch(vehicle)) for vehicle in vehicles]
    _write(folder / "sheets.html", plan, sheets)
    (folder / "sheets").mkdir()
    for vehicle, sketch in sheets:
        _write(folder / "sheets" / f"{vehicle.file_stem}.html", plan, [(vehicle, sketch)])


def _write(path: Path, plan: PlanData, sheets: list[tuple[Itinerary, Sketch]]) -> None:
    path.write_bytes(render("templates/sheets.html", plan=plan, sheets=sheets).encode())
