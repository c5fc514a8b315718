"""Each notebook runs from top to bottom, offline, and shows what it says it shows."""

import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from tests.needs import REPOSITORY

OFFLINE = """
import socket
def _refuse(host, *_, **__):
    raise OSError(f"the notebook tried to reach {host}")
socket.getaddrinfo = _refuse
"""
# How many pictures and maps each shows.
SHOWS = {"1-first-plan": (1, 1), "2-the-papers-algorithms": (6, 0), "3-what-if": (1, 1)}


@pytest.mark.parametrize("path", sorted(REPOSITORY.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_a_notebook_runs(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(OFFLINE))
    shutil.copytree(REPOSITORY / "data" / "demo", tmp_path / "data" / "demo")
    (tmp_path / "notebooks").mkdir()
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # so that the kernel is this Python
        monkeypatch.setenv(variable, str(tmp_path / "jupyter"))
    NotebookClient(notebook).execute(cwd=tmp_path / "notebooks")
    outputs = [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", [])]
    pictures = sum("image/png" in output for output in outputs)
    maps = sum("leaflet" in output.get("text/html", "") for output in outputs)
    assert (pictures, maps) == SHOWS[path.stem]
