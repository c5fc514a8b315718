"""The types of value that options take, each with its check. Nothing heavy is imported."""

import codecs
import math
from collections.abc import Callable, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from relief_routing.columns import KINDS
from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef
from relief_routing.options.option import ValueType
from relief_routing.support import checks
from relief_routing.support.clock import parse_start
from relief_routing.support.durations import parse_duration
from relief_routing.support.servers import host_of, without_secrets
from relief_routing.vehicle import checked_vehicles

ByPrefix = dict[str, str]
"""The values of a table's option, by what stood before the colon in ``depots:Sheet2``."""

NO_PREFIX = ""
_DECIMAL_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}

SWITCH = ValueType(checks.switch, annotation="bool", typed_as=bool)
DURATION = ValueType(
    parse_duration,
    annotation="Duration",
    example="30s or 2min",
    python_help="A plain number is seconds.",
    unit_suffix="_s",
)
CLOCK_TIME = ValueType(
    lambda value, _: parse_start(value), annotation="str | datetime", example="2026-05-06 07:00"
)
CAPACITY = ValueType(
    checks.capacity,
    annotation="float",
    typed_as=float,
    to_json=lambda amount: None if amount == math.inf else amount,
)
VEHICLES = ValueType(
    lambda value, _: checked_vehicles(value),
    annotation="int | Vehicle | Iterable[Vehicle]",
    typed_as=int,
    python_help="Or a list of `Vehicle`, for a mixed fleet.",
)


def whole_number(*, least: int) -> ValueType[int]:
    return ValueType(partial(checks.whole_number, least=least), annotation="int", typed_as=int)


def number(least: float, most: float, wanted: Message, unit_suffix: str = "") -> ValueType[float]:
    """A number in a range. `wanted` completes "... must be", with the unit and the range."""

    def check(value: Any, option: OptionRef) -> float:
        if not checks.is_between(value, least, most):
            raise _must_be(option, wanted, value)
        return float(value)

    return ValueType(check, annotation="float", typed_as=float, unit_suffix=unit_suffix)


def text(
    wanted: Message, *, may_be_empty: bool = False, may_start_with_minus: bool = False
) -> ValueType[str]:
    """Any text. `wanted` completes "... must be"."""

    def check(value: object, option: OptionRef) -> str:
        if not (isinstance(value, str) and (may_be_empty or value.strip())):
            raise _must_be(option, wanted, value)
        return value

    return ValueType(check, annotation="str", may_start_with_minus=may_start_with_minus)


def texts(wanted: Message) -> ValueType[tuple[str, ...]]:
    """One `text` or several."""

    def check(given: object, option: OptionRef) -> tuple[str, ...]:
        values = given if isinstance(given, list | tuple) else [given]
        return tuple(text(wanted).check(value, option) for value in values)

    return ValueType(check, annotation="str | Sequence[str]", many=True, to_json=list)


def one_of(*choices: str) -> ValueType[str]:
    def check(value: object, option: OptionRef) -> str:
        if not (isinstance(value, str) and value in choices):
            raise _not_a_choice(option, choices, value)
        return value

    return ValueType(check, annotation="str", choices=choices)


def server(example: str, *, nickname: str | None = None) -> ValueType[str]:
    """A server's address. A `nickname` is taken too, and stands for the `example`."""
    wanted = Message("web_address", "a web address such as {example}", example=example)
    if nickname:
        wanted = Message("nickname_or_address", "{name} or a server's http(s) URL", name=nickname)

    def check(value: object, option: OptionRef) -> str:
        if not (isinstance(value, str) and (value == nickname or host_of(value))):
            raise _must_be(option, wanted, value)
        return value

    return ValueType(check, annotation="str", to_json=without_secrets)


def source(annotation: str, python_help: str) -> ValueType[Any]:
    """A file, or an object that stands in for one. Its reader checks it."""
    return ValueType(
        lambda value, _: value,
        annotation=annotation,
        typed_as=Path,
        python_help=python_help,
        to_json=_source_name,
    )


def sources(annotation: str, python_help: str) -> ValueType[tuple[Any, ...]]:
    """One `source` or several."""

    def check(value: object, _: OptionRef) -> tuple[Any, ...]:
        if isinstance(value, Sequence) and not isinstance(value, str):
            return tuple(value)
        return (value,)

    return ValueType(
        check,
        annotation=annotation,
        typed_as=Path,
        many=True,
        python_help=python_help,
        to_json=lambda values: [*map(_source_name, values)],
    )


