"""From a scenario's values, as written, to the arguments of a plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from relief_routing.errors import InputError
from relief_routing.ingest.inputs.by_tag import tag_query
from relief_routing.ingest.tables.sources import Source
from relief_routing.messages import Message
from relief_routing.options.declared import OPTIONS, Settings
from relief_routing.study.fingerprints import Fingerprints
from relief_routing.study.scenarios import Scenario
from relief_routing.study.spec import as_list
from relief_routing.support.files import user_path
from relief_routing.vehicle import Vehicle


@dataclass(frozen=True, eq=False)
class Request:
    """A scenario whose options have passed their checks. Its files are not read yet."""

    scenario: Scenario
    sites: Source
    depots: Source
    settings: Settings
    fingerprint: str  # of all that its plan depends on

    @property
    def wants_new_roads(self) -> bool:
        return self.settings.refresh and self.settings.roads is None


def request_for(scenario: Scenario, folder: Path, fingerprints: Fingerprints) -> Request:
    """Check a scenario's options. Its paths are relative to `folder`."""
    keywords = {key: _argument(key, value, folder) for key, value in scenario.values.items()}
    for key in ("sites", "depots"):
        if key not in keywords:
            raise InputError(
                Message(
                    "scenario_lacks_table",
                    'It has no {key}. Add a line such as {key} = "{key}.csv" at the top.',
                    key=key,
                )
            )
    if "vehicles" in keywords and "fleet" in keywords:
        raise InputError(
            Message(
                "scenario_vehicles_and_fleet",
                'It has both vehicles and fleet. Set the one that it should not use to "".',
                settled_by="vehicles",
            )
        )
    sites, depots = keywords.pop("sites"), keywords.pop("depots")
    # The cores go to scenarios side by side, and a plan doesn't depend on how many there are.
    settings = Settings(**{"workers": 1} | keywords)
    server = settings.overpass_url if settings.roads is None else None
    ingredients = sites, depots, server, settings.without_servers()
    return Request(scenario, sites, depots, settings, fingerprints.of(ingredients))


def _argument(key: str, value: Any, folder: Path) -> Any:
    if key in ("sites", "depots"):
        return value if tag_query(value) else _path(value, folder)
    if OPTIONS[key].is_file and OPTIONS[key].type.many:
        items = (item for item in as_list(value) if not (isinstance(item, str) and not item))
        return tuple(_path(item, folder) for item in items)
    if OPTIONS[key].is_file:
        return _path(value, folder)
    if key == "vehicles" and isinstance(value, Mapping | list | tuple):
        return [Vehicle(**line) if isinstance(line, Mapping) else line for line in as_list(value)]
    return value


def _path(value: Any, folder: Path) -> Any:
    """A backslash separates folders too, so that a study written on Windows runs anywhere."""
    if not isinstance(value, str | PathLike):
        return value
    as_written = folder / user_path(value)
    if isinstance(value, str) and not as_written.exists():
        return folder / user_path(value.replace("\\", "/"))
    return as_written
