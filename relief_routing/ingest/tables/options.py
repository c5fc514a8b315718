"""The options as they apply to one table: the sites, the depots, the fleet or the closures."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relief_routing.columns import COLUMNS, Kind, columns_of
from relief_routing.messages import OptionRef
from relief_routing.options.declared import FileOptions, RoadOptions
from relief_routing.options.value_types import NO_PREFIX, decimal_mark_named, encoding_named


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read one table. What is not given is found from the file."""

    kind: Kind
    columns: Mapping[str, str] = field(default_factory=dict)
    """By role, the columns that the table must have."""
    columns_if_present: Mapping[str, str] = field(default_factory=dict)
    """By role, the columns that were named for the sites, and that the depots may have too."""
    sheet: str | None = None
    crs: str | None = None
    crs_overrides: bool = False
    """Whether `crs` was given for this very table, and so replaces the file's own."""
    encoding: str | None = None
    decimal_mark: str | None = None
    swap: bool = False
    """Whether to exchange latitude and longitude."""

    @property
    def is_limited(self) -> bool:
        """Whether the `limits` hold, for all but a workbook. A flood outline may be far larger."""
        return self.kind != "closures"

    def option(self, name: str, value: str) -> OptionRef:
        """For a message: an option with a value that is aimed at this table."""
        return OptionRef(name, value if self.kind == "sites" else f"{self.kind}:{value}")

    def column_option(self, role: str, header: str = "NAME") -> OptionRef:
        """For a message: the option that names this table's column for a role."""
        if self.kind == "fleet":
            return OptionRef("fleet_column", f"{role}:{header}")
        needs_prefix = self.kind != COLUMNS[role].tables[0]
        return OptionRef(f"{role}_column", f"{self.kind}:{header}" if needs_prefix else header)


def options_for(kind: Kind, options: FileOptions) -> TableOptions:
    """Pick out what applies to the sites, the depots or the fleet."""

    def own(given: Mapping[str, str]) -> str | None:
        return given.get(kind, given.get(NO_PREFIX))

    required, if_present = _named_columns(kind, options)
    encoding, mark = own(options.encoding), own(options.decimal_mark)
    return TableOptions(
        kind=kind,
        columns=required,
        columns_if_present=if_present,
        sheet=own(options.sheet) if kind == "sites" else options.sheet.get(kind),
        crs=own(options.crs),
        crs_overrides=kind in options.crs,
        encoding=encoding and encoding_named(encoding),
        decimal_mark=mark and decimal_mark_named(mark),
        swap=options.swap_lat_lon in (kind, "both"),
    )


def closure_options(options: RoadOptions) -> TableOptions:
    """Pick out what applies to the closures. Of an option that the sites have too, only a value
    that starts with ``closures:`` does.
    """

    def own(name: str, *, is_shared: bool = True) -> str | None:
        given: Mapping[str, str] = options.values.get(name, {})
        return given.get("closures", None if is_shared else given.get(NO_PREFIX))

    encoding, mark = own("encoding"), own("decimal_mark")
    return TableOptions(
        kind="closures",
        columns={
            column.role: header
            for column in columns_of("closures")
            if column.option and (header := own(column.option, is_shared=len(column.tables) > 1))
        },
        sheet=own("sheet"),
        crs=own("crs"),
        # Among several files, the option is for those that don't say what they are in.
        crs_overrides=len(options.closures) == 1 and own("crs") is not None,
        encoding=encoding and encoding_named(encoding),
        decimal_mark=mark and decimal_mark_named(mark),
        swap=options.values.get("swap_lat_lon") == "closures",
    )


def _named_columns(kind: Kind, options: FileOptions) -> tuple[dict[str, str], dict[str, str]]:
    """The `columns` and the `columns_if_present` of one table.

    A header without a prefix is required of the first table that may have the column.
    """
    if kind == "fleet":
        return options.fleet_column, {}
    required: dict[str, str] = {}
    if_present: dict[str, str] = {}
    for column in columns_of(kind):
        named = options.values[column.option] if column.option else {}
        if kind in named:
            required[column.role] = named[kind]
        elif NO_PREFIX in named:
            is_first_table = kind == column.tables[0]
            (required if is_first_table else if_present)[column.role] = named[NO_PREFIX]
    return required, if_present
