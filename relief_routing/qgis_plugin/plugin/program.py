"""Run the relief-routing program, passing on its progress and its errors."""

from __future__ import annotations

import json
import os
import queue
import subprocess
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException

from .parameters import dialog

PROGRAM_SETTING = "RELIEF_ROUTING_PROGRAM"

# QGIS sets these for its own Python and libraries, and they would break the program's.
_QGIS_VARIABLES = (
    *("PYTHONHOME", "PYTHONPATH", "PYTHONEXECUTABLE"),
    *("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH"),
)
_POLL_S = 0.1
_ERROR_FILE = "error.txt"
_REMEDY = (
    "Choose the program under Settings > Options > Processing > Providers > Relief routing, or "
    "run relief-routing qgis-plugin and install the new zip."
)


def run_program(arguments: list[str], scratch: Path, feedback: Any) -> None:
    """Raise unless the program succeeds. It runs in `scratch`, so inputs there have short names."""
    with _start(arguments, scratch) as process:
        try:
            lines = _report(process, feedback)
        finally:
            # The program replaces its outputs all at once, so it is safe to stop at any time.
            if process.poll() is None:
                process.kill()
    if feedback.isCanceled():
        raise QgsProcessingException("Cancelled.")
    if process.returncode:
        raise QgsProcessingException(_failure(scratch / _ERROR_FILE, lines, process.returncode))


def _command() -> list[str]:
    installation = json.loads(Path(__file__).with_name("installation.json").read_bytes())
    program = str(ProcessingConfig.getSetting(PROGRAM_SETTING) or installation["program"])
    is_python = Path(program).name.lower().startswith("python")
    return [program, "-m", "relief_routing"] if is_python else [program]


def _start(arguments: list[str], scratch: Path) -> subprocess.Popen[str]:
    command = _command()
    environment = {name: value for name, value in os.environ.items() if name not in _QGIS_VARIABLES}
    environment[dialog()["error_file_variable"]] = str(scratch / _ERROR_FILE)
    try:
        return subprocess.Popen(
            [*command, *arguments],
            cwd=scratch,
            env={**environment, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise QgsProcessingException(
            f"Can't start {command[0]}: {error.strerror}. {_REMEDY}"
        ) from None


def _report(process: subprocess.Popen[str], feedback: Any) -> list[str]:
    """The program names its stages but can't know their length, so the bar closes in on 100%."""
    lines = []
    for line in _output(process, feedback):
        lines.append(line)
        feedback.pushInfo(line)
        feedback.setProgress(100 * (1 - 0.85 ** len(lines)))
    return lines


def _output(process: subprocess.Popen[str], feedback: Any) -> Iterator[str]:
    """Lines as they come. A thread reads them, so that Cancel works while the program is silent."""
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read() -> None:
        for line in process.stdout or ():
            lines.put(line.rstrip())
        process.wait()
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while not feedback.isCanceled():
        try:
            line = lines.get(timeout=_POLL_S)
        except queue.Empty:
            continue
        if line is None:
            return
        yield line


def _failure(error_file: Path, lines: list[str], status: int) -> str:
    """The error that the program left for us. Without one, it crashed or is another program."""
    if error_file.exists():
        return error_file.read_text("utf-8")
    last_words = " ".join(lines[-3:])
    return f"relief-routing stopped with status {status}. {last_words}\n{_REMEDY}"
