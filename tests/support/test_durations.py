import math
from contextlib import suppress
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relief_routing.errors import InputError
from relief_routing.messages import OptionRef
from relief_routing.phrases import format_duration
from relief_routing.support.durations import parse_duration
from tests.wording import refused


@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        ("90s", 90),
        ("10min", 600),
        ("1.5h", 5400),
        ("1,5 h", 5400),
        (" 1H 30 Min. ", 5400),
        ("1h30", 5400),
        ("2 horas", 7200),
        ("15 dakika", 900),
        ("1時間30分", 5400),
        ("٣ ساعات", 10800),
        ("0", 0),
        (45, 45),
        (np.float32(0.5), 0.5),
        (timedelta(days=1), 86400),
    ],
)
def test_durations(value, seconds):
    assert parse_duration(value, "x") == seconds


@pytest.mark.parametrize(
    "value",
    [
        *("", "10", "-5min", "1,200s", "1h 2h", "30min 1h", "5 parsecs", "nan", "1e3s", "9999d"),
        *(-1, math.nan, math.inf, 10**400, True, None, timedelta(seconds=-1)),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_no_duration_is_refused_by_name(value):
    with refused(r"--service-time.*10min") as error:
        parse_duration(value, OptionRef("service_time"))
    assert error.value.message.option == "service_time"


@given(st.text() | st.text("0123456789., hmins-٣²") | st.floats() | st.integers())
def test_anything_gives_a_duration_or_an_input_error(value):
    with suppress(InputError):
        assert 0 <= parse_duration(value, "x") < math.inf


@given(st.integers(0, 10**7))
def test_what_is_written_reads_back_to_the_minute(seconds):
    assert abs(parse_duration(format_duration(seconds), "") - seconds) <= 30
    assert parse_duration(format_duration(seconds, round_down=True), "") <= seconds


def test_formats():
    written = [format_duration(seconds) for seconds in (45, 59.6, 720, 3599, 11100)]
    assert written == ["45 s", "1 min", "12 min", "1 h 00 min", "3 h 05 min"]
