"""Find every message in the package's source, without running it."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).resolve().parents[1] / "relief_routing"


class Entry(NamedTuple):
    """One place where a message is made. `code` and `template` are None unless they are literal."""

    code: str | None
    template: str | None
    keywords: dict[str | None, ast.expr]
    file: str
    line: int


def nodes() -> Iterator[tuple[str, ast.AST]]:
    """Every node of every module, with the module's path within the package."""
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        yield from ((name, node) for node in ast.walk(ast.parse(path.read_bytes())))


def calls(*names: str) -> Iterator[tuple[str, ast.Call]]:
    """Every call of a function or a class of one of these names."""
    for file, node in nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names:
            yield file, node


def entries() -> list[Entry]:
    return [
        Entry(
            *(part.value if isinstance(part, ast.Constant) else None for part in call.args),
            {keyword.arg: keyword.value for keyword in call.keywords},
            file,
            call.lineno,
        )
        for file, call in calls("Message")
    ]
