"""The public functions that go from files to plans.

The options in their signatures, and the "Other Parameters" in their docstrings, are written by
`make generate` from `options/declared.py`. They stand here so that editors and mypy can see them.
"""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from datetime import datetime
from os import PathLike
from typing import Any, Never

import pandas as pd
from pyproj import CRS

from relief_routing.ingest.roads.load import ClosureSources, RoadSource
from relief_routing.ingest.tables.sources import Source
from relief_routing.messages import Message, python_wording
from relief_routing.options.declared import OPTIONS, Settings
from relief_routing.pipeline.planning import make_plan
from relief_routing.pipeline.sizing import find_fleet_size
from relief_routing.progress import ProgressCallback, StopSignal, notify, watched
from relief_routing.result import FleetSizing, Plan
from relief_routing.study.spec import StudySource
from relief_routing.support.durations import Duration
from relief_routing.support.files import user_path
from relief_routing.vehicle import Vehicle


def plan(
    sites: Source,
    depots: Source,
    *,
    progress: ProgressCallback | None = None,
    stop: StopSignal | None = None,
    # The options:
    vehicles: int | Vehicle | Iterable[Vehicle] | None = None,
    fleet: Source | None = None,
    capacity: float | None = None,
    vehicle_weight: float | None = None,
    vehicle_height: float | None = None,
    vehicle_width: float | None = None,
    split: str | None = "large",
    multi_trip: bool | None = True,
    return_to_depot: bool | None = False,
    service_time: Duration | None = "10min",
    loading_time: Duration | None = "0min",
    start: str | datetime | None = None,
    roads: RoadSource | None = None,
    place: str | None = None,
    refresh: bool | None = False,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    closures: ClosureSources | None = None,
    closure_layers: str | Sequence[str] | None = None,
    max_water_depth: float | None = 0.3,
    close_bridges: bool | None = False,
    profile: str | PathLike[str] | None = None,
    speed_factor: float | None = 1.0,
    max_road_distance: float | None = 500.0,
    status_column: str | Sequence[str] | None = None,
    speed_factor_column: str | Sequence[str] | None = None,
    max_weight_column: str | Sequence[str] | None = None,
    max_height_column: str | Sequence[str] | None = None,
    method: str | None = "best",
    time_limit: Duration | None = None,
    iterations: int | None = None,
    seed: int | None = 0,
    workers: int | None = None,
    tile_url: str | None = None,
    tile_attribution: str | None = None,
    lat_column: str | Sequence[str] | None = None,
    lon_column: str | Sequence[str] | None = None,
    position_column: str | Sequence[str] | None = None,
    id_column: str | Sequence[str] | None = None,
    name_column: str | Sequence[str] | None = None,
    address_column: str | Sequence[str] | None = None,
    demand_column: str | Sequence[str] | None = None,
    service_column: str | Sequence[str] | None = None,
    deadline_column: str | Sequence[str] | None = None,
    people_column: str | Sequence[str] | None = None,
    fleet_column: str | Sequence[str] | None = None,
    sheet: str | int | Sequence[str] | None = None,
    crs: str | int | CRS | Sequence[str] | None = None,
    encoding: str | Sequence[str] | None = None,
    decimal_mark: str | Sequence[str] | None = None,
    swap_lat_lon: str | None = None,
    geocoder: str | None = None,
    geocoder_area: str | None = None,
    geocoder_pause: Duration | None = "1s",
    **misspelt: Never,
) -> Plan:
    """Plan who drives where, so that the last site is served as early as possible.

    Give `vehicles` or `fleet`. For every option, None stands for its default.

    Parameters
    ----------
    sites, depots
        Paths of tables or GIS files, DataFrames or GeoDataFrames.
    progress
        A function that is given a `Message` at each step, in the thread that made this call.
    stop
        A ``threading.Event`` that any thread may set. Once the search has begun, the best plan so
        far is then returned, with a warning.

    Other Parameters
    ----------------
    vehicles
        How many identical vehicles there are. The plan says at which depots to stage them. Or a
        list of `Vehicle`, for a mixed fleet.
    fleet
        A table of vehicles, in place of `vehicles`: name, count, capacity, depot, available,
        weight_t, height_m, width_m, four_wheel_drive. Or a DataFrame.
    capacity
        What one trip carries: a number of sites, or an amount in the unit of the sites' demand
        column. Unlimited if not given.
    vehicle_weight
        Tonnes that a loaded vehicle weighs, where the fleet table doesn't say. It keeps off roads
        with a lower limit, and above 3.5 also off those closed to lorries.
    vehicle_height
        Metres that a vehicle is high, where the fleet table doesn't say.
    vehicle_width
        Metres that a vehicle is wide, where the fleet table doesn't say.
    split
        Which sites may get their demand in several visits. never: only one that fits no vehicle
        that can reach it. large: any that doesn't fit the smallest. any: all.
    multi_trip
        A vehicle may reload at any depot, and go on.
    return_to_depot
        Each vehicle ends at the depot it left from, and the drive back counts.
    service_time
        Time at each site that has none of its own, with a unit: 90s, 10min, 1.5h. A plain number is
        seconds.
    loading_time
        Time that a reload takes, such as 15min. Vehicles start loaded. A plain number is seconds.
    start
        When the plan begins, as "2026-05-06 07:00". Outputs then give times of day too. If the
        clocks change during the plan, add the time zone, as in "2026-09-05 23:30 America/Santiago".
    roads
        A road file: .osm.pbf, .osm, a saved Overpass reply, OSMnx GraphML, or lines as GeoPackage,
        shapefile or GeoJSON. With neither this nor `place`, the roads around the sites are
        downloaded. Or an OSMnx graph, or the result of `load_roads`.
    place
        Download the roads of a named place, such as "Marikina, Philippines". The name is sent to
        Nominatim; see https://operations.osmfoundation.org/policies/nominatim/.
    refresh
        Download again, though an earlier download is in the cache.
    overpass_url
        The server to download roads from. The default is ``RELIEF_ROUTING_OVERPASS_URL`` if that is
        set, else https://overpass-api.de/api/interpreter.
    nominatim_url
        The server that looks up `place`. The default is ``RELIEF_ROUTING_NOMINATIM_URL`` if that is
        set, else https://nominatim.openstreetmap.org.
    closures
        One file or several: a table or GIS file of polygons, lines or points, a Copernicus EMS
        package, a WZDx feed, or a GeoTIFF of flood depths. Each shape shuts the roads under it,
        unless its status, speed_factor or limits say otherwise. Or a DataFrame or a GeoDataFrame.
    closure_layers
        Read only this layer or sheet of a closure file. A part of its name is enough, and several
        can be given.
    max_water_depth
        Metres of water that a vehicle may drive through. A flood-depth raster closes the roads
        where it is deeper.
    close_bridges
        Let closure polygons act on bridges too. Otherwise a bridge stays open above a flood.
    profile
        A TOML file of your own speeds, in km/h, for classes of road.
    speed_factor
        Multiplies every speed: 0.5 doubles every travel time.
    max_road_distance
        How many metres a site or a depot may lie from a road.
    status_column
        The column of words that say whether each closure's road is open, closed or restricted. Give
        none to ignore every status.
    speed_factor_column
        The column of the share of its usual speed at which each closure's road can be driven. Give
        none to do without it.
    max_weight_column
        The column of the heaviest vehicle that each closure lets through, in tonnes or with a unit.
        Give none to do without it.
    max_height_column
        The column of the tallest vehicle that each closure lets through, in metres or with a unit.
        Give none to do without it.
    method
        best is the search. approximation is the algorithm of Xu and Xu alone.
    time_limit
        How long to search, as 10s or 2min. The default grows with the number of sites. A plain
        number is seconds.
    iterations
        Search for this many rounds instead. The same seed then gives the same plan.
    seed
        Starts the search's random choices.
    workers
        Searches to run side by side. The default is one for each core, or 1 with `iterations`.
    tile_url
        The address of the tiles for the map's online layer, such as
        https://tiles.example.org/{z}/{x}/{y}.png. The default is ``RELIEF_ROUTING_TILE_URL`` if
        that is set, else None.
    tile_attribution
        The credit that the server of `tile_url` asks for. The default is
        ``RELIEF_ROUTING_TILE_ATTRIBUTION`` if that is set, else None.
    lat_column
        The column of latitudes, or projected y.
    lon_column
        The column of longitudes, or projected x.
    position_column
        The column of positions in one cell, as "lat, lon" or WKT.
    id_column
        The column of ids.
    name_column
        The column of names.
    address_column
        The column of addresses.
    demand_column
        The column of amounts to deliver. Give none to count stops.
    service_column
        The column of times spent at each site. Give none to do without it.
    deadline_column
        The column of times by which each delivery should have ended. Give none to do without it.
    people_column
        The column of how many people each site serves, so that more of them are served early. Give
        none to do without it.
    fleet_column
        A fleet column after its role (name, count, capacity, depot, available, weight_t, height_m,
        width_m, four_wheel_drive): capacity:Payload.
    sheet
        The sheet of a workbook, or the layer of a GIS file.
    crs
        The CRS of projected coordinates, such as EPSG:32722.
    encoding
        The encoding of text that is not UTF-8, such as cp1252.
    decimal_mark
        point or comma: settles whether 1,200 is 1200 or 1.2.
    swap_lat_lon
        The table whose latitudes and longitudes have changed places. both is the sites and the
        depots.
    geocoder
        Send the names and addresses that the road file lacks to a server: nominatim for the public
        one, or your own server's URL.
    geocoder_area
        Where the server may look: a town or region, or west,south,east,north in degrees. By
        default, the road file's area or that around the known positions.
    geocoder_pause
        The time between requests to the geocoder. Give 15s in a script that runs regularly. A plain
        number is seconds.

    Raises
    ------
    InputError
        If an input or an option can't be used, or a keyword is misspelt. A site that can't be
        served is no error: it is in the plan's `unserved`.
    ServiceError
        If a download or the online geocoder fails.
    StoppedError
        If `stop` is set before the search has begun.
    SearchInterrupted
        On Ctrl-C during the search. Its `best` is the best plan so far.
    """
    settings = _settings(locals())
    with watched(progress, stop):
        return make_plan(sites, depots, settings, python_wording)


