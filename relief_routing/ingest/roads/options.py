"""The road options of a plan. This module imports nothing heavy."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from relief_routing.errors import InputError
from relief_routing.support.servers import (
    NOMINATIM_URL,
    NOMINATIM_VARIABLE,
    OVERPASS_URL,
    OVERPASS_VARIABLE,
    host_of,
)

if TYPE_CHECKING:
    import geopandas as gpd
    import networkx as nx

    from relief_routing.ingest.roads.network import RoadNetwork

RoadSource: TypeAlias = "str | PathLike[str] | RoadNetwork | nx.MultiDiGraph[Any]"
ClosureSource: TypeAlias = "str | PathLike[str] | gpd.GeoDataFrame"
ClosureSources: TypeAlias = "ClosureSource | Sequence[ClosureSource] | None"

MAX_ROAD_DISTANCE_M = 500.0
SLOWEST_FACTOR = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class RoadOptions:
    """Where the roads come from, and what shuts or slows them. docs/roads.md explains each."""

    roads: RoadSource | None = None
    place: str | None = None
    closures: ClosureSources = None
    close_bridges: bool = False
    profile: str | PathLike[str] | None = None
    speed_factor: float = 1.0
    max_road_distance: float = MAX_ROAD_DISTANCE_M
    refresh: bool = False
    overpass_url: str = field(default_factory=lambda: os.getenv(OVERPASS_VARIABLE) or OVERPASS_URL)
    nominatim_url: str = field(
        default_factory=lambda: os.getenv(NOMINATIM_VARIABLE) or NOMINATIM_URL
    )

    def __post_init__(self) -> None:
        if self.roads is not None and self.place is not None:
            raise InputError("Give --roads or --place, not both: each says which roads to use.")
        if self.place is not None and not (isinstance(self.place, str) and self.place.strip()):
            raise InputError('--place needs a name, such as "Marikina, Philippines".')
        if self.profile is not None and not isinstance(self.profile, str | PathLike):
            raise InputError("--profile must be the path of a TOML file of speeds.")
        for name in ("close_bridges", "refresh"):
            if (value := getattr(self, name)) not in (True, False):
                raise InputError(f"{name} is {value!r}. Give True or False.")
        if not is_between(self.speed_factor, SLOWEST_FACTOR, 2):
            raise InputError(
                f"--speed-factor must be a number from {SLOWEST_FACTOR} to 2, not "
                f"{self.speed_factor!r}. 0.5 halves every speed."
            )
        if not is_between(self.max_road_distance, 1, 1e7):
            raise InputError(
                "--max-road-distance must be a number of metres, at least 1, "
                f"not {self.max_road_distance!r}."
            )
        _check_url(self.overpass_url, "--overpass-url", OVERPASS_URL)
        _check_url(self.nominatim_url, "--nominatim-url", NOMINATIM_URL)

    @property
    def closure_sources(self) -> list[ClosureSource]:
        """The closures as a list, however they were given."""
        if self.closures is None:
            return []
        if isinstance(self.closures, Sequence) and not isinstance(self.closures, str):
            return list(self.closures)
        return [self.closures]

    def without_servers(self) -> RoadOptions:
        """The same roads, whichever server has them and however long ago they were fetched."""
        return replace(self, refresh=False, overpass_url=OVERPASS_URL, nominatim_url=NOMINATIM_URL)

    def describe(self) -> dict[str, Any]:
        """The options that shape a plan, as JSON values. Files go by their names alone."""
        return {
            "roads": _source_name(self.roads),
            "place": self.place,
            "closures": [_source_name(source) for source in self.closure_sources],
            "close_bridges": bool(self.close_bridges),
            "profile": _source_name(self.profile),
            "speed_factor": float(self.speed_factor),
            "max_road_distance_m": float(self.max_road_distance),
        }


def is_between(value: object, least: float, most: float = math.inf) -> bool:
    """Whether this is a number in the range. True and False are not numbers."""
    return isinstance(value, Real) and not isinstance(value, bool) and least <= float(value) <= most


def _source_name(source: object) -> str | None:
    if source is None:
        return None
    return Path(source).name if isinstance(source, str | PathLike) else type(source).__name__


def _check_url(url: object, option: str, example: str) -> None:
    if not host_of(url):
        raise InputError(f"{option} must be a web address such as {example}, not {url!r}.")
