"""What each row of a closure table does to its road, by its status, speed factor and limits."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from relief_routing.columns import COLUMNS
from relief_routing.columns import closures as declared
from relief_routing.errors import InputError
from relief_routing.ingest.roads.closures.closure import closure_row
from relief_routing.ingest.roads.closures.reading.columns import columns_for, headed
from relief_routing.ingest.roads.closures.reading.sizes import (
    HEIGHT,
    WEIGHT,
    Size,
    limit_among_words,
    limit_in,
)
from relief_routing.ingest.roads.closures.reading.status import (
    NO_STATUS,
    Status,
    answer_in,
    status_in,
)
from relief_routing.ingest.roads.profile.hazards import HEAVY_ABOVE_T
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.numbers import readings
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message
from relief_routing.options.declared import SLOWEST_FACTOR
from relief_routing.support.text import fold

SLOW_FACTOR = 0.5

# By the headers under which a yes or a no is a status, what each of the two says.
_ANSWERED = {
    declared.YES_IS_OPEN: (Status.OPEN, Status.SHUT),
    declared.YES_IS_CLOSED: (Status.SHUT, Status.OPEN),
    declared.YES_IS_DAMAGED: (Status.HAZARD, Status.UNDAMAGED),
    declared.YES_IS_IN_FORCE: (Status.IN_FORCE, Status.UNDAMAGED),
}
_PASSABLE = Status.OPEN | Status.DETOUR | Status.SLOW | Status.LIGHT_ONLY
_KINDS = "type, event type, feature type, kind, category, tipo, tür, jenis, typ, тип, 種別, 类型"
_OSM_COLUMNS = "highway, fclass, osm id, osmid"
_STRICT_FACTORS = ("speed factor", "speed fact")


class Effect(NamedTuple):
    """What a row does. The fields are those of a `Closure`."""

    speed_factor: float = 0.0
    max_weight_t: float = math.inf
    max_height_m: float = math.inf

    @property
    def is_limit(self) -> bool:
        return min(self.max_weight_t, self.max_height_m) < math.inf


SHUT, LEFT_OPEN = Effect(0.0), Effect(1.0)


class EffectReader:
    """Reads one table. Whatever is in doubt shuts the road, and gets a warning.

    Attributes
    ----------
    columns
        The headers that said something about a row.
    """

    def __init__(self, table: Table, source: str | Message, options: TableOptions) -> None:
        self._table, self._source, self._options = table, source, options
        self.columns: list[str] = []
        self.warnings: list[Message] = []

    def read(self) -> list[Effect]:
        """The effect of each row."""
        table = self._table
        by_column = self._statuses()
        statuses = [NO_STATUS] * len(table.rows)
        for said in by_column.values():
            statuses = [one | other for one, other in zip(statuses, said, strict=True)]
        factors = self._speed_factors()
        weights = self._limits("max_weight", WEIGHT, by_column, statuses)
        heights = self._limits("max_height", HEIGHT, by_column, statuses)
        rows = zip(statuses, factors, weights, heights, strict=True)
        effects = [_effect(*values) for values in rows]
        self._warn_of_unknown(by_column)
        self._warn_of_doubts(statuses, factors, effects)
        return effects

    def _statuses(self) -> dict[str, list[Status]]:
        """By header, what each column says that has something to say."""
        found = {c: self._said_in(c) for c in columns_for("status", self._table, self._options)}
        if "status" not in self._options.columns:
            found = self._with_other_statuses(found)
        found = {column: said for column, said in found.items() if any(said)}
        self.columns += found
        return found

    def _with_other_statuses(self, sure: dict[str, list[Status]]) -> dict[str, list[Status]]:
        """Add the columns with vague headers, the kinds that are detours, and the restrictions."""
        table, found = self._table, dict(sure)
        if not any(map(_is_understood, sure.values())):
            vague = {c: self._said_in(c) for c in headed(table, COLUMNS["status"].vague_headers)}
            found |= {column: said for column, said in vague.items() if _is_understood(said)}
        for column in headed(table, "estado"):  # In Brazil and Mexico it may name the state.
            if len(found) > 1 and not _is_understood(found[column]):
                del found[column]
        for column in headed(table, _KINDS):
            found[column] = [status_in(cell) & Status.DETOUR for cell in table.columns[column]]
        for column in headed(table, declared.RESTRICTIONS):
            found[column] = [
                NO_STATUS
                if is_blank(cell) or answer_in(cell) is False
                else status_in(cell) & ~(Status.OPEN | Status.UNDAMAGED | Status.DETOUR)
                for cell in table.columns[column]
            ]
        return found

    def _said_in(self, column: str) -> list[Status]:
        cells = self._table.columns[column]
        meanings = next((v for k, v in _ANSWERED.items() if column in headed(self._table, k)), None)
        if meanings is None:
            return list(map(status_in, cells))
        yes, no = meanings
        known = {"none": no} if yes == Status.HAZARD else {}
        # Among other numbers, 0 and 1 would be the codes of some scale.
        if {cell for cell in cells if readings(cell)} <= {"0", "1"}:
            known |= {"1": yes, "0": no}
        for cell in set(cells):
            if (answer := answer_in(cell)) is not None:
                known[cell.lower()] = yes if answer else no
        return [known.get(cell.lower()) or status_in(cell) for cell in cells]

    def _speed_factors(self) -> list[float | None]:
        """Each row's lowest factor, or None where it gives none."""
        factors: list[float | None] = [None] * len(self._table.rows)
        for column in columns_for("speed_factor", self._table, self._options):
            is_strict = fold(column) in _STRICT_FACTORS or "speed_factor" in self._options.columns
            unread = []
            for index, cell in enumerate(self._table.columns[column]):
                if is_blank(cell):
                    continue
                factor = _speed_factor(cell, column)
                if factor is None and is_strict:
                    raise _bad_factor(cell, closure_row(self._source, self._table.rows[index]))
                if factor is None:
                    unread.append(index)
                before = factors[index]
                factors[index] = min(factor or 0, 1 if before is None else before)
                self.columns.append(column)
            self._warn_of_unread(column, "speed_factor", unread)
        return factors

    def _limits(
        self, role: str, size: Size, by_column: dict[str, list[Status]], statuses: list[Status]
    ) -> list[float]:
        """Each row's lowest limit: inf for none, and NaN if one can't be read."""
        table, is_named = self._table, role in self._options.columns
        own = columns_for(role, table, self._options)
        # Roads that were picked from OpenStreetMap bring their usual limits with them.
        is_from_osm = bool(headed(table, _OSM_COLUMNS)) and not is_named
        limits = [math.inf] * len(table.rows)
        for column in dict.fromkeys([*own, *by_column]):
            is_tag = is_from_osm and column in ("maxweight", "maxheight")
            unread = []
            for index, cell in enumerate(table.columns[column]):
                if not cell or is_blank(cell) or (is_tag and not statuses[index]):
                    continue
                if column in own:
                    limit = limit_in(cell, size, column)
                elif Status.RESTRICTED in by_column[column][index]:
                    limit = limit_among_words(cell, size)
                else:
                    continue
                if math.isnan(limit) and Status.SHUT not in statuses[index]:
                    unread.append(index)
                if math.isnan(limit) or limit < limits[index]:
                    limits[index] = limit
                    self.columns.append(column)
            self._warn_of_unread(column, role, unread)
        return limits

    def _warn_of_unread(self, column: str, role: str, indexes: list[int]) -> None:
        if indexes:
            self.warnings.append(
                Message(
                    "closure_cell_unreadable",
                    "{source} {rows:rows}: {cells:quotes} in column {header:quoted} can't be read "
                    "as a {role}, so the road is closed. Write it like {example}.",
                    source=self._source,
                    rows=[self._table.rows[index] for index in indexes],
                    cells=dict.fromkeys(self._table.columns[column][index] for index in indexes),
                    header=column,
                    role=COLUMNS[role].called,
                    example={"max_weight": "7.5 t", "max_height": "3.2 m"}.get(role, "0.5"),
                    settled_by="closures",
                )
            )

    def _warn_of_unknown(self, by_column: dict[str, list[Status]]) -> None:
        for column, said in by_column.items():
            rows = defaultdict(list)
            cells = self._table.columns[column]
            for row, cell, status in zip(self._table.rows, cells, said, strict=True):
                if Status.UNKNOWN in status:
                    rows[cell].append(row)
            if rows:
                self.warnings.append(
                    Message(
                        "closure_status_unknown",
                        "{source}: column {header:quoted} has a status that is not known: "
                        "{values:list 20}. Such a road is closed, unless its row has a speed "
                        "factor. Write open, closed or restricted, or name another column with "
                        "{choose}.",
                        source=self._source,
                        header=column,
                        values=[
                            Message("value_in_rows", "{cell:quoted} ({rows:rows})", cell=c, rows=r)
                            for c, r in rows.items()
                        ],
                        choose=self._options.column_option("status"),
                    )
                )

    def _warn_of_doubts(
        self, statuses: list[Status], factors: list[float | None], effects: list[Effect]
    ) -> None:
        def shut_rows() -> Iterator[tuple[int, Status, float | None]]:
            rows = zip(self._table.rows, statuses, factors, effects, strict=True)
            return ((row, said, factor) for row, said, factor, effect in rows if effect == SHUT)

        if rows := [
            row
            for row, said, factor in shut_rows()
            if Status.RESTRICTED in said and factor is None and Status.SHUT not in said
        ]:
            self.warnings.append(
                Message(
                    "closure_restricted_without_limit",
                    "{source} {rows:rows}: the road is restricted, but it is not clear to which "
                    "vehicles, so it is closed to all. Give it a max_weight_t, a max_height_m or "
                    "a speed_factor.",
                    source=self._source,
                    rows=rows,
                    settled_by="closures",
                )
            )
        if rows := [
            row
            for row, said, factor in shut_rows()
            if (Status.SHUT in said or factor == 0) and (said & _PASSABLE or factor)
        ]:
            self.warnings.append(
                Message(
                    "closure_columns_disagree",
                    "{source} {rows:rows}: one column says that the road can be driven and another "
                    "that it can't, so it is closed. Correct the row, or name the column that "
                    "decides with {choose}.",
                    source=self._source,
                    rows=rows,
                    choose=self._options.column_option("status"),
                )
            )