def size_fleet(
    sites: Source,
    depots: Source,
    *,
    finish_within: Duration,
    progress: ProgressCallback | None = None,
    stop: StopSignal | None = None,
    # The options:
    vehicles: int | Vehicle | Iterable[Vehicle] | None = None,
    fleet: Source | None = None,
    capacity: float | None = None,
    vehicle_weight: float | None = None,
    vehicle_height: float | None = None,
    vehicle_width: float | None = None,
    split: str | None = "large",
    multi_trip: bool | None = True,
    return_to_depot: bool | None = False,
    service_time: Duration | None = "10min",
    loading_time: Duration | None = "0min",
    start: str | datetime | None = None,
    roads: RoadSource | None = None,
    place: str | None = None,
    refresh: bool | None = False,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    closures: ClosureSources | None = None,
    closure_layers: str | Sequence[str] | None = None,
    max_water_depth: float | None = 0.3,
    close_bridges: bool | None = False,
    profile: str | PathLike[str] | None = None,
    speed_factor: float | None = 1.0,
    max_road_distance: float | None = 500.0,
    status_column: str | Sequence[str] | None = None,
    speed_factor_column: str | Sequence[str] | None = None,
    max_weight_column: str | Sequence[str] | None = None,
    max_height_column: str | Sequence[str] | None = None,
    method: str | None = "best",
    time_limit: Duration | None = None,
    iterations: int | None = None,
    seed: int | None = 0,
    workers: int | None = None,
    tile_url: str | None = None,
    tile_attribution: str | None = None,
    lat_column: str | Sequence[str] | None = None,
    lon_column: str | Sequence[str] | None = None,
    position_column: str | Sequence[str] | None = None,
    id_column: str | Sequence[str] | None = None,
    name_column: str | Sequence[str] | None = None,
    address_column: str | Sequence[str] | None = None,
    demand_column: str | Sequence[str] | None = None,
    service_column: str | Sequence[str] | None = None,
    deadline_column: str | Sequence[str] | None = None,
    people_column: str | Sequence[str] | None = None,
    fleet_column: str | Sequence[str] | None = None,
    sheet: str | int | Sequence[str] | None = None,
    crs: str | int | CRS | Sequence[str] | None = None,
    encoding: str | Sequence[str] | None = None,
    decimal_mark: str | Sequence[str] | None = None,
    swap_lat_lon: str | None = None,
    geocoder: str | None = None,
    geocoder_area: str | None = None,
    geocoder_pause: Duration | None = "1s",
    **misspelt: Never,
) -> FleetSizing:
    """Find the fewest vehicles that finish in time. Travel times are computed once.

    The options are those of `plan`, but `method` must be "best". A count in `vehicles` is the most
    to try, and may be left out. From a list of vehicles, or a `fleet` table, the first so many are
    taken. `time_limit` is for each size tried.

    Parameters
    ----------
    sites, depots
        Paths of tables or GIS files, DataFrames or GeoDataFrames.
    finish_within
        The time allowed, as "6h" or "90min". A plain number is seconds.
    progress
        A function that is given a `Message` at each step, in the thread that made this call.
    stop
        A ``threading.Event`` that any thread may set.

    Other Parameters
    ----------------
    vehicles
        How many identical vehicles there are. The plan says at which depots to stage them. Or a
        list of `Vehicle`, for a mixed fleet.
    fleet
        A table of vehicles, in place of `vehicles`: name, count, capacity, depot, available,
        weight_t, height_m, width_m, four_wheel_drive. Or a DataFrame.
    capacity
        What one trip carries: a number of sites, or an amount in the unit of the sites' demand
        column. Unlimited if not given.
    vehicle_weight
        Tonnes that a loaded vehicle weighs, where the fleet table doesn't say. It keeps off roads
        with a lower limit, and above 3.5 also off those closed to lorries.
    vehicle_height
        Metres that a vehicle is high, where the fleet table doesn't say.
    vehicle_width
        Metres that a vehicle is wide, where the fleet table doesn't say.
    split
        Which sites may get their demand in several visits. never: only one that fits no vehicle
        that can reach it. large: any that doesn't fit the smallest. any: all.
    multi_trip
        A vehicle may reload at any depot, and go on.
    return_to_depot
        Each vehicle ends at the depot it left from, and the drive back counts.
    service_time
        Time at each site that has none of its own, with a unit: 90s, 10min, 1.5h. A plain number is
        seconds.
    loading_time
        Time that a reload takes, such as 15min. Vehicles start loaded. A plain number is seconds.
    start
        When the plan begins, as "2026-05-06 07:00". Outputs then give times of day too. If the
        clocks change during the plan, add the time zone, as in "2026-09-05 23:30 America/Santiago".
    roads
        A road file: .osm.pbf, .osm, a saved Overpass reply, OSMnx GraphML, or lines as GeoPackage,
        shapefile or GeoJSON. With neither this nor `place`, the roads around the sites are
        downloaded. Or an OSMnx graph, or the result of `load_roads`.
    place
        Download the roads of a named place, such as "Marikina, Philippines". The name is sent to
        Nominatim; see https://operations.osmfoundation.org/policies/nominatim/.
    refresh
        Download again, though an earlier download is in the cache.
    overpass_url
        The server to download roads from. The default is ``RELIEF_ROUTING_OVERPASS_URL`` if that is
        set, else https://overpass-api.de/api/interpreter.
    nominatim_url
        The server that looks up `place`. The default is ``RELIEF_ROUTING_NOMINATIM_URL`` if that is
        set, else https://nominatim.openstreetmap.org.
    closures
        One file or several: a table or GIS file of polygons, lines or points, a Copernicus EMS
        package, a WZDx feed, or a GeoTIFF of flood depths. Each shape shuts the roads under it,
        unless its status, speed_factor or limits say otherwise. Or a DataFrame or a GeoDataFrame.
    closure_layers
        Read only this layer or sheet of a closure file. A part of its name is enough, and several
        can be given.
    max_water_depth
        Metres of water that a vehicle may drive through. A flood-depth raster closes the roads
        where it is deeper.
    close_bridges
        Let closure polygons act on bridges too. Otherwise a bridge stays open above a flood.
    profile
        A TOML file of your own speeds, in km/h, for classes of road.
    speed_factor
        Multiplies every speed: 0.5 doubles every travel time.
    max_road_distance
        How many metres a site or a depot may lie from a road.
    status_column
        The column of words that say whether each closure's road is open, closed or restricted. Give
        none to ignore every status.
    speed_factor_column
        The column of the share of its usual speed at which each closure's road can be driven. Give
        none to do without it.
    max_weight_column
        The column of the heaviest vehicle that each closure lets through, in tonnes or with a unit.
        Give none to do without it.
    max_height_column
        The column of the tallest vehicle that each closure lets through, in metres or with a unit.
        Give none to do without it.
    method
        best is the search. approximation is the algorithm of Xu and Xu alone.
    time_limit
        How long to search, as 10s or 2min. The default grows with the number of sites. A plain
        number is seconds.
    iterations
        Search for this many rounds instead. The same seed then gives the same plan.
    seed
        Starts the search's random choices.
    workers
        Searches to run side by side. The default is one for each core, or 1 with `iterations`.
    tile_url
        The address of the tiles for the map's online layer, such as
        https://tiles.example.org/{z}/{x}/{y}.png. The default is ``RELIEF_ROUTING_TILE_URL`` if
        that is set, else None.
    tile_attribution
        The credit that the server of `tile_url` asks for. The default is
        ``RELIEF_ROUTING_TILE_ATTRIBUTION`` if that is set, else None.
    lat_column
        The column of latitudes, or projected y.
    lon_column
        The column of longitudes, or projected x.
    position_column
        The column of positions in one cell, as "lat, lon" or WKT.
    id_column
        The column of ids.
    name_column
        The column of names.
    address_column
        The column of addresses.
    demand_column
        The column of amounts to deliver. Give none to count stops.
    service_column
        The column of times spent at each site. Give none to do without it.
    deadline_column
        The column of times by which each delivery should have ended. Give none to do without it.
    people_column
        The column of how many people each site serves, so that more of them are served early. Give
        none to do without it.
    fleet_column
        A fleet column after its role (name, count, capacity, depot, available, weight_t, height_m,
        width_m, four_wheel_drive): capacity:Payload.
    sheet
        The sheet of a workbook, or the layer of a GIS file.
    crs
        The CRS of projected coordinates, such as EPSG:32722.
    encoding
        The encoding of text that is not UTF-8, such as cp1252.
    decimal_mark
        point or comma: settles whether 1,200 is 1200 or 1.2.
    swap_lat_lon
        The table whose latitudes and longitudes have changed places. both is the sites and the
        depots.
    geocoder
        Send the names and addresses that the road file lacks to a server: nominatim for the public
        one, or your own server's URL.
    geocoder_area
        Where the server may look: a town or region, or west,south,east,north in degrees. By
        default, the road file's area or that around the known positions.
    geocoder_pause
        The time between requests to the geocoder. Give 15s in a script that runs regularly. A plain
        number is seconds.

    Raises
    ------
    InputError
        If no fleet can finish in time; `NoPlanFoundError` if that is not proven.
    StoppedError
        If `stop` is set.
    """
    settings = _settings(locals())
    with watched(progress, stop):
        return find_fleet_size(sites, depots, finish_within, settings, python_wording)


