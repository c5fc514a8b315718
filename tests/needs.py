"""What some tests need beyond the package: they skip without it, except in CI."""

import os
import shutil
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[1]


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide this: {reason}")
    pytest.skip(reason)


def shared(relative):
    """A path in the real test data, which lies beside the checkout and is not distributed."""
    path = REPOSITORY.parent / "shared" / "data" / relative
    if not path.exists():
        unavailable(f"needs ../shared/data/{relative}")
    return path


def program(*names):
    """The path of the first of these programs that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        unavailable(f"needs {names[0]} on PATH")
    return found