def path(wanted: Message) -> ValueType[str | PathLike[str]]:
    """A file, for which no object can stand in. `wanted` completes "... must be"."""

    def check(value: object, option: OptionRef) -> str | PathLike[str]:
        if not isinstance(value, str | PathLike):
            raise _must_be(option, wanted, value)
        return value

    return ValueType(check, annotation="str | PathLike[str]", typed_as=Path, to_json=_source_name)


def by_prefix(
    prefixes: Sequence[str] = KINDS,
    *,
    prefix_needed: bool = False,
    each: Callable[[str], object] | None = None,
    annotation: str = "str | Sequence[str]",
) -> ValueType[ByPrefix]:
    """A text or several, each of which may start with what it is for. `each` checks one text."""

    def check(given: object, option: OptionRef) -> ByPrefix:
        found: ByPrefix = {}
        for typed in map(str, given if isinstance(given, list | tuple) else [given]):
            prefix, value = _split(typed, option, prefixes, prefix_needed)
            if prefix in found:
                raise _given_twice(option, found[prefix], value, prefixes)
            if each:
                each(value)
            found[prefix] = value
        return found

    return ValueType(check, annotation=annotation, many=True, to_json=_as_typed)


def encoding_named(name: str) -> str:
    """Python's own name for a text encoding."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(
            Message(
                "unknown_encoding",
                "{@encoding} {name!r} is not known. "
                "Examples: utf-8, cp1252, cp1254, cp1256, cp932.",
                name=name,
            )
        ) from None
    return codecs.lookup(name).name


def decimal_mark_named(name: str) -> str:
    """The character that ``point`` or ``comma`` stands for."""
    if name not in _DECIMAL_MARKS:
        raise _not_a_choice(OptionRef("decimal_mark"), ("point", "comma"), name)
    return _DECIMAL_MARKS[name]


def _split(
    typed: str, option: OptionRef, prefixes: Sequence[str], prefix_needed: bool
) -> tuple[str, str]:
    prefix, colon, value = typed.partition(":")
    if not colon or prefix not in (*prefixes, *KINDS):
        prefix, value = NO_PREFIX, typed
    if not value.strip():
        raise InputError(
            Message(
                "empty_option",
                "{subject} is empty. Give it a value, or leave it out.",
                subject=option,
            )
        )
    if prefix not in prefixes and (prefix or prefix_needed):
        raise InputError(
            Message(
                "wrong_prefix",
                "{subject} {value!r} can only start with one of {starts:commas}",
                subject=option,
                value=typed,
                starts=[f"{prefix}:" for prefix in prefixes],
            )
        )
    return prefix, value


def _as_typed(values: ByPrefix) -> str | list[str]:
    texts = [f"{prefix}:{value}" if prefix else value for prefix, value in values.items()]
    return texts[0] if len(texts) == 1 else texts


def _source_name(source: object) -> str:
    """A file goes by its name alone, so that a plan doesn't tell where its maker keeps files."""
    return Path(source).name if isinstance(source, str | PathLike) else type(source).__name__


def _given_twice(option: OptionRef, first: str, second: str, prefixes: Sequence[str]) -> InputError:
    return InputError(
        Message(
            "option_given_twice",
            "{subject} is given twice, as {first!r} and {second!r}. "
            "Say what each is for by starting it with one of {starts:commas}",
            subject=option,
            first=first,
            second=second,
            starts=[f"{prefix}:" for prefix in prefixes],
        )
    )


def _must_be(option: OptionRef, wanted: Message, value: object) -> InputError:
    return InputError(
        Message(
            "bad_option_value",
            "{subject} must be {wanted}, not {value}.",
            subject=option,
            wanted=wanted,
            value=repr(value),
        )
    )


def _not_a_choice(option: OptionRef, choices: Sequence[str], value: object) -> InputError:
    return InputError(
        Message(
            "not_a_choice",
            "{subject} takes {others:commas} or {last}, not {value}.",
            subject=option,
            others=choices[:-1],
            last=choices[-1],
            value=repr(value),
        )
    )
