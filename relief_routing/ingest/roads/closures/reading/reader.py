"""From each source to its layers, and from each layer's rows to closures."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

import geopandas as gpd
import pandas as pd

from relief_routing.errors import InputError
from relief_routing.ingest.roads.closures.closure import Closure, closure_row
from relief_routing.ingest.roads.closures.counts import ClosureCounts
from relief_routing.ingest.roads.closures.reading import columns, copernicus, wzdx
from relief_routing.ingest.roads.closures.reading.depths import deep_water
from relief_routing.ingest.roads.closures.reading.effects import (
    LEFT_OPEN,
    SHUT,
    Effect,
    EffectReader,
)
from relief_routing.ingest.roads.closures.reading.layers import (
    FORMATS,
    Layer,
    opened,
    unreadable_member,
)
from relief_routing.ingest.roads.closures.reading.shapes import drawn_column, shapes_of
from relief_routing.ingest.tables.formats.frames import table_from_frame
from relief_routing.ingest.tables.options import TableOptions, closure_options
from relief_routing.ingest.tables.positions import NO_POSITION
from relief_routing.ingest.tables.roles import POSITION_ROLES, Roles, column_list
from relief_routing.ingest.tables.table import Table
from relief_routing.ingest.tables.totals import drop_totals
from relief_routing.messages import Message
from relief_routing.options.declared import RoadOptions
from relief_routing.support.files import user_path
from relief_routing.support.text import fold

_MOST_ROWS_WARNED_OF = 10


class ClosureReader:
    """Gathers the closures, the warnings and the counts of all the sources in the options."""

    def __init__(self, options: RoadOptions) -> None:
        self._options, self._reading = options, closure_options(options)
        self._chosen = (*options.closure_layers, *filter(None, [self._reading.sheet]))
        self._unmatched = set(self._chosen)
        self._layer_names: list[str] = []
        self._headers: list[str] = []
        self.closures: list[Closure] = []
        self.warnings: list[Message] = []
        self.counts: list[ClosureCounts] = []

    def read_all(self) -> None:
        for number, source in enumerate(self._options.closures, start=1):
            if isinstance(source, str | PathLike):
                self._read_path(user_path(source))
            else:
                self._read_frame(source, number)
        self._refuse_unmatched()

    def _read_frame(self, frame: object, number: int) -> None:
        if isinstance(frame, gpd.GeoSeries):
            frame = gpd.GeoDataFrame(geometry=frame)
        if not isinstance(frame, pd.DataFrame):
            raise InputError(
                Message(
                    "closures_wrong_type",
                    "closures takes paths of files, DataFrames and GeoDataFrames, not this {type}.",
                    type=type(frame).__name__,
                    settled_by="closures",
                )
            )
        source = Message("closure_table", "closure table {number}", number=number)
        table = table_from_frame(frame, str(source), is_limited=False)
        layers = [] if copernicus.is_background("", table) else [Layer("", table)]
        self._read_layers(layers, ClosureCounts(source))

    def _read_path(self, path: Path) -> None:
        with opened(path, self._chosen, self._reading) as contents:
            self._unmatched -= contents.matched
            self._layer_names += [layer.name for layer in contents.used + contents.passed_over]
            self.warnings += contents.warnings
            names = (copernicus.kind_of(each.name) or each.name for each in contents.passed_over)
            counts = ClosureCounts(path.name or str(path), passed_over=list(dict.fromkeys(names)))
            if not contents.used and not contents.passed_over:
                raise _without_shapes(counts.source, None)
            self._read_layers(contents.used, counts)

    def _read_layers(self, layers: list[Layer], counts: ClosureCounts) -> None:
        """Read one source. It is refused if it has rows, but no column that says where they are."""
        self.counts.append(counts)
        before = len(self.closures)
        tables = [layer.content for layer in layers if isinstance(layer.content, Table)]
        for table in tables:
            table.findings.refuse_faults()
        filled = [x for x in layers if not isinstance(x.content, Table) or x.content.rows]
        lost = []
        for layer in filled:
            source = counts.source
            if len(filled) > 1:
                source = Message(
                    "closure_layer", "{name} layer {layer}", name=source, layer=layer.name
                )
            if isinstance(layer.content, Path):
                self._read_raster(layer.content, source, counts, is_alone=len(filled) == 1)
            elif layer.content and not self._read_table(layer, layer.content, source, counts):
                lost.append((source, layer.content))
                counts.passed_over.append(layer.name)
        is_blank = tables and not any(t.columns or t.shapes is not None for t in tables)
        if (lost and len(lost) == len(filled)) or (is_blank and not filled):
            raise _without_shapes(counts.source, lost[0][1] if lost else None)
        self.warnings += [_without_shapes(source, table).message for source, table in lost]
        self.warnings += [warning for table in tables for warning in table.findings.warnings]
        counts.notes += dict.fromkeys(note for table in tables for note in table.findings.notes)
        if len(self.closures) == before and not counts.unplaced:
            self.warnings.append(_closes_nothing(counts, is_empty=bool(layers) and not filled))

    def _read_raster(
        self, path: Path, source: str | Message, counts: ClosureCounts, *, is_alone: bool
    ) -> None:
        try:
            shape, warnings = deep_water(path, self._options.max_water_depth, self._reading)
        except InputError as error:
            if is_alone:
                raise
            self.warnings.append(unreadable_member(counts.source, path, error))
            counts.passed_over.append(path.stem)
            return
        counts.depth_m = self._options.max_water_depth
        self.warnings += warnings
        if shape is not None:
            name = Message("deep_water", "water deeper than {metres:g} m", metres=counts.depth_m)
            self.closures.append(
                Closure(name, source, None, shape, 0.0, self._options.close_bridges)
            )

    def _read_table(
        self, layer: Layer, table: Table, source: str | Message, counts: ClosureCounts
    ) -> bool:
        """Add a table's closures. False if it has no columns for positions."""
        columns.split_at_spaces(table)
        columns.spread_description(table)
        if wzdx.is_feed(table):
            wzdx.flatten(table)
        self._headers += table.columns
        options = columns.options_of(table, self._reading)
        roles = _roles(table, options)
        drawn = drawn_column(table, options)
        is_typed = drawn is not None or not roles.keys().isdisjoint(POSITION_ROLES)
        if table.shapes is None and not is_typed:
            return False
        if drawn is None:
            drop_totals(table, roles, "closures")
        shapes = shapes_of(table, roles, drawn, source, options)
        table.findings.refuse_faults()
        effects = self._effects(layer, table, source, options, counts)
        unplaced: dict[int, tuple[str, Message]] = {}
        names = columns.names_of(table, roles, options)
        for row, name, shape, effect in zip(table.rows, names, shapes, effects, strict=True):
            if effect == LEFT_OPEN:
                counts.left_open += 1
            elif isinstance(shape, Message):
                unplaced[row] = name, shape
            else:
                factor, *limits = effect
                over_bridges = self._options.close_bridges
                self.closures.append(
                    Closure(name, source, row, shape, factor, over_bridges, *limits)
                )
                counts.closed += effect == SHUT
                counts.limited += effect.is_limit
                counts.slowed += effect != SHUT and not effect.is_limit
        counts.unplaced += len(unplaced)
        for row, (_, why) in unplaced.items():
            if why.code == "position_out_of_range":  # The other rows may be wrong in the same way.
                table.findings.fault(why, row)
        table.findings.refuse_faults()
        self.warnings += _unplaced_warnings(source, unplaced)
        if any(table.shapes or []) and not (table.crs or options.crs or layer.is_json or is_typed):
            self.warnings.append(
                Message(
                    "closures_crs_assumed",
                    "{source} has no coordinate system. It was read as longitude and latitude.",
                    source=source,
                    settled_by="closures",
                )
            )
        return True

    def _effects(
        self,
        layer: Layer,
        table: Table,
        source: str | Message,
        options: TableOptions,
        counts: ClosureCounts,
    ) -> list[Effect]:
        depth_m, harmless = self._options.max_water_depth, set()
        if "status" not in options.columns:
            harmless = copernicus.harmless_rows(table, layer.name, depth_m)
            if copernicus.kind_of(layer.name) == "floodDepth" and "value" in table.columns:
                counts.depth_m = depth_m
        # The cells of a damaged row may be in the wrong columns, so they can't open its road.
        shifted = {} if table.shapes is not None else table.damage
        read = [i for i, row in enumerate(table.rows) if i not in harmless and row not in shifted]
        reader = EffectReader(columns.only_rows(table, read), source, options)
        effects = dict.fromkeys(harmless, LEFT_OPEN) | dict(zip(read, reader.read(), strict=True))
        counts.columns = list(dict.fromkeys(counts.columns + reader.columns))
        self.warnings += reader.warnings
        if shifted:
            self.warnings.append(
                Message(
                    "closure_rows_damaged",
                    "{source} {rows:rows}: only the position was read, so the road is closed "
                    "there. {cause}",
                    source=source,
                    rows=shifted,
                    cause=next(iter(shifted.values())),
                    settled_by="closures",
                )
            )
        return [effects.get(index, SHUT) for index in range(len(table.rows))]

    def _refuse_unmatched(self) -> None:
        """Refuse an option that names a layer or a column which none of the files has."""
        if self._unmatched:
            raise InputError(
                Message(
                    "closure_layer_not_found",
                    "No closure file has the layer {names:quotes}. Their layers are "
                    "{layers:list 40}. Correct {@closure_layers}.",
                    names=sorted(self._unmatched),
                    layers=dict.fromkeys(self._layer_names) or ["-"],
                )
            )
        present = {*map(fold, self._headers), "none"}
        for role, name in self._reading.columns.items():
            if self._headers and fold(name) not in present:
                raise InputError(
                    Message(
                        "closure_column_not_found",
                        "No closure file has the column {header:quoted}, which {given} names. "
                        "Their columns are {headers:quotes 30}.",
                        header=name,
                        given=self._reading.column_option(role, name),
                        headers=dict.fromkeys(self._headers),
                    )
                )


