from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relief_routing.ingest.roads.profile.tag_values import (
    duration_seconds,
    limit_kmh,
    metres,
    tonnes,
)


@given(st.text(max_size=12) | st.text("0123456789.,:;' \"ptmhkg", max_size=12))
def test_any_tag_value_is_a_positive_number_or_nothing(text):
    for value in (limit_kmh(text, "primary"), duration_seconds(text), metres(text), tonnes(text)):
        assert value is None or 0 < value < inf


@pytest.mark.parametrize(
    ("read", "meant", "spellings"),
    [
        (metres, 3.5, ["3.5", "3,5", "3.50 m", "3,5m", "3m50", "350 cm", "350", "4;3.5", "3.5 м"]),
        (metres, 3.81, ["12'6\"", "12' 6\"", "12′6″", "12 ft 6 in", "12'6''", "12.5 ft"]),
        (metres, None, ["default", "none", "narrow", "", "0", "3 t"]),
        (tonnes, 7.5, ["7.5", "7,5 t", "7.5T", "7.5 tonnes", "7500", "7500 kg", "7.500 kg"]),
        (tonnes, 4.536, ["5 st", "10000 lbs", "10,000 lbs"]),
        (tonnes, None, ["none", "unsigned", "3 m"]),
        (duration_seconds, 7200, ["2 hours", "2h", "120", "120 min", "02:00", "PT2H", "2 hrs"]),
        (duration_seconds, 5400, ["1h30", "1 hour 30 minutes", "1,5 h", "1:30:00"]),
    ],
)
def test_real_spellings(read, meant, spellings):
    assert {text: read(text) for text in spellings} == dict.fromkeys(spellings, meant)
