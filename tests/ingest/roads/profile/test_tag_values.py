from math import inf

from hypothesis import given
from hypothesis import strategies as st

from relief_routing.ingest.roads.profile.tag_values import duration_seconds, limit_kmh, size_limit


@given(st.text(max_size=12) | st.text("0123456789.:;' \"ptmhkg", max_size=12))
def test_any_tag_value_is_a_positive_number_or_nothing(text):
    for value in (limit_kmh(text, "primary"), duration_seconds(text)):
        assert value is None or 0 < value < inf
    assert 0 <= (size_limit(text) or 0) < inf
