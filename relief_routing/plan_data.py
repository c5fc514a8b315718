"""What a plan holds, and the columns of its tables. The formats in `export` are made from this."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import geopandas as gpd
import pandas as pd

from relief_routing.messages import Message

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
SIZE_COLUMNS = {  # each empty if it was not given
    "weight_t": "Float64",
    "height_m": "Float64",
    "width_m": "Float64",
    "four_wheel_drive": "boolean",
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
    **SIZE_COLUMNS,
}
HAZARD_COLUMNS = {
    "vehicle": "string",
    "trip": "Int64",
    "sequence": "Int64",  # of the stop that it is on the way to; empty on the way to a depot
    "kind": "string",  # such as ford or weight_limit
    "value": "Float64",  # a limit in tonnes or metres, or a ford's depth
    "road": "string",
    "description": "string",
}


def no_hazards() -> gpd.GeoDataFrame:
    """An empty table of hazards."""
    columns = {name: pd.Series(dtype=kind) for name, kind in HAZARD_COLUMNS.items()}
    return gpd.GeoDataFrame(columns, geometry=[], crs="EPSG:4326")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlanData:
    """The fields of `Plan`, which describes each and adds the methods that draw and save."""

    routes: gpd.GeoDataFrame
    stops: gpd.GeoDataFrame
    depots: gpd.GeoDataFrame
    vehicles: pd.DataFrame
    makespan: float
    lower_bound: float
    start: datetime | None
    settings: dict[str, Any]
    warnings: tuple[str, ...]
    warning_messages: tuple[Message, ...]
    site_reasons: dict[int, Message]
    depot_reasons: dict[int, Message]
    site_people: dict[int, float] = field(default_factory=dict)
    roads: gpd.GeoDataFrame
    closures: gpd.GeoDataFrame
    hazards: gpd.GeoDataFrame = field(default_factory=no_hazards)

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
