"""Turn a solution into a `Plan`, in which every input row has its place."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from relief_routing.algorithms.solution import Solution
from relief_routing.columns import COLUMNS
from relief_routing.export.cells import distinct_names
from relief_routing.ingest.roads.background import background, closure_shapes
from relief_routing.ingest.roads.closures.counts import closure_summary
from relief_routing.ingest.roads.matrix.hazard_words import hazard_warnings
from relief_routing.ingest.roads.network import roads_of
from relief_routing.messages import Message, Wording, worded
from relief_routing.pipeline.fleet import numbered
from relief_routing.pipeline.locations import Located, Locations
from relief_routing.pipeline.problem import PlanProblem
from relief_routing.pipeline.solving import search_seconds
from relief_routing.pipeline.tracing import Record, rounded_amount, trace_routes
from relief_routing.plan_data import (
    DEPOT_COLUMNS,
    HAZARD_COLUMNS,
    ROUTE_COLUMNS,
    SIZE_COLUMNS,
    STOP_COLUMNS,
    VEHICLE_COLUMNS,
)
from relief_routing.result import Plan
from relief_routing.support.clock import clock_at
from relief_routing.support.durations import parse_duration
from relief_routing.vehicle import Vehicle

_CRS = "EPSG:4326"
_LEAST_MARGIN_DEGREES = 0.02


def build_plan(built: PlanProblem, solution: Solution, wording: Wording) -> Plan:
    """Lay the solution out as tables. Warnings and reasons name options in this `wording`."""
    locations, settings = built.locations, built.settings
    fleet = _with_extras(built.vehicles, len(solution.routes))
    traced = trace_routes(built, solution, fleet)
    trips, visits = pd.DataFrame(traced.trips), pd.DataFrame(traced.visits)
    depot_ids = numbered(locations.depots.places.table["id"].tolist())
    trips["depot_id"] = trips["depot"].map(dict(enumerate(depot_ids)))
    trips["end_depot_id"] = trips["end_depot"].map(dict(enumerate(depot_ids)))
    routes = _typed(trips, ROUTE_COLUMNS, settings.start)
    lines = gpd.GeoDataFrame(routes, geometry=trips["geometry"].tolist(), crs=_CRS)
    stops = _stops(locations, visits, settings.start, wording)
    vehicles = _vehicles([*fleet, *built.stranded], trips, depot_ids)
    network, bounds = locations.connections.network, _around(lines, locations)
    warnings = (
        *built.warnings,
        *solution.warning_messages,
        *_lateness_warning(stops),
        *hazard_warnings((each["met"], each["vehicle"]) for each in traced.hazards),
    )
    return Plan(
        routes=lines,
        stops=stops,
        depots=_depots(locations, trips, depot_ids, wording),
        vehicles=_typed(vehicles, VEHICLE_COLUMNS, settings.start),
        hazards=_hazards(traced.hazards),
        makespan=solution.makespan,
        lower_bound=solution.lower_bound,
        start=settings.start,
        settings={
            "sites": locations.sites.places.source,
            "depots": locations.depots.places.source,
            "vehicles": len(built.vehicles) + len(built.stranded),
            "demand_given": locations.sites.places.has_demand,
            "sites_with_own_service_time": int(locations.sites.places.table["service_s"].count()),
            "shared_above": _shared_above(built),
            "columns_used": _columns_used(built),
            "time_limit_s": search_seconds(settings, built.problem),
            **settings.record,
            # A loaded network may have been slowed before it came here.
            "speed_factor": roads_of(network).speed_factor,
            "closures_read": [
                worded(each, wording) for each in closure_summary(roads_of(network).closure_counts)
            ],
        },
        warnings=tuple(worded(warning, wording) for warning in warnings),
        warning_messages=warnings,
        site_reasons=_reasons_by_row(locations.sites),
        depot_reasons=_reasons_by_row(locations.depots),
        site_people=_people_by_row(built),
        roads=background(network, bounds),
        closures=closure_shapes(network, bounds),
    )


def _shared_above(built: PlanProblem) -> float | None:
    """The demand above which a site may have several visits. None if there is no such limit."""
    capacities = [vehicle.capacity or np.inf for vehicle in built.vehicles]
    above = {"never": max(capacities), "large": min(capacities), "any": 0}[built.settings.split]
    return float(above) if built.problem.has_demand and above < np.inf else None


def _columns_used(built: PlanProblem) -> dict[str, str]:
    """By role, the header of each tolerant column that has a value for some site or vehicle."""
    sites = built.locations.sites
    table = sites.places.table.iloc[sites.usable]
    headers = sites.places.tolerant_columns
    used = {role: headers[role] for role in headers if table[COLUMNS[role].field].any()}
    return used | built.fleet_columns


def _people_by_row(built: PlanProblem) -> dict[int, float]:
    if built.people is None:
        return {}
    rows = built.locations.sites.places.table["row"].tolist()
    return dict(zip(rows, built.people.tolist(), strict=True))


def _with_extras(vehicles: list[Vehicle], routes: int) -> list[Vehicle]:
    """The paper's Algorithm 5 may take more vehicles than there are."""
    fleet = vehicles + [replace(vehicles[0], name="Extra")] * (routes - len(vehicles))
    names = numbered([vehicle.name for vehicle in fleet], always="Extra")
    extras = zip(fleet[len(vehicles) :], names[len(vehicles) :], strict=True)
    return vehicles + [replace(vehicle, name=name) for vehicle, name in extras]


def _typed(table: pd.DataFrame, columns: dict[str, str], start: datetime | None) -> pd.DataFrame:
    """These columns with these types. Each `_time` column is the clock for its `_s` column."""
    typed = table.reindex(columns=list(columns)).astype(columns)
    for name in columns:
        if name.endswith("_time") and start is not None:
            seconds = table[name.removesuffix("time") + "s"]
            typed[name] = seconds.map(partial(_clock, start)).astype("string")
    return typed.reset_index(drop=True)


