"""What some tests need beyond the package. They skip without it, with a reason.

In CI a missing program fails the test instead, and so does a file that is missing from the real
data. Only a checkout with no ../shared beside it skips the tests of that data there.
"""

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
    folder = REPOSITORY.parent / "shared"
    if not folder.exists():
        pytest.skip("needs the real data in ../shared")
    path = folder / "data" / relative
    if not path.exists():
        unavailable(f"needs ../shared/data/{relative}")
    return path


def program(*names):
    """The path of the first of these programs that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        unavailable(f"needs {names[0]} on PATH")
    return found
