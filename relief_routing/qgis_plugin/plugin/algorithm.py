"""The Processing tool "Plan relief routes"."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputVectorLayer,
)

from .arguments import Arguments
from .layers import add_layers, layer_source, refuse_if_open
from .parameters import dialog_parameters
from .program import run_program

_LAYER_OUTPUTS = {"ROUTES": "routes", "STOPS": "stops", "PLAN_DEPOTS": "depots"}
_NUMBER_OUTPUTS = {
    "MAKESPAN_S": "Finish, in seconds from the start",
    "LOWER_BOUND_S": "Earliest possible finish, in seconds",
    "SITES_SERVED": "Sites served",
    "SITES_TOTAL": "Sites in all",
}


class PlanRoutes(QgsProcessingAlgorithm):  # type: ignore[misc]
    def name(self) -> str:
        return "plan"

    def displayName(self) -> str:
        return "Plan relief routes"

    def shortHelpString(self) -> str:
        return (
            "Plans who drives where, so that the last site is served as early as possible.\n"
            "Give either a number of vehicles or a fleet table. Fields with the usual names are "
            "found without picking them. Without a demand field, capacity counts stops.\n"
            "The folder also gets a briefing map, driver sheets, GPX files and a manifest."
        )

    def createInstance(self) -> PlanRoutes:
        return PlanRoutes()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in dialog_parameters():
            self.addParameter(parameter)
        for name, layer in _LAYER_OUTPUTS.items():
            self.addOutput(QgsProcessingOutputVectorLayer(name, f"The plan's {layer}"))
        for name, label in _NUMBER_OUTPUTS.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))
        self.addOutput(QgsProcessingOutputHtml("MAP", "Briefing map"))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """The project and its layers are touched only here and afterwards, on the main thread."""
        self._folder = Path(self.parameterAsString(parameters, "OUTPUT", context)).absolute()
        self._geopackage = self._folder / "plan.gpkg"
        self._show = self.parameterAsBoolean(parameters, "ADD_LAYERS", context)
        if context.project():
            refuse_if_open(self._geopackage, context.project())
        self._scratch = tempfile.TemporaryDirectory(prefix="relief-routing-")
        arguments = Arguments(self, parameters, context, Path(self._scratch.name))
        self._arguments = arguments.build(self._folder)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        with self._scratch as scratch:
            run_program(["plan", *self._arguments], Path(scratch), feedback)
        if not self._geopackage.exists():
            raise QgsProcessingException("There are no layers: the formats must include gpkg.")
        summary = json.loads((self._folder / "plan.json").read_bytes())
        if summary["unserved"]:
            feedback.pushWarning(f"Unserved sites: {len(summary['unserved'])}. See the map.")
        feedback.setProgress(100)
        self._title = f"Relief plan: {summary['sites_served']} of {summary['sites_total']} sites"
        return {
            "OUTPUT": str(self._folder),
            "MAP": str(self._folder / "map.html"),
            **{name: summary[name.lower()] for name in _NUMBER_OUTPUTS},
            **{name: layer_source(self._geopackage, item) for name, item in _LAYER_OUTPUTS.items()},
        }

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        if self._show and context.project():
            add_layers(self._geopackage, self._title, context.project())
        return {}
