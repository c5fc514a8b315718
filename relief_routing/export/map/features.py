"""What the page's script draws, as JSON values."""

from collections import defaultdict
from typing import Any

import geopandas as gpd
import shapely

from relief_routing.export.cells import Row, rows
from relief_routing.export.drawing.geometry import central_longitude, unwrapped
from relief_routing.export.itinerary import Itinerary, Place, depot_places, site_places
from relief_routing.export.map.background import background
from relief_routing.export.map.packing import pack_lines
from relief_routing.export.wording import amount, moment
from relief_routing.phrases import counted, format_distance, format_duration, listed
from relief_routing.plain_text import harmless, isolated
from relief_routing.plan_data import PlanData

_Facts = dict[str, str | None]  # the lines of a popup, by their labels; empty ones are left out

_CLOSURE_TOLERANCE_DEGREES = 2e-5
_FAR_FROM_ROAD_M = 50
_MOST_RELOADS_LISTED = 8


def map_features(plan: PlanData, vehicles: list[Itinerary]) -> dict[str, Any]:
    """The roads, closures, hazards, routes and places, as the script's `features`."""
    centre = central_longitude(plan)
    numbers = {vehicle.name: number for number, vehicle in enumerate(vehicles)}
    reloads = _reloads_by_depot(plan, vehicles)
    sites = [_site(plan, site, numbers) for site in site_places(plan)]
    depots = [_depot(depot, reloads[depot.row["depot_id"]]) for depot in depot_places(plan)]
    return {
        "centre": centre,
        "roads": background(plan, centre),
        "closures": _closures(plan.closures, centre),
        "hazards": _hazards(vehicles),
        "vehicles": [_vehicle(vehicle, centre) for vehicle in vehicles],
        "places": sites + depots,
    }


def _vehicle(vehicle: Itinerary, centre: float) -> dict[str, Any]:
    lines = gpd.GeoSeries([shapely.LineString(trip.line) for trip in vehicle.trips])
    return {
        "name": harmless(vehicle.name),
        "colour": vehicle.style.colour,
        "ink": vehicle.style.ink,
        "dashes": vehicle.style.dashes,
        "trips": pack_lines(unwrapped(lines, centre)),
        "reloadRows": [trip.depot.row["row"] for trip in vehicle.trips[1:]],
    }


def _site(plan: PlanData, site: Place, numbers: dict[str, int]) -> dict[str, Any]:
    """A visit or an unserved site. `numbers` has each vehicle's position in the script's list."""
    row = site.row
    if row["status"] == "unserved":
        needs = amount(row["demand"]) if plan.settings.get("demand_given") and row["demand"] else ""
        facts = {"Unserved": row["reason"], "Needs": needs, "Id": row["site_id"]}
        return _place(site, "unserved", row["site_id"], facts)
    kind = "late" if row["late_s"] else "served"
    return {
        **_place(site, kind, row["site_id"], _visit_facts(plan, site)),
        "vehicle": numbers[row["vehicle"]],
        "trip": row["trip"],
        "sequence": row["sequence"],
        "arrival": moment(row["arrival_s"], plan.start),
    }


def _visit_facts(plan: PlanData, site: Place) -> _Facts:
    row = site.row
    part = f" of {amount(row['demand'])}" if row["delivered"] < row["demand"] else ""
    far = (row["road_distance_m"] or 0) >= _FAR_FROM_ROAD_M
    return {
        "Arrives": moment(row["arrival_s"], plan.start),
        "Done": moment(row["finish_s"], plan.start),
        "Deadline": None if row["deadline_s"] is None else moment(row["deadline_s"], plan.start),
        "Late by": format_duration(row["late_s"]) if row["late_s"] else None,
        "Amount": amount(row["delivered"]) + part,
        "Visit": f"{site.visit} of {site.visits}" if site.visits > 1 else None,
        "Vehicle": row["vehicle"],
        "Stop": f"{row['sequence']}, on trip {row['trip']}",
        "From the road": format_distance(row["road_distance_m"]) if far else None,
        "Id": row["site_id"],
    }


def _depot(depot: Place, reloads: list[str]) -> dict[str, Any]:
    row = depot.row
    if row["status"] != "open":
        return _place(depot, "unusable", row["depot_id"], {"Unusable depot": row["reason"]})
    listed = reloads if len(reloads) <= _MOST_RELOADS_LISTED else []
    facts: _Facts = {
        "Start here": counted(row["vehicles"], "vehicle"),
        "Reloads": "\n".join(listed) or str(len(reloads)),
        "Loaded in all": amount(row["load"]),
    }
    return {**_place(depot, "depot", row["depot_id"], facts), "row": row["row"]}


def _reloads_by_depot(plan: PlanData, vehicles: list[Itinerary]) -> dict[str, list[str]]:
    """By depot id, a line of text for each reload there, in order of time."""
    trips = [trip.row for vehicle in vehicles for trip in vehicle.trips[1:]]
    reloads = defaultdict(list)
    for trip in sorted(trips, key=lambda row: row["start_s"]):
        reloads[trip["depot_id"]].append(
            f"{moment(trip['start_s'], plan.start)}: {isolated(trip['vehicle'])}"
        )
    return reloads


def _place(place: Place, kind: str, place_id: str | None, facts: _Facts) -> dict[str, Any]:
    return {
        "kind": kind,
        "name": harmless(place.label),
        "id": harmless(place_id or ""),
        "lonlat": place.lonlat and [round(part, 6) for part in place.lonlat],
        "facts": {label: harmless(text) for label, text in facts.items() if text},
    }


def _hazards(vehicles: list[Itinerary]) -> list[dict[str, Any]]:
    """Each hazard once, with the positions in the script's list of the vehicles that meet it."""
    meeting: dict[tuple[str, Any], dict[int, str]] = defaultdict(dict)
    for number, vehicle in enumerate(vehicles):
        for hazard in vehicle.hazards:
            meeting[hazard.label, hazard.lonlat][number] = isolated(vehicle.name)
    return [
        {
            "kind": "hazard",
            "name": harmless(label[:1].upper() + label[1:]),
            "lonlat": [round(part, 6) for part in lonlat],
            "vehicles": list(names),
            "facts": {"On the route of": harmless(listed(names.values()))},
        }
        for (label, lonlat), names in meeting.items()
    ]


def _closures(closures: gpd.GeoDataFrame, centre: float) -> list[dict[str, Any]]:
    shapes = shapely.simplify(unwrapped(closures.geometry, centre), _CLOSURE_TOLERANCE_DEGREES)
    rounded = shapely.transform(shapes, lambda positions: positions.round(5))
    return [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": _closure(row)}
        for row, shape in zip(rows(closures), rounded, strict=True)
        if shape
    ]


def _closure(row: Row) -> dict[str, Any]:
    factor = row["speed_factor"]
    forms = {"max_weight_t": "over {:g} t", "max_height_m": "over {:g} m high"}
    limits = [form.format(row[field]) for field, form in forms.items() if row.get(field)]
    effects = [f"closed to vehicles {' or '.join(limits)}"] if limits else []
    effects += [f"at {factor:.0%} of their speed"] if factor < 1 or not limits else []
    return {
        "kind": "slowed" if factor else "closed",
        "name": harmless(row["name"] or "Closure"),
        "facts": {"Roads": "; ".join(effects) if factor else "closed"},
    }
