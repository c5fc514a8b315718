"""Write the declared options into the signatures and docstrings in relief_routing/api.py."""

import json
import re
import textwrap
from typing import Any

from relief_routing.messages import help_text, python_wording
from relief_routing.options.declared import OPTIONS
from relief_routing.options.option import Option

_PARAMETERS = re.compile(r"(    # The options:\n)(?:    \w+: .*\n)*")
_DOCSTRING = re.compile(r"(    Other Parameters\n    -+\n)(?:    .*\n)*")


def with_options(source: str) -> str:
    """The module's text, with the generated parts brought up to date."""
    parameters = "".join(map(_parameter, OPTIONS.values()))
    docstring = "".join(map(_entry, OPTIONS.values()))
    source = _PARAMETERS.sub(lambda found: found[1] + parameters, source)
    return _DOCSTRING.sub(lambda found: found[1] + docstring, source)


def python_help(option: Option[Any]) -> str:
    """What a Python caller should know of an option."""
    parts = [help_text(option.help, python_wording), option.type.python_help]
    if option.variable:
        parts.append(f"The default is ``{option.variable}`` if that is set, else {option.default}.")
    return " ".join(filter(None, parts))


def _parameter(option: Option[Any]) -> str:
    default = None if option.variable or option.default == () else option.default
    literal = json.dumps(default) if isinstance(default, str) else default
    return f"    {option.name}: {option.type.annotation} | None = {literal},\n"


def _entry(option: Option[Any]) -> str:
    indent = " " * 8
    text = textwrap.fill(
        python_help(option),
        100,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
    return f"    {option.name}\n{text}\n"
