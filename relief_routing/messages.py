"""Errors, warnings, reasons and progress as data, which each front end puts into its own words.

A message is written where it arises, as a code, an English template and the template's values::

    Message("place_too_far", "{metres:distance} off. Raise {@max_road_distance}.", metres=820.0)

=====================  ========================================================================
In a template          Stands for
=====================  ========================================================================
``{name}``             a value. Python's formats work too: ``{name!r}``, ``{name:.1f}``
``{name:distance}``    a value in one of the `_FORMATS` below
``{@seed}``            an option, as the front end calls it
``{@seed:7}``          an option with a value. ``true`` and ``false`` are for a switch
=====================  ========================================================================

A value is a text, a number, another message, an `OptionRef`, or a list of these. Give numbers as
numbers, and English only as a message, so that all of it can be translated.
"""

import copy
import difflib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from numbers import Integral, Real
from string import Formatter
from typing import Any

from relief_routing import phrases
from relief_routing.plain_text import isolated, spelt_out


@dataclass(frozen=True)
class OptionRef:
    """An option that a message names, by its Python keyword, perhaps with a value to give it."""

    name: str
    value: str | bool | None = None


Wording = Callable[[OptionRef], str]
"""How a front end names an option."""


def python_wording(option: OptionRef) -> str:
    """Name an option as a keyword argument."""
    if option.value is None:
        return f"`{option.name}`"
    value = f'"{option.value}"' if isinstance(option.value, str) else option.value
    return f"`{option.name}={value}`"


class _Default(Enum):
    FIRST_NAMED = 1


@dataclass(frozen=True, init=False, repr=False)
class Message:
    """An error, a warning, a reason or a step of progress. ``str(message)`` is its English.

    Get messages from errors, results and the ``progress`` callback: the constructor may change.

    Attributes
    ----------
    code
        What kind of message this is, such as ``"place_too_far"``. Compare this, and not the text.
    values
        The names and figures in the text. A value may be another message, or a list.
    option
        The keyword of the option that settles it, or None.
    file, row
        Where the fault is, if the text starts by saying so. Otherwise None.
    """

    code: str
    values: Mapping[str, Any]
    option: str | None
    file: str | None
    row: int | None
    _template: str

    def __init__(
        self,
        code: str,
        template: str,
        /,
        *,
        settled_by: str | _Default | None = _Default.FIRST_NAMED,
        **values: object,
    ) -> None:
        plain = {name: _plain(value) for name, value in values.items()}
        if settled_by is _Default.FIRST_NAMED:
            settled_by = next(_options_named(template, plain), None)
        vars(self).update(
            code=code, values=plain, option=settled_by, file=None, row=None, _template=template
        )

    @property
    def parts(self) -> tuple["Message", ...]:
        """The single messages, if the code is ``"lines"`` or ``"sentences"``. Else just this."""
        if self.code not in ("lines", "sentences"):
            return (self,)
        return tuple(single for part in self.values["parts"] for single in part.parts)

    def __str__(self) -> str:
        return worded(self, python_wording)

    def __repr__(self) -> str:
        return f"<Message {self.code}: {self}>"

    def __hash__(self) -> int:
        return hash(str(self))


def worded(message: Message, wording: Wording) -> str:
    """The message's text, with each option named in a front end's own way."""
    pieces = []
    if message.file is not None:
        row = "" if message.row is None else f" row {message.row}"
        pieces.append(f"{isolated(message.file)}{row}: ")
    for literal, field, spec, conversion in Formatter().parse(message._template):
        pieces.append(literal)
        if field is not None:
            value = _field_value(field, spec, message.values)
            text = _worded_value(value, wording)
            spec = "" if field.startswith("@") else spec
            pieces.append(isolated(repr(text)) if conversion else _formatted(text, spec or ""))
    return spelt_out("".join(pieces))


def help_text(template: str, wording: Wording) -> str:
    """An option's help, which is a template that has no values but may name other options."""
    return worded(Message("help", template), wording)


def located(message: Message, file: str, row: int | None = None) -> Message:
    """The same message, starting with the file and the row that it is about."""
    placed = copy.copy(message)
    vars(placed).update(file=file, row=None if row is None else int(row))
    return placed


def lines(parts: Iterable[Message]) -> Message:
    """One or more messages as one, each on a line of its own."""
    first, *rest = parts
    return Message("lines", "{parts:lines}", parts=[first, *rest]) if rest else first