def _clock(start: datetime, seconds: float) -> str | None:
    if pd.isna(seconds):
        return None
    return clock_at(start, round(seconds)).isoformat(sep=" ", timespec="seconds")


def _reasons_by_row(located: Located) -> dict[int, Message]:
    rows = located.places.table["row"].tolist()
    return {row: reason for row, reason in zip(rows, located.reasons, strict=True) if reason}


def _input_rows(located: Located, locations: Locations, wording: Wording) -> pd.DataFrame:
    distance = locations.connections.road_distance_m[located.index]
    return located.places.table.assign(
        reason=pd.Series([why and worded(why, wording) for why in located.reasons], dtype="string"),
        road_distance_m=np.where((located.index >= 0) & np.isfinite(distance), distance, np.nan),
    )


def _points(typed: pd.DataFrame, rows: pd.DataFrame, extra: pd.DataFrame) -> gpd.GeoDataFrame:
    """Add the user's own columns, renamed where they clash with ours, and the positions."""
    names = distinct_names(extra.columns, reserved=[*typed.columns, "geometry"])
    own = extra.set_axis(names, axis=1).reset_index(drop=True)
    points = np.array(gpd.points_from_xy(rows["lon"], rows["lat"]), dtype=object)
    points[rows["lon"].isna().to_numpy()] = None
    return gpd.GeoDataFrame(pd.concat([typed, own], axis=1), geometry=list(points), crs=_CRS)


def _stops(
    locations: Locations, visits: pd.DataFrame, start: datetime | None, wording: Wording
) -> gpd.GeoDataFrame:
    sites = locations.sites
    unserved = pd.DataFrame({"site": np.flatnonzero([bool(reason) for reason in sites.reasons])})
    rows = pd.concat([visits, unserved], ignore_index=True).join(
        _input_rows(sites, locations, wording), "site"
    )
    rows["site_id"] = rows["id"]
    rows["status"] = np.where(rows["reason"].isna(), "served", "unserved")
    rows["late_s"] = (rows["finish_s"] - rows["deadline_s"]).clip(lower=0).round(6)
    extra = sites.places.extra.iloc[rows["site"].to_numpy()]
    return _points(_typed(rows, STOP_COLUMNS, start), rows, extra)


def _depots(
    locations: Locations, trips: pd.DataFrame, ids: list[str], wording: Wording
) -> gpd.GeoDataFrame:
    rows = _input_rows(locations.depots, locations, wording)

    def total(weights: Any) -> Any:
        return np.bincount(trips["depot"], weights=weights, minlength=len(rows))

    rows = rows.assign(
        depot_id=ids,
        status=np.where(rows["reason"].isna(), "open", "unusable"),
        vehicles=total(trips["trip"] == 1),
        reloads=total(trips["trip"] > 1),
        load=[rounded_amount(load) for load in total(trips["load"])],
    )
    return _points(_typed(rows, DEPOT_COLUMNS, None), rows, locations.depots.places.extra)


def _vehicles(fleet: list[Vehicle], trips: pd.DataFrame, depot_ids: list[str]) -> pd.DataFrame:
    given = pd.DataFrame(
        {
            "vehicle": vehicle.name,
            "home": None if vehicle.depot is None else depot_ids[int(vehicle.depot)],
            "capacity": None if vehicle.capacity == np.inf else vehicle.capacity,
            "start_s": parse_duration(vehicle.available_from, vehicle.name),
            **{field: getattr(vehicle, field) for field in SIZE_COLUMNS},
        }
        for vehicle in fleet
    )
    totals = trips.groupby("vehicle").agg(
        depot_id=("depot_id", "first"),
        finish_s=("finish_s", "max"),
        trips=("trip", "count"),
        stops=("stops", "sum"),
        delivered=("load", lambda loads: rounded_amount(loads.sum())),
        driving_s=("driving_s", "sum"),
        distance_m=("distance_m", "sum"),
    )
    table = given.join(totals, on="vehicle")
    table["depot_id"] = table["depot_id"].where(table["depot_id"].notna(), table["home"])
    return table.fillna(
        dict.fromkeys(["trips", "stops", "delivered", "driving_s", "distance_m"], 0)
    )


def _lateness_warning(stops: gpd.GeoDataFrame) -> Iterator[Message]:
    late = stops[stops["late_s"].fillna(0) > 0].groupby("row")["late_s"].max()
    if len(late):
        yield Message(
            "deadlines_missed",
            "{count} site(s) miss their deadline, by up to {minutes} min. "
            "Their stops give the delay as late_s.",
            count=len(late),
            minutes=int(np.ceil(late.max() / 60)),
        )


def _hazards(records: list[Record]) -> gpd.GeoDataFrame:
    typed = _typed(pd.DataFrame(records), HAZARD_COLUMNS, None)
    return gpd.GeoDataFrame(typed, geometry=[each["geometry"] for each in records], crs=_CRS)


def _around(lines: gpd.GeoDataFrame, locations: Locations) -> tuple[float, float, float, float]:
    """The bounds of the routes and of any unserved site near a road, with a margin."""
    near = locations.connections.snapped[locations.connections.road_distance_m < 2000]
    corners = np.vstack([lines.total_bounds.reshape(2, 2), near])
    low, high = corners.min(axis=0), corners.max(axis=0)
    margin = max(_LEAST_MARGIN_DEGREES, 0.3 * float((high - low).max()))
    west, south, east, north = np.concatenate([low - margin, high + margin]).tolist()
    return west, south, east, north
