from dataclasses import replace

import numpy as np
import shapely

from relief_routing.export.map import background
from relief_routing.export.map.packing import pack_lines
from tests.export.plans import small_plan


def test_a_site_weighs_far_less_than_a_folium_marker():
    plan = small_plan()
    crowded = replace(plan, stops=plan.stops.iloc[[*range(6), *[0] * 1000]])
    few, many = (len(each.map().get_root().render()) for each in (plan, crowded))
    assert (many - few) / 1000 < 300  # bytes; a marker with a popup takes 740


def test_lines_are_packed_as_steps_of_a_metre():
    lines = shapely.linestrings([[(1, 2), (1.00003, 2)], [(1.00003, 1.99999), (1, 2)]])
    assert pack_lines(np.array(lines)) == [[100_000, 200_000, 3, 0], [0, -1, -3, 1]]


def test_too_many_roads_lose_the_minor_ones_furthest_from_a_site(monkeypatch):
    monkeypatch.setattr(background, "_MOST_POSITIONS", 8)
    kept = background.background(small_plan(), 10)
    assert sorted(kept["names"]) == ["Avenue 1", "Avenue 2", "Main Street", "Street 1"]
