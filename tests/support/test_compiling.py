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
IN_A_THREAD = """
import threading
from relief_routing.progress import watched
from relief_routing.support.compiling import announcing_compilation, compile_cached

@compile_cached
def one():
    return 1

def work():
    with watched(lambda step: print(step.code, threading.current_thread().name), None):
        with announcing_compilation():
            print(one())

threading.Thread(target=work, name="caller").start()
"""
OUT_OF_BOUNDS = """
import numpy as np
from relief_routing.algorithms import compiled

def read(numbers):
    return numbers[1]

def caller(inner):
    return compiled.entry_point(lambda numbers: inner(numbers))

for decorator in (compiled.kernel, compiled.inlined, compiled.inlined_by_numba):
    try:
        print(caller(decorator(read))(np.array([10, 20])[:1]), end=" ")
    except IndexError:
        print("IndexError", end=" ")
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


FILES = {
    "script.py": SCRIPT,
    "elsewhere/callee.py": kernel("factor", "base()", "from elsewhere.deeper import base"),
    "elsewhere/deeper.py": kernel("base", 2),
    "elsewhere/limits.py": kernel("least", 0),
    "elsewhere/constants.py": "OFFSET = 1",
}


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
        assert done.stderr.count("Compiling") <= 1
        return done.stdout.strip(), "Compiling" in done.stderr

    (tmp_path / "elsewhere").mkdir()
    return run


def test_a_change_in_any_kernel_or_constant_compiles_again_and_nothing_else_does(run):
    assert run(FILES) == ("21.0", True)
    assert run({"elsewhere/unused.py": kernel("unused", 0)}) == ("21.0", False)
    assert run({"elsewhere/deeper.py": kernel("base", 3)}) == ("31.0", True)
    assert run({"elsewhere/constants.py": "OFFSET = 2"}) == ("32.0", True)
    assert run({"elsewhere/limits.py": kernel("least", 100)}) == ("132.0", True)


def test_a_change_of_compile_options_compiles_again(run):
    assert run(FILES, DIVISOR="0") == ("inf", True)
    assert run(DIVISOR="0", ERROR_MODEL="python") == ("ZeroDivisionError", True)
    assert run(INDEX="1", NUMBA_BOUNDSCHECK="1") == ("IndexError", True)


def test_the_notice_reaches_the_callback_in_the_calling_thread(run):
    assert run({"script.py": IN_A_THREAD}) == ("compiling caller\n1", True)
    assert run() == ("1", False)


def test_bounds_checks_reach_every_kind_of_kernel(run):
    assert run({"script.py": OUT_OF_BOUNDS})[0].split() == ["20"] * 3
    assert run(NUMBA_BOUNDSCHECK="1")[0].split() == ["IndexError"] * 3
