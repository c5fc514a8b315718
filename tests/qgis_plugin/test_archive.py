import ast
import configparser
import json
import sys
import zipfile

import pytest

import relief_routing as rr
from relief_routing.cli.qgis_plugin_command import qgis_plugin


@pytest.fixture
def archive(tmp_path):
    qgis_plugin(out=tmp_path)
    with zipfile.ZipFile(tmp_path / "relief-routing-qgis.zip") as opened:
        yield zipfile.Path(opened)


def test_the_zip_is_one_folder_with_a_licence_and_no_binaries(archive):
    (folder,) = archive.iterdir()
    assert "MIT License" in (folder / "LICENSE").read_text("utf-8")
    assert {item.suffix for item in folder.iterdir()} == {"", ".py", ".txt", ".json", ".svg"}
    installation = json.loads((folder / "installation.json").read_bytes())
    assert installation == {"format_version": 1, "program": sys.executable}


def test_the_metadata(archive):
    metadata = configparser.ConfigParser()
    metadata.read_string((archive / "relief_routing_qgis" / "metadata.txt").read_text("utf-8"))
    general = metadata["general"]
    assert {"name", "description", "about", "author", "email", "tracker", "repository"} < {*general}
    assert (general["version"], general["hasProcessingProvider"]) == (rr.__version__, "yes")
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")


def test_the_code_needs_only_qgis_and_python_3_9(archive):
    imported = set()
    for item in (archive / "relief_routing_qgis").iterdir():
        tree = ast.parse(item.read_bytes() if item.suffix == ".py" else "", feature_version=(3, 9))
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert imported - sys.stdlib_module_names == {"qgis", "processing"}


def test_only_an_earlier_plugin_is_replaced(tmp_path):
    qgis_plugin(out=tmp_path / "plugin.zip")
    qgis_plugin(out=tmp_path / "plugin.zip")
    (tmp_path / "photos.zip").write_text("mine")
    with pytest.raises(rr.InputError, match="is not our plugin"):
        qgis_plugin(out=tmp_path / "photos.zip")
    assert (tmp_path / "photos.zip").read_text() == "mine"
