"""Read a study's file or mapping, and check its keys and its shape. Values are checked later."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef, lines, located, suggestion
from relief_routing.options.declared import OPTIONS, Settings
from relief_routing.study.key_lines import KeyLines, KeyPath
from relief_routing.support.files import user_path
from relief_routing.support.typed_files import read_toml, toml_text
from relief_routing.vehicle import Vehicle

StudySource = str | PathLike[str] | Mapping[str, Any]
Values = dict[str, Any]

KEYS = ("sites", "depots", *OPTIONS)
_VEHICLE_KEYS = [field.name for field in fields(Vehicle)]
_OF_THE_COMMAND = ("out", "formats", "scheduler", "require_all")
_MOST_FAULTS = 30
_SYNTAX = Message(
    "study_syntax",
    'Put texts and durations in straight quotes, as in time_limit = "10s", write paths with / '
    "and not \\, and write true and false in lower case.",
)


@dataclass(frozen=True, kw_only=True)
class StudySpec:
    """A study as written: the values for all scenarios, those to cross, and the single cases."""

    source: str  # for messages
    folder: Path  # that paths are relative to
    shared: Values
    sweep: dict[str, list[Any]]
    singles: list[Values]


def read_spec(study: StudySource) -> StudySpec:
    """Raise one error that lists every misspelt or misplaced key."""
    if isinstance(study, Mapping):
        source, folder, content, text = "The study", Path(), dict(study), ""
    elif isinstance(study, str | PathLike):
        path = user_path(study)
        source, folder, content = path.name, path.parent, read_toml(path, _SYNTAX)
        text = toml_text(path.read_bytes())
    else:
        raise InputError(
            Message(
                "bad_study_type",
                "A study is a TOML file's path or a dict, not a {kind}.",
                kind=type(study).__name__,
            )
        )
    sweep, singles = content.pop("sweep", {}), content.pop("scenario", [])
    faults = [
        *_case_faults((), content, (*KEYS, "sweep", "scenario", "format_version")),
        *_sweep_faults(sweep),
        *_singles_faults(singles),
    ]
    if faults:
        raise InputError(lines(_by_line(faults, source, text)))
    listed = {key: list(values) for key, values in sweep.items()}
    singles = [dict(single) for single in singles]
    return StudySpec(source=source, folder=folder, shared=content, sweep=listed, singles=singles)


def as_list(value: object) -> list[Any]:
    """One value or several, as several."""
    return list(value) if isinstance(value, list | tuple) else [value]


_Fault = tuple[KeyPath, Message]
"""The key at fault, and what is wrong."""


def _by_line(faults: list[_Fault], source: str, text: str) -> Iterator[Message]:
    key_lines = KeyLines(text)
    placed = dict.fromkeys((key_lines.of(path), fault) for path, fault in faults)
    for line, fault in sorted(placed, key=lambda each: each[0] or 0)[:_MOST_FAULTS]:
        yield located(fault, f"{source} line {line}" if line else source)
    if (more := len(placed) - _MOST_FAULTS) > 0:
        yield Message("more_study_faults", "And {more} more.", more=more)


def _case_faults(
    table: KeyPath, values: Mapping[str, Any], known: tuple[str, ...]
) -> Iterator[_Fault]:
    for key, value in values.items():
        path = (*table, key)
        if key not in known:
            yield path, _unknown(key, known)
        elif _is_several(key, value):
            yield (
                path,
                Message(
                    "key_takes_one_value",
                    "{key} takes one value. To try several, put it under a line [sweep].",
                    key=key,
                ),
            )
        else:
            yield from _value_faults(path, key, value)


def _is_several(key: str, value: object) -> bool:
    if not isinstance(value, list):
        return False
    if key == "vehicles":
        return not all(isinstance(line, Mapping | Vehicle) for line in value)
    return not (key in OPTIONS and OPTIONS[key].type.many)


def _sweep_faults(sweep: object) -> Iterator[_Fault]:
    if not isinstance(sweep, Mapping):
        yield (
            ("sweep",),
            Message("bad_sweep", "write [sweep] once, then lines such as vehicles = [4, 8, 12]."),
        )
        return
    for key, values in sweep.items():
        if key not in KEYS:
            yield ("sweep", key), _unknown(key, KEYS)
        elif not (isinstance(values, list | tuple | range | np.ndarray) and len(values)):
            fault = Message(
                "sweep_takes_lists",
                "in the sweep, {key} takes one value or more in square brackets. "
                "A value for every scenario goes above the line [sweep].",
                key=key,
            )
            yield ("sweep", key), fault
        else:
            for index, value in enumerate(values):
                yield from _value_faults(("sweep", key, index), key, value)


def _singles_faults(singles: object) -> Iterator[_Fault]:
    if not (isinstance(singles, list | tuple) and all(isinstance(s, Mapping) for s in singles)):
        fault = Message(
            "bad_scenario_list",
            "begin each scenario with [[scenario]], in double brackets. "
            "In Python, scenario is a list of dicts.",
        )
        yield ("scenario",), fault
        return
    for index, single in enumerate(singles):
        yield from _case_faults(("scenario", index), single, (*KEYS, "name"))


def _value_faults(path: KeyPath, key: str, value: object) -> Iterator[_Fault]:
    for index, item in enumerate(as_list(value)):
        if isinstance(item, str) and "\ufffd" in item:
            yield (
                path,
                Message(
                    "study_not_utf8",
                    "{text:quoted} has a letter that is not UTF-8. Save the file as UTF-8.",
                    text=item,
                ),
            )
        elif isinstance(item, str) and re.search("[\b-\r]", item):
            yield (
                path,
                Message(
                    "study_control_character",
                    "{text:quoted} has a control character. Write paths with / and not \\.",
                    text=item,
                ),
            )
        elif isinstance(item, Mapping) and key == "vehicles":
            for name in item.keys() - _VEHICLE_KEYS:
                yield (
                    (*path, name) if item is value else (*path, index, name),
                    Message(
                        "unknown_vehicle_key",
                        "a vehicle has no key {key}. {advice}",
                        key=name,
                        advice=suggestion(name, _VEHICLE_KEYS),
                    ),
                )


def _unknown(key: object, known: tuple[str, ...]) -> Message:
    name = str(key)
    if name in _OF_THE_COMMAND:
        return Message(
            "key_of_the_command",
            "{key} belongs to the command: give it as {instead}.",
            key=name,
            instead=OptionRef(name),
        )
    return Message(
        "unknown_key",
        "there is no key {key}. {advice}",
        key=name,
        advice=Settings.advice_for(name, known),
    )
