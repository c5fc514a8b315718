"""Load a road network from a file, a graph or a download, and put the closures on it."""

from __future__ import annotations

import logging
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
from relief_routing.ingest.roads.profile.speeds import read_profile
from relief_routing.ingest.roads.sources.areas import Cut, cuts_for, whole
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.state import Roads
from relief_routing.options.declared import RoadOptions
from relief_routing.phrases import format_distance
from relief_routing.support.compiling import announcing_compilation

if TYPE_CHECKING:
    import geopandas as gpd
    import networkx as nx

RoadSource: TypeAlias = "str | PathLike[str] | RoadNetwork | nx.MultiDiGraph[Any]"
ClosureSource: TypeAlias = "str | PathLike[str] | gpd.GeoDataFrame"
ClosureSources: TypeAlias = "ClosureSource | Sequence[ClosureSource] | None"
InMemory = dict[str, Prepared]
"""Networks that one caller has prepared so far. It must keep their sources alive."""

_NEAR_M = 5000.0

_log = logging.getLogger(__name__)


class OutsideRoadsError(InputError):
    """No place is near any road. `extent` is the west, south, east and north of the roads."""

    def __init__(self, message: str, extent: Box) -> None:
        super().__init__(message)
        self.extent = extent

    def __reduce__(self) -> tuple[type, tuple[str, Box]]:
        return type(self), (str(self), self.extent)


def load_roads(
    source: RoadSource,
    closures: ClosureSources = None,
    *,
    close_bridges: bool = False,
    profile: str | PathLike[str] | None = None,
    speed_factor: float = 1.0,
) -> RoadNetwork:
    """Load a whole road network, to use for many plans or for its travel times.

    Parameters
    ----------
    source
        The path of an .osm.pbf or .osm file (also .gz and .bz2), of a saved Overpass reply or of
        OSMnx GraphML; an OSMnx graph; or a network loaded before, to add closures to it.
    closures
        One or several vector files or GeoDataFrames of polygons, lines and points, in any
        coordinate system. Each shuts the road under it, or slows it if it has a ``speed_factor``.
    close_bridges
        Whether these closures' polygons act on bridges too.
    profile
        A TOML file of speeds in km/h by class of road.
    speed_factor
        Multiplies every speed: 0.5 doubles every travel time.
    """
    options = RoadOptions(
        roads=source,
        closures=closures,
        close_bridges=close_bridges,
        profile=profile,
        speed_factor=speed_factor,
    )
    loader = Loader(options)
    if isinstance(source, RoadNetwork):
        return RoadNetwork(loader.reuse(source))
    return RoadNetwork(loader.load(whole(source)))


def roads_around(
    lonlat: Floats, labels: Sequence[str], options: RoadOptions, in_memory: InMemory | None = None
) -> RoadNetwork:
    """The network for these places, from whichever source. `labels` name them in messages."""
    lonlat, loader = checked_positions(lonlat), Loader(options, in_memory)
    if isinstance(options.roads, RoadNetwork):
        name, roads = "The network", loader.reuse(options.roads)
    else:
        cut, roads = loader.first_sufficient(cuts_for(lonlat, labels, options), lonlat)
        name = cut.name
    indexes = [index for index in (roads.streets, roads.scraps) if index and len(lonlat)]
    nearest = min((index.nearest(lonlat).metres.min() for index in indexes), default=0)
    if nearest > max(_NEAR_M, options.max_road_distance):
        raise _outside(name, roads.edges.extent, f"The nearest is {format_distance(nearest)} off. ")
    return RoadNetwork(roads)


class Loader:
    """Reads the profile and the closures at once, so that a fault in them costs no waiting."""

    def __init__(self, options: RoadOptions, in_memory: InMemory | None = None) -> None:
        self._options, self._in_memory = options, in_memory
        self._profile = read_profile(options.profile)
        self._closures, self._warnings = read_closures(options)

    def load(self, cut: Cut) -> Roads:
        if self._in_memory is None:
            prepared = self._prepared(cut)
        else:
            key = repr([cut.identity or id(self._options.roads), self._profile])
            prepared = self._in_memory[key] = self._in_memory.get(key) or self._prepared(cut)
        roads = Roads(prepared=prepared, notes=cut.notes, complete_within=cut.complete_within)
        return self._under_conditions(roads)

    def reuse(self, network: RoadNetwork) -> Roads:
        if self._options.profile is not None:
            raise InputError("A loaded network already has its speeds. Pass profile to load_roads.")
        return self._under_conditions(roads_of(network))

    def first_sufficient(self, cuts: Iterator[Cut], lonlat: Floats) -> tuple[Cut, Roads]:
        """The smallest cut that leaves out no way between two places that it keeps apart."""
        cut = next(cuts)
        roads = self._load_first(cut)
        while may_lack_a_detour(roads, lonlat, self._options.max_road_distance):
            _log.info("Some places are not connected: looking further afield for a way round")
            try:
                cut = next(cuts)
            except (InputError, ServiceError) as error:
                warning = (
                    "Some places are not connected within the area downloaded. A longer way round "
                    f"may exist, but a wider area could not be fetched. {error}"
                )
                return cut, replace(roads, notes=(*roads.notes, warning))
            roads = self.load(cut)
        return cut, roads

    def _prepared(self, cut: Cut) -> Prepared:
        @announcing_compilation()
        def build() -> Prepared:
            _log.info("Reading roads")
            return prepare(cut.read(), self._profile, cut.name)

        return build() if cut.identity is None else cached([cut.identity, self._profile], build)

    def _load_first(self, cut: Cut) -> Roads:
        source = self._options.roads
        try:
            return self.load(cut)
        except NoRoadsError as error:
            if source is None:
                raise InputError(
                    "OpenStreetMap has no road in the area downloaded. Check the positions: "
                    "latitude and longitude may be swapped."
                ) from error
            if cut.complete_within and isinstance(source, str | PathLike):
                extent = road_file(source).extent()
                if extent:
                    raise _outside(cut.name, extent, "") from error
            raise

    def _under_conditions(self, roads: Roads) -> Roads:
        if not (self._closures or self._warnings) and self._options.speed_factor == 1:
            return roads
        return replace(
            roads,
            closures=(*roads.closures, *self._closures),
            speed_factor=roads.speed_factor * float(self._options.speed_factor),
            notes=(*roads.notes, *self._warnings),
        )


def _outside(name: str, extent: Box, how_far: str) -> OutsideRoadsError:
    return OutsideRoadsError(
        f"{name} has no road near any site or depot. {how_far}Its roads span longitude "
        f"{extent.west:.2f} to {extent.east:.2f} and latitude {extent.south:.2f} to "
        f"{extent.north:.2f}. Check the positions, or use roads that cover them.",
        extent,
    )
