"""Write and read the two files that hold a whole plan: plan.json and tables.json.gz."""

import gzip
import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import geopandas as gpd
import pandas as pd
import shapely

from relief_routing import __version__
from relief_routing.errors import InputError
from relief_routing.export.cells import attributes, cells, rows
from relief_routing.export.folder import undo_interrupted_save
from relief_routing.export.formats import FORMAT_VERSION, SUMMARY_FILE, TABLES_FILE
from relief_routing.export.itinerary import idle_names, listed_vehicles
from relief_routing.export.served import served_curve
from relief_routing.messages import Message, from_json, to_json, uncoded
from relief_routing.plain_text import escaped_in_json
from relief_routing.plan_data import PlanData
from relief_routing.support.clock import zone_name
from relief_routing.support.files import file_digest

TABLES = ("routes", "stops", "depots", "vehicles", "roads", "closures", "hazards")


def write_record(plan: PlanData, folder: Path) -> None:
    tables = {name: _stored(getattr(plan, name)) for name in TABLES}
    stored = {"format_version": FORMAT_VERSION, **tables, "site_people": plan.site_people}
    text = json.dumps(stored, allow_nan=False)
    packed = gzip.compress(text.encode(), compresslevel=1, mtime=0)
    (folder / TABLES_FILE).write_bytes(packed)
    summary = {**_summary(plan), "tables_sha256": hashlib.sha256(packed).hexdigest()}
    text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False)
    (folder / SUMMARY_FILE).write_bytes(f"{escaped_in_json(text)}\n".encode())


def _summary(plan: PlanData) -> dict[str, Any]:
    late = plan.stops.loc[plan.stops["late_s"].fillna(0) > 0]
    served = served_curve(plan)
    return {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "makespan_s": float(plan.makespan),
        "lower_bound_s": float(plan.lower_bound),
        "start": plan.start.isoformat() if plan.start else None,
        "time_zone": zone_name(plan.start) if plan.start else None,
        "sites_total": plan.sites_total,
        "sites_served": plan.sites_served,
        "served_measure": served.measure,
        "served_share": served.final_share,
        "half_served_s": served.half_s,
        "nine_tenths_served_s": served.nine_tenths_s,
        "unserved": rows(plan.unserved[["row", "site_id", "name", "reason"]]),
        "late": rows(late[["row", "site_id", "name", "vehicle", "deadline_s", "late_s"]]),
        "warnings": list(plan.warnings),
        "vehicles": rows(listed_vehicles(plan)),
        "vehicles_idle": len(idle_names(plan)),
        "settings": plan.settings,
        "messages": {
            "warnings": to_json(list(plan.warning_messages)),
            "sites": {str(row): to_json(why) for row, why in plan.site_reasons.items()},
            "depots": {str(row): to_json(why) for row, why in plan.depot_reasons.items()},
        },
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


def read_record(folder: Path) -> dict[str, Any]:
    """The fields of the plan that is saved in a folder, in any released format version."""
    summary = read_summary(folder)
    with _explaining(folder):
        stored = json.loads(gzip.decompress((folder / TABLES_FILE).read_bytes()))
        names = TABLES if summary["format_version"] > 2 else TABLES[:-1]  # Hazards came with 3.
        tables = {name: _table(stored[name]) for name in names}
        has_codes = summary["format_version"] > 1
        return {
            "makespan": float(summary["makespan_s"]),
            "lower_bound": float(summary["lower_bound_s"]),
            "start": _start(summary),
            "settings": dict(summary["settings"]),
            "warnings": tuple(summary["warnings"]),
            "site_people": {int(row): float(n) for row, n in stored.get("site_people", {}).items()},
            **tables,
            **(_messages(summary["messages"]) if has_codes else _uncoded(summary, tables)),
        }


def read_summary(folder: Path) -> dict[str, Any]:
    """The content of plan.json, if it is of a known version and its tables are intact."""
    undo_interrupted_save(folder)
    with _explaining(folder):
        summary = json.loads((folder / SUMMARY_FILE).read_bytes(), parse_constant=_refuse)
        if summary["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                Message(
                    "plan_version_unknown",
                    "{file} has format version {version}, and this release reads versions up to "
                    "{newest}. Upgrade relief-routing.",
                    file=folder / SUMMARY_FILE,
                    version=repr(summary["format_version"]),
                    newest=FORMAT_VERSION,
                )
            )
        if file_digest(folder / TABLES_FILE) != summary["tables_sha256"]:
            raise InputError(
                Message(
                    "plan_tables_damaged",
                    "{file} is damaged, or belongs to another plan than the {summary} beside it. "
                    "Copy the folder again, or plan again.",
                    file=folder / TABLES_FILE,
                    summary=SUMMARY_FILE,
                )
            )
        return dict(summary)


def _start(summary: dict[str, Any]) -> datetime | None:
    if not summary["start"]:
        return None
    start, zone = datetime.fromisoformat(summary["start"]), summary.get("time_zone")
    return start.astimezone(ZoneInfo(zone)) if zone else start


def _messages(stored: dict[str, Any]) -> dict[str, Any]:
    sites, depots = (
        {int(row): from_json(reason) for row, reason in dict(stored[table]).items()}
        for table in ("sites", "depots")
    )
    warnings = tuple(map(from_json, stored["warnings"]))
    if not all(
        isinstance(each, Message) for each in [*warnings, *sites.values(), *depots.values()]
    ):
        raise ValueError("a message has no code")
    return {"warning_messages": warnings, "site_reasons": sites, "depot_reasons": depots}


def _uncoded(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """Format version 1 has only the text of each message."""
    sites, depots = (
        {row["row"]: uncoded(row["reason"]) for row in rows(tables[name]) if row["reason"]}
        for name in ("stops", "depots")
    )
    warnings = tuple(map(uncoded, summary["warnings"]))
    return {"warning_messages": warnings, "site_reasons": sites, "depot_reasons": depots}


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(
            Message(
                "plan_unreadable",
                "Can't read a plan from {folder}: {cause}. "
                "Give the folder that holds {files:list}.",
                folder=folder,
                cause=error,
                files=[SUMMARY_FILE, TABLES_FILE],
            )
        ) from error
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            Message(
                "plan_damaged",
                "{file} is damaged, or is not a saved plan ({cause}). "
                "Copy the folder again, or plan again.",
                file=folder / SUMMARY_FILE,
                cause=f"{type(error).__name__}: {error}",
            )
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
