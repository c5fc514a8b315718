"""What is known of each scenario so far, and the table of it."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from relief_routing.errors import ReliefRoutingError, StoppedError
from relief_routing.export.comparison import Comparison
from relief_routing.export.record import read_summary
from relief_routing.messages import Message, Wording, worded
from relief_routing.options.declared import FleetOptions
from relief_routing.options.value_types import DURATION
from relief_routing.progress import notify
from relief_routing.study.folders import OUTDATED, outdated_plans
from relief_routing.study.scenarios import Cell, Scenario, sweep_size
from relief_routing.study.spec import StudySpec

_COLUMNS = {
    "status": "string",  # ok, failed or pending
    "makespan_s": "float64",
    "lower_bound_s": "float64",
    "sites_served": "Int64",
    "sites_total": "Int64",
    "sites_late": "Int64",
    "vehicles_used": "Int64",
    "distance_m": "Int64",
    "folder": "string",
    "error": "string",
    "warnings": "string",
}
_FROM_THE_PLAN = ("makespan_s", "lower_bound_s", "sites_served", "sites_total")

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Results:
    """The state of a study: which scenarios are planned, which failed, and which are pending."""

    spec: StudySpec
    scenarios: list[Scenario]
    out: Path
    formats: tuple[str, ...]
    wording: Wording
    errors: dict[Scenario, Exception] = field(default_factory=dict)
    reused: int = 0  # plans that an earlier run made
    _planned: dict[Scenario, dict[str, Any]] = field(default_factory=dict)
    _remarks: dict[Scenario, list[str]] = field(default_factory=dict)

    @property
    def finished(self) -> int:
        return len(self._planned) + len(self.errors)

    def succeed(self, scenario: Scenario) -> None:
        """Take the figures from the scenario's folder, so that the two can't differ."""
        summary = read_summary(self.out / scenario.folder)
        self._remarks[scenario] = [
            *(worded(each, self.wording) for each in _bare_numbers(scenario)),
            *summary["warnings"],
        ]
        self._planned[scenario] = {
            "warnings": " ".join(self._remarks[scenario]) or None,
            "status": "ok",
            **{name: summary[name] for name in _FROM_THE_PLAN},
            "sites_late": len({stop["row"] for stop in summary["late"]}),
            "vehicles_used": sum(vehicle["trips"] > 0 for vehicle in summary["vehicles"]),
            "distance_m": round(sum(vehicle["distance_m"] for vehicle in summary["vehicles"])),
            "folder": scenario.folder,
        }

    @contextmanager
    def noting_failure(self, scenario: Scenario) -> Iterator[None]:
        """Whatever goes wrong in the block is that scenario's result, and stops no other."""
        try:
            yield
        except StoppedError:
            raise
        except Exception as error:
            self.errors[scenario] = error
            notify(
                Message(
                    "scenario_failed",
                    "[{done}/{total}] Failed: {name}",
                    done=self.finished,
                    total=len(self.scenarios),
                    name=scenario.name,
                )
            )
            _log.debug("Its traceback", exc_info=True)

    def table(self) -> pd.DataFrame:
        """A row for each scenario: its name, the values that vary, and its figures."""
        varied = {
            key: _column([scenario.varied[key] for scenario in self.scenarios])
            for key in self.scenarios[0].varied
        }
        names = pd.Series([scenario.name for scenario in self.scenarios], dtype="string")
        figures = pd.DataFrame(map(self._figures, self.scenarios), columns=list(_COLUMNS))
        return pd.DataFrame({"scenario": names, **varied}).join(figures.astype(_COLUMNS))

    def comparison(self) -> Comparison:
        return Comparison(
            title=self.spec.source,
            table=self.table(),
            swept=list(self.spec.sweep),
            sweep_size=sweep_size(self.spec),
            warnings=self._warnings(),
            has_maps="map" in self.formats,
        )

    def _figures(self, scenario: Scenario) -> dict[str, Any]:
        if scenario in self.errors:
            return {
                "status": "failed",
                "error": worded(_message(self.errors[scenario]), self.wording),
            }
        return self._planned.get(scenario, {"status": "pending"})

    def _warnings(self) -> dict[str, list[str]]:
        warnings = defaultdict(list)
        for scenario in self.scenarios:
            for warning in dict.fromkeys(self._remarks.get(scenario, [])):
                warnings[warning].append(scenario.name)
        if self.finished == len(self.scenarios) and (old := outdated_plans(self.out)):
            note = Message(
                "outdated_plans",
                "{folder}/ holds {count:count plan} of other inputs: {plans:list 3}. "
                "Delete what you no longer need.",
                folder=OUTDATED,
                count=len(old),
                plans=old,
            )
            warnings[worded(note, self.wording)] = []
        return dict(warnings)


def _column(cells: list[Cell]) -> pd.Series:
    """Whole numbers stay whole beside an empty cell."""
    kinds = {type(cell) for cell in cells}
    return pd.Series(cells, dtype=object if type(None) in kinds else None)


def _bare_numbers(scenario: Scenario) -> Iterator[Message]:
    """Whoever writes service_time = 10 may well mean minutes."""
    for key, option in FleetOptions.declared().items():
        value = scenario.values.get(key)
        if option.type is DURATION and isinstance(value, Real) and 0 < float(value) <= 60:
            yield Message(
                "read_as_seconds",
                '{key} = {value} is read as seconds. For minutes, write "{value}min".',
                settled_by=key,
                key=key,
                value=value,
            )


def _message(error: Exception) -> Message:
    if isinstance(error, ReliefRoutingError):
        return error.message
    if isinstance(error, MemoryError):
        return Message(
            "scenario_out_of_memory",
            "Out of memory. Run fewer scenarios at once, or plan fewer sites.",
        )
    if isinstance(error, OSError):
        return Message(
            "worker_file_failed",
            "A working file could not be used ({cause}). Check the free space on the worker.",
            cause=error,
        )
    return Message(
        "internal_fault",
        "A fault in relief-routing, which is worth reporting: {cause}",
        cause=f"{type(error).__name__}: {error}",
    )
