import re
from pathlib import PureWindowsPath

from hypothesis import given
from hypothesis import strategies as st

from relief_routing.export.file_names import file_stems

DEVICES = ["con", "prn", "aux", "nul", "com1", "lpt1"]


def test_awkward_names():
    names = ["Truck 1", "truck/1", "../..", "CON", "com¹", 'a<>:"\\|?*b. ', "شاحنة ١", "x" * 300]
    assert file_stems(names) == [
        *["Truck-1", "truck-1_2", "vehicle", "vehicle-CON", "vehicle-com1", "a-b"],
        *["شاحنة-١", "x" * 40],
    ]


@given(st.lists(st.text("aAß2_ .:/\\?\0é𠀀") | st.sampled_from([*DEVICES, "NUL.txt", "SS"])))
def test_any_names_give_distinct_files_that_windows_accepts(names):
    stems = file_stems(names)
    assert len({stem.casefold() for stem in stems}) == len(names)
    for stem in stems:
        assert not re.search(r'[<>:"/\\|?*.\s\x00-\x1f]', stem)
        assert stem.lower() not in DEVICES
        assert PureWindowsPath(stem).name == stem
        assert 0 < len(stem.encode()) < 200
