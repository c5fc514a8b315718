"""Load a saved plan."""

import gzip
import json
from collections.abc import Iterator
from contextlib import contextmanager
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
from relief_routing.storage import file_digest, user_path


def read_plan(folder: str | PathLike[str]) -> Plan:
    """Load the plan that :meth:`Plan.save` or the command line wrote into `folder`.

    The plan is whole, whatever formats were chosen, so it can be drawn or saved in others.
    """
    folder = user_path(folder)
    summary = read_summary(folder)
    with _explaining(folder):
        stored = json.loads(gzip.decompress((folder / TABLES_FILE).read_bytes()))
        tables: dict[str, Any] = {name: _table(stored[name]) for name in TABLES}
        return Plan(
            makespan=float(summary["makespan_s"]),
            lower_bound=float(summary["lower_bound_s"]),
            start=datetime.fromisoformat(summary["start"]) if summary["start"] else None,
            settings=dict(summary["settings"]),
            warnings=tuple(summary["warnings"]),
            **tables,
        )


def read_summary(folder: Path) -> dict[str, Any]:
    """The content of plan.json, if it is of a known version and its tables are intact."""
    undo_interrupted_save(folder)
    with _explaining(folder):
        summary = json.loads((folder / SUMMARY_FILE).read_bytes(), parse_constant=_refuse)
        if summary["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"{folder / SUMMARY_FILE} has format version {summary['format_version']!r}, and "
                f"this release reads version {FORMAT_VERSION}. Upgrade relief-routing."
            )
        if file_digest(folder / TABLES_FILE) != summary["tables_sha256"]:
            raise InputError(
                f"{folder / TABLES_FILE} is damaged, or belongs to another plan than the "
                f"{SUMMARY_FILE} beside it. Copy the folder again, or plan again."
            )
        return dict(summary)


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    try:
        yield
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


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not a number")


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
