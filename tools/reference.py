"""The manual's generated pages: the reference, and the list of message codes."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import relief_routing as rr
from relief_routing.cli.flags import flag_of
from relief_routing.cli.main import COMMANDS, app
from relief_routing.columns import COLUMNS
from relief_routing.options.declared import OPTIONS
from relief_routing.options.option import Option
from tools.catalogue import entries
from tools.signatures import python_help

_GENERATED = "<!-- Written by `make generate`. Change the code, not this page. -->"
_OPTION_FLAGS = {flag_of(name): option for name, option in OPTIONS.items()}
_AREAS = {
    "ingest/roads": "Roads and closures",
    "ingest/geocoding": "Finding places",
    "ingest": "Input files",
    "algorithms": "The solver",
    "pipeline": "Planning",
    "export": "Output files",
    "study": "Studies",
    "": "Options, and the rest",
}


def reference() -> str:
    contents = (
        "[Commands](#commands) · [Options](#options) · [Columns](#columns) · [Python](#python)"
    )
    return _page("Reference", contents, *_commands(), *_options(), *_columns(), *_python())


def message_codes() -> str:
    """Codes are public, so a change to this page shows when one is lost."""
    areas: dict[str, dict[str, str]] = defaultdict(dict)
    for entry in entries():
        if entry.code and entry.template:
            area = next(title for start, title in _AREAS.items() if entry.file.startswith(start))
            areas[area][entry.code] = entry.template
    blocks = [
        "Every `code` of a [message](python.md#messages), with its English. `{name}` is one of its "
        "`values`, and `{@name}` is an option. Some are only parts of other messages."
    ]
    for title in _AREAS.values():
        rows = ([f"`{code}`", f"`` {text} ``"] for code, text in sorted(areas[title].items()))
        blocks += [f"## {title}", _table(["Code", "English"], rows)]
    return _page("Message codes", *blocks)


def _commands() -> Iterator[str]:
    yield "## Commands"
    for command in COMMANDS:
        name = command.__name__.replace("_", "-")
        arguments = app[name].assemble_argument_collection(parse_docstring=True)
        own, shared = [], []
        for argument in arguments:
            flag = argument.name
            if flag in _OPTION_FLAGS and not re.search(rf"^    {flag[2:]}$", command.__doc__, re.M):
                shared.append(flag)
            else:
                default = "needed" if argument.required else argument.field_info.default or ""
                own.append([f"`{flag}`", str(default), argument.parameter.help])
        yield f"### relief-routing {name}"
        yield _sections(command)[""]
        yield _table(["Argument", "Default", "Meaning"], own)
        if shared:
            yield _shared_options(shared)


def _shared_options(flags: list[str]) -> str:
    missing = [flag for flag in _OPTION_FLAGS if flag not in flags]
    if len(missing) < len(flags):
        but = f" but {_as_code(missing)}" if missing else ""
        return f"It also takes all the [options](#options){but}."
    return f"It also takes these [options](#options): {_as_code(flags)}."


def _options() -> Iterator[str]:
    yield "## Options"
    yield "A keyword of `rr.plan` and `rr.size_fleet` is also a key of a [study](studies.md)."
    groups = defaultdict(list)
    for option in OPTIONS.values():
        groups[option.group.TITLE].append(_option_row(option))
    for title, rows in groups.items():
        yield f"### {title}"
        yield _table(["Flag", "Keyword", "Default", "Meaning"], rows)


def _option_row(option: Option[Any]) -> list[str]:
    flag = f"`{flag_of(option.name)}`" + (" turns it off" if option.opposite else "")
    is_shown = option.default not in (None, ()) and not option.variable
    choices = f" One of {_as_code(option.type.choices)}." if option.type.choices else ""
    default = f"`{option.default}`" if is_shown else ""
    return [flag, f"`{option.name}`", default, python_help(option) + choices]


def _columns() -> Iterator[str]:
    yield "## Columns"
    yield "[Inputs](inputs.md) says how headers are matched. These are the first few of each."
    rows = (
        [
            f"`{column.role}`",
            ", ".join(column.tables),
            f"{column.help}: {column.cells.value}",
            ", ".join(column.headers.split(", ")[:4]),
        ]
        for column in COLUMNS.values()
    )
    yield _table(["Column", "In", "Holds", "Headers"], rows)


def _python() -> Iterator[str]:
    yield "## Python"
    for name in sorted(rr.__all__, key=lambda name: (name[0].isupper(), name)):
        thing = getattr(rr, name)
        yield f"### rr.{name}"
        if inspect.isfunction(thing) or thing in (rr.Problem, rr.Vehicle):
            yield f"`{_call(name, thing)}`"
        elif issubclass(thing, BaseException):
            yield f"A {_as_code(base.__name__ for base in thing.__bases__)}."
        yield from _documented(thing)
        members = inspect.getmembers(thing) if inspect.isclass(thing) else []
        for member, value in members:
            if not member.startswith("_") and isinstance(value, property):
                yield f"**`{name}.{member}`**: {_sections(value)['']}"
            elif not member.startswith("_") and inspect.isfunction(value):
                yield f"**`{_call(f'{name}.{member}', value)}`**"
                yield from _documented(value)


def _call(name: str, function: Any) -> str:
    """The signature without its types. The options of a plan are listed once, above."""
    parameters = inspect.signature(function).parameters
    has_options = "misspelt" in parameters
    shown = [
        parameter.replace(annotation=parameter.empty)
        for parameter in parameters.values()
        if parameter.name not in ("self", "misspelt", *(OPTIONS if has_options else ()))
    ]
    text = f"{name}{inspect.Signature(shown)}"
    return f"{text[:-1]}, ...)" if has_options else text


def _documented(thing: object) -> Iterator[str]:
    for title, text in _sections(thing).items():
        if title == "Other Parameters":
            yield "It also takes all the [options](#options)."
        elif title:
            items = re.findall(r"^(\S.*)\n((?: .*\n?)+)", text, re.MULTILINE)
            yield _table([title, ""], ([_as_code(key.split(", ")), body] for key, body in items))
        else:
            yield text


def _sections(thing: object) -> dict[str, str]:
    """A NumPy-style docstring by its headings. The text before the first has the empty title."""
    text = re.sub(r":\w+:`", "`", inspect.getdoc(thing) or "").replace("``", "`")
    first, *rest = re.split(r"^(.+)\n-{3,}\n", text, flags=re.MULTILINE)
    return {"": first.strip(), **dict(zip(rest[::2], rest[1::2], strict=True))}


def _as_code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([" ".join(cell.split()).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def _page(title: str, *blocks: str) -> str:
    return "\n\n".join([f"# {title}", _GENERATED, *blocks]) + "\n"
