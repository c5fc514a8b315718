"""What can be declared of a column."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Literal, get_args

from relief_routing.messages import Message

Kind = Literal["sites", "depots", "fleet", "closures"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_DO_WITHOUT = Message("do_without", "do without it")


class Cells(Enum):
    """What a column's cells hold. Each value says so in the reference."""

    COORDINATE = "degrees, or metres in a CRS"
    POSITION = "a pair of coordinates"
    LABEL = "text that is only shown"
    TEXT = "text"
    AMOUNT = "a number"
    COUNT = "a whole number"
    WEIGHT = "tonnes, or a weight with its unit"
    LENGTH = "metres, or a length with its unit"
    YES_NO = "yes or no"
    DURATION = "a duration"
    EARLIEST_TIME = "a clock time, or a duration from the start; a date alone is its beginning"
    LATEST_TIME = "a clock time, or a duration from the start; a date alone is its end"


POSITIONS = (Cells.COORDINATE, Cells.POSITION)
NUMBERS = (Cells.AMOUNT, Cells.COUNT)
MEASURES = (Cells.WEIGHT, Cells.LENGTH)
TIMES = (Cells.DURATION, Cells.EARLIEST_TIME, Cells.LATEST_TIME)


@dataclass(frozen=True)
class NumberCheck:
    """Which numbers a column takes. A cell that holds something else is never taken.

    Attributes
    ----------
    accepts
        Tests one number. An empty cell comes as NaN, and gets the column's default if it passes.
    advice
        A sentence that says what to write in a cell that failed.
    wanted
        Completes "The demand '-3' is not a ..." for a site or a depot. By default it is
        "number of zero or more", or the same of a whole number.
    """

    accepts: Callable[[float], bool]
    _: KW_ONLY
    advice: Message
    wanted: Message | None = None


EMPTY_OR_NOT_NEGATIVE = NumberCheck(
    lambda number: math.isnan(number) or number >= 0,
    advice=Message("correct_or_empty", "Correct it, or leave the cell empty."),
)


@dataclass(frozen=True)
class Column:
    """A column of an input table.

    Attributes
    ----------
    role
        Its name in the code, and in its option: ``demand`` gives ``demand_column``.
    tables
        The tables that may have it.
    cells
        What it holds, which decides how its cells are read.
    help
        Completes "The column of ...".
    label
        What messages call it, if not by its role.
    default
        The value of a number or a time where the table has no such column, or the cell is empty.
    check
        For numbers. A site or depot that fails it is not used, and a fleet is refused. By default,
        a cell may be empty or hold a number of zero or more.
    without_it
        What it means to set the column aside. Completes "or ... with demand_column none".
    headers
        The headers that surely mean this column, with commas between them.
    vague_headers
        Headers that mean it only if the cells suit it too.
    newer_headers, newer_vague_headers
        The same two, for headers that the first releases did not know. Add new ones here. They
        give way to the others, and in a table that could be read without them they are `tolerant`.
    in_longer_header
        Whether a sure header also counts as a part of a longer one, as in "Demand for water".
    hashtag
        A regular expression for its HXL hashtag.
    has_option
        Whether a user can name the column. Only a label can do without, since no message about a
        label asks for its option.
    passed_through
        Whether the outputs also carry it as the user wrote it, as they do every unknown column.
    tolerant
        For a column that earlier releases did not read, so that no table that worked stops working.
        It chooses its header after all others, and is always passed through. If it is unclear or
        has a cell that can't be read, the plan is made without it, with a warning. Once an option
        names it, it is checked like any other.
    risk
        For a tolerant column that keeps a vehicle safe: a sentence on what may happen without it.
        Its warnings end with that, and a cell that can't be read costs only its own row's value.
    """

    role: str
    _: KW_ONLY
    tables: tuple[Kind, ...]
    cells: Cells
    help: str
    label: str = ""
    default: float = math.nan
    check: NumberCheck = EMPTY_OR_NOT_NEGATIVE
    without_it: Message = _DO_WITHOUT
    headers: str
    vague_headers: str = ""
    newer_headers: str = ""
    newer_vague_headers: str = ""
    in_longer_header: bool = False
    hashtag: str = ""
    has_option: bool = True
    passed_through: bool = False
    tolerant: bool = False
    risk: Message | None = None

    @property
    def called(self) -> str:
        """What messages call it."""
        return self.label or self.role

    @property
    def field(self) -> str:
        """The name of its values once they are read. Times are then seconds."""
        return f"{self.role}_s" if self.cells in TIMES else self.role

    @property
    def option(self) -> str | None:
        """The option that names it in the sites or the depots. The fleet's columns share one."""
        return f"{self.role}_column" if self.has_option and self.tables != ("fleet",) else None
