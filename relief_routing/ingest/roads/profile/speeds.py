"""The speed of each class of road, and the file in which a planner overrides them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.messages import Message, located, suggestion
from relief_routing.support.checks import is_between
from relief_routing.support.files import user_path
from relief_routing.support.typed_files import read_toml

Profile = Mapping[str, float]
"""The planner's own speeds in km/h, by class of road. 0 shuts a class."""

CLASS_KMH = {
    "motorway": 90,
    "motorway_link": 45,
    "trunk": 85,
    "trunk_link": 40,
    "primary": 65,
    "primary_link": 30,
    "secondary": 55,
    "secondary_link": 25,
    "tertiary": 40,
    "tertiary_link": 20,
    "unclassified": 25,
    "residential": 25,
    "service": 15,
    "living_street": 10,
    "road": 10,
    "track": 10,
    "ferry": 5,
}
CLASSES = tuple(CLASS_KMH)
MAIN_CLASSES = (*CLASSES[: CLASSES.index("unclassified")], "ferry")
"""The classes that are still read in the outskirts of an area, for long detours."""

_EXAMPLE = Message(
    "profile_example",
    "Write a line [speeds], then lines such as residential = 15 (in km/h).",
    settled_by="profile",
)


def read_profile(file: str | PathLike[str] | None) -> Profile:
    """The speeds in the ``[speeds]`` table of a TOML file. With no file, the profile is empty."""
    if file is None:
        return {}
    path = user_path(file)
    content = read_toml(path, _EXAMPLE)
    speeds = content.pop("speeds", None)
    if content:
        fault = Message(
            "profile_key_unknown",
            "{key!r} is not understood. {advice}",
            key=next(iter(content)),
            advice=_EXAMPLE,
        )
        raise InputError(located(fault, path.name))
    if not isinstance(speeds, dict):
        fault = Message("profile_without_speeds", "it has no speeds. {advice}", advice=_EXAMPLE)
        raise InputError(located(fault, path.name))
    for road_class, kmh in speeds.items():
        _check_speed(path, road_class, kmh)
    return {road_class: float(kmh) for road_class, kmh in speeds.items()}


def _check_speed(path: Path, road_class: str, kmh: object) -> None:
    if road_class not in CLASS_KMH:
        fault = Message(
            "road_class_unknown",
            "{road_class!r} is not a class of road. {advice}",
            road_class=road_class,
            advice=suggestion(road_class, CLASSES),
            settled_by="profile",
        )
        raise InputError(located(fault, path.name))
    if not (is_between(kmh, 1, 200) or is_between(kmh, 0, 0)):
        fault = Message(
            "bad_profile_speed",
            "{road_class} = {value} is not a speed. "
            "Write a plain number of km/h from 1 to 200, or 0 to stay off these roads.",
            road_class=road_class,
            value=repr(kmh),
            settled_by="profile",
        )
        raise InputError(located(fault, path.name))
