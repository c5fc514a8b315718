"""Without Microsoft's C++ runtime, Numba fails as it is imported."""

import subprocess
import sys

import pytest

from relief_routing.support.runtime import explaining_missing_runtime

# Only the loading of llvmlite's library is made to fail. The errors on the way up are real.
SCRIPT = """
import ctypes, sys, llvmlite.utils

def load(name, *args, load=ctypes.CDLL, **options):
    if "llvmlite" in str(name):
        raise FileNotFoundError(f"Could not find module '{name}' (or one of its dependencies).")
    return load(name, *args, **options)

import pandas
ctypes.CDLL = load
llvmlite.utils.get_library_name = lambda: "llvmlite.dll"

import relief_routing as rr
from relief_routing.cli.main import main

try:
    rr.solve
except ImportError as error:
    print(isinstance(error, rr.ReliefRoutingError), error.message.code)
sys.exit(main(["demo"]))
"""


def test_the_command_and_python_give_the_remedy(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, cwd=tmp_path
    )
    assert (done.returncode, done.stdout) == (2, "True cpp_runtime_missing\n")
    (line,) = done.stderr.splitlines()
    assert "Visual C++ Redistributable" in line
    assert "vc_redist.x64.exe" in line


def test_an_extension_module_is_explained_too_and_no_other_error_is():
    cause = "DLL load failed while importing _typeconv: The specified module could not be found."
    with pytest.raises(ImportError, match=r"Visual C\+\+.*_typeconv"), explaining_missing_runtime():
        raise ImportError(cause)
    with pytest.raises(ModuleNotFoundError), explaining_missing_runtime():
        raise ModuleNotFoundError("No module named 'numba'")
