"""Write a plan's files."""

import logging
from collections.abc import Callable, Iterable
from pathlib import Path

from relief_routing.export.folder import check_writable, files_within, replacing_outputs
from relief_routing.export.formats import parse_formats
from relief_routing.export.geojson import write_geojson
from relief_routing.export.geopackage import write_geopackage
from relief_routing.export.gpx import write_gpx
from relief_routing.export.manifest import write_deliveries, write_workbook
from relief_routing.export.map.draw import write_map
from relief_routing.export.record import write_record
from relief_routing.export.sheets import write_sheets
from relief_routing.plan import Plan

_log = logging.getLogger(__name__)

_WRITERS: dict[str, Callable[[Plan, Path], None]] = {
    "json": write_record,
    "map": write_map,
    "geojson": write_geojson,
    "gpkg": write_geopackage,
    "sheets": write_sheets,
    "gpx": write_gpx,
    "xlsx": write_workbook,
    "csv": write_deliveries,
}


def save_plan(plan: Plan, folder: Path, formats: str | Iterable[str] | None) -> list[Path]:
    chosen = parse_formats(formats)
    check_writable(folder, chosen)
    _log.info("Writing the files")
    with replacing_outputs(folder) as staging:
        for name in chosen:
            _WRITERS[name](plan, staging)
        return [folder / name for name in files_within(staging)]
