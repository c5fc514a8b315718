"""Each vehicle's trips and stops as plain objects, for the formats that people read."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import geopandas as gpd
import pandas as pd
import shapely

from relief_routing.export.cells import Row, rows
from relief_routing.export.drawing.colours import LineStyle, line_styles
from relief_routing.export.drawing.geometry import Positions
from relief_routing.export.file_names import file_stems
from relief_routing.plan_data import PlanData

_MOST_IDLE_LISTED = 1000


@dataclass(frozen=True)
class Place:
    """A row of a plan's stops, depots or hazards, with a name to show and its position, if any."""

    label: str
    lonlat: tuple[float, float] | None
    row: Row
    visit: int = 1  # which of its site's visits this is, in order of time
    visits: int = 1


@dataclass(frozen=True)
class Trip:
    """A row of `Plan.routes`, with its line along the roads and the places on it."""

    row: Row
    line: Positions
    depot: Place  # where it is loaded
    visits: list[Place]
    end_depot: Place | None  # where the vehicle then reloads or returns to
    hazards: list[Place]  # in the order met

    def hazards_before(self, visit: Place | None) -> list[Place]:
        """Those on the way to a visit, or with None to the end depot."""
        sequence = None if visit is None else visit.row["sequence"]
        return [hazard for hazard in self.hazards if hazard.row["sequence"] == sequence]


@dataclass(frozen=True)
class Itinerary:
    """A row of `Plan.vehicles`, with its trips in order."""

    name: str
    file_stem: str
    style: LineStyle
    row: Row
    trips: list[Trip]

    @property
    def visits(self) -> list[Place]:
        return [visit for trip in self.trips for visit in trip.visits]

    @property
    def hazards(self) -> list[Place]:
        return [hazard for trip in self.trips for hazard in trip.hazards]


def itineraries(plan: PlanData) -> list[Itinerary]:
    """An itinerary for each vehicle that is not idle, in the fleet's order."""
    trips = _trips_by_vehicle(plan)
    vehicles = rows(plan.vehicles.loc[plan.vehicles["trips"] > 0])
    stems = file_stems(row["vehicle"] for row in vehicles)
    styles = line_styles([[trip.line for trip in trips[row["vehicle"]]] for row in vehicles])
    return [
        Itinerary(row["vehicle"], stem, style, row, trips[row["vehicle"]])
        for row, stem, style in zip(vehicles, stems, styles, strict=True)
    ]


def idle_names(plan: PlanData) -> list[str]:
    return plan.vehicles.loc[plan.vehicles["trips"] == 0, "vehicle"].tolist()


def listed_vehicles(plan: PlanData) -> pd.DataFrame:
    """The plan's vehicles, without the idle ones that are too many for anyone to read."""
    is_idle = plan.vehicles["trips"] == 0
    return plan.vehicles.loc[~is_idle | (is_idle.cumsum() <= _MOST_IDLE_LISTED)]


def site_places(plan: PlanData) -> list[Place]:
    """A place for each row of the stops: each visit, and each unserved site."""
    places = _places(plan.stops, "site_id", "Site")
    by_site = defaultdict(list)
    for index, place in enumerate(places):
        by_site[place.row["row"]].append(index)
    for visits in by_site.values():
        visits.sort(key=lambda index: places[index].row["finish_s"] or 0)
        for number, index in enumerate(visits, 1):
            places[index] = replace(places[index], visit=number, visits=len(visits))
    return places


def depot_places(plan: PlanData) -> list[Place]:
    return _places(plan.depots, "depot_id", "Depot")


def trip_depots(plan: PlanData) -> dict[str, Place]:
    """The open depots by their ids. Only these can be a trip's depot."""
    return {
        depot.row["depot_id"]: depot
        for depot in depot_places(plan)
        if depot.row["status"] == "open"
    }


def _places(table: gpd.GeoDataFrame, id_column: str, noun: str) -> list[Place]:
    corners = shapely.bounds(table.geometry.to_numpy()).tolist()
    positions = [None if math.isnan(lon) else (lon, lat) for lon, lat, _, _ in corners]
    return [
        Place(row["name"] or f"{noun} {row[id_column] or row['row']}", lonlat, row)
        for row, lonlat in zip(rows(table), positions, strict=True)
    ]


def _trips_by_vehicle(plan: PlanData) -> dict[str, list[Trip]]:
    depots = trip_depots(plan)
    visits = defaultdict(list)
    for visit in sorted(site_places(plan), key=lambda place: place.row["sequence"] or 0):
        visits[visit.row["vehicle"], visit.row["trip"]].append(visit)
    hazards = defaultdict(list)
    for row, point in zip(rows(plan.hazards), plan.hazards.geometry, strict=True):
        lon, lat = point.coords[0]
        hazards[row["vehicle"], row["trip"]].append(Place(row["description"], (lon, lat), row))
    routes = plan.routes.sort_values("trip")
    trips = defaultdict(list)
    for row, line in zip(rows(routes), routes.geometry, strict=True):
        trip = Trip(
            row=row,
            line=shapely.get_coordinates(line),
            depot=depots[row["depot_id"]],
            visits=visits[row["vehicle"], row["trip"]],
            end_depot=depots.get(row["end_depot_id"]),
            hazards=hazards[row["vehicle"], row["trip"]],
        )
        trips[row["vehicle"]].append(trip)
    return trips
