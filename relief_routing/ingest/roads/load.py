"""Load a road network from a file, a graph or a download, and put the closures on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from relief_routing.errors import InputError, ServiceError
from relief_routing.ingest.arrays import Floats
from relief_routing.ingest.earth import Box
from relief_routing.ingest.roads.closures.read import read_closures
from relief_routing.ingest.roads.graph.cache import cached
from relief_routing.ingest.roads.graph.prepared import NoRoadsError, Prepared, prepare
from relief_routing.ingest.roads.matrix.coverage import may_lack_a_detour
from relief_routing.ingest.roads.network import RoadNetwork, checked_positions, roads_of
from relief_routing.ingest.roads.profile.hazards import UNSIZED, VehicleSize
from relief_routing.ingest.roads.profile.speeds import read_profile
from relief_routing.ingest.roads.sources.areas import LazyOsmData, sources_for, whole_source
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message
from relief_routing.options.declared import MAX_WATER_DEPTH_M, RoadOptions
from relief_routing.progress import ProgressCallback, StopSignal, report, watched
from relief_routing.support.compiling import announcing_compilation

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

RoadSource: TypeAlias = "str | PathLike[str] | RoadNetwork | nx.MultiDiGraph[Any]"
ClosureSource: TypeAlias = "str | PathLike[str] | pd.DataFrame"
ClosureSources: TypeAlias = "ClosureSource | Sequence[ClosureSource] | None"
InMemory = dict[str, Prepared]
"""The networks that one caller has prepared so far, so that it prepares none twice.

