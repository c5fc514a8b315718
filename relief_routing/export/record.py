"""The two files that are always written: plan.json, and the tables that `read_plan` loads."""

import gzip
import hashlib
import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from relief_routing import __version__
from relief_routing.export.cells import attributes, cells, rows
from relief_routing.export.formats import FORMAT_VERSION, SUMMARY_FILE, TABLES_FILE
from relief_routing.plan import Plan

TABLES = ("routes", "stops", "depots", "vehicles", "roads", "closures")


def write_record(plan: Plan, folder: Path) -> None:
    tables = {name: _stored(getattr(plan, name)) for name in TABLES}
    text = json.dumps({"format_version": FORMAT_VERSION, **tables}, allow_nan=False)
    packed = gzip.compress(text.encode(), compresslevel=1, mtime=0)
    (folder / TABLES_FILE).write_bytes(packed)
    summary = {**_summary(plan), "tables_sha256": hashlib.sha256(packed).hexdigest()}
    text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False)
    # A file name among the settings may hold bytes that are no text. They become JSON escapes.
    (folder / SUMMARY_FILE).write_bytes(f"{text}\n".encode(errors="backslashreplace"))


def _summary(plan: Plan) -> dict[str, Any]:
    late = plan.stops.loc[plan.stops["late_s"].fillna(0) > 0]
    return {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "makespan_s": float(plan.makespan),
        "lower_bound_s": float(plan.lower_bound),
        "start": plan.start.isoformat() if plan.start else None,
        "sites_total": plan.sites_total,
        "sites_served": plan.sites_served,
        "unserved": rows(plan.unserved[["row", "site_id", "name", "reason"]]),
        "late": rows(late[["row", "site_id", "name", "vehicle", "deadline_s", "late_s"]]),
        "warnings": list(plan.warnings),
        "vehicles": rows(plan.vehicles),
        "settings": plan.settings,
    }


def _stored(table: pd.DataFrame) -> dict[str, Any]:
    columns = [
        {"name": name, "type": str(column.dtype), "values": cells(column)}
        for name, column in attributes(table).items()
    ]
    if not isinstance(table, gpd.GeoDataFrame):
        return {"columns": columns}
    geometry = {
        "position": table.columns.get_loc(table.geometry.name),
        "wkb": [wkb and wkb.hex() for wkb in shapely.to_wkb(table.geometry.to_numpy())],
    }
    return {"columns": columns, "geometry": geometry}
