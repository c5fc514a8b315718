"""What an option's declaration consists of, and a group of options with their checked values."""

import builtins
import copy
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, overload

from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef, suggestion

Value = TypeVar("Value", covariant=True)


@dataclass(frozen=True)
class ValueType(Generic[Value]):
    """What an option takes.

    Attributes
    ----------
    check
        Turns what a caller gave into the value that the code uses, or raises an InputError.
    annotation
        What Python callers may give, as it is written in a signature.
    typed_as
        What a user of the command line or of a dialog gives: str, int, float, bool or Path.
    many
        Whether several values can be given.
    choices
        The only texts that it takes, if there are few.
    may_start_with_minus
        Whether a text may start as a negative number does, and must not be taken for a flag.
    example
        A value to show beside an empty field, if the form of one is not obvious.
    python_help
        What else a Python caller should know, such as the unit of a plain number.
    unit_suffix
        Ends the option's key in plan.json.
    to_json
        Gives the value for plan.json.
    """

    check: Callable[[Any, OptionRef], Value]
    _: KW_ONLY
    annotation: str
    typed_as: type = str
    many: bool = False
    choices: tuple[str, ...] = ()
    may_start_with_minus: bool = False
    example: str = ""
    python_help: str = ""
    unit_suffix: str = ""
    to_json: Callable[[Any], Any] = lambda value: value

    def or_none(self) -> "ValueType[Value | None]":
        """The same type, for an option that has no default."""
        return self


class Saved(Enum):
    """When an option's value is among the settings in plan.json."""

    ALWAYS = 1
    IF_GIVEN = 2  # and only if it differs from the default
    NEVER = 3


class Opposite(NamedTuple):
    """For a switch that is on by default: the switch that a user ticks to turn it off."""

    name: str
    label: str
    help: str


@dataclass(eq=False)
class Option(Generic[Value]):
    """An option of a plan. On an `Options` object it reads as its checked value.

    Attributes
    ----------
    type
        What it takes, and the check.
    label
        Its name in a dialog.
    help
        What it does. A template: ``{@place}`` names another option.
    default
        As a user would write it.
    variable
        An environment variable that replaces the default.
    common
        Whether a dialog shows it at once, and not among the advanced options.
    replaces
        Another option that says the same thing, and that a scenario sets aside by giving this one.
    """

    type: ValueType[Value]
    _: KW_ONLY
    label: str
    help: str
    default: Any = None
    variable: str | None = None
    saved: Saved = Saved.ALWAYS
    common: bool = False
    replaces: str | None = None
    opposite: Opposite | None = None

    def __set_name__(self, group: "builtins.type[Options]", name: str) -> None:
        self.group, self.name = group, name

    @overload
    def __get__(self, options: None, group: object) -> Self: ...

    @overload
    def __get__(self, options: "Options", group: object) -> Value: ...

    def __get__(self, options: "Options | None", group: object) -> "Self | Value":
        return self if options is None else options.values[self.name]

    @property
    def is_file(self) -> bool:
        return self.type.typed_as is Path

    def checked(self, given: object) -> Any:
        """The value to use for what a caller gave. None stands for the default."""
        if given is None:
            given = (self.variable and os.getenv(self.variable)) or self.default
        return None if given is None else self.type.check(given, OptionRef(self.name))


class Options:
    """The checked values of a group of options, which a subclass declares as attributes."""

    TITLE: ClassVar[str]
    ABOUT: ClassVar[str] = ""  # a template, for above the group's help

    def __init__(self, **given: Any) -> None:
        declared = self.declared()
        if (name := next((name for name in given if name not in declared), None)) is not None:
            raise InputError(
                Message(
                    "unknown_option",
                    "There is no option {name}. {advice}",
                    name=name,
                    advice=self.advice_for(name, declared),
                )
            )
        self.values: Mapping[str, Any] = {
            name: option.checked(given.get(name)) for name, option in declared.items()
        }
        self._check_together()

    @classmethod
    def declare(cls, name: str, option: Option[Any]) -> None:
        """Add an option that is made from another declaration."""
        setattr(cls, name, option)
        option.__set_name__(cls, name)

    @classmethod
    def declared(cls) -> dict[str, Option[Any]]:
        """The group's options by name, in the order of its base classes and then its own."""
        inherited = (base.declared() for base in cls.__bases__ if issubclass(base, Options))
        own = {name: value for name, value in vars(cls).items() if isinstance(value, Option)}
        return {name: option for group in (*inherited, own) for name, option in group.items()}

    @classmethod
    def advice_for(cls, unknown: str, known: Iterable[str]) -> Message:
        """What to write in place of a name that is not among the `known` ones."""
        for option in cls.declared().values():
            if option.opposite and unknown.replace("-", "_") == option.opposite.name:
                return Message(
                    "set_opposite_switch",
                    "For {unknown}, set {name} to false.",
                    unknown=unknown,
                    name=option.name,
                )
        return suggestion(unknown, known)

    def replace(self, **checked: Any) -> Self:
        """A copy with other values, which are not checked again."""
        changed = copy.copy(self)
        changed.values = {**self.values, **checked}
        return changed

    def values_of(self, group: "type[Options]") -> dict[str, Any]:
        """The values of the options that one of the base classes declares."""
        return {name: self.values[name] for name in group.declared()}

    def to_json(self) -> dict[str, Any]:
        """The options that shape a plan, for plan.json."""
        return {
            name + option.type.unit_suffix: None if value is None else option.type.to_json(value)
            for name, option in self.declared().items()
            for value in [self.values[name]]
            if option.saved is Saved.ALWAYS
            or (option.saved is Saved.IF_GIVEN and value not in (option.checked(None), ""))
        }

    def _check_together(self) -> None:
        """Refuse values that are wrong only in combination. An override calls this one too."""
