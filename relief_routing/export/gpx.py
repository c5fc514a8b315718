"""A GPX 1.1 file for each vehicle: its stops as waypoints, and each trip as a route and a track."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.export.itinerary import Itinerary
from relief_routing.export.templating import render
from relief_routing.plan_data import PlanData


def write_gpx(plan: PlanData, vehicles: list[Itinerary], folder: Path) -> None:
    """Write the folder gpx/, with a file for each vehicle that is not idle."""
    (folder / "gpx").mkdir()
    for vehicle in vehicles:
        text = render("templates/vehicle.gpx", plan=plan, vehicle=vehicle, attributes=_attributes)
        (folder / "gpx" / f"{vehicle.file_stem}.gpx").write_bytes(text.encode())


def _attributes(lonlat: ArrayLike) -> list[str]:
    """Each position as XML attributes. GPX doesn't allow a longitude of +180, so that is -180."""
    return [
        f'lat="{lat:.6f}" lon="{-180 if lon == 180 else lon:.6f}"'
        for lon, lat in np.round(np.asarray(lonlat), 6).tolist()
    ]