def batch(
    study: StudySource,
    *,
    out: str | PathLike[str],
    scheduler: Any = None,
    workers: int | None = None,
    formats: str | Iterable[str] | None = None,
    progress: ProgressCallback | None = None,
    stop: StopSignal | None = None,
) -> pd.DataFrame:
    """Plan each scenario of a study that is not planned yet, and compare them all.

    Parameters
    ----------
    study
        A TOML file, or a dict of the same shape: the arguments of `plan`, with ``sweep`` for the
        values to cross and ``scenario`` for a list of single cases. Paths are relative to the file.
    out
        The folder for a plan folder a scenario, results.csv and the page index.html.
    scheduler
        A Dask scheduler's address, or a ``distributed.Client``. The default is this machine.
    workers
        How many scenarios this machine plans side by side. The default is one for each core.
    formats
        Which of each plan's files to write, as for `Plan.save`.
    progress
        A function that is given a `Message` at each step, in the thread that made this call.
    stop
        A ``threading.Event`` that any thread may set.

    Returns
    -------
    pandas.DataFrame
        The table of results.csv. A scenario that fails raises nothing, but has the ``status``
        "failed" and an ``error``. `read_plan` loads a plan from its ``folder`` within `out`.

    Raises
    ------
    InputError
        If the study has an unknown key or the wrong shape, or `out` can't be written.
    ServiceError
        If the scheduler can't be reached or is lost. The plans made so far are kept.
    StoppedError
        If `stop` is set. The plans made so far are kept.
    """
    from relief_routing.study.run import run_study

    with watched(progress, stop):
        table = run_study(
            study,
            user_path(out),
            scheduler=scheduler,
            workers=workers,
            formats=formats,
            wording=python_wording,
        ).table()
        for column in ("error", "warnings"):
            if count := table[column].count():
                pointer = Message(
                    "see_results_column",
                    "See the column {column}, for {count} of {total} scenarios",
                    column=column,
                    count=count,
                    total=len(table),
                )
                notify(pointer, level=logging.WARNING)
    return table


def _settings(arguments: dict[str, Any]) -> Settings:
    """Check the options among a function's arguments. A misspelt keyword is refused there."""
    return Settings(**{name: arguments[name] for name in OPTIONS}, **arguments["misspelt"])
