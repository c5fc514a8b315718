"""The declared options as flags: in a command's signature, and in the words of a message."""

import inspect
import re
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, Literal, TypeVar

from cyclopts import Group, Parameter

from relief_routing.messages import OptionRef, help_text
from relief_routing.options.declared import OPTIONS
from relief_routing.options.option import Option, Options

Switch = Annotated[bool, Parameter(negative=(), show_default=False)]

_Result = TypeVar("_Result")
_TITLES = list(dict.fromkeys(option.group.TITLE for option in OPTIONS.values()))


def flag_of(keyword: str) -> str:
    """The flag for a Python keyword. A switch that is on by default has the opposite flag."""
    option = OPTIONS.get(keyword)
    name = option.opposite.name if option and option.opposite else keyword
    return "--" + name.replace("_", "-")


def flag_wording(option: OptionRef) -> str:
    """Name an option as it is typed in a terminal."""
    if not isinstance(option.value, str):
        return flag_of(option.name)
    needs_quotes = re.search(r"[\s()&|<>;]", option.value)
    return f"{flag_of(option.name)} " + (f'"{option.value}"' if needs_quotes else option.value)


def with_flags(
    *groups: type[Options], without: tuple[str, ...] = ()
) -> Callable[[Callable[..., _Result]], Callable[..., _Result]]:
    """Give a command a flag for each option of these groups. They reach it as ``**options``."""
    options = [o for group in groups for o in group.declared().values() if o.name not in without]

    def decorate(command: Callable[..., _Result]) -> Callable[..., _Result]:
        @wraps(command)
        def run(*arguments: Any, **given: Any) -> _Result:
            for option in options:
                if option.opposite and given.pop(option.opposite.name, False):
                    given[option.name] = False
            return command(*arguments, **given)

        signature = inspect.signature(command)
        *own, _ = signature.parameters.values()
        parameters = [*own, *map(_parameter, options)]
        del run.__wrapped__
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        vars(run)["__signature__"] = signature.replace(parameters=parameters)
        return run

    return decorate


def _parameter(option: Option[Any]) -> inspect.Parameter:
    kind: Any = Literal[option.type.choices] if option.type.choices else option.type.typed_as
    default = False if option.opposite else option.default
    settings = Parameter(
        help=_help(option.opposite.help if option.opposite else option.help),
        group=_GROUPS[option.group.TITLE],
        negative=(),
        allow_leading_hyphen=option.type.may_start_with_minus,
        env_var=option.variable,
        show_default=default is not False and default not in (None, ()),
    )
    return inspect.Parameter(
        option.opposite.name if option.opposite else option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=default,
        annotation=Annotated[tuple[kind, ...] if option.type.many else kind, settings],
    )


def _help(template: str) -> str:
    return help_text(template, flag_wording)


_GROUPS = {
    group.TITLE: Group(group.TITLE, sort_key=_TITLES.index(group.TITLE), help=_help(group.ABOUT))
    for group in {option.group for option in OPTIONS.values()}
}
