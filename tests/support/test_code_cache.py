"""Compiled code that can't be read or kept is compiled again."""

import errno
from pathlib import Path, PureWindowsPath

import numba
import pytest

import relief_routing
from relief_routing.progress import watched
from relief_routing.support.code_cache import CodeCache
from relief_routing.support.compiling import compile_cached

PACKAGE = Path(relief_routing.__file__).parent
# Where pip installs under the Microsoft Store's Python, for the longest name that a user can have.
STORE = PureWindowsPath(
    rf"C:\Users\{'u' * 20}\AppData\Local\Packages",
    r"PythonSoftwareFoundation.Python.3.13_qbz5n2kfra8p0",
    r"LocalCache\local-packages\Python313\site-packages\relief_routing",
)


def double(number):
    return 2 * number


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Calls the function as a new process would, and says whether that had to compile it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(CodeCache, "_has_warned", False)
    monkeypatch.setenv("RELIEF_ROUTING_CACHE", str(tmp_path / "cache"))
    code = double.__code__.replace(co_filename=str(tmp_path / "source.py"))
    monkeypatch.setattr(double, "__code__", code)

    def compiles_():
        compiled = compile_cached(double)
        assert compiled(21) == 42
        return bool(compiled.stats.cache_misses)

    return compiles_


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: b"garbage" * 100,
        lambda content: content[:500] + bytes(500) + content[1000:],
    ],
)
def test_a_damaged_file_is_made_again(compiles, tmp_path, damage):
    assert compiles()
    (file,) = (tmp_path / "__pycache__").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_the_cache_folder_serves_if_nothing_can_be_kept_beside_the_source(compiles, tmp_path):
    (tmp_path / "__pycache__").touch()
    assert [compiles(), compiles()] == [True, False]
    assert len([*(tmp_path / "cache" / "compiled").iterdir()]) == 1


def test_a_full_disk_is_told_of_once_and_leaves_no_file(compiles, tmp_path, monkeypatch):
    def write_in_part(path, content):
        path.write_text("part")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_in_part)
    said = []
    with watched(said.append, None):
        assert [compiles(), compiles()] == [True, True]
    assert [message.code for message in said] == ["compiled_code_not_kept"]
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_no_path_is_too_long_for_windows(compiles, monkeypatch):
    written, write = [], Path.write_bytes
    monkeypatch.setattr(Path, "write_bytes", lambda p, b: written.append(p.name) or write(p, b))
    compiles()
    (scratch,) = written
    paths = [
        STORE / source.parent.relative_to(PACKAGE) / "__pycache__" / name
        for source in PACKAGE.rglob("*.py")
        for name in (scratch, f"{source.stem}.cpython-313.pyc.{'0' * 15}")
    ]
    assert max(len(str(path)) for path in paths) <= 259
