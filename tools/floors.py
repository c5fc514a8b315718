"""Print the lowest version that pyproject.toml allows of each dependency, for ``pip install -r``.

Usage: python tools/floors.py [EXTRA]...
"""

import re
import sys
import tomllib
from pathlib import Path


def floors(extras: list[str]) -> list[str]:
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    project = tomllib.loads(text)["project"]
    optional = [each for extra in extras for each in project["optional-dependencies"][extra]]
    return [_lowest(requirement) for requirement in project["dependencies"] + optional]


def _lowest(requirement: str) -> str:
    declared = re.fullmatch(r"([\w.\[\]-]+)>=([\w.]+)[^;]*(;.*)?", requirement)
    if declared is None:
        sys.exit(f"{requirement} has no lowest version. Write it as name>=version.")
    return f"{declared[1]}=={declared[2]}{declared[3] or ''}"


if __name__ == "__main__":
    print(*floors(sys.argv[1:]), sep="\n")
