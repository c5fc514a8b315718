"""Load a saved plan."""

import gzip
import hashlib
import json
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from relief_routing.errors import InputError
from relief_routing.export.folder import undo_interrupted_save
from relief_routing.export.formats import FORMAT_VERSION, SUMMARY_FILE, TABLES_FILE
from relief_routing.export.record import TABLES
from relief_routing.plan import Plan


def read_plan(folder: str | PathLike[str]) -> Plan:
    """Load the plan that :meth:`Plan.save` or the command line wrote into `folder`.

    The plan is whole, whatever formats were chosen, so it can be drawn or saved in others.
    """
    folder = Path(folder)
    undo_interrupted_save(folder)
    try:
        summary = _read_summary(folder)
        return Plan(
            makespan=float(summary["makespan_s"]),
            lower_bound=float(summary["lower_bound_s"]),
            start=datetime.fromisoformat(summary["start"]) if summary["start"] else None,
            settings=dict(summary["settings"]),
            warnings=tuple(summary["warnings"]),
            **_read_tables(folder, summary["tables_sha256"]),
        )
    except InputError:
        raise
    except OSError as error:
        raise InputError(
            f"Can't read a plan from {folder}: {error}. "
            f"Give the folder that holds {SUMMARY_FILE} and {TABLES_FILE}."
        ) from error
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"{folder / SUMMARY_FILE} is damaged, or is not a saved plan "
            f"({type(error).__name__}: {error}). Copy the folder again, or plan again."
        ) from error


def _read_summary(folder: Path) -> Any:
    summary = json.loads((folder / SUMMARY_FILE).read_bytes(), parse_constant=_refuse)
    if summary["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{folder / SUMMARY_FILE} has format version {summary['format_version']!r}, and this "
            f"release reads version {FORMAT_VERSION}. Upgrade relief-routing."
        )
    return summary


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not a number")


def _read_tables(folder: Path, digest: str) -> dict[str, Any]:
    packed = (folder / TABLES_FILE).read_bytes()
    if hashlib.sha256(packed).hexdigest() != digest:
        raise InputError(
            f"{folder / TABLES_FILE} is damaged, or belongs to another plan than the "
            f"{SUMMARY_FILE} beside it. Copy the folder again, or plan again."
        )
    stored = json.loads(gzip.decompress(packed))
    return {name: _table(stored[name]) for name in TABLES}


def _table(stored: dict[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            column["name"]: pd.Series(column["values"], dtype=column["type"])
            for column in stored["columns"]
        }
    )
    if "geometry" not in stored:
        return table
    shapes = gpd.GeoSeries(shapely.from_wkb(stored["geometry"]["wkb"]), crs="EPSG:4326")
    table.insert(stored["geometry"]["position"], "geometry", shapes)
    return gpd.GeoDataFrame(table)
