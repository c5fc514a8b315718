"""Which depot serves which site, and the ferries between them."""

from math import inf

import numpy as np
from pytest import approx

from relief_routing.ingest.roads.matrix.hazard_words import hazard_warnings
from tests.ingest.roads.maps import (
    islands,
)
from tests.wording import said


def test_each_part_is_served_from_its_own_depot(town):
    joined = islands(town).connect([(0, 0), (0, 400)], [(1000, 0), (2000, 400)])
    assert joined.reasons == {}
    assert joined.seconds()[:2, 2:] == approx(np.array([[100, inf], [inf, 200]]), abs=0.1)


def test_a_ferry_is_named_only_when_it_is_needed(town):
    islands(town).way((0, 0), (0, 400), route="ferry", duration="00:20", name="Gull")
    assert not list(town.connect([(500, 0)], [(1000, 0)]).likely_hazards())
    joined = town.connect([(500, 0)], [(1000, 400)])
    assert joined.seconds()[0, 1] == approx(1350, abs=0.1)
    (warning,) = hazard_warnings((met, None) for met in joined.likely_hazards())
    assert "rely on Gull (ferry)" in said(warning)
    assert warning.values["ferries"] == ["Gull (ferry)"]
