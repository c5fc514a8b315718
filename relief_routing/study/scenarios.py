"""Spell a study out as its scenarios: the sweep's values crossed, and then the single cases."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from numbers import Real
from os import PathLike, fspath
from typing import Any

import numpy as np

from relief_routing.errors import InputError
from relief_routing.export.file_names import file_stems
from relief_routing.messages import Message
from relief_routing.options.declared import OPTIONS
from relief_routing.phrases import assignments
from relief_routing.study.folders import RESERVED
from relief_routing.study.spec import StudySpec, Values, as_list

MOST_SCENARIOS = 10_000
_LONGEST_FOLDER = 80
# Without a road file the roads are downloaded, so "none" would be untrue of those.
_OPTIONAL_FILES = [key for key, option in OPTIONS.items() if option.is_file and key != "roads"]
_NO_FILE = "none"
_REPLACES = {key: option.replaces for key, option in OPTIONS.items()}

Cell = str | float | bool | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenario:
    """One plan of a study, with the name of its folder."""

    name: str
    folder: str
    values: Values  # as written, without those that are left to their default
    varied: dict[str, Cell]  # the keys that are swept or that a single case sets


def scenarios_of(spec: StudySpec) -> list[Scenario]:
    """A study with no sweep and no single case has one scenario."""
    if (count := sweep_size(spec) + len(spec.singles)) > MOST_SCENARIOS:
        raise InputError(
            Message(
                "too_many_scenarios",
                "{file} has {count:,} scenarios, and the limit is {most:,}. "
                "Sweep fewer values, or split the study.",
                file=spec.source,
                count=count,
                most=MOST_SCENARIOS,
            )
        )
    cells = _Cells()
    cases = [*_crossed(spec), *spec.singles] or [{}]
    varied = list(dict.fromkeys(key for case in cases for key in case if key != "name"))
    names = [_name(case, cells) for case in cases]
    _refuse_repeats(names, spec.source)
    folders = file_stems([*RESERVED, *names], "scenario", _LONGEST_FOLDER)[len(RESERVED) :]
    merged = [_merged(spec.shared, case) for case in cases]
    return [
        Scenario(
            name=name,
            folder=folder,
            values=values,
            varied={key: cells.of(key, values.get(key)) for key in varied},
        )
        for name, folder, values in zip(names, folders, merged, strict=True)
    ]


def sweep_size(spec: StudySpec) -> int:
    return math.prod(map(len, spec.sweep.values())) if spec.sweep else 0


def _crossed(spec: StudySpec) -> Iterator[Values]:
    if spec.sweep:
        for values in itertools.product(*spec.sweep.values()):
            yield dict(zip(spec.sweep, values, strict=True))


def _merged(shared: Values, case: Values) -> Values:
    replaced = {_REPLACES.get(key) for key, value in case.items() if not _is_unset(key, value)}
    values = {key: value for key, value in shared.items() if key not in replaced} | case
    return {k: value for k, value in values.items() if k != "name" and not _is_unset(k, value)}


def _is_unset(key: str, value: object) -> bool:
    """TOML has no None. An empty text or list stands for it, and for a file so does ``none``."""
    if key in _OPTIONAL_FILES and isinstance(value, str) and value == _NO_FILE:
        return True
    return value is None or (isinstance(value, str | list | tuple) and not value)


def _name(case: Values, cells: "_Cells") -> str:
    if own := str(case.get("name") or "").strip():
        return own
    own_values = {key: cells.of(key, value) for key, value in case.items() if key != "name"}
    return assignments(own_values) or "base"


def _refuse_repeats(names: list[str], source: str) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(
            Message(
                "scenario_name_repeated",
                "{file} has {count} scenarios called {name:quoted}. Give each [[scenario]] a name "
                "of its own, and list no value twice in the sweep.",
                file=source,
                count=count,
                name=name,
            )
        )


class _Cells:
    """Writes values for the results. Tables and other objects from Python are numbered."""

    def __init__(self) -> None:
        self._objects: dict[str, list[int]] = {}

    def of(self, key: str, value: Any) -> Cell:
        value = value.item() if isinstance(value, np.generic) else value
        if _is_unset(key, value):
            return _NO_FILE if key in _OPTIONAL_FILES else None
        if isinstance(value, str | bool | int):
            return value
        if isinstance(value, Real):
            return float(f"{float(value):.12g}")
        return " + ".join(self._text(key, item) for item in as_list(value))

    def _text(self, key: str, item: Any) -> str:
        if isinstance(item, str | PathLike):
            return str(fspath(item))
        if isinstance(item, Real | date | time | timedelta):
            return str(item)
        if key == "vehicles":
            line = item if isinstance(item, dict) else getattr(item, "__dict__", {})
            more = [f"{k} {v}" for k, v in line.items() if v and k not in ("name", "count")]
            details = f" ({', '.join(more)})" if more else ""
            return f"{line.get('count', 1)} {line.get('name', 'Vehicle')}{details}"
        seen = self._objects.setdefault(key, [])
        if id(item) not in seen:
            seen.append(id(item))
        return f"{type(item).__name__} {seen.index(id(item)) + 1}"
