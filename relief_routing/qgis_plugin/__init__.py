"""The QGIS plugin, and the code that packs it into a zip."""
