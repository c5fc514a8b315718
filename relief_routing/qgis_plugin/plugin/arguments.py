"""Turn what the dialog holds into the program's input files and arguments."""

from __future__ import annotations

import shlex
from collections import Counter
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeatureSource

from .inputs import write_features, write_table
from .parameters import Field, dialog


class Arguments:
    """The arguments for the values in one run's `parameters`."""

    def __init__(
        self, algorithm: Any, parameters: dict[str, Any], context: Any, scratch: Path
    ) -> None:
        self._algorithm = algorithm
        self._parameters = parameters
        self._context = context
        self._scratch = scratch
        self._numbers: Counter[str] = Counter()

    def build(self, folder: Path) -> list[str]:
        """Write the layers into the scratch folder, and name them as a program running there would.

        A value is joined to its flag, so that none is ever read as a flag itself.
        """
        arguments = []
        for field in dialog()["fields"]:
            kind, flag = field["kind"], field["flag"]
            if kind == "switch":
                arguments += [flag] if self._read("Boolean", field["name"]) else []
            else:
                values = [str(folder)] if kind == "folder" else self._values(field)
                arguments += [f"{flag}={value}" if flag else value for value in values]
        return arguments

    def _values(self, field: Field) -> list[str]:
        name, kind, stem = field["name"], field["kind"], field["option"]
        if kind == "places":
            return [self._written(self._source(name), stem)]
        if not self._parameters.get(name) and kind in ("table", "shapes", "layers", "choice"):
            return []
        if kind == "table":
            write_table(self._source(name), self._scratch / f"{stem}.csv")
            return [f"{stem}.csv"]
        if kind == "shapes":
            return [self._written(self._source(name), self._numbered(stem))]
        if kind == "layers":
            sources = (
                QgsProcessingFeatureSource(layer, self._context)
                for layer in self._read("LayerList", name)
            )
            return [self._written(source, self._numbered(stem)) for source in sources]
        return _typed_values(field, self._text(name))

    def _written(self, source: Any, stem: str) -> str:
        write_features(source, self._scratch / f"{stem}.geojson", self._context)
        return f"{stem}.geojson"

    def _numbered(self, stem: str) -> str:
        self._numbers[stem] += 1
        return f"{stem}-{self._numbers[stem]}"

    def _source(self, name: str) -> Any:
        source = self._read("Source", name)
        if source is None:
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._parameters, name))
        return source

    def _text(self, name: str) -> str:
        return str(self._read("String", name) or "")

    def _read(self, kind: str, name: str) -> Any:
        return getattr(self._algorithm, f"parameterAs{kind}")(self._parameters, name, self._context)


def _typed_values(field: Field, text: str) -> list[str]:
    if not text.strip():
        return []
    if field["kind"] == "extra":
        return _split(text)
    if field["kind"] == "file":
        return [str(Path(text).absolute())]
    return [f"{field['table']}:{text}" if field["kind"] == "column" else text]


def _split(text: str) -> list[str]:
    """Split at spaces outside quotes. A backslash stays, as Windows paths need."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        return list(words)
    except ValueError:
        raise QgsProcessingException("Further command-line options: a quote is open.") from None