def _roles(table: Table, options: TableOptions) -> Roles:
    """With a column of shapes, no doubt about other positions is worth a refusal."""
    try:
        return columns.shared_roles(table, options)
    except InputError:
        if not (drawn := drawn_column(table, options)):
            raise
        named = {**options.columns, "position": drawn}
        return columns.shared_roles(table, replace(options, columns=named))


def _unplaced_warnings(
    source: str | Message, unplaced: dict[int, tuple[str, Message]]
) -> Iterable[Message]:
    """Name every row that should close a road and can't. The first few get their causes."""
    faulty = [row for row, (_, why) in unplaced.items() if why != NO_POSITION]
    explained = faulty[:_MOST_ROWS_WARNED_OF]
    for row in explained:
        name, cause = unplaced[row]
        where = closure_row(source, row)
        if name:
            where = Message("named_closure", "{name} ({where})", name=name, where=where)
        yield Message(
            "closure_position_unreadable",
            "No road was closed for {where}. {cause}",
            where=where,
            cause=cause,
            settled_by="closures",
        )
    if rest := [row for row in unplaced if row not in explained]:
        yield Message(
            "closure_without_shape",
            "{source} has no shape or position for {features:rows}, so no road was closed for it. "
            "Add the position, or delete the row.",
            source=source,
            features=rest,
            settled_by="closures",
        )


def _without_shapes(source: str | Message, table: Table | None) -> InputError:
    return InputError(
        Message(
            "closure_file_without_shapes",
            "{@closures}: {name} holds no shapes or positions.{columns:optional} {advice}",
            name=source,
            columns=table and column_list(table),
            advice=FORMATS,
        )
    )


def _closes_nothing(counts: ClosureCounts, *, is_empty: bool) -> Message:
    if is_empty:
        return Message(
            "closures_empty",
            "{source} has no features, so it closes no road.",
            source=counts.source,
            settled_by="closures",
        )
    return Message(
        "closures_all_open",
        "{source} closes no road: nothing in it says that a road can't be driven. Check that it is "
        "the right file.",
        source=counts.source,
        settled_by="closures",
    )