def _effect(status: Status, factor: float | None, weight_t: float, height_m: float) -> Effect:
    if Status.SHUT in status or factor == 0 or math.isnan(weight_t + height_m):
        return SHUT
    if Status.LIGHT_ONLY in status:
        weight_t = min(weight_t, HEAVY_ABOVE_T)
    if factor is not None:
        return Effect(factor, weight_t, height_m)
    is_slow = status & (Status.SLOW | Status.HAZARD)
    effect = Effect(SLOW_FACTOR if is_slow else 1.0, weight_t, height_m)
    if Status.UNKNOWN in status:
        can_pass = False
    elif Status.RESTRICTED in status:
        can_pass = effect.is_limit
    elif Status.HAZARD in status:
        can_pass = bool(status & _PASSABLE & ~Status.DETOUR)
    else:
        can_pass = bool(status & _PASSABLE) or status == Status.UNDAMAGED or effect.is_limit
    return effect if can_pass else SHUT


def _is_understood(statuses: list[Status]) -> bool:
    return any(status and status != Status.UNKNOWN for status in statuses)


def _speed_factor(cell: str, header: str) -> float | None:
    number = min(readings(cell.removesuffix("%").strip()).values(), default=-1)
    factor = number / 100 if "%" in cell + header else number
    return factor if factor == 0 or SLOWEST_FACTOR <= factor <= 1 else None


def _bad_factor(text: str, where: Message) -> InputError:
    return InputError(
        Message(
            "bad_closure_speed_factor",
            "{where}: speed_factor is {text!r}. Write a number from {least} to 1 (0.5 halves the "
            "speed), or 0 or nothing to shut the road.",
            where=where,
            text=text,
            least=SLOWEST_FACTOR,
            settled_by="closures",
        )
    )
