"""A GPX 1.1 file for each vehicle: its stops as waypoints, and a route and a track a trip."""

from pathlib import Path

from relief_routing.export.itinerary import itineraries
from relief_routing.export.templating import render
from relief_routing.plan import Plan


def write_gpx(plan: Plan, folder: Path) -> None:
    (folder / "gpx").mkdir()
    for vehicle in itineraries(plan):
        if vehicle.trips:
            text = render("templates/vehicle.gpx", plan=plan, vehicle=vehicle)
            (folder / "gpx" / f"{vehicle.file_stem}.gpx").write_bytes(text.encode())
