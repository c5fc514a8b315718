import math
from contextlib import suppress
from datetime import UTC, datetime

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from relief_routing.errors import InputError
from relief_routing.ingest.tables.coordinates import parse_angle, parse_pair, parse_wkt, point_on
from relief_routing.ingest.tables.numbers import parse_number
from relief_routing.support.clock import parse_start
from tests.wording import refused

LAT, LON = -(30 + 2 / 60 + 4.5 / 3600), -(51 + 13 / 60 + 3 / 3600)


def texts(*pieces):
    """Any text, and texts made of the pieces that a parser cares about."""
    return st.text() | st.lists(st.sampled_from(pieces), max_size=12).map("".join)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12", 12),
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1234.567", 1234.567),
        ("1,200.5", 1200.5),
        ("1.200,5", 1200.5),
        ("1.200.300", 1200300),
        ("1 200", 1200),
        ("1\u202f200,25", 1200.25),
        ("1'200", 1200),
        ("12,34,567", 1234567),
        ("−3,5", -3.5),
        ("–3", -3),
        ("1.5E+3", 1500),
        ("١٢٫٥٠٠", 12.5),
        ("１２０", 120),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "1,2,3", "12 34", "1_000", "nan", "inf", "1e999", "5²", "½"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


def test_a_mark_before_three_digits_needs_the_decimal_mark():
    with pytest.raises(InputError, match=r"1200 or 1\.2"):
        parse_number("1,200")
    assert (parse_number("1,200", "."), parse_number("1,200", ",")) == (1200, 1.2)


@given(st.integers(-(10**10), 10**10), st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]))
def test_numbers_read_back_in_every_style(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text) == hundredths / 100


@pytest.mark.parametrize(
    "text",
    [
        "30°02'04.5\"S",
        "30° 2′ 4,5″ S",
        "S 30º02’04.5’’",
        "-30 02 04.5",
        "−30:02:04.5",
        "30d02m04.5 S",
        "30°2.075'S",
        "30.0345833 s",
        "-30,0345833°",
        "30°2'4.5\" LS",
        "南緯30度2分4.5秒",
        "\u200e-٣٠٫٠٣٤٥٨٣٣",
    ],
)
def test_one_angle_in_many_forms(text):
    assert parse_angle(text).degrees == approx(LAT)


def test_the_sign_counts_with_zero_degrees():
    assert parse_angle("-0°30'").degrees == -0.5


@pytest.mark.parametrize(
    "text", ["30°75'", "30.5°10'", "-30 N", "N 30 S", "30.0.1", "abc", "1e999"]
)
def test_what_is_no_angle(text):
    with pytest.raises(InputError):
        parse_angle(text)


@given(st.floats(-180, 180))
def test_degrees_minutes_and_seconds_read_back(degrees):
    minutes, seconds = divmod(abs(degrees) * 3600, 60)
    text = f"{minutes // 60:.0f}°{minutes % 60:02.0f}'{seconds:.4f}\"{'W' if degrees < 0 else 'E'}"
    assert parse_angle(text) == (approx(degrees, abs=1e-7), "lon")


@pytest.mark.parametrize(
    "text",
    [
        "-30.034583, -51.2175",
        "-30.034583,-51.2175",
        "(-30.034583 -51.2175)",
        "-30,034583; -51,2175",
        "-30,034583, -51,2175",
        "-30,034583 -51,2175",
        "-30,034583,-51,2175",
        "-30.034583 -51.2175 12.0 4.9",
        "30°02'04.5\"S 51°13'03\"W",
        "30°02'04.5\"S51°13'03\"W",
        "30° 2' 4.5\" S, 51° 13' 3\" O",
        "S 30 02 04.5 W 51 13 03",
        "Lat: -30.034583 Lon: -51.2175",
        "geo:-30.034583,-51.2175",
        "https://maps.example/?q=-30.034583%2C-51.2175",
        "https://maps.example/place/X/@-30.1,-51.1,14z/data=!3d-30.034583!4d-51.2175",
    ],
)
def test_one_pair_in_many_forms(text):
    assert [angle.degrees for angle in parse_pair(text)] == approx([LAT, LON])


@pytest.mark.parametrize("text", ["-30.03", "30,5,51", "Main Street 5", "https://maps.example/abc"])
def test_what_is_no_pair(text):
    with pytest.raises(InputError):
        parse_pair(text)


def test_deeply_nested_wkt_is_refused():
    with pytest.raises(InputError):
        parse_wkt("GEOMETRYCOLLECTION(" * 100_000 + "POINT(1 2)" + ")" * 100_000)


@settings(max_examples=300)
@given(texts(*"0159.,-+e '−٣²", "000", "e400"), st.sampled_from([None, ".", ","]))
def test_any_text_gives_a_number_or_an_input_error(text, mark):
    with suppress(InputError):
        assert math.isfinite(parse_number(text, mark))


@settings(max_examples=300)
@given(texts(*"0159.,-e °'\":;NSEWd٣", "30", "e400", "geo:", "lat", "lon"))
def test_any_text_gives_coordinates_or_an_input_error(text):
    with suppress(InputError):
        assert math.isfinite(parse_angle(text).degrees)
    with suppress(InputError):
        assert all(math.isfinite(angle.degrees) for angle in parse_pair(text))


@settings(max_examples=300)
@given(
    st.sampled_from(["POINT(", "POLYGON((", "MULTIPOINT (", "SRID=1;LINESTRING Z(", "POINT EMPTY"]),
    texts("1 2", "0 0,", "3 4,", "nan 1", "1e308 1,", "1e999 0", ")", "(", "\0", "\ud800"),
)
def test_any_text_gives_a_shape_or_an_input_error(start, rest):
    with suppress(InputError):
        point = point_on(parse_wkt(start + rest)[0])
        assert point is None or all(map(math.isfinite, point))


@pytest.mark.parametrize(
    "text", ["2026-05-16 19:00", "2026-05-16T19:00:00", "16/05/2026 19:00", "2026/5/16 7 PM"]
)
def test_starts(text):
    assert parse_start(text) == datetime(2026, 5, 16, 19)


def test_a_start_keeps_its_zone():
    assert parse_start("2026-05-06 07:00-03:00") == datetime(2026, 5, 6, 10, tzinfo=UTC)


@pytest.mark.parametrize(
    "value",
    ["07:00", "2026-05-06", "06/05/2026 07:00", "2026-02-30 07:00", "2026-05-06 25:00", 7, pd.NaT],
)
def test_unclear_starts_are_refused(value):
    with refused("--start"):
        parse_start(value)


@given(texts("2026-", "05-", "06 ", "13/", "07:", "00", "99", "pm", "z", "+25:00", "T"))
def test_any_text_gives_a_start_or_an_input_error(text):
    with suppress(InputError):
        assert parse_start(text).year > 1970
