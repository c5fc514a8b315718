"""Pack the plugin into the zip that QGIS installs."""

import json
import sys
import zipfile
from importlib import metadata, resources
from pathlib import Path

from relief_routing import __version__
from relief_routing.errors import InputError
from relief_routing.messages import Message, Wording
from relief_routing.qgis_plugin.dialog import ERROR_FILE_VARIABLE, dialog_fields
from relief_routing.support.files import replacing

_FOLDER = "relief_routing_qgis"


def write_plugin(target: Path, flags: Wording) -> None:
    """Write the zip, set to run the Python that is running now with these `flags`."""
    try:
        if target.exists() and not _is_plugin(target):
            raise InputError(
                Message(
                    "not_our_plugin",
                    "{file} exists and is not our plugin. Name another with {@out}.",
                    file=target,
                )
            )
        with replacing(target) as scratch, zipfile.ZipFile(scratch, "w") as archive:
            for name, text in _contents(flags).items():
                archive.writestr(f"{_FOLDER}/{name}", text, zipfile.ZIP_DEFLATED)
    except OSError as error:
        raise InputError(
            Message(
                "plugin_not_written",
                "Can't write {file}: {cause}. Name another with {@out}.",
                file=target,
                cause=error,
            )
        ) from error


def _is_plugin(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return f"{_FOLDER}/metadata.txt" in archive.namelist()


def _contents(flags: Wording) -> dict[str, str]:
    source = resources.files("relief_routing.qgis_plugin") / "plugin"
    contents = {item.name: item.read_text("utf-8") for item in source.iterdir() if item.is_file()}
    contents["metadata.txt"] = contents["metadata.txt"].format(version=__version__)
    contents["LICENSE"] = (
        metadata.distribution("relief-routing").read_text("licenses/LICENSE") or ""
    )
    contents["installation.json"] = json.dumps({"format_version": 1, "program": sys.executable})
    dialog = {"error_file_variable": ERROR_FILE_VARIABLE, "fields": dialog_fields(flags)}
    contents["dialog.json"] = json.dumps(dialog, indent=1)
    return contents