def sentences(parts: Iterable[Message | None]) -> Message | None:
    """Any number of messages as one, in a row. None if there are none."""
    given = [part for part in parts if part is not None]
    if len(given) < 2:
        return given[0] if given else None
    return Message("sentences", "{parts:sentences}", parts=given)


def uncoded(text: str) -> Message:
    """A text that has no code, as in a plan that an earlier release saved."""
    return Message("uncoded", "{text}", text=text)


def suggestion(word: str, known: Iterable[str]) -> Message:
    """Name the word that was probably meant, or else all that there are."""
    choices = list(known)
    if close := difflib.get_close_matches(word.strip().lower(), choices, n=1):
        return Message("did_you_mean", "Did you mean {name}?", name=close[0])
    return Message("choices", "There are: {names:commas}.", names=choices)


def to_json(value: Any) -> Any:
    """A message, or one of its values, as JSON values that `from_json` reads back."""
    if isinstance(value, Message):
        values = {name: to_json(item) for name, item in value.values.items()}
        where = {} if value.file is None else {"file": value.file, "row": value.row}
        names = {"code": value.code, "option": value.option, "values": values}
        return names | where | {"template": value._template}
    if isinstance(value, OptionRef):
        return {"option": value.name, "value": value.value}
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": str(value)}
    return [*map(to_json, value)] if isinstance(value, list) else value


def from_json(stored: Any) -> Any:
    """Read what `to_json` wrote. Damage raises a ValueError, a LookupError or a TypeError."""
    if not isinstance(stored, dict):
        return [*map(from_json, stored)] if isinstance(stored, list) else stored
    if "number" in stored:
        return float(stored["number"])
    if "code" not in stored:
        return OptionRef(stored["option"], stored["value"])
    values = {name: from_json(item) for name, item in dict(stored["values"]).items()}
    message = Message(stored["code"], stored["template"], settled_by=stored["option"], **values)
    if "file" in stored:
        message = located(message, stored["file"], stored["row"])
    str(message)  # A template that doesn't fit its values fails now, and not when it is shown.
    return message


# By name, a function of the value and of whatever follows the name, as in {sites:count site}.
_FORMATS: dict[str, Callable[[Any, str], str]] = {
    "quoted": lambda text, _: _quoted(text),
    "distance": lambda metres, _: phrases.format_distance(metres),
    "duration": lambda seconds, way: phrases.format_duration(seconds, round_down=way == "down"),
    "count": phrases.counted,
    "plural": lambda number, forms: forms.split("|")[number != 1],
    "rows": lambda rows, _: phrases.rows_named(rows),
    "list": lambda items, most: phrases.listed(items, int(most or phrases.MOST_LISTED)),
    "quotes": lambda texts, most: _FORMATS["list"](map(_quoted, texts), most),
    "or": lambda items, _: " or ".join(map(str, items)),
    "commas": lambda items, _: ", ".join(map(str, items)),
    "sentences": lambda items, _: " ".join(map(str, items)),
    "lines": lambda items, indent: ("\n  " if indent else "\n").join(map(str, items)),
    # For a part that may be None: a space and the part, or nothing.
    "optional": lambda part, _: "" if part is None else f" {part}",
}


def _formatted(value: Any, spec: str) -> str:
    name, _, argument = spec.partition(" ")
    if name not in ("quoted", "quotes"):
        value = _isolated(value)
    return _FORMATS[name](value, argument) if name in _FORMATS else format(value, spec)


def _quoted(text: str) -> str:
    return isolated(phrases.quoted(text))


def _isolated(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_isolated, value)]
    return isolated(value) if isinstance(value, str) else value


def _field_value(field: str, spec: str | None, values: Mapping[str, Any]) -> Any:
    if not field.startswith("@"):
        return values[field]
    switches = {"true": True, "false": False}
    return OptionRef(field[1:], switches.get(spec, spec) if spec else None)


def _worded_value(value: Any, wording: Wording) -> Any:
    if isinstance(value, Message):
        return worded(value, wording)
    if isinstance(value, OptionRef):
        return wording(value)
    return [_worded_value(item, wording) for item in value] if isinstance(value, list) else value


def _options_named(template: str, values: Mapping[str, Any]) -> Iterator[str]:
    for _, field, spec, _ in Formatter().parse(template):
        value = field and _field_value(field, spec, values)
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, OptionRef):
                yield item.name
            elif isinstance(item, Message) and item.option:
                yield item.option


def _plain(value: object) -> Any:
    """Keep what JSON and a pickle can hold. A path or an exception becomes its text."""
    if value is None or isinstance(value, bool | Message | OptionRef):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [*map(_plain, value)]
    return str(value)
