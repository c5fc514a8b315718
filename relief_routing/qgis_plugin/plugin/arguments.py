"""Turn what the dialog holds into the program's input files and arguments."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeatureSource

from .inputs import write_features, write_table
from .parameters import SITE_FIELDS, SWITCHES, VALUES


class Arguments:
    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any) -> None:
        self._algorithm = algorithm
        self._parameters = parameters
        self._context = context

    def for_layers(self, scratch: Path) -> list[str]:
        """Write the layers into `scratch`, and name them as a program running there would."""
        write_features(self._source("SITES"), scratch / "sites.geojson", self._context)
        write_features(self._source("DEPOTS"), scratch / "depots.geojson", self._context)
        arguments = ["sites.geojson", "--depots=depots.geojson"]
        for number, source in enumerate(self._closures(), 1):
            write_features(source, scratch / f"closures-{number}.geojson", self._context)
            arguments.append(f"--closures=closures-{number}.geojson")
        if self._parameters.get("FLEET"):
            write_table(self._source("FLEET"), scratch / "fleet.csv")
            arguments.append("--fleet=fleet.csv")
        return arguments

    def for_options(self) -> list[str]:
        """A value is joined to its option, so that none is ever read as an option itself."""
        values = [(_option(name), "", name) for name in VALUES]
        values += [(_option(name), "sites:", name) for name in SITE_FIELDS]
        values.append(("--name-column", "depots:", "DEPOT_NAME_COLUMN"))
        arguments = [
            f"{option}={table}{self._text(name)}"
            for option, table, name in values
            if self._text(name).strip()
        ]
        if self._text("ROADS"):
            arguments.append(f"--roads={Path(self._text('ROADS')).absolute()}")
        switches = [_option(name) for name in SWITCHES if self._read("Boolean", name)]
        return [*arguments, *switches, *_split(self._text("EXTRA"))]

    def _closures(self) -> list[Any]:
        sources = [self._source("CLOSURES")] if self._parameters.get("CLOSURES") else []
        layers = self._read("LayerList", "MORE_CLOSURES")
        return sources + [QgsProcessingFeatureSource(layer, self._context) for layer in layers]

    def _source(self, name: str) -> Any:
        source = self._read("Source", name)
        if source is None:
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._parameters, name))
        return source

    def _text(self, name: str) -> str:
        return str(self._read("String", name) or "")

    def _read(self, kind: str, name: str) -> Any:
        return getattr(self._algorithm, f"parameterAs{kind}")(self._parameters, name, self._context)


def _option(name: str) -> str:
    return "--" + name.lower().replace("_", "-")


def _split(text: str) -> list[str]:
    """Split at spaces outside quotes. A backslash stays, as Windows paths need."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        return list(words)
    except ValueError:
        raise QgsProcessingException("Further command-line options: a quote is open.") from None
