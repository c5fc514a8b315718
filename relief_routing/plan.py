"""A finished plan: who drives where, when each site is served, and which sites are not."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from relief_routing.durations import format_duration
from relief_routing.storage import user_path

if TYPE_CHECKING:
    import folium

# The columns of each table, in order, with their pandas types. Times are seconds from the start
# of the plan. Fields that end in `_time` are clock times as text, empty without a start time.
ROUTE_COLUMNS = {
    "vehicle": "string",
    "trip": "Int64",  # from 1
    "depot_id": "string",  # where the trip is loaded
    "end_depot_id": "string",  # where it reloads or returns; empty if it ends at its last site
    "start_s": "Float64",  # a later trip starts when its loading does
    "finish_s": "Float64",
    "duration_s": "Float64",  # loading, driving and service
    "driving_s": "Float64",
    "distance_m": "Float64",
    "stops": "Int64",
    "load": "Float64",
    "end_via": "string",  # the main roads from the last site to the end depot
    "start_time": "string",
    "finish_time": "string",
}
STOP_COLUMNS = {
    "site_id": "string",
    "name": "string",
    "status": "string",  # served or unserved
    "vehicle": "string",
    "trip": "Int64",
    "sequence": "Int64",  # from 1, counted over all of the vehicle's trips
    "arrival_s": "Float64",
    "finish_s": "Float64",
    "arrival_time": "string",
    "finish_time": "string",
    "demand": "Float64",  # of the whole site
    "delivered": "Float64",  # on this visit
    "deadline_s": "Float64",
    "late_s": "Float64",  # empty without a deadline
    "via": "string",  # the main roads from the previous stop, joined by "; "
    "road_distance_m": "Float64",  # from the site to where the vehicle stops
    "row": "Int64",  # in the input file
    "reason": "string",  # why the site is unserved
}
DEPOT_COLUMNS = {
    "depot_id": "string",
    "name": "string",
    "status": "string",  # open or unusable
    "vehicles": "Int64",  # how many start here
    "reloads": "Int64",
    "load": "Float64",  # all that is loaded here
    "road_distance_m": "Float64",
    "row": "Int64",
    "reason": "string",  # why the depot is unusable
}
VEHICLE_COLUMNS = {
    "vehicle": "string",
    "depot_id": "string",  # where it starts; empty for an idle vehicle with no home depot
    "capacity": "Float64",  # empty if unlimited
    "trips": "Int64",  # 0 for an idle vehicle
    "stops": "Int64",
    "delivered": "Float64",
    "start_s": "Float64",
    "finish_s": "Float64",  # empty for an idle vehicle
    "driving_s": "Float64",
    "distance_m": "Float64",
    "finish_time": "string",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan:
    """The result of :func:`relief_routing.plan`. Geometry is longitude and latitude (EPSG:4326).

    Attributes
    ----------
    routes
        A line for each trip, along the roads.
    stops
        A point for each visit and each unserved site, with the input's own columns last.
        A row that had no usable position has no geometry.
    depots
        A point for each depot, with the input's own columns last.
    vehicles
        Totals for each vehicle, idle ones too.
    makespan
        Seconds until the last delivery ends, or with ``return_to_depot`` until the last vehicle
        is back.
    lower_bound
        No plan for the served sites has a smaller makespan, on the modelled travel times.
    start
        The clock time of second 0, if one was given.
    settings
        The options that shaped the plan, as JSON values.
    warnings
        What a planner should know before using the plan.
    roads
        The roads around the plan, with ``name`` and ``highway``: the map's background.
    closures
        The closures that were applied, with ``name`` and ``speed_factor`` (0 is shut).
    """

    routes: gpd.GeoDataFrame
    stops: gpd.GeoDataFrame
    depots: gpd.GeoDataFrame
    vehicles: pd.DataFrame
    makespan: float
    lower_bound: float
    start: datetime | None
    settings: dict[str, Any]
    warnings: tuple[str, ...]
    roads: gpd.GeoDataFrame
    closures: gpd.GeoDataFrame

    @property
    def unserved(self) -> gpd.GeoDataFrame:
        """The rows of `stops` that no vehicle visits, each with its ``reason``."""
        return self.stops.loc[self.stops["status"] == "unserved"]

    @property
    def sites_total(self) -> int:
        """How many sites the input lists."""
        return int(self.stops["row"].nunique())

    @property
    def sites_served(self) -> int:
        """How many sites get their delivery."""
        return self.sites_total - len(self.unserved)

    def map(self) -> folium.Map:
        """Draw the plan, on a map that needs no network and takes further Folium layers."""
        from relief_routing.export.map.draw import draw_map

        return draw_map(self)

    def save(
        self, folder: str | PathLike[str], *, formats: str | Iterable[str] | None = None
    ) -> list[Path]:
        """Write the plan's files into `folder` in place of an earlier plan's, and list them.

        Parameters
        ----------
        folder
            Made if need be. If saving fails, what it held stays as it was.
        formats
            Some of ``map``, ``geojson``, ``gpkg``, ``sheets``, ``gpx``, ``xlsx`` and ``csv``, as
            a list or with commas between them. The default is all. The format ``json``, which
            :func:`relief_routing.read_plan` loads, is always written.
        """
        from relief_routing.export.save import save_plan

        return save_plan(self, user_path(folder), formats)

    def __repr__(self) -> str:
        return (
            f"<Plan: {self.sites_served} of {self.sites_total} sites served, "
            f"makespan {format_duration(self.makespan)}, "
            f"lower bound {format_duration(self.lower_bound, round_down=True)}>"
        )

    def _repr_html_(self) -> str:
        return self.map()._repr_html_()
