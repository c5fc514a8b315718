"""Show a saved plan in the project."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsVectorLayer

_TITLES = {
    "depots": "Depots",
    "stops": "Stops",
    "hazards": "Hazards",
    "routes": "Routes",
    "closed_points": "Closures (points)",
    "closed_lines": "Closures (lines)",
    "closed_areas": "Closures (areas)",
    "roads": "Roads",
}


def layer_source(geopackage: Path, layer: str) -> str:
    return f"{geopackage}|layername={layer}"


def refuse_if_open(geopackage: Path, project: Any) -> None:
    """QGIS goes on reading a file that it has open, and would show the old plan as the new."""
    sources = (layer.source().partition("|")[0] for layer in project.mapLayers().values())
    if any(Path(source) == geopackage for source in sources):
        raise QgsProcessingException(
            f"The project shows the plan in {geopackage.parent}. "
            "Remove those layers, or choose another folder."
        )


def add_layers(geopackage: Path, title: str, project: Any) -> None:
    """Add a group on top of the project. Each layer takes its style from the GeoPackage."""
    group = project.layerTreeRoot().insertGroup(0, title)
    listing = QgsVectorLayer(layer_source(geopackage, "layer_styles"), "styles", "ogr")
    for name in [style["f_table_name"] for style in listing.getFeatures()]:
        layer = QgsVectorLayer(layer_source(geopackage, name), _TITLES.get(name, name), "ogr")
        layer.setAttribution("© OpenStreetMap contributors")
        project.addMapLayer(layer, False)
        group.addLayer(layer).setExpanded(name == "routes")
