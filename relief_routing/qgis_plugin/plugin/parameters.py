"""The tool's dialog, built from the fields that the program wrote into dialog.json."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

Field = dict[str, Any]

_SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry
_TABLES = QgsProcessing.SourceType.TypeVector
_FILE_FILTERS = {"ROADS": "Roads (*.pbf *.osm *.gz *.bz2 *.json *.graphml);;"}


@cache
def dialog() -> dict[str, Any]:
    return dict(json.loads(Path(__file__).with_name("dialog.json").read_bytes()))


def dialog_parameters() -> list[Any]:
    parameters = [_parameter(field) for field in dialog()["fields"]]
    show = QgsProcessingParameterBoolean("ADD_LAYERS", "Add the plan to the project", True)
    return [*parameters, show]


def _parameter(field: Field) -> Any:
    parameter = _of_its_kind(field, field["name"], field["label"] + field["hint"])
    parameter.setHelp(field["help"])
    if field["advanced"]:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def _of_its_kind(field: Field, name: str, label: str) -> Any:
    """None has a default: an empty field passes nothing, and the program's own default holds."""
    source, number = QgsProcessingParameterFeatureSource, QgsProcessingParameterNumber
    files = _FILE_FILTERS.get(name, "") + "All files (*)"
    makers = {
        "places": lambda: source(name, label, [_SHAPES]),
        "shapes": lambda: source(name, label, [_SHAPES], optional=True),
        "table": lambda: source(name, label, [_TABLES], optional=True),
        "layers": lambda: QgsProcessingParameterMultipleLayers(name, label, _SHAPES, optional=True),
        "column": lambda: QgsProcessingParameterField(
            name, label, parentLayerParameterName=field["table"].upper(), optional=True
        ),
        "file": lambda: QgsProcessingParameterFile(name, label, optional=True, fileFilter=files),
        "folder": lambda: QgsProcessingParameterFolderDestination(name, label),
        "switch": lambda: QgsProcessingParameterBoolean(name, label, False),
        "integer": lambda: number(name, label, number.Type.Integer, optional=True, minValue=0),
        "number": lambda: number(name, label, number.Type.Double, optional=True, minValue=0),
        "choice": lambda: QgsProcessingParameterEnum(
            name, label, field["choices"], optional=True, usesStaticStrings=True
        ),
    }
    make: Any = makers.get(field["kind"])
    return make() if make else QgsProcessingParameterString(name, label, optional=True)
