"""Write a plan's files."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from relief_routing.export.folder import check_writable, files_within, replacing_outputs
from relief_routing.export.formats import fixed_names, parse_formats
from relief_routing.export.geojson import write_geojson
from relief_routing.export.geopackage import write_geopackage
from relief_routing.export.gpx import write_gpx
from relief_routing.export.itinerary import Itinerary, itineraries
from relief_routing.export.manifest import write_deliveries, write_workbook
from relief_routing.export.map.draw import write_map
from relief_routing.export.record import write_record
from relief_routing.export.sheets import write_sheets
from relief_routing.messages import Message
from relief_routing.plan_data import PlanData
from relief_routing.progress import notify

_WRITERS: dict[str, Callable[[PlanData, list[Itinerary], Path], None]] = {
    "json": lambda plan, _, folder: write_record(plan, folder),
    "map": write_map,
    "geojson": lambda plan, _, folder: write_geojson(plan, folder),
    "gpkg": write_geopackage,
    "sheets": write_sheets,
    "gpx": write_gpx,
    "xlsx": write_workbook,
    "csv": write_deliveries,
}


def save_plan(plan: PlanData, folder: Path, formats: str | Iterable[str] | None) -> list[Path]:
    """Write the plan in these formats, in place of the folder's last plan. Return the paths."""
    chosen = parse_formats(formats)
    check_writable(folder, fixed_names(chosen))
    # Not `report`: a plan whose search was stopped is still to be saved.
    notify(Message("writing_files", "Writing the files"))
    with replacing_outputs(folder) as staging:
        _write_formats(plan, staging, chosen)
        return [folder / name for name in files_within(staging)]


def plan_files(plan: PlanData, formats: Iterable[str]) -> dict[str, bytes]:
    """The content of each file by its name, for `save_files` on another machine."""
    with tempfile.TemporaryDirectory(prefix="relief-routing-") as scratch:
        _write_formats(plan, Path(scratch), formats)
        return {name: Path(scratch, name).read_bytes() for name in files_within(Path(scratch))}


def save_files(files: dict[str, bytes], folder: Path) -> None:
    """Write what `plan_files` gave, in place of the folder's last plan."""
    with replacing_outputs(folder) as staging:
        for name, content in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_bytes(content)


def _write_formats(plan: PlanData, folder: Path, formats: Iterable[str]) -> None:
    vehicles = itineraries(plan)
    for name in formats:
        _WRITERS[name](plan, vehicles, folder)
