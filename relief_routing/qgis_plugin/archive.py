"""Pack the plugin into the zip that QGIS installs."""

import json
import sys
import zipfile
from importlib import metadata, resources
from pathlib import Path

from relief_routing import __version__
from relief_routing.errors import InputError
from relief_routing.support.files import replacing

_FOLDER = "relief_routing_qgis"


def write_plugin(target: Path) -> None:
    """Write the zip, set to run the Python that is running now."""
    try:
        if target.exists() and not _is_plugin(target):
            raise InputError(f"{target} exists and is not our plugin. Name another with --out.")
        with replacing(target) as scratch, zipfile.ZipFile(scratch, "w") as archive:
            for name, text in _contents().items():
                archive.writestr(f"{_FOLDER}/{name}", text, zipfile.ZIP_DEFLATED)
    except OSError as error:
        raise InputError(f"Can't write {target}: {error}. Name another with --out.") from error


def _is_plugin(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return f"{_FOLDER}/metadata.txt" in archive.namelist()


def _contents() -> dict[str, str]:
    source = resources.files("relief_routing.qgis_plugin") / "plugin"
    contents = {item.name: item.read_text("utf-8") for item in source.iterdir() if item.is_file()}
    contents["metadata.txt"] = contents["metadata.txt"].format(version=__version__)
    contents["LICENSE"] = (
        metadata.distribution("relief-routing").read_text("licenses/LICENSE") or ""
    )
    contents["installation.json"] = json.dumps({"format_version": 1, "program": sys.executable})
    return contents
