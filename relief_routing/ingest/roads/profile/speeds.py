"""The speed of each class of road, and the file in which a planner overrides them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.messages import suggestion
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

_EXAMPLE = "Write a line [speeds], then lines such as residential = 15 (in km/h)."


def read_profile(file: str | PathLike[str] | None) -> Profile:
    """The speeds in a TOML file, or none."""
    if file is None:
        return {}
    path = user_path(file)
    content = read_toml(path, _EXAMPLE)
    speeds = content.pop("speeds", None)
    if content or not isinstance(speeds, dict):
        fault = f"{next(iter(content))!r} is not understood" if content else "it has no speeds"
        raise InputError(f"{path.name}: {fault}. {_EXAMPLE}")
    for road_class, kmh in speeds.items():
        _check_speed(path, road_class, kmh)
    return {road_class: float(kmh) for road_class, kmh in speeds.items()}


def _check_speed(path: Path, road_class: str, kmh: object) -> None:
    if road_class not in CLASS_KMH:
        advice = suggestion(road_class, CLASSES)
        raise InputError(f"{path.name}: {road_class!r} is not a class of road. {advice}")
    if not (is_between(kmh, 1, 200) or is_between(kmh, 0, 0)):
        raise InputError(
            f"{path.name}: {road_class} = {kmh!r} is not a speed. "
            "Write a plain number of km/h from 1 to 200, or 0 to stay off these roads."
        )
