"""The flags that say which roads to use, shared by several commands."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from cyclopts import Group, Parameter

from relief_routing.ingest.roads.options import MAX_ROAD_DISTANCE_M
from relief_routing.support.servers import (
    NOMINATIM_URL,
    NOMINATIM_VARIABLE,
    OVERPASS_URL,
    OVERPASS_VARIABLE,
)

_ROADS = Group("Roads", sort_key=2)


@Parameter(name="*", group=_ROADS, negative=())
@dataclass(frozen=True, kw_only=True)
class RoadSourceFlags:
    """Where the roads come from.

    Parameters
    ----------
    roads
        A road file: .osm.pbf, .osm, a saved Overpass reply or OSMnx GraphML. With neither this
        nor --place, the roads around the sites are downloaded.
    place
        Download the roads of a named place, such as "Marikina, Philippines". The name is sent to
        Nominatim; see https://operations.osmfoundation.org/policies/nominatim/.
    refresh
        Download again, though an earlier download is in the cache.
    overpass_url
        The server to download roads from.
    nominatim_url
        The server that looks up --place.
    """

    roads: Path | None = None
    place: str | None = None
    refresh: bool = False
    overpass_url: Annotated[str, Parameter(env_var=OVERPASS_VARIABLE)] = OVERPASS_URL
    nominatim_url: Annotated[str, Parameter(env_var=NOMINATIM_VARIABLE)] = NOMINATIM_URL


@Parameter(name="*", group=_ROADS, negative=())
@dataclass(frozen=True, kw_only=True)
class RoadFlags(RoadSourceFlags):
    """The roads, and what shuts or slows them.

    Parameters
    ----------
    closures
        A GIS file of polygons, lines or points that shut the roads under them, or slow them if
        they have a speed_factor. Can be repeated.
    close_bridges
        Let closure polygons act on bridges too. Otherwise a bridge stays open above a flood.
    profile
        A TOML file of your own speeds for classes of road.
    speed_factor
        Multiplies every speed: 0.5 doubles every travel time.
    max_road_distance
        How many metres a site or a depot may lie from a road.
    """

    closures: tuple[Path, ...] = ()
    close_bridges: bool = False
    profile: Path | None = None
    speed_factor: float = 1.0
    max_road_distance: float = MAX_ROAD_DISTANCE_M
