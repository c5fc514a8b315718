"""The tool's dialog. A parameter's name is that of its command-line option, in capitals."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

SITE_FIELDS = {
    "ID_COLUMN": "Site id",
    "NAME_COLUMN": "Site name",
    "DEMAND_COLUMN": "Demand",
    "SERVICE_COLUMN": "Service time of each site",
    "DEADLINE_COLUMN": "Deadline",
}
VALUES = ("PLACE", "VEHICLES", "CAPACITY", "SERVICE_TIME", "LOADING_TIME", "START", "TIME_LIMIT")
SWITCHES = {"SINGLE_TRIP": "One trip for each vehicle", "RETURN_TO_DEPOT": "Return to the depot"}

_SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry
_ROAD_FILES = "Roads (*.pbf *.osm *.gz *.bz2 *.json *.graphml);;All files (*)"


def dialog_parameters() -> list[Any]:
    return [
        *_places(),
        *_roads(),
        *_fleet(),
        *map(_advanced, _rarely_needed()),
        QgsProcessingParameterBoolean("ADD_LAYERS", "Add the plan to the project", True),
        QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the map, sheets and layers"),
    ]


def _places() -> list[Any]:
    return [
        QgsProcessingParameterFeatureSource("SITES", "Sites", [_SHAPES]),
        *(_field(name, label, "SITES") for name, label in SITE_FIELDS.items()),
        QgsProcessingParameterFeatureSource("DEPOTS", "Depots", [_SHAPES]),
        _field("DEPOT_NAME_COLUMN", "Depot name", "DEPOTS"),
    ]


def _roads() -> list[Any]:
    label = "Road file (without one, roads are downloaded)"
    return [
        QgsProcessingParameterFile("ROADS", label, optional=True, fileFilter=_ROAD_FILES),
        QgsProcessingParameterFeatureSource("CLOSURES", "Closures", [_SHAPES], optional=True),
        QgsProcessingParameterMultipleLayers(
            "MORE_CLOSURES", "Further closure layers", _SHAPES, optional=True
        ),
    ]


def _fleet() -> list[Any]:
    number = QgsProcessingParameterNumber
    table = [QgsProcessing.SourceType.TypeVector]
    return [
        number("VEHICLES", "Number of vehicles", number.Type.Integer, optional=True, minValue=1),
        number("CAPACITY", "Capacity of each", number.Type.Double, optional=True, minValue=0),
        QgsProcessingParameterFeatureSource("FLEET", "Or a fleet table", table, optional=True),
        *(QgsProcessingParameterBoolean(name, label, False) for name, label in SWITCHES.items()),
        _text("SERVICE_TIME", "Service time at a site (10min if empty)"),
        _text("START", "Start, such as 2026-05-06 07:00"),
    ]


def _rarely_needed() -> list[Any]:
    return [
        _text("LOADING_TIME", "Loading time at a reload, such as 15min"),
        _text("TIME_LIMIT", "Time limit of the search, such as 30s"),
        _text("PLACE", "Place whose roads to download, such as Marikina, Philippines"),
        _text("EXTRA", "Further command-line options, such as --speed-factor 0.7"),
    ]


def _field(name: str, label: str, layer: str) -> Any:
    return QgsProcessingParameterField(name, label, parentLayerParameterName=layer, optional=True)


def _text(name: str, label: str) -> Any:
    return QgsProcessingParameterString(name, label, optional=True)


def _advanced(parameter: Any) -> Any:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter
