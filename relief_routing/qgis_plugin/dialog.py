"""The fields of the QGIS dialog, made from the declared options.

The plugin runs in QGIS's own Python and can't import us, so its zip carries the fields as JSON.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from relief_routing.columns import COLUMNS, POSITIONS, Column
from relief_routing.messages import OptionRef, Wording, help_text
from relief_routing.options.declared import OPTIONS
from relief_routing.options.option import Option

ERROR_FILE_VARIABLE = "RELIEF_ROUTING_QGIS_ERROR_FILE"
"""The plugin sets this. The command then names options as fields, and writes its error there."""

_EXTRA = "Further command-line options"
_KINDS = {bool: "switch", int: "integer", float: "number", str: "text", Path: "file"}
# The plugin hands each layer over as a file of its own making, so nothing is unclear in that.
_ABOUT_FILES = ("sheet", "crs", "encoding")
_COLUMN_OF = {column.option: column for column in COLUMNS.values()}


@dataclass(frozen=True)
class _Field:
    name: str  # in scripts and models, so it must never change
    kind: str  # see plugin/parameters.py
    label: str
    option: str
    help: str = ""
    hint: str = ""  # follows the label in the dialog, but not in a message
    advanced: bool = False
    choices: tuple[str, ...] = ()
    table: str = ""  # for a column: whose column it is


def dialog_fields(flags: Wording) -> list[dict[str, Any]]:
    """The fields in the dialog's order, as JSON values. `flags` is the command line's wording."""
    wording = dialog_wording(flags)
    example = flags(OptionRef("speed_factor", "0.7"))
    extra = _Field("EXTRA", "extra", _EXTRA, "", hint=f", such as {example}", advanced=True)
    return [
        asdict(field)
        | {
            "flag": flags(OptionRef(field.option)) if field.option not in ("", "sites") else "",
            "help": help_text(field.help, wording),
        }
        for field in (*_fields(), extra)
    ]


def dialog_wording(flags: Wording) -> Wording:
    """Name an option by its field. Where no field can say it, name the flag and where it goes."""
    fields = {field.option: field for field in reversed(list(_fields()))}

    def wording(option: OptionRef) -> str:
        field, value = fields.get(option.name), option.value
        if field is None or (field.kind == "column" and value not in (None, "NAME")):
            return f'{flags(option)} (under "{_EXTRA}")'
        shows_value = isinstance(value, str) and value not in ("NAME", "FILE")
        return f'"{field.label}"' + (f" = {value}" if shows_value else "")

    return wording


def _fields() -> Iterator[_Field]:
    yield _Field("SITES", "places", "Sites", "sites")
    for column in COLUMNS.values():
        if "sites" in column.tables:
            yield from _column_field(column, "sites", "")
    yield _Field("DEPOTS", "places", "Depots", "depots")
    for column in COLUMNS.values():
        if column.tables == ("depots",) or column.role == "name":
            yield from _column_field(column, "depots", "DEPOT_")
    for name, option in OPTIONS.items():
        if name not in _COLUMN_OF and name not in _ABOUT_FILES:
            yield from _option_fields(option)
    yield _Field("OUTPUT", "folder", "Folder for the map, sheets and layers", "out")


def _column_field(column: Column, table: str, start: str) -> Iterator[_Field]:
    if column.option and column.cells not in POSITIONS:
        label = f"{table.removesuffix('s').capitalize()} {column.called}"
        name, help_text = start + column.option.upper(), f"The field of {column.help}."
        yield _Field(name, "column", label, column.option, help=help_text, table=table)


def _option_fields(option: Option[Any]) -> Iterator[_Field]:
    name, label, help_text = option.opposite or (option.name, option.label, option.help)
    kind = "choice" if option.type.choices else _KINDS[option.type.typed_as]
    if option.is_file and option.type.many:
        kind = "shapes"
    elif option.type.annotation == "Source":
        kind = "table"
    hint = f", such as {option.type.example}" if option.type.example else ""
    if kind in ("text", "number", "integer") and option.default not in (None, ()):
        hint = "" if option.variable else f" ({option.default} if empty)"
    yield _Field(
        name.upper(),
        kind,
        label,
        option.name,
        help=help_text,
        hint=hint,
        advanced=not option.common,
        choices=option.type.choices,
    )
    if kind == "shapes":
        yield _Field(f"MORE_{name.upper()}", "layers", f"{label}: further layers", option.name)
