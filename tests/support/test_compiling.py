"""Compiled code is used again until something that shaped it changes."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import os
import numpy as np
from relief_routing.support.compiling import announcing_compilation, compile_cached
from elsewhere import limits
from elsewhere.callee import factor
from elsewhere.constants import OFFSET

def result(numbers, index, divisor):
    return (factor() * numbers[index] + OFFSET + limits.least()) / divisor

result = compile_cached(result, error_model=os.environ.get("ERROR_MODEL", "numpy"))
with announcing_compilation():
    try:
        index, divisor = int(os.environ.get("INDEX", 0)), float(os.environ.get("DIVISOR", 1))
        print(result(np.array([10, 20])[:1], index, divisor))
    except (ZeroDivisionError, IndexError) as error:
        print(type(error).__name__)
"""
KERNEL = """
from relief_routing.algorithms.compiled import kernel
{imports}

@kernel
def {name}():
    return {value}
"""


def kernel(name, value, imports=""):
    return KERNEL.format(name=name, value=value, imports=imports)


@pytest.fixture
def run(tmp_path):
    """Runs the script after writing some files. Gives what it printed, and whether it compiled."""

    def run(files=None, **variables):
        for name, text in (files or {}).items():
            (tmp_path / name).write_text(text)
        command = [sys.executable, "-B", tmp_path / "script.py"]
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
        done = subprocess.run(command, capture_output=True, text=True, env=environment | variables)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), done.stderr.count("Compiling") == 1

    (tmp_path / "elsewhere").mkdir()
    first = {
        "script.py": SCRIPT,
        "elsewhere/callee.py": kernel("factor", "base()", "from elsewhere.deeper import base"),
        "elsewhere/deeper.py": kernel("base", 2),
        "elsewhere/limits.py": kernel("least", 0),
        "elsewhere/constants.py": "OFFSET = 1",
    }
    assert run(first) == ("21.0", True)
    return run


def test_a_change_in_any_kernel_or_constant_compiles_again_and_nothing_else_does(run):
    assert run({"elsewhere/unused.py": kernel("unused", 0)}) == ("21.0", False)
    assert run({"elsewhere/deeper.py": kernel("base", 3)}) == ("31.0", True)
    assert run({"elsewhere/constants.py": "OFFSET = 2"}) == ("32.0", True)
    assert run({"elsewhere/limits.py": kernel("least", 100)}) == ("132.0", True)


def test_a_change_of_compile_options_compiles_again(run):
    assert run(DIVISOR="0") == ("inf", False)
    assert run(DIVISOR="0", ERROR_MODEL="python") == ("ZeroDivisionError", True)
    assert run(INDEX="1", NUMBA_BOUNDSCHECK="1") == ("IndexError", True)
