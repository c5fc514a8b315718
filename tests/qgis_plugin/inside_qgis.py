"""Runs in QGIS's own Python: installs the zip into a fresh profile, uses it, and reports.

Arguments: a work folder that holds the zip and the small plan, and the demo's folder.
"""

import json
import os
import sys
import threading
import time
from pathlib import Path

import qgis.utils
from qgis import core
from qgis.PyQt.QtCore import QDateTime, QSize
from qgis.PyQt.QtGui import QColor

WORK, DEMO = map(Path, sys.argv[1:])
TOOL = "reliefrouting:plan"
PLUGIN = "relief_routing_qgis"
UTM = core.QgsCoordinateReferenceSystem("EPSG:32719")


class Feedback(core.QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.steps = [], []
        self.progressChanged.connect(self.steps.append)

    def pushInfo(self, line):
        self.lines.append(line)

    def reportError(self, line, fatalError=False):
        self.lines.append(line)


def install():
    from pyplugin_installer.unzip import unzip

    plugins = Path(core.QgsApplication.qgisSettingsDirPath()) / "python" / "plugins"
    plugins.mkdir(parents=True)
    unzip(str(WORK / "relief-routing-qgis.zip"), str(plugins))
    sys.path.append(str(plugins))
    qgis.utils.plugin_paths = [str(plugins)]
    qgis.utils.updateAvailablePlugins()
    return qgis.utils.loadPlugin(PLUGIN) and qgis.utils.startPlugin(PLUGIN)


def demo_layer(name):
    """A demo table in UTM, with field names that only the pickers can explain."""
    uri = f"{(DEMO / f'{name}.csv').as_uri()}?xField=lon&yField=lat&crs=EPSG:4326"
    request = core.QgsFeatureRequest().setDestinationCrs(UTM, project.transformContext())
    table = core.QgsVectorLayer(uri, name, "delimitedtext")
    fields = "field=fid:string&field=--what:string&field=boxes:integer&field=seen:datetime"
    layer = core.QgsVectorLayer(f"Point?crs={UTM.authid()}&{fields}", name, "memory")
    for number, source in enumerate(table.getFeatures(request)):
        feature = core.QgsFeature(layer.fields())
        seen = QDateTime(2026, 5, 6, 7, 0) if number else core.NULL
        feature.setAttributes([f"{number:03}", source["name"], 2, seen])
        feature.setGeometry(source.geometry())
        layer.dataProvider().addFeature(feature)
    return project.addMapLayer(layer)


def flood_over(site):
    """A bow tie, which is invalid, as drawn outlines often are, in a third CRS."""
    layer = core.QgsVectorLayer("Polygon?crs=EPSG:3857", "flood", "memory")
    at = core.QgsCoordinateTransform(UTM, layer.crs(), project).transform(site.geometry().asPoint())
    corners = [(-60, -90), (-60, 90), (200, -90), (200, 90)]
    feature = core.QgsFeature()
    ring = [core.QgsPointXY(at.x() + east, at.y() + north) for east, north in corners]
    feature.setGeometry(core.QgsGeometry.fromPolygonXY([ring]))
    layer.dataProvider().addFeature(feature)
    return project.addMapLayer(layer)


def fleet_table():
    fields = "field=name:string&field=count:integer&field=capacity:double"
    layer = core.QgsVectorLayer(f"None?{fields}", "fleet", "memory")
    feature = core.QgsFeature()
    feature.setAttributes(["Camión", 2, 6.5])
    layer.dataProvider().addFeature(feature)
    return project.addMapLayer(layer)


def run(feedback=None, **changes):
    parameters = {
        "SITES": core.QgsProcessingFeatureSourceDefinition(sites.id(), True),
        "DEPOTS": depots,
        "ROADS": str(DEMO / "roads.osm.pbf"),
        "VEHICLES": 3,
        "OUTPUT": str(WORK / "unused"),
        **changes,
    }
    feedback = feedback or Feedback()
    try:
        outcome = {"results": processing.run(TOOL, parameters, feedback=feedback)}
    except core.QgsProcessingException as error:
        outcome = {"error": str(error)}
    return {**outcome, "log": feedback.lines, "progress": feedback.steps}


def describe(layer):
    settings = core.QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setExtent(layer.extent().buffered(0.005))
    settings.setOutputSize(QSize(300, 300))
    settings.setBackgroundColor(QColor("white"))
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    picture = job.renderedImage()
    pixels = {picture.pixel(x, y) & 0xFFFFFF for x in range(300) for y in range(300)}
    categories = layer.renderer().categories()
    return {
        "features": layer.featureCount(),
        "legend": {item.label(): item.symbol().color().name() for item in categories},
        "labelled": layer.labelsEnabled(),
        "drawn": [f"#{pixel:06x}" for pixel in pixels - {0xFFFFFF}],
    }


def plan_the_demo():
    outcome = run(
        ID_COLUMN="fid",
        NAME_COLUMN="--what",
        DEPOT_NAME_COLUMN="--what",
        DEMAND_COLUMN="boxes",
        CLOSURES=flood_over(sites.getFeature(1)),
        VEHICLES=None,
        FLEET=fleet_table(),
        RETURN_TO_DEPOT=True,
        METHOD="approximation",
        SPEED_FACTOR=0.5,
        EXTRA="--seed 7",
        OUTPUT=str(WORK / "the plan é"),
    )
    groups = project.layerTreeRoot().findGroups()
    layers = [node.layer() for group in groups for node in group.findLayers()]
    return {**outcome, "layers": [[layer.name(), describe(layer)] for layer in layers]}


def with_program(path, feedback=None, **changes):
    ProcessingConfig.setSettingValue("RELIEF_ROUTING_PROGRAM", str(path))
    try:
        return run(feedback, **changes)
    finally:
        ProcessingConfig.setSettingValue("RELIEF_ROUTING_PROGRAM", "")


def cancel_a_silent_program():
    """The stand-in prints its process id and environment, then never ends."""
    feedback = Feedback()

    def cancel_once_started():
        while not any(line.startswith("{") for line in feedback.lines):
            time.sleep(0.05)
        feedback.cancel()

    threading.Thread(target=cancel_once_started, daemon=True).start()
    return with_program(WORK / "silent", feedback, MORE_CLOSURES=[depots], CAPACITY=1200.5)


def open_the_geopackage():
    path = WORK / "small" / "plan.gpkg"
    names = ["depots", "stops", "routes", "closed_points", "closed_lines", "closed_areas", "roads"]
    return {name: describe(core.QgsVectorLayer(f"{path}|layername={name}")) for name in names}


def without_a_crs():
    layer = demo_layer("depots")
    layer.setCrs(core.QgsCoordinateReferenceSystem())
    return run(DEPOTS=layer)


application = core.QgsApplication([], True, str(WORK / "profile"))
application.initQgis()
shipped = Path(application.pkgDataPath()) / "python"
sys.path += [str(shipped), str(shipped / "plugins")]
import processing  # noqa: E402
from processing.core.ProcessingConfig import ProcessingConfig  # noqa: E402

project = core.QgsProject.instance()
sites, depots = demo_layer("sites"), demo_layer("depots")
sites.selectByIds(list(range(1, 13)))
os.environ.update(PYTHONHOME="/qgis", PYTHONPATH="/qgis", GDAL_DRIVER_PATH="/qgis")
report = {
    "installed": install(),
    "tool": application.processingRegistry().algorithmById(TOOL).displayName(),
    "demo": plan_the_demo(),
    "same_folder": run(OUTPUT=str(WORK / "the plan é")),
    "bad_input": run(SERVICE_TIME="soon"),
    "no_crs": without_a_crs(),
    "no_program": with_program(WORK / "relief-routing-qgis.zip"),
    "cancelled": cancel_a_silent_program(),
    "geopackage": open_the_geopackage(),
    "unloaded": qgis.utils.unloadPlugin(PLUGIN),
    "tool_remains": application.processingRegistry().algorithmById(TOOL) is not None,
}
(WORK / "report.json").write_text(json.dumps(report))
os._exit(0)  # QGIS can crash while Python takes its objects apart.