An OSMnx graph is known by its `id`, so the caller must keep the graph for as long as this.
"""

# If no place is this near a road, the positions or the roads are of the wrong area.
_NEAR_M = 5000.0


class OutsideRoadsError(InputError):
    """No place is near any road. `extent` is the west, south, east and north of the roads."""

    def __init__(self, message: Message, extent: Box) -> None:
        super().__init__(message)
        self.extent = extent

    def __reduce__(self) -> tuple[type, tuple[Message, Box]]:
        return type(self), (self.message, self.extent)


def load_roads(
    source: RoadSource,
    closures: ClosureSources = None,
    *,
    closure_layers: str | Sequence[str] = (),
    status_column: str | None = None,
    max_water_depth: float = MAX_WATER_DEPTH_M,
    close_bridges: bool = False,
    profile: str | PathLike[str] | None = None,
    speed_factor: float = 1.0,
    progress: ProgressCallback | None = None,
    stop: StopSignal | None = None,
) -> RoadNetwork:
    """Load a whole road network, to use for many plans or for its travel times.

    Parameters
    ----------
    source
        The path of an .osm.pbf or .osm file (also .gz and .bz2), of a saved Overpass reply, of
        OSMnx GraphML, or of lines as GeoPackage, shapefile or GeoJSON; an OSMnx graph; or a network
        loaded before, to add closures to it.
    closures
        One or several files, DataFrames or GeoDataFrames, as for `plan`. Each shape shuts the road
        under it, unless its status, ``speed_factor`` or limits say otherwise.
    closure_layers
        Read only these layers or sheets of the closure files.
    status_column
        The header of the closures' statuses, or ``"none"`` to read no status.
    max_water_depth
        Metres of water above which a flood-depth raster shuts a road.
    close_bridges
        Whether these closures' polygons act on bridges too.
    profile
        A TOML file of speeds in km/h by class of road.
    speed_factor
        Multiplies every speed: 0.5 doubles every travel time.
    progress
        A function that is called with a `Message` as each step begins.
    stop
        A `threading.Event`. Set it from any thread, and the call raises `StoppedError`.
    """
    options = RoadOptions(
        roads=source,
        closures=closures,
        closure_layers=closure_layers,
        status_column=status_column,
        max_water_depth=max_water_depth,
        close_bridges=close_bridges,
        profile=profile,
        speed_factor=speed_factor,
    )
    with watched(progress, stop):
        loader = Loader(options)
        if isinstance(source, RoadNetwork):
            return RoadNetwork(loader.reuse(source))
        return RoadNetwork(loader.load(whole_source(source)))


def roads_around(
    lonlat: Floats,
    labels: Sequence[Message],
    options: RoadOptions,
    in_memory: InMemory | None = None,
    sizes: Sequence[VehicleSize] = (UNSIZED,),
) -> RoadNetwork:
    """The network for the places at `lonlat`, from the source that the options name.

    Of a download or a large file, only the area around the places is read, with the detours that
    vehicles of these `sizes` need. `labels` name the places in messages. Raises `OutsideRoadsError`
    if none of them is near a road.
    """
    lonlat, loader = checked_positions(lonlat), Loader(options, in_memory)
    name: str | Message
    if isinstance(options.roads, RoadNetwork):
        name, roads = Message("the_network", "The network"), loader.reuse(options.roads)
    else:
        sources = sources_for(lonlat, labels, options)
        source, roads = loader.first_sufficient(sources, lonlat, sizes)
        name = source.name
    indexes = [index for index in (roads.streets, roads.fragments) if index and len(lonlat)]
    nearest = min((index.nearest(lonlat).metres.min() for index in indexes), default=0)
    if nearest > max(_NEAR_M, options.max_road_distance):
        how_far = Message("nearest_road", "The nearest is {metres:distance} off.", metres=nearest)
        raise _outside(name, roads.edges.extent, how_far)
    return RoadNetwork(roads)


class Loader:
    """Loads roads under the profile, the closures and the speed factor of the options.

    It reads the profile and the closures first, so that a fault in them is reported before the
    long work on the roads.
    """

    def __init__(self, options: RoadOptions, in_memory: InMemory | None = None) -> None:
        self._options, self._in_memory = options, in_memory
        self._profile = read_profile(options.profile)
        self._closures, self._warnings, self._counts = read_closures(options)

    def load(self, source: LazyOsmData) -> Roads:
        """The roads of a source: from memory, from the cache on disk, or else read now."""
        if self._in_memory is None:
            prepared = self._prepared(source)
        else:
            key = repr([source.identity or id(self._options.roads), self._profile])
            prepared = self._in_memory[key] = self._in_memory.get(key) or self._prepared(source)
        roads = Roads(prepared=prepared, notes=source.notes, complete_within=source.complete_within)
        return self._under_conditions(roads)

    def reuse(self, network: RoadNetwork) -> Roads:
        """The roads of a network loaded before, with these closures and this factor added."""
        if self._options.profile is not None:
            raise InputError(
                Message(
                    "profile_for_loaded_network",
                    "A loaded network already has its speeds. Pass profile to load_roads.",
                    settled_by="profile",
                )
            )
        return self._under_conditions(roads_of(network))

    def first_sufficient(
        self,
        sources: Iterator[LazyOsmData],
        lonlat: Floats,
        sizes: Sequence[VehicleSize] = (UNSIZED,),
    ) -> tuple[LazyOsmData, Roads]:
        """Load ever wider areas, until a wider one could connect no more of the places.

        If the next area can't be fetched, the last one is used, with a note that says so.
        """
        source = next(sources)
        roads = self._load_first(source)
        while may_lack_a_detour(roads, lonlat, self._options.max_road_distance, sizes):
            report(
                Message(
                    "widening_road_area",
                    "Some places are not connected: looking further afield for a way round",
                )
            )
            try:
                source = next(sources)
            except (InputError, ServiceError) as error:
                warning = Message(
                    "wider_area_not_fetched",
                    "Some places are not connected within the area downloaded. A longer way round "
                    "may exist, but a wider area could not be fetched. {cause}",
                    cause=error.message,
                )
                return source, replace(roads, notes=(*roads.notes, warning))
            roads = self.load(source)
        return source, roads

    def _prepared(self, source: LazyOsmData) -> Prepared:
        @announcing_compilation()
        def build() -> Prepared:
            report(Message("reading_roads", "Reading roads"))
            return prepare(source.read(), self._profile, source.name)

        if source.identity is None:
            return build()
        return cached([source.identity, self._profile], build)

    def _load_first(self, source: LazyOsmData) -> Roads:
        """Like `load`. If the area around the places has no road, the error blames the places."""
        given = self._options.roads
        try:
            return self.load(source)
        except NoRoadsError as error:
            if given is None:
                raise InputError(
                    Message(
                        "no_roads_in_download",
                        "OpenStreetMap has no road in the area downloaded. Check the positions: "
                        "latitude and longitude may be swapped.",
                    )
                ) from error
            if source.complete_within and isinstance(given, str | PathLike):
                extent = road_file(given).extent()
                if extent:
                    raise _outside(source.name, extent, None) from error
            raise

    def _under_conditions(self, roads: Roads) -> Roads:
        if not self._counts and self._options.speed_factor == 1:
            return roads
        return replace(
            roads,
            closures=(*roads.closures, *self._closures),
            closure_counts=(*roads.closure_counts, *self._counts),
            speed_factor=roads.speed_factor * float(self._options.speed_factor),
            notes=(*roads.notes, *self._warnings),
        )


def _outside(name: str | Message, extent: Box, how_far: Message | None) -> OutsideRoadsError:
    return OutsideRoadsError(
        Message(
            "places_outside_roads",
            "{name} has no road near any site or depot.{how_far:optional} Its roads span longitude "
            "{west:.2f} to {east:.2f} and latitude {south:.2f} to {north:.2f}. "
            "Check the positions, or use roads that cover them.",
            name=name,
            how_far=how_far,
            west=extent.west,
            east=extent.east,
            south=extent.south,
            north=extent.north,
            settled_by="roads",
        ),
        extent,
    )
