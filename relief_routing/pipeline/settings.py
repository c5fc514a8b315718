"""The keywords of `plan`, checked before any long work and sorted by who needs them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import Any

from relief_routing.algorithms import arguments
from relief_routing.algorithms.problem import Vehicle, checked_capacity, checked_vehicles
from relief_routing.errors import InputError
from relief_routing.ingest.roads.options import RoadOptions
from relief_routing.ingest.tables.options import PlaceOptions
from relief_routing.ingest.tables.sources import Source
from relief_routing.phrases import suggestion
from relief_routing.support.clock import parse_start
from relief_routing.support.durations import parse_duration

METHODS = ("best", "approximation")
SERVICE_TIME = "10min"


@dataclass(frozen=True, kw_only=True, eq=False)
class Settings:
    """Times are in seconds."""

    vehicles: int | tuple[Vehicle, ...] | None
    fleet: Source | None
    capacity: float | None
    multi_trip: bool
    return_to_depot: bool
    service_time: float
    loading_time: float
    start: datetime | None
    method: str
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int | None
    places: PlaceOptions
    roads: RoadOptions
    record: dict[str, Any]  # all that shapes a plan, as JSON values

    def without_sources(self) -> "Settings":
        """What is needed once the inputs are read. It names no file and no server."""
        roads = replace(self.roads.without_servers(), roads=None, closures=None, profile=None)
        return replace(self, fleet=None, places=PlaceOptions(), roads=roads)


def _method(value: object) -> str:
    if value not in METHODS:
        raise InputError(f"--method takes {' or '.join(METHODS)}, not {value!r}.")
    return str(value)


# Each keyword's default, and the check that gives its value. None stands for the default.
_OWN_KEYWORDS: dict[str, tuple[Any, Any]] = {
    "vehicles": (None, checked_vehicles),
    "fleet": (None, lambda source: source),
    "capacity": (None, lambda value: checked_capacity(value, "--capacity")),
    "multi_trip": (True, lambda value: arguments.switch(value, "multi_trip")),
    "return_to_depot": (False, lambda value: arguments.switch(value, "return_to_depot")),
    "service_time": (SERVICE_TIME, lambda value: parse_duration(value, "--service-time")),
    "loading_time": (0, lambda value: parse_duration(value, "--loading-time")),
    "start": (None, parse_start),
    "method": ("best", _method),
    "time_limit": (None, lambda value: parse_duration(value, "--time-limit")),
    "iterations": (None, lambda value: arguments.whole_number(value, "--iterations", least=0)),
    "seed": (0, lambda value: arguments.whole_number(value, "--seed", least=0)),
    "workers": (None, lambda value: arguments.whole_number(value, "--workers", least=1)),
}
_PLACE_KEYWORDS = [field.name for field in fields(PlaceOptions)]
_ROAD_KEYWORDS = [field.name for field in fields(RoadOptions)]
KEYWORDS = (*_OWN_KEYWORDS, *_ROAD_KEYWORDS, *_PLACE_KEYWORDS)


def settings_from(keywords: dict[str, Any]) -> Settings:
    """Check a call's keywords, and fill in the defaults."""
    for name in keywords:
        if name not in KEYWORDS:
            raise InputError(f"There is no option {name}. {keyword_advice(name, KEYWORDS)}")
    given = {name: value for name, value in keywords.items() if value is not None}
    if "vehicles" in given and "fleet" in given:
        raise InputError("Give --vehicles or --fleet, not both: each says what vehicles there are.")
    if "geocoder" in given and "place" in given:
        given.setdefault("geocoder_area", given["place"])
    own: dict[str, Any] = {
        name: None if (value := given.get(name, default)) is None else check(value)
        for name, (default, check) in _OWN_KEYWORDS.items()
    }
    places = PlaceOptions(**{name: given[name] for name in _PLACE_KEYWORDS if name in given})
    roads = RoadOptions(**{name: given[name] for name in _ROAD_KEYWORDS if name in given})
    record = _record(own) | roads.describe() | places.describe()
    return Settings(**own, places=places, roads=roads, record=record)


def keyword_advice(unknown: str, known: Iterable[str]) -> str:
    """What to write in place of a keyword that doesn't exist."""
    if unknown.replace("-", "_") == "single_trip":
        return "For single trips, set multi_trip to false."
    return suggestion(unknown, known)


def _record(own: dict[str, Any]) -> dict[str, Any]:
    return {
        "capacity": None if own["capacity"] == math.inf else own["capacity"],
        "service_time_s": own["service_time"],
        "loading_time_s": own["loading_time"],
        **{name: own[name] for name in ("multi_trip", "return_to_depot")},
        **{name: own[name] for name in ("method", "iterations", "seed")},
    }
