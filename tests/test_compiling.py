"""Compiling is announced, and happens once."""

import subprocess
import sys

SCRIPT = """
from relief_routing.algorithms.compiled import entry_point
from relief_routing.compiling import announcing_compilation
from callee import factor

@entry_point
def scaled(number):
    return factor() * number

with announcing_compilation():
    print(scaled(21))
"""
CALLEE = """
from relief_routing.algorithms.compiled import kernel

@kernel
def factor():
    return {}
"""


def test_only_a_first_run_or_a_change_in_any_kernel_compiles(tmp_path):
    def run(factor):
        (tmp_path / "callee.py").write_text(CALLEE.format(factor))
        command = [sys.executable, "-B", tmp_path / "script.py"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        return done.stdout.strip(), done.stderr.count("Compiling")

    (tmp_path / "script.py").write_text(SCRIPT)
    assert [run(2), run(2), run(3)] == [("42", 1), ("42", 0), ("63", 1)]
