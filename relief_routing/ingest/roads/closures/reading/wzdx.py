"""Work Zone Data Exchange (WZDx) feeds, versions 2 to 4, as plain closure tables."""

import json
from typing import Any

from relief_routing.ingest.tables.table import Table, cell_text
from relief_routing.messages import Message

_WEIGHTS = ("reduced-weight", "gross-weight-limit", "axle-load-limit")
_UNITS = {"tons": "st"}  # The feeds are American.
_OVER = ("completed", "cancelled")
_NOT_FOR_DRIVING = ("shoulder", "sidewalk", "bike-lane", "parking", "median")


def is_feed(table: Table) -> bool:
    has_events = bool(table.columns.keys() & {"event_type", "road_event_id"})
    return "core_details" in table.columns or (has_events and "vehicle_impact" in table.columns)


def flatten(table: Table) -> None:
    """Give each event a name, a status and restrictions that read like those of any table."""
    events = []
    for cells in zip(*table.columns.values(), strict=True):
        event = {name: _nested(cell) for name, cell in zip(table.columns, cells, strict=True)}
        core = event.get("core_details")
        events.append(event | core if isinstance(core, dict) else event)
    table.columns |= {
        "name": [_name(event) for event in events],
        "vehicle_impact": [_status(event) for event in events],
        "restrictions": [
            words if isinstance(words := event.get("restrictions"), str) else "" for event in events
        ],
    }
    if any(event.get("start_date") or event.get("end_date") for event in events):
        table.findings.warn(
            Message(
                "closure_dates_not_read",
                "the dates of its events are not read, so a closure that has ended or is yet to "
                "begin closes its road too. Use a feed of today.",
                settled_by="closures",
            )
        )


def _nested(cell: str) -> Any:
    try:
        return json.loads(cell) if cell.startswith(("{", "[")) else cell
    except (ValueError, RecursionError):
        return cell


def _name(event: dict[str, Any]) -> str:
    roads = ", ".join(map(cell_text, _items(event.get("road_names") or event.get("road_name"))))
    own = cell_text(event.get("name") or event.get("description"))[:80]
    return ": ".join(filter(None, [roads, own]))


def _status(event: dict[str, Any]) -> str:
    if event.get("event_type") == "detour":
        return "detour"
    if event.get("event_status") in _OVER or "device_type" in event:
        return "open"
    usual = "open" if event.get("event_type") == "restriction" else "unknown"
    impact = cell_text(event.get("vehicle_impact")) or usual
    limits = [_limit(restriction) for restriction in _restrictions(event)]
    # A limit without a figure might be lower than any other, so it must stand alone.
    return ", ".join(
        [impact, *(["restricted"] if "restricted" in limits else filter(None, limits))]
    )


def _restrictions(event: dict[str, Any]) -> list[Any]:
    """Those of the road, and those of its lane if only one is open."""
    lanes = [
        lane
        for lane in _items(event.get("lanes"))
        if isinstance(lane, dict)
        and lane.get("status") != "closed"
        and not str(lane.get("type")).endswith(_NOT_FOR_DRIVING)
    ]
    of_lane = _items(lanes[0].get("restrictions")) if len(lanes) == 1 else []
    return [*_items(event.get("restrictions")), *of_lane]


def _limit(restriction: Any) -> str:
    """A restriction in the words of a status, or nothing if it stops no relief truck."""
    given = restriction if isinstance(restriction, dict) else {"type": restriction}
    fields = {key.removeprefix("restriction_").removesuffix("s"): v for key, v in given.items()}
    kind, value, unit = (cell_text(fields.get(key)) for key in ("type", "value", "unit"))
    if kind in (*_WEIGHTS, "reduced-height"):
        return f"{value} {_UNITS.get(unit, unit)}" if value and unit else "restricted"
    return "no trucks" if kind == "no-trucks" else ""


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] * bool(value)
