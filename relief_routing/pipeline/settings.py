"""The keywords of `plan`, checked before any long work and sorted by who needs them."""

import difflib
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from relief_routing.algorithms import arguments
from relief_routing.algorithms.problem import Vehicle, checked_capacity, checked_vehicles
from relief_routing.durations import parse_duration
from relief_routing.errors import InputError
from relief_routing.ingest.places.clock import parse_start
from relief_routing.ingest.places.options import PlaceOptions
from relief_routing.ingest.places.sources import Source
from relief_routing.ingest.roads.options import RoadOptions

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

    def describe(self) -> dict[str, Any]:
        """The settings as JSON values."""
        return {
            "capacity": None if self.capacity == float("inf") else self.capacity,
            "multi_trip": self.multi_trip,
            "return_to_depot": self.return_to_depot,
            "service_time_s": self.service_time,
            "loading_time_s": self.loading_time,
            "method": self.method,
            "iterations": self.iterations,
            "seed": self.seed,
            **self.roads.describe(),
            **self.places.describe(),
        }


def _method(value: object) -> str:
    if value not in METHODS:
        raise InputError(f"--method takes {' or '.join(METHODS)}, not {value!r}.")
    return str(value)


# Each keyword's default, and the check that gives its value. None stands for the default.
_KEYWORDS: dict[str, tuple[Any, Any]] = {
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


def settings_from(keywords: dict[str, Any]) -> Settings:
    """Check a call's keywords, and fill in the defaults."""
    place_names = [field.name for field in fields(PlaceOptions)]
    road_names = [field.name for field in fields(RoadOptions)]
    _refuse_unknown(keywords, [*_KEYWORDS, *place_names, *road_names])
    given = {name: value for name, value in keywords.items() if value is not None}
    if "vehicles" in given and "fleet" in given:
        raise InputError("Give --vehicles or --fleet, not both: each says what vehicles there are.")
    if "geocoder" in given and "place" in given:
        given.setdefault("geocoder_area", given["place"])
    own = {
        name: None if (value := given.get(name, default)) is None else check(value)
        for name, (default, check) in _KEYWORDS.items()
    }
    return Settings(
        **own,  # type: ignore[arg-type]
        places=PlaceOptions(**{name: given[name] for name in place_names if name in given}),
        roads=RoadOptions(**{name: given[name] for name in road_names if name in given}),
    )


def _refuse_unknown(keywords: dict[str, Any], known: list[str]) -> None:
    for name in keywords:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            advice = f"Did you mean {close[0]}?" if close else f"There are: {', '.join(known)}."
            raise InputError(f"There is no option {name}. {advice}")
